//! The variables and conditions of an automaton that is being read.

use itertools::Itertools;

use super::document::Document;
use super::draft::{Draft, EdgeDraft};
use crate::automata::{Automaton, Event};
use crate::syntax::ast::Role;

use super::remark::{Read, Remark, invalid};
use crate::automata::{Graph, Numbering, Part, StateId};
use crate::diagnostics::{Code, tick};
use crate::extended::{
    Datum, Extended, GuardedEdge, Kind, Need, Promise, Rule, Slot, Term, Update, Variable,
};
use crate::limits;
use crate::span::Span;
use crate::syntax::{normalize, quote, quote_state};

/// A state or variable that a condition reads, by the names that the file gives it.
pub struct OpenRead {
    pub owner: String,
    pub member: String,
    pub at: usize,
    pub promise: Promise,
}

#[derive(Clone)]
pub struct Stated {
    pub condition: Term,
    pub at: usize,
}

#[derive(Clone)]
pub struct GuardedDraft {
    pub step: EdgeDraft,
    pub guard: Term,
    pub updates: Vec<Update>,
}

/// What `Extended` has beyond a plain automaton. Events are places in `Document::events`. The
/// draft's own edges count too, as edges with no guard.
#[derive(Default)]
pub struct DataDraft {
    pub initial: Vec<StateId>,
    pub variables: Vec<Variable>,
    pub edges: Vec<GuardedDraft>,
    pub unmoved_by: Vec<usize>,
    pub needs: Vec<(usize, Stated)>,
    pub always: Vec<Stated>,
    pub initial_when: Vec<Stated>,
    pub marked_when: Vec<Stated>,
    pub accept_when: Vec<Stated>,
}

impl Document {
    /// The state or variable `member` of the automaton `owner`, which is looked up when the file is loaded.
    pub(super) fn read(&mut self, owner: &str, member: &str, at: usize) -> Term {
        let read = self
            .reads
            .entry((normalize(owner), normalize(member)))
            .or_insert_with_key(|(owner, member)| OpenRead {
                promise: Promise::new(&format!("{}.{}", quote(owner), quote_state(member)), None),
                owner: owner.clone(),
                member: member.clone(),
                at,
            });
        Term::new(Kind::Promised(read.promise.clone()))
    }
}

impl Draft {
    /// An automaton of one state, which has only rules and variables.
    pub(super) fn of_rules(name: &str, at: usize, role: Option<Role>, data: DataDraft) -> Self {
        Self {
            states: Numbering::starting_with("Always".into()),
            initial: Some(0),
            marked: vec![0],
            alphabet: data.unmoved_by.clone(),
            data: Some(DataDraft {
                initial: vec![0],
                ..data
            }),
            ..Self::new(name, at, role)
        }
    }
}

impl DataDraft {
    pub(super) fn add_variable(
        &mut self,
        name: &str,
        values: Vec<Datum>,
        first: Vec<Datum>,
        at: usize,
    ) -> Read<Slot> {
        let fault = |what: &str| invalid(at, format!("the variable {} {what}", tick(name)));
        if values.is_empty() || !values.iter().map(Datum::kind).all_equal() {
            return Err(fault("needs values of one type"));
        }
        if values.len() > limits::VALUES {
            return Err(too_many_values(name, at));
        }
        let name = normalize(name);
        if self
            .variables
            .iter()
            .any(|one| one.slot.variable_name() == Some(&name))
        {
            return Err(fault("is declared twice"));
        }
        let slot = Slot::variable(&name, values);
        let state_of = |value: &Datum| {
            slot.state_of(value)
                .ok_or_else(|| fault(&format!("cannot start with {value}")))
        };
        let initial = first.iter().unique().map(state_of).try_collect()?;
        self.variables.push(Variable {
            slot: slot.clone(),
            initial,
            span: None,
        });
        Ok(slot)
    }

    /// `skeleton` is what the rest of the draft makes, and `events` has the event for each of the document's.
    pub(super) fn build(
        self,
        skeleton: Automaton,
        events: &[Event],
        place: &dyn Fn(usize) -> Span,
    ) -> Extended {
        let rule = |stated: Stated| Rule {
            condition: stated.condition,
            span: Some(place(stated.at)),
        };
        let rules = |all: Vec<Stated>| all.into_iter().map(rule).collect();
        let mut edges = skeleton
            .graph
            .transitions()
            .map(|(source, edge)| GuardedEdge::bare(source, edge.event, edge.target))
            .collect_vec();
        edges.extend(self.edges.into_iter().map(
            |GuardedDraft {
                 step,
                 guard,
                 updates,
             }| GuardedEdge {
                guard,
                updates,
                span: Some(place(step.at)),
                ..GuardedEdge::bare(step.source, events[step.event], step.target)
            },
        ));
        edges.sort_by_key(|edge| (edge.source, edge.event));
        let graph = Graph::from_edges(skeleton.len(), Vec::new());
        Extended {
            location: Slot::location(Part::new(Automaton { graph, ..skeleton })),
            initial: self.initial,
            variables: self.variables,
            edges,
            unmoved_by: self
                .unmoved_by
                .iter()
                .map(|&event| events[event])
                .sorted()
                .dedup()
                .collect(),
            needs: self
                .needs
                .into_iter()
                .map(|(event, stated)| Need {
                    event: events[event],
                    rule: rule(stated),
                })
                .collect(),
            always: rules(self.always),
            initial_when: rules(self.initial_when),
            marked_when: rules(self.marked_when),
            accept_when: rules(self.accept_when),
        }
    }

    pub(super) fn events(&self) -> impl Iterator<Item = usize> {
        self.edges
            .iter()
            .map(|edge| edge.step.event)
            .chain(self.needs.iter().map(|need| need.0))
            .chain(self.unmoved_by.iter().copied())
    }
}

pub fn too_many_values(name: &str, at: usize) -> Remark {
    let message = format!(
        "the variable {} has more than {} values",
        tick(name),
        limits::VALUES
    );
    Remark {
        code: Code::TooLarge,
        ..invalid(at, message)
    }
}
