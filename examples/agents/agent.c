/*
 * One machine with its controllers, compiled with -DMACHINE=1 or 2.
 *
 * The token is a line of text that goes round the ring, from standard input to standard output.
 * It has what each machine did at its last turn. Only the holder of the token lets an event happen,
 * so all agents learn of all events in one order, and before they decide.
 */
#include "cell.h"
#include <stdio.h>
#include <stdlib.h>

#define JOINED(name, number) name##number
#define NUMBERED(name, number) JOINED(name, number)
#define OWN(name) NUMBERED(name, MACHINE)

enum { MACHINES = 2, TURNS = 500, NOTHING = CELL_NUMBER_OF_EVENTS };

int main(void)
{
    OWN(cell_state_Machine_) state;
    bool is_busy = false;
    int last[MACHINES];

    srand(MACHINE);
    OWN(cell_reset_Machine_)(&state);
    for (int turn = 0; turn < TURNS && scanf("%d %d", &last[0], &last[1]) == MACHINES; turn++) {
        /* The other machine's event has happened since this one's last turn. */
        OWN(cell_notify_Machine_)(&state, (cell_event)last[MACHINES - MACHINE]);

        int event = NOTHING;
        if (is_busy && rand() % 3 == 0) {
            event = OWN(CELL_EVENT_finish_);
        } else if (!is_busy && OWN(cell_enabled_Machine_)(&state, OWN(CELL_EVENT_start_))) {
            event = OWN(CELL_EVENT_start_);
        }
        if (event != NOTHING) {
            fprintf(stderr, "%s[%d]\n", is_busy ? "finish" : "start", MACHINE);
            OWN(cell_notify_Machine_)(&state, (cell_event)event);
            is_busy = !is_busy;
        }

        last[MACHINE - 1] = event;
        printf("%d %d\n", last[0], last[1]);
        fflush(stdout);
    }
    return 0;
}
