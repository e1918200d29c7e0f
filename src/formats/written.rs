//! What a writer takes, and what it gives.

use crate::automata::EventTable;
use crate::automata::PartId;
use crate::automata::StateId;
use crate::extended::Slot;
use foldhash::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use crate::automata::{Event, Part};
use crate::diagnostics::enumerate;
use crate::extended::Extended;
use crate::syntax::ast::Role;

/// An automaton to be written. Each of its Rabin pairs has one `visit` set.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    /// `None` for a supervisor or a controller.
    pub role: Option<Role>,
    pub automaton: Part,
    /// Its variables, edges and rules. With them, `automaton` has only its states and its alphabet.
    pub data: Option<Arc<Extended>>,
}

impl Named {
    /// The events of the alphabet that are on no transition.
    pub(super) fn always_blocked(&self) -> Vec<Event> {
        let used = match &self.data {
            Some(own) => own
                .edges
                .iter()
                .map(|edge| edge.event)
                .chain(own.unmoved_by.iter().copied())
                .sorted()
                .collect(),
            None => self.automaton.graph.events(),
        };
        let alphabet = self.automaton.alphabet.iter().copied();
        alphabet
            .filter(|event| used.binary_search(event).is_err())
            .collect()
    }

    pub(super) fn first_states(&self) -> &[StateId] {
        self.data
            .as_ref()
            .map_or(self.automaton.initial.as_slice(), |own| &own.initial)
    }
}

/// What a writer makes: files by their paths, and what the format could not hold.
#[derive(Default)]
pub struct Written {
    pub files: Vec<(PathBuf, Vec<u8>)>,
    pub losses: Vec<String>,
}

impl Written {
    pub fn file(path: &Path, content: impl Into<Vec<u8>>) -> Self {
        Self {
            files: vec![(path.into(), content.into())],
            losses: Vec::new(),
        }
    }

    pub(super) fn lose_spontaneous(&mut self, automata: &[Named]) {
        if automata
            .iter()
            .any(|one| !one.automaton.acceptance.spontaneous.is_empty())
        {
            self.losses
                .push("only JSON can hold which events are spontaneous".into());
        }
    }

    pub(super) fn lose_unobservable(&mut self, automata: &[Named], table: &EventTable) {
        let mut events = automata.iter().flat_map(|one| &one.automaton.alphabet);
        if events.any(|&event| !table.is_observable(event)) {
            self.losses
                .push("this format cannot say which events are unobservable".into());
        }
    }

    /// Notes the loss, if there is one, in a format that knows only finite strings.
    pub(super) fn lose_acceptance(&mut self, automata: &[Named], format: &str) {
        let accepting: Vec<&str> = automata
            .iter()
            .filter(|one| !one.automaton.acceptance.is_trivial())
            .map(|one| one.name.as_str())
            .collect();
        if !accepting.is_empty() {
            self.losses.push(format!(
                "{format} cannot hold the `accept` and `rabin` lines of {}",
                enumerate(accepting, "and")
            ));
        }
    }
}

/// The name of each automaton, by the ids of its location and its variables.
pub fn owners(automata: &[Named]) -> HashMap<PartId, String> {
    let mut owners = HashMap::default();
    for named in automata {
        let slots = named.data.iter().flat_map(|own| own.slots()).map(Slot::id);
        owners.extend(
            slots
                .chain([named.automaton.id()])
                .map(|id| (id, named.name.clone())),
        );
    }
    owners
}
