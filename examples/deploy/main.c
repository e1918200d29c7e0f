/* Two machines that each ask only their own controllers. Both would start whenever they could. */
#include <stdio.h>

#include "controllers.h"

static controllers_state_Machine_1 first;
static controllers_state_Machine_2 second;

/* On real devices this is a message to each agent whose list has the event. */
static void happens(controllers_event event)
{
    printf("%s\n", controllers_names[event]);
    controllers_notify_Machine_1(&first, event);
    controllers_notify_Machine_2(&second, event);
}

int main(void)
{
    controllers_reset_Machine_1(&first);
    controllers_reset_Machine_2(&second);
    for (int job = 0; job < 6; job++) {
        /* The first machine always asks first. Its own controllers make it give way. */
        if (controllers_enabled_Machine_1(&first, CONTROLLERS_EVENT_start_1)) {
            happens(CONTROLLERS_EVENT_start_1);
            happens(CONTROLLERS_EVENT_finish_1);
            happens(CONTROLLERS_EVENT_take_1);
        } else if (controllers_enabled_Machine_2(&second, CONTROLLERS_EVENT_start_2)) {
            happens(CONTROLLERS_EVENT_start_2);
            happens(CONTROLLERS_EVENT_finish_2);
            happens(CONTROLLERS_EVENT_take_2);
        }
    }
    return 0;
}
