//! An automaton with variables, guards and rules.

use itertools::Itertools;

use super::datum::Type;
use super::slot::Slot;
use super::term::Term;
use crate::automata::{Automaton, Event, Graph, Part, StateId};
use crate::span::Span;

/// Whether its rules are physics or demands depends on the role that a problem gives it.
#[derive(Clone, Debug)]
pub struct Extended {
    /// Its part has the states, the marked ones, the acceptance and the whole alphabet, also the
    /// events that only `needs` names. That part has no edges, and its own first state means nothing.
    pub location: Slot,
    pub initial: Vec<StateId>,
    pub variables: Vec<Variable>,
    /// Sorted by source and event. Two that can both be taken are a choice of the plant.
    pub edges: Vec<GuardedEdge>,
    /// The events that leave it where it is, with no edge: those that only `needs` names. Sorted.
    /// Any other event of the alphabet is blocked where no edge can be taken.
    pub unmoved_by: Vec<Event>,
    pub needs: Vec<Need>,
    pub always: Vec<Rule>,
    pub initial_when: Vec<Rule>,
    pub marked_when: Vec<Rule>,
    /// Each holds infinitely often.
    pub accept_when: Vec<Rule>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub slot: Slot,
    /// The states of the slot that it may start in.
    pub initial: Vec<StateId>,
    pub span: Option<Span>,
}

/// The guard and the values that are assigned read the state before the event.
#[derive(Clone, Debug)]
pub struct GuardedEdge {
    pub source: StateId,
    pub event: Event,
    pub guard: Term,
    /// To variables of its own automaton, each at most once.
    pub updates: Vec<Update>,
    pub target: StateId,
    pub span: Option<Span>,
}

/// A value that the variable cannot have breaks a spec, also in a plant.
#[derive(Clone, Debug)]
pub struct Update {
    pub variable: Slot,
    pub value: Term,
}

/// A condition, and where it was written.
#[derive(Clone, Debug)]
pub struct Rule {
    pub condition: Term,
    pub span: Option<Span>,
}

/// The event happens only where the rule holds.
#[derive(Clone, Debug)]
pub struct Need {
    pub event: Event,
    pub rule: Rule,
}

impl Extended {
    /// It starts in state 0, and has no variables, edges or rules.
    pub fn at(location: Slot) -> Self {
        Self {
            location,
            initial: vec![0],
            variables: Vec::new(),
            edges: Vec::new(),
            unmoved_by: Vec::new(),
            needs: Vec::new(),
            always: Vec::new(),
            initial_when: Vec::new(),
            marked_when: Vec::new(),
            accept_when: Vec::new(),
        }
    }

    /// An automaton of one state, which only says where these events may happen.
    pub fn of_needs(name: &str, needs: impl IntoIterator<Item = (Event, Term)>) -> Self {
        let needs = needs
            .into_iter()
            .map(|(event, condition)| Need {
                event,
                rule: Rule {
                    condition,
                    span: None,
                },
            })
            .collect_vec();
        let alphabet = needs
            .iter()
            .map(|need| need.event)
            .sorted()
            .dedup()
            .collect_vec();
        let part = Part::new(Automaton::plain(
            alphabet.clone(),
            Graph::from_edges(1, Vec::new()),
        ));
        Self {
            needs,
            unmoved_by: alphabet,
            ..Self::at(Slot::location(part).owned_by(name))
        }
    }

    pub fn alphabet(&self) -> &[Event] {
        &self.location.part().alphabet
    }

    /// Whether the event needs an edge of this automaton.
    pub fn moves_on(&self, event: Event) -> bool {
        self.location.part().has(event) && self.unmoved_by.binary_search(&event).is_err()
    }

    pub fn edges_from(&self, source: StateId, event: Event) -> &[GuardedEdge] {
        let key = |edge: &GuardedEdge| (edge.source, edge.event);
        let start = self
            .edges
            .partition_point(|edge| key(edge) < (source, event));
        let end = self
            .edges
            .partition_point(|edge| key(edge) <= (source, event));
        &self.edges[start..end]
    }

    /// The slots that it owns: its location, and then its variables.
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        let variables = self.variables.iter().map(|variable| &variable.slot);
        std::iter::once(&self.location).chain(variables)
    }

    pub fn rules(&self) -> impl Iterator<Item = &Rule> {
        itertools::chain!(
            self.needs.iter().map(|need| &need.rule),
            &self.always,
            &self.initial_when,
            &self.marked_when,
            &self.accept_when,
        )
    }

    /// The rules that concern states, by the words that state them.
    pub fn state_rules(&self) -> impl Iterator<Item = (&'static str, &Rule)> {
        let kinds = [
            ("always", &self.always),
            ("initial when", &self.initial_when),
            ("marked when", &self.marked_when),
            ("accept when", &self.accept_when),
        ];
        kinds
            .into_iter()
            .flat_map(|(words, rules)| rules.iter().map(move |rule| (words, rule)))
    }

    /// Whether its guards and rules are conditions, and all values are of the types that are wanted.
    pub fn is_well_typed(&self) -> bool {
        let mut conditions = self
            .edges
            .iter()
            .map(|edge| &edge.guard)
            .chain(self.rules().map(|rule| &rule.condition));
        let mut updates = self.edges.iter().flat_map(|edge| &edge.updates);
        conditions.all(|term| term.value_type() == Some(Type::Truth))
            && updates.all(|one| one.value.value_type() == Some(one.variable.kind()))
            && Term::nodes(self.terms())
                .iter()
                .all(|term| term.is_well_typed())
    }

    /// Every guard, assigned value and rule.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let of_edges = self.edges.iter().flat_map(GuardedEdge::terms);
        of_edges.chain(self.rules().map(|rule| &rule.condition))
    }
}

impl GuardedEdge {
    /// An edge with no guard and no assignments.
    pub fn bare(source: StateId, event: Event, target: StateId) -> Self {
        Self {
            source,
            event,
            guard: Term::truth(true),
            updates: Vec::new(),
            target,
            span: None,
        }
    }

    /// The guard, and then the assigned values.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let values = self.updates.iter().map(|update| &update.value);
        std::iter::once(&self.guard).chain(values)
    }
}
