//! An automaton of either kind, as a member of a model.

use super::automaton::Extended;
use super::automaton::Rule;
use super::slot::Slot;
use super::term::Term;
use crate::automata::Automaton;
use crate::automata::{Acceptance, Event, Part, PartId, StateId};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Member {
    /// It is its own location.
    Plain(Part),
    Extended(Arc<Extended>),
}

impl Member {
    /// The part that has its states, alphabet, marking and acceptance. Only a plain one has edges.
    pub fn location(&self) -> &Part {
        match self {
            Self::Plain(part) => part,
            Self::Extended(extended) => extended.location.part(),
        }
    }

    /// That of its location.
    pub fn id(&self) -> PartId {
        self.location().id()
    }

    pub fn alphabet(&self) -> &[Event] {
        &self.location().alphabet
    }

    pub fn first_states(&self) -> &[StateId] {
        match self {
            Self::Plain(part) => part.initial.as_slice(),
            Self::Extended(own) => &own.initial,
        }
    }

    pub fn as_plain(&self) -> Option<&Part> {
        match self {
            Self::Plain(part) => Some(part),
            Self::Extended(_) => None,
        }
    }

    pub fn as_extended(&self) -> Option<&Extended> {
        match self {
            Self::Plain(_) => None,
            Self::Extended(extended) => Some(extended),
        }
    }

    /// The slots that it owns, its location first. `name` is for a plain one, which has none.
    pub fn slots(&self, name: &str) -> Vec<Slot> {
        match self {
            Self::Plain(part) => vec![Slot::location(part.clone()).owned_by(name)],
            Self::Extended(extended) => extended.slots().cloned().collect(),
        }
    }

    /// The slots that its terms read, its own among them.
    pub fn reads(&self) -> Vec<Slot> {
        Term::reads(self.as_extended().into_iter().flat_map(Extended::terms))
    }

    /// Those of `others` that it reads, directly or by way of each other.
    pub fn read_among(&self, others: &[Self]) -> Vec<Self> {
        let mut unread: Vec<&Self> = others
            .iter()
            .filter(|other| other.id() != self.id())
            .collect();
        let mut found = Vec::new();
        let mut pending = self.reads();
        while let Some(slot) = pending.pop() {
            for other in unread.extract_if(.., |other| other.owns(&slot)) {
                pending.extend(other.reads());
                found.push(other.clone());
            }
        }
        found
    }

    pub fn owns(&self, slot: &Slot) -> bool {
        match self {
            Self::Plain(part) => part.id() == slot.id(),
            Self::Extended(extended) => extended.slots().any(|own| own == slot),
        }
    }

    /// Whether it owns the slot, or is a listed product that has it inside.
    pub fn holds(&self, slot: &Slot) -> bool {
        self.owns(slot) || self.location().states_of(slot.id()).is_some()
    }

    pub fn has_acceptance(&self) -> bool {
        let has_rules = self
            .as_extended()
            .is_some_and(|own| !own.accept_when.is_empty());
        has_rules || !self.location().acceptance.is_trivial()
    }

    /// The same automaton, which accepts every run.
    pub fn without_acceptance(&self) -> Self {
        if !self.has_acceptance() {
            return self.clone();
        }
        let changed = self.altered(|part| part.acceptance = Acceptance::default());
        changed.with_rules(|own| own.accept_when.clear())
    }

    /// The same automaton, which marks every state and accepts every run.
    pub fn as_follower(&self) -> Self {
        let changed = self
            .without_acceptance()
            .altered(|part| part.marked.insert_range(..));
        changed.with_rules(|own| own.marked_when.clear())
    }

    /// The same automaton, which also says of its product that these events are spontaneous.
    pub fn with_spontaneous(&self, events: &[Event]) -> Self {
        self.altered(|part| part.acceptance.add_spontaneous(events))
    }

    fn altered(&self, alter: impl FnOnce(&mut Automaton)) -> Self {
        let location = self.location().altered(alter);
        match self {
            Self::Plain(_) => location.into(),
            Self::Extended(_) => self.with_rules(|own| {
                own.location = Slot::location(location).owned_by(own.location.owner())
            }),
        }
    }

    /// A changed copy of an automaton that has rules. A plain one stays as it is.
    pub fn with_rules(&self, alter: impl FnOnce(&mut Extended)) -> Self {
        let Some(mut changed) = self.as_extended().cloned() else {
            return self.clone();
        };
        alter(&mut changed);
        changed.into()
    }

    /// A copy that restricts steps and first states only by the rules whose slots are all known.
    pub fn with_rules_about(&self, is_known: impl Fn(&Slot) -> bool) -> Self {
        let is_kept = |rule: &Rule| Term::reads([&rule.condition]).iter().all(&is_known);
        self.with_rules(|own| {
            own.needs.retain(|need| is_kept(&need.rule));
            own.always.retain(is_kept);
            own.initial_when.retain(is_kept);
        })
    }

    /// The same automaton, with one first state: `states` has one for each of its slots.
    pub fn started_in(&self, mut states: impl Iterator<Item = StateId>) -> Self {
        let first = states.next();
        let Self::Extended(extended) = self else {
            return self.location().altered(|part| part.initial = first).into();
        };
        let mut started = Extended::clone(extended);
        started.initial = first.into_iter().collect();
        started.initial_when.clear();
        for (variable, state) in started.variables.iter_mut().zip(states) {
            variable.initial = vec![state];
        }
        started.into()
    }

    /// Their parts, if all are plain.
    pub fn all_plain(members: &[Self]) -> Option<Vec<Part>> {
        members
            .iter()
            .map(|member| member.as_plain().cloned())
            .collect()
    }
}

impl From<Part> for Member {
    fn from(part: Part) -> Self {
        Self::Plain(part)
    }
}

impl From<Extended> for Member {
    fn from(extended: Extended) -> Self {
        Self::Extended(Arc::new(extended))
    }
}

impl From<Automaton> for Member {
    fn from(automaton: Automaton) -> Self {
        Self::Plain(Part::new(automaton))
    }
}
