
/* The whole controller. It tracks the plant, and gives the commands. */
#define $P_NUMBER_OF_COMMANDS $COMMANDS

typedef enum {
    $P_FAULT_NONE,
    $P_FAULT_IMPOSSIBLE_EVENT, /* The model says that fault_event cannot happen. */
    $P_FAULT_FIRST_STATE /* The controllers were not made for this first state. */
} $p_fault;

typedef struct {
$FIELDS
    $p_fault fault; /* It stays, and no command is given, until the next restart. */
    $p_event fault_event;
    bool has_started;
    $p_event queue[$P_NUMBER_OF_COMMANDS + 1]; /* The command that has waited longest is first. */
} $p_control;

/* Goes to the first state, and clears any fault. */
void $p_control_restart($p_control *self);

/*
 * One scan. It takes the uncontrollable events that happened, in their order. Then it gives
 * commands one at a time, each at most once and at most `most` in all, and returns their number.
 * Of those that the plant and the controllers allow, it gives the one that has waited longest.
 * `held` may be null; otherwise it says for each event whether to hold it back.
 */
unsigned $p_control_scan($p_control *self, const $p_event *happened, unsigned count,
    const bool *held, $p_event *commands, unsigned most);

/* Whether the plant can do the event now, and whether the controllers allow it. */
bool $p_control_possible(const $p_control *self, $p_event event);
bool $p_control_allowed(const $p_control *self, $p_event event);

/* Follows an event of either kind that was decided elsewhere. */
void $p_control_follow($p_control *self, $p_event event);
