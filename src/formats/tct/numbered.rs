//! An automaton that is being read, whose states and events are numbers.

use crate::automata::StateId;
use crate::formats::{Document, Draft, Read, Shape, invalid};

pub struct Numbered<'d> {
    draft: Draft,
    document: &'d mut Document,
}

impl<'d> Numbered<'d> {
    /// With no name, it has that of the file.
    pub fn new(name: Option<&str>, size: i64, at: usize, document: &'d mut Document) -> Read<Self> {
        let Ok(size) = u64::try_from(size) else {
            return Err(invalid(at, "the number of states is negative"));
        };
        let mut draft = Draft::new(name.unwrap_or(&document.stem), 0, None);
        for state in 0..document.plausible(size, at)? {
            draft.states.number(state.to_string());
        }
        draft.initial = (size > 0).then_some(0);
        Ok(Self { draft, document })
    }

    fn state(&self, number: i64, at: usize) -> Read<StateId> {
        let size = self.draft.states.len();
        match StateId::try_from(number) {
            Ok(state) if (state as usize) < size => Ok(state),
            _ => Err(invalid(
                at,
                format!("there is no state {number} among {size} states"),
            )),
        }
    }

    pub fn mark(&mut self, number: i64, at: usize) -> Read<()> {
        let state = self.state(number, at)?;
        self.draft.marked.push(state);
        Ok(())
    }

    pub fn mark_all(&mut self) {
        self.draft.marked = self.draft.all_states();
    }

    pub fn edge(&mut self, source: i64, event: i64, target: i64, at: usize) -> Read<()> {
        if event < 0 {
            return Err(invalid(at, format!("{event} is not an event")));
        }
        let is_controllable = event % 2 == 1;
        let event = self
            .document
            .event(&format!("e[{event}]"), Some(is_controllable), at)?;
        let source = self.state(source, at)?;
        let target = self.state(target, at)?;
        self.draft.add_edge(source, event, target, at);
        Ok(())
    }

    pub fn drop_vocal(&mut self, at: usize) {
        self.document
            .warn(at, "the outputs of vocal states are dropped");
    }

    pub fn finish(self) {
        self.document.shape = Shape::WithoutAlphabet;
        self.document.drafts.push(self.draft);
    }
}
