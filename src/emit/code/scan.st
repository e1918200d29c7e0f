IF Restart OR NOT Started THEN
    Started := TRUE;
    $FIRST
    FaultEvent := 0;
    FaultName := '';
    IF Fault THEN
        FaultName := 'first state';
    END_IF;
END_IF;

$INPUTS

$CLEAR
CommandCount := 0;
Place := 1;
WHILE NOT Fault AND NOT Restart AND (Place <= $COUNT) AND (CommandCount < MostCommands) DO
    Event := 0;
    CASE Queue[Place] OF
        $COMMANDS
    END_CASE;
    IF Event = 0 THEN
        Place := Place + 1;
    ELSE
        (* The command goes to the end of the queue, and the search starts again. *)
        CommandCount := CommandCount + 1;
        Commands[CommandCount] := Event;
        WHILE Place < $COUNT DO
            Queue[Place] := Queue[Place + 1];
            Place := Place + 1;
        END_WHILE;
        Queue[Place] := Event;
        Place := 1;
    END_IF;
END_WHILE;
