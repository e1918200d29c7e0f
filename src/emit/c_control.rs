//! The whole controller in C: it tracks the plant, and gives the commands.

use super::followers::{Follower, reset};
use super::machine::{Coder, Language, Move, Register, Step, indented};
use super::unit::{Program, comment_text};
use crate::automata::Event;
use crate::extended::Term;
use itertools::Itertools;

/// In these texts `$p` and `$P` stand for the prefix, and the other words with a `$` for what is generated.
const DECLARATIONS: &str = include_str!("code/control.h");
const SCAN: &str = include_str!("code/control.c");
const ARITHMETIC: &str = include_str!("code/arithmetic.c");

pub struct Control<'a> {
    pub program: &'a Program<'a>,
    pub prefix: &'a str,
}

impl Control<'_> {
    fn coder(&self) -> Coder<'_> {
        Coder::new(self.program.machine, Language::C(self.prefix))
    }

    fn registers(&self) -> Vec<&Register> {
        self.program.machine.registers.values().collect()
    }

    pub fn event(&self, event: &Event) -> String {
        format!(
            "{}_EVENT_{}",
            self.prefix.to_uppercase(),
            self.program.events[event].identifier
        )
    }

    fn filled(&self, template: &str) -> String {
        let commands = self
            .program
            .events
            .keys()
            .filter(|event| event.is_controllable())
            .count();
        template
            .replace("$COMMANDS", &commands.to_string())
            .replace("$INTEGER", self.coder().integer_type())
            .replace("$P", &self.prefix.to_uppercase())
            .replace("$p", self.prefix)
    }

    pub fn constants(&self) -> String {
        let constants = self.coder().constants(&self.registers());
        if constants.is_empty() {
            return String::new();
        }
        let lines = constants
            .iter()
            .map(|(name, number)| format!("    {name} = {number}"))
            .join(",\n");
        format!(
            "\n/* The states of the components, and the strings that variables hold. */\nenum {{\n{lines}\n}};\n"
        )
    }

    pub fn fields(&self, registers: &[&Register]) -> String {
        let coder = self.coder();
        let field = |register: &&Register| {
            let remark = if register.may_start_elsewhere {
                ", which may be set before the first event"
            } else {
                ""
            };
            let name = register.field(Language::C(self.prefix));
            format!(
                "    {} {name}; /* {}{remark} */\n",
                coder.type_name(register.kind()),
                comment_text(&register.name)
            )
        };
        registers.iter().map(field).collect()
    }

    pub fn declarations(&self) -> String {
        self.filled(DECLARATIONS)
            .replace("$FIELDS\n", &self.fields(&self.registers()))
    }

    pub fn arithmetic(&self) -> String {
        if self.program.machine.divides() {
            self.filled(ARITHMETIC)
        } else {
            String::new()
        }
    }

    pub fn definitions(&self) -> String {
        let machine = self.program.machine;
        let asked = |tests: fn(&Step) -> Term| {
            self.answers(
                machine
                    .steps
                    .iter()
                    .map(|(event, step)| (event, tests(step))),
            )
        };
        let moves = machine
            .steps
            .iter()
            .map(|(event, step)| (event, step.moves.iter().collect()));

        let mut coder = self.coder();
        let mut may_start = coder.prepare(&[&machine.may_start]);
        may_start.push(format!("return {};", coder.expression(&machine.may_start)));
        let mut first = reset(&self.registers(), &coder);
        let commands = machine.steps.keys().filter(|event| event.is_controllable());
        first.extend(
            commands
                .enumerate()
                .map(|(place, event)| format!("self->queue[{place}] = {};", self.event(event))),
        );

        self.filled(SCAN)
            .replace("$FIRST\n", &body(&self.coder(), first))
            .replace("$MAY_START\n", &body(&coder, may_start))
            .replace("$IS_POSSIBLE\n", &asked(Step::is_possible))
            .replace("$ALLOWED\n", &asked(Step::is_allowed))
            .replace("$MOVE\n", &self.moves(moves))
    }

    /// The bodies of an agent's `reset`, `notify` and `enabled`.
    pub fn follower_bodies(&self, follower: &Follower) -> [String; 3] {
        let coder = self.coder();
        [
            body(&coder, reset(&follower.registers, &coder)),
            self.moves(
                follower
                    .moves
                    .iter()
                    .map(|(event, moves)| (event, moves.clone())),
            ),
            self.answers(
                follower
                    .allowed
                    .iter()
                    .map(|(event, term)| (event, term.clone())),
            ),
        ]
    }

    fn answers<'e>(&self, conditions: impl Iterator<Item = (&'e Event, Term)>) -> String {
        let mut coder = self.coder();
        let mut cases = Vec::new();
        for (event, condition) in conditions.filter(|(_, condition)| !condition.is_true()) {
            let mut lines = coder.prepare(&[&condition]);
            lines.push(format!("return {};", coder.expression(&condition)));
            cases.extend(self.case(event, lines));
        }
        body(&coder, switch(cases, "return true;"))
    }

    fn moves<'e>(&self, moves: impl Iterator<Item = (&'e Event, Vec<&'e Move>)>) -> String {
        let mut coder = self.coder();
        let mut cases = Vec::new();
        for (event, own) in moves.filter(|(_, own)| !own.is_empty()) {
            cases.extend(self.case(event, [coder.moves(&own), vec!["break;".into()]].concat()));
        }
        body(&coder, switch(cases, "break;"))
    }

    fn case(&self, event: &Event, lines: Vec<String>) -> Vec<String> {
        [
            vec![format!("case {}:", self.event(event))],
            indented(lines),
        ]
        .concat()
    }
}

fn switch(cases: Vec<String>, default: &str) -> Vec<String> {
    let ending = vec!["default:".into(), format!("    {default}"), "}".into()];
    [vec!["switch (event) {".into()], cases, ending].concat()
}

fn body(coder: &Coder, statements: Vec<String>) -> String {
    let mut lines = coder
        .locals
        .iter()
        .map(|(name, kind)| format!("{} {name};", coder.type_name(*kind)))
        .collect_vec();
    if !statements.iter().any(|line| line.contains("self->")) {
        lines.push("(void)self;".into());
    }
    lines.extend(statements);
    indented(lines)
        .into_iter()
        .map(|line| line + "\n")
        .collect()
}
