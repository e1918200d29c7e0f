//! The whole controller in Structured Text: a function block, and a program that calls it.

use super::followers::{Follower, reset};
use super::machine::{Coder, Language, Register, Step, indented};
use super::pou::{DataType, Declaration, Pou, PouKind};
use super::unit::{Program, Unit, comment_text};
use crate::automata::Event;
use crate::extended::Term;
use itertools::Itertools;

const BLOCK: &str = "Controller";
pub const PROGRAM: &str = "Main";
pub const CYCLE: &str = "T#20ms";
/// A `STRING` holds this much on every PLC.
const LONGEST_STRING: usize = 80;

const USAGE: &str = "The whole controller. One call is one scan.
   It takes the rising edges of the In_ inputs, in the order in which they are declared. Then it gives
   commands one at a time, each at most once, the one that has waited longest first. A Do_ output is
   TRUE for the scan in which its command is given. After a Fault it gives none until Restart.";

/// In these texts the words with a `$` stand for what is generated.
const SCAN: &str = include_str!("code/scan.st");

impl Program<'_> {
    /// Events count from 1, since 0 is no event.
    pub fn number(&self, event: &Event) -> usize {
        self.events.get_index_of(event).unwrap_or(0) + 1
    }

    pub fn signal(&self, word: &str, event: &Event) -> String {
        format!("{word}_{}", self.events[event].identifier)
    }

    fn signals(&self, word: &str, events: &[Event]) -> Vec<Declaration> {
        events
            .iter()
            .map(|event| {
                Declaration::new(self.signal(word, event), "BOOL").about(self.comment_on(event))
            })
            .collect()
    }

    fn coder(&self) -> Coder<'_> {
        Coder::new(self.machine, Language::St)
    }

    /// The functions that conditions call.
    pub fn functions(&self) -> Vec<Pou> {
        if !self.machine.divides() {
            return Vec::new();
        }
        let integer = self.coder().integer_type();
        let function = |name: &str, body: &str| Pou {
            name: name.into(),
            kind: PouKind::Function(integer),
            comment: "Division rounds down. A result for the divisor 0 is never used.".into(),
            inputs: vec![
                Declaration::new("A", integer),
                Declaration::new("B", integer),
            ],
            body: vec![
                format!("{name} := 0;"),
                "IF B <> 0 THEN".into(),
                format!("    {name} := {body};"),
                "END_IF;".into(),
            ],
            ..Pou::default()
        };
        vec![
            function("FloorMod", "((A MOD B) + B) MOD B"),
            function("FloorDiv", "(A - FloorMod(A, B)) / B"),
        ]
    }

    /// The controller, and the program that calls it.
    pub fn whole(&self) -> [Pou; 2] {
        let controller = self.controller();
        let main = main(&controller);
        [controller, main]
    }

    fn controller(&self) -> Pou {
        let (commands, inputs): (Vec<Event>, Vec<Event>) = self
            .events
            .keys()
            .partition(|event| event.is_controllable());
        let registers = self.machine.registers.values().collect_vec();
        let mut coder = self.coder();
        let body = self.scan(&inputs, &commands, &mut coder);

        let free = registers
            .iter()
            .filter(|register| register.may_start_elsewhere);
        let firsts = free.map(|register| first_input(register, &coder));
        let slots = DataType::Array(commands.len().max(1));
        let general_inputs = [
            Declaration::new("Restart", "BOOL")
                .about("goes to the first state, and clears a fault"),
            Declaration::new("MostCommands", "DINT")
                .starting(commands.len())
                .about("in one scan"),
        ];
        let general_outputs = [
            Declaration::new("Fault", "BOOL")
                .about("the plant did what the model calls impossible"),
            Declaration::new("FaultEvent", "DINT")
                .about("its number, or 0 for a wrong first state"),
            Declaration::typed("FaultName", DataType::Text),
            Declaration::new("CommandCount", "DINT"),
            Declaration::typed("Commands", slots.clone())
                .about("the numbers of this scan's commands, in their order"),
        ];
        let general_locals = ["Place", "Event"]
            .map(|name| Declaration::new(name, "DINT"))
            .into_iter()
            .chain([
                Declaration::new("Started", "BOOL"),
                Declaration::typed("Queue", slots),
            ]);
        Pou {
            name: BLOCK.into(),
            kind: PouKind::Block,
            comment: USAGE.into(),
            inputs: itertools::chain!(
                general_inputs,
                firsts,
                self.signals("In", &inputs),
                self.signals("Hold", &commands)
            )
            .collect(),
            outputs: itertools::chain!(
                self.signals("Do", &commands),
                declared(&registers, &coder),
                general_outputs
            )
            .collect(),
            locals: itertools::chain!(general_locals, self.signals("Was", &inputs), locals(&coder))
                .collect(),
            constants: constants(&registers, &coder),
            body,
        }
    }

    fn scan(&self, inputs: &[Event], commands: &[Event], coder: &mut Coder) -> Vec<String> {
        let mut first = restart(&self.machine.registers.values().collect_vec(), coder);
        first.extend(
            commands
                .iter()
                .zip(1..)
                .map(|(event, place)| format!("Queue[{place}] := {};", self.number(event))),
        );
        first.extend(coder.prepare(&[&self.machine.may_start]));
        first.extend(coder.assignment(
            "Fault",
            &coder.expression(&self.machine.may_start.negated()),
        ));

        let mut taking = Vec::new();
        for event in inputs {
            taking.extend(self.take(event, &self.machine.steps[event], coder));
        }
        let mut giving = Vec::new();
        for event in commands {
            giving.extend(self.give(event, &self.machine.steps[event], coder));
        }
        let cleared = commands
            .iter()
            .map(|event| format!("{} := FALSE;", self.signal("Do", event)))
            .collect();
        if giving.is_empty() {
            giving.push("0: Place := Place;".into());
        }

        let parts = [
            ("$FIRST", first),
            ("$INPUTS", taking),
            ("$CLEAR", cleared),
            ("$COMMANDS", giving),
        ];
        let mut lines = Vec::new();
        for line in SCAN.replace("$COUNT", &commands.len().to_string()).lines() {
            match parts.iter().find(|(word, _)| *word == line.trim()) {
                Some((word, part)) => lines.extend(part.iter().map(|own| line.replace(word, own))),
                None => lines.push(line.into()),
            }
        }
        lines
    }

    fn take(&self, event: &Event, step: &Step, coder: &mut Coder) -> Vec<String> {
        let input = self.signal("In", event);
        let before = self.signal("Was", event);
        let name: String = self
            .comment_on(event)
            .chars()
            .take(LONGEST_STRING)
            .collect();
        let fault = vec![
            "Fault := TRUE;".into(),
            format!("FaultEvent := {};", self.number(event)),
            format!("FaultName := '{name}';"),
        ];

        let possible = step.is_possible();
        let mut body = coder.prepare(&[&possible]);
        let mut branches = Vec::new();
        if !possible.is_true() {
            branches.push((Some(format!("NOT {}", coder.operand(&possible))), fault));
        }
        let moves = coder.moves(&step.moves.iter().collect_vec());
        if !moves.is_empty() {
            branches.push((None, moves));
        }
        body.extend(coder.branching(branches));

        let mut lines = vec![format!("(* {name} *)")];
        if !body.is_empty() {
            lines.extend(coder.branching(vec![(
                Some(format!(
                    "{input} AND NOT {before} AND NOT Fault AND NOT Restart"
                )),
                body,
            )]));
        }
        lines.push(format!("{before} := {input};"));
        lines
    }

    fn give(&self, event: &Event, step: &Step, coder: &mut Coder) -> Vec<String> {
        let output = self.signal("Do", event);
        let condition = Term::all(step.tests().map(|test| test.holds.clone()));
        let mut lines = coder.prepare(&[&condition]);
        let test = format!(
            "NOT {} AND NOT {output} AND {}",
            self.signal("Hold", event),
            coder.operand(&condition)
        );

        let mut body = vec![
            format!("{output} := TRUE;"),
            "Event := Queue[Place];".into(),
        ];
        body.extend(coder.moves(&step.moves.iter().collect_vec()));
        lines.extend(coder.branching(vec![(Some(test), body)]));
        [
            vec![format!(
                "{}: (* {} *)",
                self.number(event),
                self.comment_on(event)
            )],
            indented(lines),
        ]
        .concat()
    }

    /// The block of an agent with conditions, which is called like that of any other.
    pub fn follower(&self, unit: &Unit, follower: &Follower, comment: String) -> Pou {
        let mut coder = self.coder();
        let mut first = restart(&follower.registers, &coder);
        first.push("Started := TRUE;".into());
        let mut body = coder.branching(vec![(Some("Restart OR NOT Started".into()), first)]);
        let mut branches = Vec::new();
        for (event, moves) in &follower.moves {
            let heading = format!("(* {} *)", self.comment_on(event));
            branches.push((
                Some(format!(
                    "NOT Restart AND (Happened = {})",
                    self.number(event)
                )),
                [vec![heading], coder.moves(moves)].concat(),
            ));
        }
        body.extend(coder.branching(branches));
        for (event, condition) in &follower.allowed {
            body.extend(coder.prepare(&[condition]));
            body.extend(
                coder.assignment(&self.signal("Enable", event), &coder.expression(condition)),
            );
        }

        let free = follower
            .registers
            .iter()
            .filter(|register| register.may_start_elsewhere);
        let general = [
            Declaration::new("Restart", "BOOL"),
            Declaration::new("Happened", "DINT"),
        ];
        Pou {
            name: format!("Agent_{}", unit.identifier),
            kind: PouKind::Block,
            comment,
            inputs: general
                .into_iter()
                .chain(free.map(|register| first_input(register, &coder)))
                .collect(),
            outputs: self.signals("Enable", &follower.allowed.keys().copied().collect_vec()),
            locals: itertools::chain!(
                [Declaration::new("Started", "BOOL")],
                declared(&follower.registers, &coder),
                locals(&coder)
            )
            .collect(),
            constants: constants(&follower.registers, &coder),
            body,
        }
    }
}

fn first_input(register: &Register, coder: &Coder) -> Declaration {
    // A first value has to be a literal.
    let name = coder.state(register, register.first);
    let numbered = coder
        .constants(&[register])
        .into_iter()
        .find(|(constant, _)| *constant == name);
    let value = numbered.map_or(name, |(_, number)| number.to_string());
    let declaration = Declaration::new(
        format!("First_{}", register.identifier),
        coder.type_name(register.kind()),
    );
    declaration
        .starting(value)
        .about(format!("where {} starts", comment_text(&register.name)))
}

fn restart(registers: &[&Register], coder: &Coder) -> Vec<String> {
    let (free, fixed): (Vec<&Register>, Vec<&Register>) = registers
        .iter()
        .partition(|register| register.may_start_elsewhere);
    let told = free.into_iter().map(|register| {
        format!(
            "{} := First_{};",
            coder.place(register),
            register.identifier
        )
    });
    reset(&fixed, coder).into_iter().chain(told).collect()
}

fn declared(registers: &[&Register], coder: &Coder) -> Vec<Declaration> {
    let declare = |register: &&Register| {
        Declaration::new(coder.place(register), coder.type_name(register.kind()))
            .about(comment_text(&register.name))
    };
    registers.iter().map(declare).collect()
}

fn locals(coder: &Coder) -> Vec<Declaration> {
    coder
        .locals
        .iter()
        .map(|(name, kind)| Declaration::new(name, coder.type_name(*kind)))
        .collect()
}

fn constants(registers: &[&Register], coder: &Coder) -> Vec<Declaration> {
    let declare = |(name, number): (String, usize)| {
        Declaration::new(name, coder.integer_type()).starting(number)
    };
    coder
        .constants(registers)
        .into_iter()
        .map(declare)
        .collect()
}

/// It has a variable for each input and each command, to be mapped to the PLC's own.
fn main(controller: &Pou) -> Pou {
    let outputs = controller
        .outputs
        .iter()
        .filter(|output| output.name.starts_with("Do_") || output.name == "Fault");
    let mut body = controller
        .inputs
        .iter()
        .map(|input| format!("Control.{0} := {0};", input.name))
        .collect_vec();
    body.push("Control();".into());
    body.extend(
        outputs
            .clone()
            .map(|output| format!("{0} := Control.{0};", output.name)),
    );

    let mut locals = vec![Declaration::typed("Control", DataType::Block(BLOCK))];
    locals.extend(controller.inputs.iter().chain(outputs).cloned());
    Pou {
        name: PROGRAM.into(),
        kind: PouKind::Program,
        comment: "Map these variables to the plant's inputs and outputs.".into(),
        locals,
        body,
        ..Pou::default()
    }
}
