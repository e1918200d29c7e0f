<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201">
<fileHeader companyName="" productName="desloc" productVersion="0.1.0" creationDateTime="1970-01-01T00:00:00"/>
<contentHeader name="Loc"><coordinateInfo><fbd><scaling x="1" y="1"/></fbd><ld><scaling x="1" y="1"/></ld><sfc><scaling x="1" y="1"/></sfc></coordinateInfo></contentHeader>
<types>
<dataTypes/>
<pous>
<pou name="Controller" pouType="functionBlock">
<interface>
<inputVars>
<variable name="Restart"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">goes to the first state, and clears a fault</xhtml></documentation></variable>
<variable name="MostCommands"><type><DINT/></type><initialValue><simpleValue value="6"/></initialValue><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">in one scan</xhtml></documentation></variable>
<variable name="In_call_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[1]</xhtml></documentation></variable>
<variable name="In_call_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[2]</xhtml></documentation></variable>
<variable name="In_call_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[3]</xhtml></documentation></variable>
<variable name="In_arrive"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">arrive</xhtml></documentation></variable>
<variable name="In_opened"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">opened</xhtml></documentation></variable>
<variable name="In_closed"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">closed</xhtml></documentation></variable>
<variable name="Hold_up"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">up</xhtml></documentation></variable>
<variable name="Hold_down"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">down</xhtml></documentation></variable>
<variable name="Hold_open_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[1]</xhtml></documentation></variable>
<variable name="Hold_open_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[2]</xhtml></documentation></variable>
<variable name="Hold_open_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[3]</xhtml></documentation></variable>
<variable name="Hold_close"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">close</xhtml></documentation></variable>
</inputVars>
<outputVars>
<variable name="Do_up"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">up</xhtml></documentation></variable>
<variable name="Do_down"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">down</xhtml></documentation></variable>
<variable name="Do_open_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[1]</xhtml></documentation></variable>
<variable name="Do_open_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[2]</xhtml></documentation></variable>
<variable name="Do_open_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[3]</xhtml></documentation></variable>
<variable name="Do_close"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">close</xhtml></documentation></variable>
<variable name="State_Car"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Car</xhtml></documentation></variable>
<variable name="Value_Car_floor"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Car.floor</xhtml></documentation></variable>
<variable name="State_Door"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Door</xhtml></documentation></variable>
<variable name="State_Button_1"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Button[1]</xhtml></documentation></variable>
<variable name="State_Button_2"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Button[2]</xhtml></documentation></variable>
<variable name="State_Button_3"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Button[3]</xhtml></documentation></variable>
<variable name="State_Served_1"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Served[1]</xhtml></documentation></variable>
<variable name="State_Served_2"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Served[2]</xhtml></documentation></variable>
<variable name="State_Served_3"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Served[3]</xhtml></documentation></variable>
<variable name="State_Turn"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Turn</xhtml></documentation></variable>
<variable name="Value_Turn_waited"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Turn.waited</xhtml></documentation></variable>
<variable name="Fault"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">the plant did what the model calls impossible</xhtml></documentation></variable>
<variable name="FaultEvent"><type><DINT/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">its number, or 0 for a wrong first state</xhtml></documentation></variable>
<variable name="FaultName"><type><string/></type></variable>
<variable name="CommandCount"><type><DINT/></type></variable>
<variable name="Commands"><type><array><dimension lower="1" upper="6"/><baseType><DINT/></baseType></array></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">the numbers of this scan's commands, in their order</xhtml></documentation></variable>
</outputVars>
<localVars>
<variable name="Place"><type><DINT/></type></variable>
<variable name="Event"><type><DINT/></type></variable>
<variable name="Started"><type><BOOL/></type></variable>
<variable name="Queue"><type><array><dimension lower="1" upper="6"/><baseType><DINT/></baseType></array></type></variable>
<variable name="Was_call_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[1]</xhtml></documentation></variable>
<variable name="Was_call_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[2]</xhtml></documentation></variable>
<variable name="Was_call_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[3]</xhtml></documentation></variable>
<variable name="Was_arrive"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">arrive</xhtml></documentation></variable>
<variable name="Was_opened"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">opened</xhtml></documentation></variable>
<variable name="Was_closed"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">closed</xhtml></documentation></variable>
<variable name="Next_Turn_waited"><type><DINT/></type></variable>
<variable name="Next_Turn"><type><DINT/></type></variable>
<variable name="Next_Car_floor"><type><DINT/></type></variable>
<variable name="Next_Car"><type><DINT/></type></variable>
</localVars>
<localVars constant="true">
<variable name="Is_Car_Still"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Car_Rising"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Car_Sinking"><type><DINT/></type><initialValue><simpleValue value="2"/></initialValue></variable>
<variable name="Is_Door_Closed"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Door_Opening"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Door_Open"><type><DINT/></type><initialValue><simpleValue value="2"/></initialValue></variable>
<variable name="Is_Door_Closing"><type><DINT/></type><initialValue><simpleValue value="3"/></initialValue></variable>
<variable name="Is_Button_1_Dark"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Button_1_Lit"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Button_2_Dark"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Button_2_Lit"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Button_3_Dark"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Button_3_Lit"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Served_1_Served"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Served_1_Waiting"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Served_2_Served"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Served_2_Waiting"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Served_3_Served"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Served_3_Waiting"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Turn_0"><type><DINT/></type><initialValue><simpleValue value="0"/></initialValue></variable>
<variable name="Is_Turn_1"><type><DINT/></type><initialValue><simpleValue value="1"/></initialValue></variable>
<variable name="Is_Turn_2"><type><DINT/></type><initialValue><simpleValue value="2"/></initialValue></variable>
</localVars>
</interface>
<body><ST><xhtml xmlns="http://www.w3.org/1999/xhtml">IF Restart OR NOT Started THEN
    Started := TRUE;
    State_Car := Is_Car_Still;
    Value_Car_floor := 1;
    State_Door := Is_Door_Closed;
    State_Button_1 := Is_Button_1_Dark;
    State_Button_2 := Is_Button_2_Dark;
    State_Button_3 := Is_Button_3_Dark;
    State_Served_1 := Is_Served_1_Served;
    State_Served_2 := Is_Served_2_Served;
    State_Served_3 := Is_Served_3_Served;
    State_Turn := Is_Turn_0;
    Value_Turn_waited := 0;
    Queue[1] := 1;
    Queue[2] := 2;
    Queue[3] := 3;
    Queue[4] := 4;
    Queue[5] := 5;
    Queue[6] := 6;
    Fault := FALSE;
    FaultEvent := 0;
    FaultName := '';
    IF Fault THEN
        FaultName := 'first state';
    END_IF;
END_IF;

(* call[1] *)
IF In_call_1 AND NOT Was_call_1 AND NOT Fault AND NOT Restart THEN
    Next_Turn_waited := Value_Turn_waited;
    Next_Turn := State_Turn;
    IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
        Next_Turn_waited := 0;
        Next_Turn := Is_Turn_1;
    END_IF;
    IF State_Button_1 = Is_Button_1_Dark THEN
        State_Button_1 := Is_Button_1_Lit;
    END_IF;
    IF State_Served_1 = Is_Served_1_Served THEN
        State_Served_1 := Is_Served_1_Waiting;
    END_IF;
    Value_Turn_waited := Next_Turn_waited;
    State_Turn := Next_Turn;
END_IF;
Was_call_1 := In_call_1;
(* call[2] *)
IF In_call_2 AND NOT Was_call_2 AND NOT Fault AND NOT Restart THEN
    Next_Turn_waited := Value_Turn_waited;
    Next_Turn := State_Turn;
    IF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
        Next_Turn_waited := 0;
        Next_Turn := Is_Turn_2;
    END_IF;
    IF State_Button_2 = Is_Button_2_Dark THEN
        State_Button_2 := Is_Button_2_Lit;
    END_IF;
    IF State_Served_2 = Is_Served_2_Served THEN
        State_Served_2 := Is_Served_2_Waiting;
    END_IF;
    Value_Turn_waited := Next_Turn_waited;
    State_Turn := Next_Turn;
END_IF;
Was_call_2 := In_call_2;
(* call[3] *)
IF In_call_3 AND NOT Was_call_3 AND NOT Fault AND NOT Restart THEN
    Next_Turn_waited := Value_Turn_waited;
    Next_Turn := State_Turn;
    IF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
        Next_Turn_waited := 0;
        Next_Turn := Is_Turn_0;
    END_IF;
    IF State_Button_3 = Is_Button_3_Dark THEN
        State_Button_3 := Is_Button_3_Lit;
    END_IF;
    IF State_Served_3 = Is_Served_3_Served THEN
        State_Served_3 := Is_Served_3_Waiting;
    END_IF;
    Value_Turn_waited := Next_Turn_waited;
    State_Turn := Next_Turn;
END_IF;
Was_call_3 := In_call_3;
(* arrive *)
IF In_arrive AND NOT Was_arrive AND NOT Fault AND NOT Restart THEN
    IF NOT (((State_Car = Is_Car_Rising) AND ((Value_Car_floor + 1) &gt;= 1) AND ((Value_Car_floor
            + 1) &lt;= 3)) OR ((State_Car = Is_Car_Sinking) AND ((Value_Car_floor - 1) &gt;= 1) AND ((Value_Car_floor - 1) &lt;= 3))) THEN
        Fault := TRUE;
        FaultEvent := 10;
        FaultName := 'arrive';
    ELSE
        Next_Car_floor := Value_Car_floor;
        Next_Car := State_Car;
        IF State_Car = Is_Car_Rising THEN
            Next_Car_floor := Value_Car_floor + 1;
            Next_Car := Is_Car_Still;
        ELSIF State_Car = Is_Car_Sinking THEN
            Next_Car_floor := Value_Car_floor - 1;
            Next_Car := Is_Car_Still;
        END_IF;
        Value_Car_floor := Next_Car_floor;
        State_Car := Next_Car;
    END_IF;
END_IF;
Was_arrive := In_arrive;
(* opened *)
IF In_opened AND NOT Was_opened AND NOT Fault AND NOT Restart THEN
    IF NOT (State_Door = Is_Door_Opening) THEN
        Fault := TRUE;
        FaultEvent := 11;
        FaultName := 'opened';
    ELSE
        IF State_Door = Is_Door_Opening THEN
            State_Door := Is_Door_Open;
        END_IF;
    END_IF;
END_IF;
Was_opened := In_opened;
(* closed *)
IF In_closed AND NOT Was_closed AND NOT Fault AND NOT Restart THEN
    IF NOT (State_Door = Is_Door_Closing) THEN
        Fault := TRUE;
        FaultEvent := 12;
        FaultName := 'closed';
    ELSE
        IF State_Door = Is_Door_Closing THEN
            State_Door := Is_Door_Closed;
        END_IF;
    END_IF;
END_IF;
Was_closed := In_closed;

Do_up := FALSE;
Do_down := FALSE;
Do_open_1 := FALSE;
Do_open_2 := FALSE;
Do_open_3 := FALSE;
Do_close := FALSE;
CommandCount := 0;
Place := 1;
WHILE NOT Fault AND NOT Restart AND (Place &lt;= 6) AND (CommandCount &lt; MostCommands) DO
    Event := 0;
    CASE Queue[Place] OF
        1: (* up *)
            IF NOT Hold_up AND NOT Do_up AND ((State_Car = Is_Car_Still) AND (Value_Car_floor &lt; 3) AND (State_Door = Is_Door_Closed)
                    AND ((State_Button_3 = Is_Button_3_Lit) OR ((State_Button_2 = Is_Button_2_Lit) AND (Value_Car_floor = 1)))
                    AND ((State_Turn = Is_Turn_2) OR (Value_Turn_waited &lt;= 2) OR ((State_Turn = Is_Turn_1)
                    AND (Value_Car_floor = 1)))) THEN
                Do_up := TRUE;
                Event := Queue[Place];
                Next_Car := State_Car;
                Next_Turn_waited := Value_Turn_waited;
                Next_Turn := State_Turn;
                IF (State_Car = Is_Car_Still) AND (Value_Car_floor &lt; 3) THEN
                    Next_Car := Is_Car_Rising;
                END_IF;
                IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_1;
                ELSIF (State_Turn = Is_Turn_0) AND (NOT (State_Served_1 = Is_Served_1_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_2;
                ELSIF (State_Turn = Is_Turn_1) AND (NOT (State_Served_2 = Is_Served_2_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_0;
                ELSIF (State_Turn = Is_Turn_2) AND (NOT (State_Served_3 = Is_Served_3_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                END_IF;
                State_Car := Next_Car;
                Value_Turn_waited := Next_Turn_waited;
                State_Turn := Next_Turn;
            END_IF;
        2: (* down *)
            IF NOT Hold_down AND NOT Do_down AND ((State_Car = Is_Car_Still) AND (Value_Car_floor &gt; 1)
                    AND (State_Door = Is_Door_Closed) AND ((State_Button_1 = Is_Button_1_Lit) OR ((State_Button_2 = Is_Button_2_Lit)
                    AND (Value_Car_floor = 3))) AND ((State_Turn = Is_Turn_0) OR (Value_Turn_waited &lt;= 2)
                    OR ((State_Turn = Is_Turn_1) AND (Value_Car_floor = 3)))) THEN
                Do_down := TRUE;
                Event := Queue[Place];
                Next_Car := State_Car;
                Next_Turn_waited := Value_Turn_waited;
                Next_Turn := State_Turn;
                IF (State_Car = Is_Car_Still) AND (Value_Car_floor &gt; 1) THEN
                    Next_Car := Is_Car_Sinking;
                END_IF;
                IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_1;
                ELSIF (State_Turn = Is_Turn_0) AND (NOT (State_Served_1 = Is_Served_1_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_2;
                ELSIF (State_Turn = Is_Turn_1) AND (NOT (State_Served_2 = Is_Served_2_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_0;
                ELSIF (State_Turn = Is_Turn_2) AND (NOT (State_Served_3 = Is_Served_3_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                END_IF;
                State_Car := Next_Car;
                Value_Turn_waited := Next_Turn_waited;
                State_Turn := Next_Turn;
            END_IF;
        3: (* open[1] *)
            IF NOT Hold_open_1 AND NOT Do_open_1 AND ((State_Door = Is_Door_Closed) AND (State_Car = Is_Car_Still)
                    AND (State_Button_1 = Is_Button_1_Lit) AND (Value_Car_floor = 1) AND ((State_Turn = Is_Turn_0)
                    OR (Value_Turn_waited &lt;= 2))) THEN
                Do_open_1 := TRUE;
                Event := Queue[Place];
                Next_Turn_waited := Value_Turn_waited;
                Next_Turn := State_Turn;
                IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_1;
                ELSIF (State_Turn = Is_Turn_0) AND (NOT (State_Served_1 = Is_Served_1_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_2;
                ELSIF (State_Turn = Is_Turn_1) AND (NOT (State_Served_2 = Is_Served_2_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_0;
                ELSIF (State_Turn = Is_Turn_2) AND (NOT (State_Served_3 = Is_Served_3_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                END_IF;
                IF State_Door = Is_Door_Closed THEN
                    State_Door := Is_Door_Opening;
                END_IF;
                IF State_Button_1 = Is_Button_1_Lit THEN
                    State_Button_1 := Is_Button_1_Dark;
                END_IF;
                IF State_Served_1 = Is_Served_1_Waiting THEN
                    State_Served_1 := Is_Served_1_Served;
                END_IF;
                Value_Turn_waited := Next_Turn_waited;
                State_Turn := Next_Turn;
            END_IF;
        4: (* open[2] *)
            IF NOT Hold_open_2 AND NOT Do_open_2 AND ((State_Door = Is_Door_Closed) AND (State_Car = Is_Car_Still)
                    AND (State_Button_2 = Is_Button_2_Lit) AND (Value_Car_floor = 2) AND ((State_Turn = Is_Turn_1)
                    OR (Value_Turn_waited &lt;= 2))) THEN
                Do_open_2 := TRUE;
                Event := Queue[Place];
                Next_Turn_waited := Value_Turn_waited;
                Next_Turn := State_Turn;
                IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_1;
                ELSIF (State_Turn = Is_Turn_0) AND (NOT (State_Served_1 = Is_Served_1_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_2;
                ELSIF (State_Turn = Is_Turn_1) AND (NOT (State_Served_2 = Is_Served_2_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_0;
                ELSIF (State_Turn = Is_Turn_2) AND (NOT (State_Served_3 = Is_Served_3_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                END_IF;
                IF State_Door = Is_Door_Closed THEN
                    State_Door := Is_Door_Opening;
                END_IF;
                IF State_Button_2 = Is_Button_2_Lit THEN
                    State_Button_2 := Is_Button_2_Dark;
                END_IF;
                IF State_Served_2 = Is_Served_2_Waiting THEN
                    State_Served_2 := Is_Served_2_Served;
                END_IF;
                Value_Turn_waited := Next_Turn_waited;
                State_Turn := Next_Turn;
            END_IF;
        5: (* open[3] *)
            IF NOT Hold_open_3 AND NOT Do_open_3 AND ((State_Door = Is_Door_Closed) AND (State_Car = Is_Car_Still)
                    AND (State_Button_3 = Is_Button_3_Lit) AND (Value_Car_floor = 3) AND ((State_Turn = Is_Turn_2)
                    OR (Value_Turn_waited &lt;= 2))) THEN
                Do_open_3 := TRUE;
                Event := Queue[Place];
                Next_Turn_waited := Value_Turn_waited;
                Next_Turn := State_Turn;
                IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_1;
                ELSIF (State_Turn = Is_Turn_0) AND (NOT (State_Served_1 = Is_Served_1_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_2;
                ELSIF (State_Turn = Is_Turn_1) AND (NOT (State_Served_2 = Is_Served_2_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_0;
                ELSIF (State_Turn = Is_Turn_2) AND (NOT (State_Served_3 = Is_Served_3_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                END_IF;
                IF State_Door = Is_Door_Closed THEN
                    State_Door := Is_Door_Opening;
                END_IF;
                IF State_Button_3 = Is_Button_3_Lit THEN
                    State_Button_3 := Is_Button_3_Dark;
                END_IF;
                IF State_Served_3 = Is_Served_3_Waiting THEN
                    State_Served_3 := Is_Served_3_Served;
                END_IF;
                Value_Turn_waited := Next_Turn_waited;
                State_Turn := Next_Turn;
            END_IF;
        6: (* close *)
            IF NOT Hold_close AND NOT Do_close AND (State_Door = Is_Door_Open) THEN
                Do_close := TRUE;
                Event := Queue[Place];
                Next_Turn_waited := Value_Turn_waited;
                Next_Turn := State_Turn;
                IF (State_Turn = Is_Turn_0) AND (State_Served_1 = Is_Served_1_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_1;
                ELSIF (State_Turn = Is_Turn_0) AND (NOT (State_Served_1 = Is_Served_1_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_1) AND (State_Served_2 = Is_Served_2_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_2;
                ELSIF (State_Turn = Is_Turn_1) AND (NOT (State_Served_2 = Is_Served_2_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                ELSIF (State_Turn = Is_Turn_2) AND (State_Served_3 = Is_Served_3_Served) THEN
                    Next_Turn_waited := 0;
                    Next_Turn := Is_Turn_0;
                ELSIF (State_Turn = Is_Turn_2) AND (NOT (State_Served_3 = Is_Served_3_Served)) AND (Value_Turn_waited &lt; 3) THEN
                    Next_Turn_waited := Value_Turn_waited + 1;
                END_IF;
                IF State_Door = Is_Door_Open THEN
                    State_Door := Is_Door_Closing;
                END_IF;
                Value_Turn_waited := Next_Turn_waited;
                State_Turn := Next_Turn;
            END_IF;
    END_CASE;
    IF Event = 0 THEN
        Place := Place + 1;
    ELSE
        (* The command goes to the end of the queue, and the search starts again. *)
        CommandCount := CommandCount + 1;
        Commands[CommandCount] := Event;
        WHILE Place &lt; 6 DO
            Queue[Place] := Queue[Place + 1];
            Place := Place + 1;
        END_WHILE;
        Queue[Place] := Event;
        Place := 1;
    END_IF;
END_WHILE;</xhtml></ST></body>
<documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">The whole controller. One call is one scan.
   It takes the rising edges of the In_ inputs, in the order in which they are declared. Then it gives
   commands one at a time, each at most once, the one that has waited longest first. A Do_ output is
   TRUE for the scan in which its command is given. After a Fault it gives none until Restart.</xhtml></documentation>
</pou>
<pou name="Main" pouType="program">
<interface>
<localVars>
<variable name="Control"><type><derived name="Controller"/></type></variable>
<variable name="Restart"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">goes to the first state, and clears a fault</xhtml></documentation></variable>
<variable name="MostCommands"><type><DINT/></type><initialValue><simpleValue value="6"/></initialValue><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">in one scan</xhtml></documentation></variable>
<variable name="In_call_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[1]</xhtml></documentation></variable>
<variable name="In_call_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[2]</xhtml></documentation></variable>
<variable name="In_call_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">call[3]</xhtml></documentation></variable>
<variable name="In_arrive"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">arrive</xhtml></documentation></variable>
<variable name="In_opened"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">opened</xhtml></documentation></variable>
<variable name="In_closed"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">closed</xhtml></documentation></variable>
<variable name="Hold_up"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">up</xhtml></documentation></variable>
<variable name="Hold_down"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">down</xhtml></documentation></variable>
<variable name="Hold_open_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[1]</xhtml></documentation></variable>
<variable name="Hold_open_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[2]</xhtml></documentation></variable>
<variable name="Hold_open_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[3]</xhtml></documentation></variable>
<variable name="Hold_close"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">close</xhtml></documentation></variable>
<variable name="Do_up"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">up</xhtml></documentation></variable>
<variable name="Do_down"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">down</xhtml></documentation></variable>
<variable name="Do_open_1"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[1]</xhtml></documentation></variable>
<variable name="Do_open_2"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[2]</xhtml></documentation></variable>
<variable name="Do_open_3"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">open[3]</xhtml></documentation></variable>
<variable name="Do_close"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">close</xhtml></documentation></variable>
<variable name="Fault"><type><BOOL/></type><documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">the plant did what the model calls impossible</xhtml></documentation></variable>
</localVars>
</interface>
<body><ST><xhtml xmlns="http://www.w3.org/1999/xhtml">Control.Restart := Restart;
Control.MostCommands := MostCommands;
Control.In_call_1 := In_call_1;
Control.In_call_2 := In_call_2;
Control.In_call_3 := In_call_3;
Control.In_arrive := In_arrive;
Control.In_opened := In_opened;
Control.In_closed := In_closed;
Control.Hold_up := Hold_up;
Control.Hold_down := Hold_down;
Control.Hold_open_1 := Hold_open_1;
Control.Hold_open_2 := Hold_open_2;
Control.Hold_open_3 := Hold_open_3;
Control.Hold_close := Hold_close;
Control();
Do_up := Control.Do_up;
Do_down := Control.Do_down;
Do_open_1 := Control.Do_open_1;
Do_open_2 := Control.Do_open_2;
Do_open_3 := Control.Do_open_3;
Do_close := Control.Do_close;
Fault := Control.Fault;</xhtml></ST></body>
<documentation><xhtml xmlns="http://www.w3.org/1999/xhtml">Map these variables to the plant's inputs and outputs.</xhtml></documentation>
</pou>
</pous>
</types>
<instances><configurations><configuration name="Plant"><resource name="Processor">
<task name="Cycle" interval="T#20ms" priority="1"><pouInstance name="Running" typeName="Main"/></task>
</resource></configuration></configurations></instances>
</project>
