//! What the lines of a body have said so far, each thing with where it is written.

use crate::automata::{Event, Numbering, StateId};
use crate::diagnostics::{Diagnostic, Sources, Span, tick};
use crate::explain::Words;
use crate::extended::{Need, Rule, Term, Update, Variable};
use crate::syntax::quote_state;
use itertools::Itertools;

/// The name of a state, which may or may not exist.
#[derive(Clone)]
pub struct StateMention {
    pub name: String,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct EventMention {
    pub event: Event,
    pub span: Span,
}

/// Where a state is made.
pub struct Origin {
    pub first: Span,
    /// Whether another place makes it too. The turns of a loop are one place.
    pub is_repeated: bool,
}

/// An edge on an event, or an `other` edge, whose label is `()`.
pub struct Edge<Label> {
    pub source: StateId,
    pub label: Label,
    pub target: StateId,
    pub span: Span,
    /// Its place among the builder's effects, if it has a guard or assignments.
    pub effect: Option<u32>,
}

pub struct Effect {
    pub guard: Option<Term>,
    pub updates: Vec<Update>,
}

/// The lines that have one condition.
#[derive(Default)]
pub struct Rules {
    pub needs: Vec<Need>,
    pub always: Vec<Rule>,
    pub initial: Vec<Rule>,
    pub marked: Vec<Rule>,
    pub accept: Vec<Rule>,
}

pub struct InitialLine {
    /// Empty for an automaton with no states at all.
    pub states: Vec<StateMention>,
    pub span: Span,
}

impl InitialLine {
    pub fn names(&self) -> Vec<&str> {
        self.states
            .iter()
            .map(|state| state.name.as_str())
            .sorted()
            .dedup()
            .collect()
    }
}

/// All `marked` lines together.
pub struct Marking {
    pub states: Vec<StateMention>,
    pub first_line: Span,
}

pub struct AcceptLine {
    pub states: Vec<StateMention>,
    pub events: Vec<EventMention>,
}

pub struct RabinLine {
    pub visit: Vec<StateMention>,
    /// `None` stands for all states.
    pub within: Option<Vec<StateMention>>,
}

/// Edges and `states` lines make states; the other lines only mention them.
#[derive(Default)]
pub struct Builder {
    pub(super) names: Numbering<String>,
    /// One for each name.
    pub(super) origins: Vec<Origin>,
    pub(super) edges: Vec<Edge<Event>>,
    pub(super) others: Vec<Edge<()>>,
    pub(super) alphabet: Vec<EventMention>,
    pub(super) initial: Vec<InitialLine>,
    pub(super) marked: Option<Marking>,
    pub(super) accept: Vec<AcceptLine>,
    pub(super) rabin: Vec<RabinLine>,
    pub(super) effects: Vec<Effect>,
    pub(super) rules: Rules,
    pub(super) variables: Vec<Variable>,
    /// Whether some line has a condition, even one that was true or named no event.
    pub(super) has_rules: bool,
}

/// What the checks of a body have found, and what they need to word it.
pub struct Findings<'a> {
    /// The automaton, as messages call it.
    pub name: String,
    pub span: Span,
    pub words: Words<'a>,
    pub sources: &'a Sources,
    pub diagnostics: Vec<Diagnostic>,
}

impl Builder {
    /// The state of that name, which is made if it is new.
    pub(super) fn state(&mut self, mention: StateMention) -> StateId {
        let state = self.names.number(mention.name);
        match self.origins.get_mut(state as usize) {
            Some(origin) => origin.is_repeated |= origin.first != mention.span,
            None => self.origins.push(Origin {
                first: mention.span,
                is_repeated: false,
            }),
        }
        state
    }

    pub(super) fn mark(&mut self, states: Vec<StateMention>, line: Span) {
        let marking = self.marked.get_or_insert(Marking {
            states: Vec::new(),
            first_line: line,
        });
        marking.states.extend(states);
    }

    pub(super) fn name_of(&self, state: StateId) -> &str {
        self.names.get(state as usize).map_or("", String::as_str)
    }

    pub(super) fn state_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.iter().map(String::as_str)
    }

    /// A state, as messages call it.
    pub(super) fn describe(&self, state: StateId) -> String {
        tick(&quote_state(self.name_of(state)))
    }

    pub(super) fn marked_states(&self) -> &[StateMention] {
        self.marked.as_ref().map_or(&[], |marking| &marking.states)
    }

    /// The alphabet in order, each event with one place that names it.
    pub(super) fn events(&self) -> Vec<EventMention> {
        let on_edges = self.edges.iter().map(|edge| EventMention {
            event: edge.label,
            span: edge.span,
        });
        let all = self.alphabet.iter().copied().chain(on_edges);
        let mut events: Vec<EventMention> = all.unique_by(|mention| mention.event).collect();
        events.sort_by_key(|mention| mention.event);
        events
    }

    /// At most how many edges the `other` lines stand for.
    pub(super) fn implied_edges(&self) -> usize {
        if self.others.is_empty() {
            return 0;
        }
        self.others.len() * self.events().len()
    }
}

/// The events in order, each once.
pub fn distinct_events<'m>(mentions: impl IntoIterator<Item = &'m EventMention>) -> Vec<Event> {
    let events = mentions.into_iter().map(|mention| mention.event);
    events.sorted().dedup().collect()
}
