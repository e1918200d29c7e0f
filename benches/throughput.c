/*
 * Prints the work that a plant does under the controllers in "c.c", along one seeded walk. A command
 * happens at rate 20 and any other event at rate 1, and the figure is those others per unit of time.
 */
#include "c.h"
#include <stdio.h>
#include <stdlib.h>

enum { STEPS = 400000, COMMAND_RATE = 20 };

int main(void)
{
    static int rate[C_NUMBER_OF_EVENTS], enabled_rate[C_NUMBER_OF_EVENTS];
    c_control control;
    double clock = 0, done = 0;

    c_control_restart(&control);
    for (int event = 0; event < C_NUMBER_OF_EVENTS; event++) {
        rate[event] = 1;
    }
    for (int place = 0; place < C_NUMBER_OF_COMMANDS; place++) {
        rate[control.queue[place]] = COMMAND_RATE;
    }

    for (int step = 0; step < STEPS; step++) {
        int total = 0;
        for (int event = 0; event < C_NUMBER_OF_EVENTS; event++) {
            bool is_enabled = c_control_possible(&control, event) && c_control_allowed(&control, event);
            enabled_rate[event] = is_enabled ? rate[event] : 0;
            total += enabled_rate[event];
        }
        if (total == 0) {
            return 1;
        }

        int chosen = 0;
        for (int left = rand() % total; left >= enabled_rate[chosen]; chosen++) {
            left -= enabled_rate[chosen];
        }
        c_control_follow(&control, chosen);
        clock += 1.0 / total;
        done += rate[chosen] == 1;
    }
    printf("%f\n", done / clock);
    return 0;
}
