
static void $p_control_first($p_control *self)
{
$FIRST
}

static bool $p_control_may_start(const $p_control *self)
{
$MAY_START
}

bool $p_control_possible(const $p_control *self, $p_event event)
{
$IS_POSSIBLE
}

bool $p_control_allowed(const $p_control *self, $p_event event)
{
$ALLOWED
}

void $p_control_follow($p_control *self, $p_event event)
{
$MOVE
}

void $p_control_restart($p_control *self)
{
    $p_control_first(self);
    self->queue[$P_NUMBER_OF_COMMANDS] = $P_NUMBER_OF_EVENTS;
    self->fault = $P_FAULT_NONE;
    self->fault_event = $P_NUMBER_OF_EVENTS;
    self->has_started = false;
}

static bool $p_control_lists(const $p_event *events, unsigned count, $p_event event)
{
    unsigned place;
    for (place = 0; place < count; place++) {
        if (events[place] == event) {
            return true;
        }
    }
    return false;
}

static void $p_control_take($p_control *self, $p_event event)
{
    /* The queue holds the commands, and then the number of events. */
    bool is_input = (unsigned)event <= (unsigned)$P_NUMBER_OF_EVENTS
        && !$p_control_lists(self->queue, $P_NUMBER_OF_COMMANDS + 1, event);
    if (is_input && $p_control_possible(self, event)) {
        $p_control_follow(self, event);
    } else {
        self->fault = $P_FAULT_IMPOSSIBLE_EVENT;
        self->fault_event = event;
    }
}

unsigned $p_control_scan($p_control *self, const $p_event *happened, unsigned count,
    const bool *held, $p_event *commands, unsigned most)
{
    unsigned given = 0;
    unsigned place;

    if (!self->has_started && !$p_control_may_start(self)) {
        self->fault = $P_FAULT_FIRST_STATE;
    }
    self->has_started = true;
    for (place = 0; place < count && self->fault == $P_FAULT_NONE; place++) {
        $p_control_take(self, happened[place]);
    }

    place = 0;
    while (self->fault == $P_FAULT_NONE && given < most && self->queue[place] != $P_NUMBER_OF_EVENTS) {
        $p_event command = self->queue[place];
        bool is_wanted = !(held && held[command]) && !$p_control_lists(commands, given, command);
        if (is_wanted && $p_control_possible(self, command) && $p_control_allowed(self, command)) {
            $p_control_follow(self, command);
            commands[given++] = command;
            for (; place + 2 < $P_NUMBER_OF_COMMANDS + 1; place++) {
                self->queue[place] = self->queue[place + 1];
            }
            self->queue[place] = command;
            place = 0;
        } else {
            place++;
        }
    }
    return given;
}
