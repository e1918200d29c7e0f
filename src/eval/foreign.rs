//! `import` of another tool's file: its automata as values, with the meaning that their own tool gives them.

use super::interpreter::Interpreter;
use super::machine::alphabet;
use super::value::Module;
use super::{Factor, Host, Machine, Session, Stop, Value, Words};
use crate::automata::{Automaton, Event, Graph, Part, StateId};
use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::formats::{Document, Draft, GuardDraft, Read, Remark, Shape, UniqueNames};
use crate::localization::Stage;
use crate::symbolic::Guard;
use crate::syntax::ast::{Name, Role};
use itertools::Itertools;
use std::sync::Arc;

impl Session {
    /// The word at an offset of a file. A binary file has no text to point into.
    fn word_at(&self, file: FileId, at: usize) -> Span {
        let text = &self.sources.get(file).text;
        let start = text.floor_char_boundary(at);
        let length = text[start..]
            .char_indices()
            .take(60)
            .take_while(|(_, c)| !c.is_whitespace() && !";,".contains(*c))
            .last();
        Span::new(
            file,
            start..start + length.map_or(0, |(last, c)| last + c.len_utf8()),
        )
    }

    fn report_remark(
        &mut self,
        file: FileId,
        Remark {
            code,
            at,
            message,
            help,
        }: Remark,
        host: &mut dyn Host,
    ) {
        let place = if self.sources.get(file).text.is_empty() && at > 0 {
            format!(" (at byte {at})")
        } else {
            String::new()
        };
        self.report(
            Diagnostic {
                help: help.map(String::from),
                ..Diagnostic::new(code, self.word_at(file, at), message + &place)
            },
            host,
        );
    }

    pub(super) fn import_foreign(
        &mut self,
        file: FileId,
        document: Read<Document>,
        alias: Option<&Name>,
        item: Span,
        host: &mut dyn Host,
    ) -> Option<()> {
        let mut document = document
            .map_err(|remark| self.report_remark(file, remark, host))
            .ok()?;
        std::mem::take(&mut document.warnings)
            .into_iter()
            .for_each(|remark| self.report_remark(file, remark, host));
        let events = self.declare_foreign_events(file, &document, item, host)?;
        let mut names = UniqueNames::default();
        document
            .drafts
            .iter()
            .map(|draft| &draft.name)
            .chain(document.events.keys())
            .for_each(|name| _ = names.claim(name));
        let (mut module, mut stages) = (
            Module::new(alias.map_or("", |alias| &alias.text)),
            Vec::new(),
        );
        for draft in document.drafts {
            stages.extend(draft.duty.as_ref().map(|duty| duty.1));
            let span = self.word_at(file, draft.at);
            module.machines.extend(
                self.machines_of(draft, span, &events, &mut names)
                    .into_iter()
                    .map(Arc::new),
            );
        }
        module.is_problem = document.shape == Shape::Several;
        if module.is_problem {
            let environment = self.environment(&module, &names.claim("Environment"), host);
            module.machines.extend(environment.map(Arc::new));
        }
        module.members.extend(
            module
                .machines
                .iter()
                .map(|machine| (machine.title(), Value::Machine(machine.clone()))),
        );
        let whole = module.machines.clone();
        let value = match (document.shape, &whole[..]) {
            (Shape::Single | Shape::WithoutAlphabet, [only]) => {
                self.state.without_alphabet.extend(
                    only.at_hand()
                        .filter(|_| document.shape == Shape::WithoutAlphabet)
                        .cloned(),
                );
                // A file that is converted keeps its own name.
                let renamed = alias
                    .filter(|_| !self.settings.only_components)
                    .map(|alias| {
                        Machine {
                            name: None,
                            ..Machine::clone(only)
                        }
                        .named(&alias.text, alias.span, only.role())
                    });
                Value::Machine(renamed.map_or(only.clone(), Arc::new))
            }
            (Shape::Supervisor, [.., closed_loop]) => Value::Module(Arc::new(Module {
                machines: vec![closed_loop.clone()],
                ..module
            })),
            _ => {
                for stage in Stage::ALL
                    .into_iter()
                    .filter(|_| document.shape == Shape::Localization)
                {
                    let own = whole.iter().zip(&stages).filter(|(_, own)| **own == stage);
                    module.members.insert(
                        stage.name().into(),
                        Value::flat_list(own.map(|(machine, _)| Value::Machine(machine.clone()))),
                    );
                }
                Value::Module(Arc::new(module))
            }
        };
        match alias {
            Some(alias) => self.declare_value(alias, DefKind::Module, item, value, host),
            None => whole
                .into_iter()
                .for_each(|machine| self.declare_foreign_machine(machine, item, host)),
        }
        Some(())
    }

    fn declare_foreign_events(
        &mut self,
        file: FileId,
        document: &Document,
        item: Span,
        host: &mut dyn Host,
    ) -> Option<Vec<Event>> {
        let (number, mut events) = (self.state.next_item(), Vec::new());
        for (text, declaration) in &document.events {
            let name = Name {
                text: text.clone(),
                span: self.word_at(file, declaration.at),
                is_quoted: true,
            };
            let def = self.declare_name(&name, DefKind::Event, item, host)?;
            match Interpreter::new(self, host, true, number).declare_event(
                def,
                text,
                declaration.controllable,
                false,
                name.span,
            ) {
                Ok(event) => events.push(event),
                Err(Stop::Error(error)) => {
                    let note = "an event whose kind a file does not state is uncontrollable, unless it is declared first: import plants before specs";
                    self.report(error.label(item, "imported here").note(note), host);
                }
                Err(_) => {}
            }
        }
        events
            .iter()
            .for_each(|event| self.state.used_events.grow_and_insert(event.index()));
        (events.len() == document.events.len()).then_some(events)
    }

    fn declare_foreign_machine(&mut self, machine: Arc<Machine>, item: Span, host: &mut dyn Host) {
        let name = Name {
            text: machine.title(),
            span: machine.factors.first().map_or(item, |factor| factor.span),
            is_quoted: true,
        };
        let Some(def) = self.declare_name(&name, DefKind::Component, item, host) else {
            return;
        };
        let number = self.state.next_item();
        let mut interpreter = Interpreter::new(self, host, true, number);
        let result = interpreter.add_member(def, &name.text, Value::Machine(machine), name.span);
        _ = interpreter.reported(result);
    }

    /// A plant that can always do the events that only specs have, which is how the file's tool takes them.
    fn environment(&mut self, module: &Module, name: &str, host: &mut dyn Host) -> Option<Machine> {
        let with_role = |role| {
            module
                .machines
                .iter()
                .filter(|machine| machine.role() == Some(role))
                .flat_map(|machine| machine.factors.clone())
                .collect::<Vec<_>>()
        };
        let (plants, specs) = (with_role(Role::Plant), with_role(Role::Spec));
        let known = alphabet(&plants);
        let free: Vec<Event> = alphabet(&specs)
            .into_iter()
            .filter(|event| known.binary_search(event).is_err() && !plants.is_empty())
            .collect();
        let span = self.state.event_spans[free.first()?.index()];
        let message = format!(
            "only specs have {}, so a plant `{name}` is added in which that can always happen",
            Words(&self.state.events).events(free.iter().copied())
        );
        if free.iter().any(|event| !event.is_controllable()) {
            self.report(
                Diagnostic::new(Code::LossyImport, span, message)
                    .help("give each uncontrollable event to the plant that does it"),
                host,
            );
        }
        let automaton = Automaton::plain(
            free.clone(),
            Graph::from_edges(1, free.into_iter().map(|event| (0, event, 0)).collect()),
        );
        Some(Machine::single(Factor {
            role: Some(Role::Plant),
            ..Factor::new(name, span, Part::new(automaton))
        }))
    }

    /// The automaton as it is stored, and after it a spec that keeps it out of its forbidden states, if it has any.
    fn machines_of(
        &self,
        mut draft: Draft,
        span: Span,
        events: &[Event],
        names: &mut UniqueNames,
    ) -> Vec<Machine> {
        let (name, role) = (draft.name.clone(), draft.role);
        let (agent, _, controls) =
            draft
                .duty
                .take()
                .unwrap_or((name.clone(), Stage::Safety, Vec::new()));
        let controls: Vec<Event> = controls.into_iter().map(|event| events[event]).collect();
        if let Some(GuardDraft {
            watches,
            nodes,
            roots,
            marked,
        }) = draft.guard.take()
        {
            let watched = watches.iter().map(|one| one.name.as_str().into()).collect();
            let parts = watches
                .into_iter()
                .map(|one| self.known_part(&one.name.clone(), one.build(events)))
                .collect();
            let guard = Guard::stored(
                parts,
                nodes,
                controls.iter().copied().zip(roots).collect(),
                marked,
            );
            return vec![Machine {
                controls: controls.into_iter().sorted().collect(),
                agent: Some(agent.into()),
                watched,
                ..Machine::guarding(&name, guard)
            }];
        }
        let forbidden: foldhash::HashSet<StateId> = draft.forbidden.iter().copied().collect();
        let part = Part::new(draft.build(events));
        let factor = Factor {
            role,
            agent: agent.as_str().into(),
            ..Factor::new(&name, span, part.clone())
        };
        let mut machines = vec![Machine {
            controls,
            agent: Some(agent.into()),
            ..Machine::single(factor)
        }];
        if !forbidden.is_empty() && role.is_some() {
            let allowed = Part::new(part.restricted(|state| !forbidden.contains(&state)));
            machines.push(Machine::single(Factor {
                role: Some(Role::Spec),
                ..Factor::new(&names.claim(&format!("{name}_allowed")), span, allowed)
            }));
        }
        machines
    }

    /// The model's own component of this name, if it moves just as `automaton` does: the two then share a level of
    /// the diagrams.
    fn known_part(&self, name: &str, automaton: Automaton) -> Part {
        let known = self.state.find(name).and_then(|value| {
            if let Value::Machine(machine) = value {
                machine.at_hand().cloned()
            } else {
                None
            }
        });
        known
            .filter(|part| {
                part.graph == automaton.graph
                    && part.initial == automaton.initial
                    && part.alphabet == automaton.alphabet
            })
            .unwrap_or_else(|| Part::new(automaton))
    }
}
