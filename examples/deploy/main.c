/* Runs the generated controller against a lift whose every motion takes one scan. */
#include "lift.h"
#include <stdio.h>

enum { SCANS = 40, MOST_INPUTS = 2 };

/* What the lift answers to a command. */
static lift_event answer(lift_event command)
{
    switch (command) {
    case LIFT_EVENT_up:
    case LIFT_EVENT_down:
        return LIFT_EVENT_arrive;
    case LIFT_EVENT_close:
        return LIFT_EVENT_closed;
    default:
        return LIFT_EVENT_opened;
    }
}

int main(void)
{
    lift_control control;
    lift_event inputs[MOST_INPUTS];
    lift_event command;
    unsigned count = 0;

    lift_control_restart(&control);
    for (int scan = 0; scan < SCANS && control.fault == LIFT_FAULT_NONE; scan++) {
        if (scan == 5 || scan == 20) {
            inputs[count++] = scan == 5 ? LIFT_EVENT_call_3 : LIFT_EVENT_call_2;
            printf("%d: %s\n", scan, lift_names[inputs[count - 1]]);
        }
        unsigned given = lift_control_scan(&control, inputs, count, NULL, &command, 1);
        count = 0;
        if (given == 1) {
            printf("%d: %s at floor %d\n", scan, lift_names[command], (int)control.value_Car_floor);
            inputs[count++] = answer(command);
        }
    }
    return control.fault != LIFT_FAULT_NONE;
}
