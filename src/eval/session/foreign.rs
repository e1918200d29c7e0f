//! `import` of another tool's file: its events and automata come into scope.

use super::session::Session;
use crate::automata::Event;
use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic, FileId, Span};
use crate::eval::interpreter::Interpreter;
use crate::eval::values::Module;
use crate::eval::{Host, Stop, Value};
use crate::explain::Words;
use crate::extended::Member;
use crate::formats::{Document, Loaded, Loader, Read, Remark, Shape};
use crate::localization::Stage;
use crate::model::{Component, Operand};
use crate::syntax::ast::Name;

/// A diagnostic points at so many characters of a foreign file, at most.
const LONGEST_WORD: usize = 60;

impl Session {
    /// The word at an offset of a file. A binary file has no text to point into.
    fn word_at(&self, file: FileId, at: usize) -> Span {
        let mut included = self.included.get(&file).into_iter().flatten();
        let (base, file) = included
            .rfind(|&&(base, _)| base <= at)
            .copied()
            .unwrap_or((0, file));
        let at = at - base;
        let text = &self.sources.get(file).text;
        let start = text.floor_char_boundary(at);
        let characters = text[start..].chars().take(LONGEST_WORD);
        let word = characters.take_while(|&c| !c.is_whitespace() && !";,".contains(c));
        let length: usize = word.map(char::len_utf8).sum();
        Span::new(file, start..start + length)
    }

    fn report_remark(&mut self, file: FileId, remark: Remark, host: &mut dyn Host) {
        let mut message = remark.message;
        if self.sources.get(file).text.is_empty() && remark.at > 0 {
            message += &format!(" (at byte {})", remark.at);
        }
        let mut diagnostic = Diagnostic::new(remark.code, self.word_at(file, remark.at), message);
        diagnostic.help = remark.help.map(String::from);
        self.report(diagnostic, host);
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
        for remark in std::mem::take(&mut document.warnings) {
            self.report_remark(file, remark, host);
        }

        let shape = document.shape;
        let events = self.declare_foreign_events(file, &document, item, host)?;
        let loaded = self
            .load(file, document, &events)
            .map_err(|remark| self.report_remark(file, remark, host))
            .ok()?;
        if let Some(warning) = loaded.environment.and_then(|one| self.added_plant(&one)) {
            self.report(warning, host);
        }
        self.state.extras.push(loaded.extras);
        if shape == Shape::WithoutAlphabet {
            let parts = loaded.automata.iter().filter_map(|one| one.at_hand());
            self.state.without_alphabet.extend(parts.cloned());
        }

        match alias {
            Some(alias) => {
                let value = self.imported_value(loaded.automata, shape, alias);
                self.declare_value(alias, DefKind::Module, item, value, host);
            }
            None => {
                for automaton in loaded.automata {
                    self.declare_foreign_automaton(automaton, item, host);
                }
            }
        }
        Some(())
    }

    fn load(&self, file: FileId, document: Document, events: &[Event]) -> Read<Loaded> {
        let loader = Loader {
            events,
            place: &|at| self.word_at(file, at),
            declaration: &|event| self.state.event_spans[event.index()],
            known: &|name| self.known_part(name),
            offset: &|span| self.offset_of(file, span),
            words: &self.state.events,
            budget: &self.settings.budget,
        };
        loader.load(document)
    }

    /// The reverse of `word_at`.
    fn offset_of(&self, file: FileId, span: Span) -> usize {
        let mut included = self.included.get(&file).into_iter().flatten();
        let base = included
            .find(|&&(_, own)| own == span.file)
            .map_or(0, |&(base, _)| base);
        base + span.range().start
    }

    fn known_part(&self, name: &str) -> Option<Member> {
        match self.state.find(name)? {
            Value::Automaton(ref automaton) if let [only] = automaton.components() => {
                Some(only.member.clone())
            }
            _ => None,
        }
    }

    /// A plant that was added for controllable events alone changes nothing, and needs no warning.
    fn added_plant(&self, environment: &Component) -> Option<Diagnostic> {
        let events = environment.alphabet();
        if events.iter().all(|event| event.is_controllable()) {
            return None;
        }
        let message = format!(
            "only specs have {}, so a plant `{}` is added in which that can always happen",
            Words::new(&self.state.events).events(events.iter().copied()),
            environment.name
        );
        let warning = Diagnostic::new(Code::LossyImport, environment.span, message);
        Some(warning.help("give each uncontrollable event to the plant that does it"))
    }

    /// What `import … as` gives.
    fn imported_value(&self, automata: Vec<Operand>, shape: Shape, alias: &Name) -> Value {
        if let (Shape::Single | Shape::WithoutAlphabet, [only]) = (shape, &automata[..]) {
            // A file that is converted keeps its own name.
            if self.settings.only_components {
                return Value::Automaton(only.clone());
            }
            return Value::automaton(
                only.unnamed()
                    .declared(&alias.text, alias.span, only.role()),
            );
        }

        let mut module = Module::new(&alias.text);
        module.is_problem = shape == Shape::Several;
        for automaton in &automata {
            let value = Value::Automaton(automaton.clone());
            module.members.insert(automaton.title(), value);
        }
        if shape == Shape::Localization {
            for stage in Stage::ALL {
                let is_own =
                    |one: &&Operand| one.controller().is_some_and(|one| one.stage == stage);
                let own = automata
                    .iter()
                    .filter(is_own)
                    .cloned()
                    .map(Value::Automaton);
                module
                    .members
                    .insert(stage.name().into(), Value::flat_list(own));
            }
        }

        // A supervisor stands for its closed loop, which is its last automaton.
        module.automata = match shape {
            Shape::Supervisor => Vec::from_iter(automata.last().cloned()),
            _ => automata,
        };
        Value::Module(module.into())
    }

    fn declare_foreign_events(
        &mut self,
        file: FileId,
        document: &Document,
        item: Span,
        host: &mut dyn Host,
    ) -> Option<Vec<Event>> {
        let number = self.state.next_item();
        let mut events = Vec::new();
        for (text, declaration) in &document.events {
            let name = Name {
                text: text.clone(),
                span: self.word_at(file, declaration.at),
                is_quoted: true,
            };
            let def = self.declare_name(&name, DefKind::Event, item, host)?;
            let mut interpreter = Interpreter::new(self, host, true, number);
            match interpreter.declare_event(def, text, declaration.controllable, false, name.span) {
                Ok(event) => {
                    self.state.used_events.grow_and_insert(event.index());
                    events.push(event);
                }
                Err(Stop::Error(error)) => {
                    let note = "an event whose kind a file does not state is uncontrollable, \
                                unless it is declared first: import plants before specs";
                    self.report(error.label(item, "imported here").note(note), host);
                }
                Err(_) => {}
            }
        }
        (events.len() == document.events.len()).then_some(events)
    }

    fn declare_foreign_automaton(&mut self, automaton: Operand, item: Span, host: &mut dyn Host) {
        let name = Name {
            text: automaton.title(),
            span: automaton.components().first().map_or(item, |one| one.span),
            is_quoted: true,
        };
        let Some(def) = self.declare_name(&name, DefKind::Component, item, host) else {
            return;
        };
        let number = self.state.next_item();
        let mut interpreter = Interpreter::new(self, host, true, number);
        let added = interpreter.add_member(def, &name.text, Value::Automaton(automaton), name.span);
        _ = interpreter.reported(added);
    }
}
