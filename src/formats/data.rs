//! The variables and conditions of an automaton that is being read.

use super::cases::{Effect, is_false};
use foldhash::HashMap;
use indexmap::IndexMap;
use itertools::Itertools;

use crate::automata::{Automaton, Event};

use super::remark::{Read, Remark, invalid};
use crate::automata::{Graph, Part, StateId};
use crate::diagnostics::{Code, tick};
use crate::extended::{Datum, Extended, GuardedEdge, Need, Rule, Slot, Term, Update, Variable};
use crate::limits;
use crate::span::Span;
use crate::syntax::normalize;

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
    /// Whether an edge has to be the only one that can be taken, also on an uncontrollable event.
    pub must_not_choose: bool,
}

impl DataDraft {
    /// An edge whose guard is `false` is left out.
    pub fn add_edge(&mut self, step: EdgeDraft, Effect { guard, updates }: Effect) {
        if !is_false(&guard) {
            self.edges.push(GuardedDraft {
                step,
                guard,
                updates,
            });
        }
    }

    /// Has the automaton stay where it is, wherever it can take no edge for one of these events.
    pub fn monitor(&mut self, events: &[usize], states: usize, at: usize) {
        let keyed = self
            .edges
            .iter()
            .map(|edge| ((edge.step.source, edge.step.event), edge.guard.clone()));
        let guards = keyed.into_group_map();
        for (source, &event) in (0..states as StateId).cartesian_product(events) {
            let is_enabled = Term::any(guards.get(&(source, event)).into_iter().flatten().cloned());
            let step = EdgeDraft {
                source,
                event,
                target: source,
                at,
            };
            self.add_edge(step, Effect::under(is_enabled.negated()));
        }
    }

    fn rules(&self) -> impl Iterator<Item = &Stated> {
        let needs = self.needs.iter().map(|need| &need.1);
        itertools::chain!(
            needs,
            &self.always,
            &self.initial_when,
            &self.marked_when,
            &self.accept_when
        )
    }

    pub fn has_rules(&self) -> bool {
        self.rules().next().is_some()
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let guards = self.edges.iter().map(|edge| &edge.guard);
        let updates = self.edges.iter().flat_map(|edge| &edge.updates);
        let values = updates.map(|update| &update.value);
        guards
            .chain(values)
            .chain(self.rules().map(|rule| &rule.condition))
    }

    pub fn is_plain(&self) -> bool {
        if !self.variables.is_empty() || self.initial.len() > 1 || self.has_rules() {
            return false;
        }
        let mut targets = HashMap::with_capacity_and_hasher(self.edges.len(), Default::default());
        let is_plain = |edge: &GuardedDraft| {
            let EdgeDraft {
                source,
                event,
                target,
                ..
            } = edge.step;
            edge.guard.is_true()
                && edge.updates.is_empty()
                && *targets.entry((source, event)).or_insert(target) == target
        };
        self.edges.iter().all(is_plain)
    }

    /// Makes one edge of those that differ only in their guards, which may overlap.
    pub fn merge_parallel_edges(&mut self) {
        if self.is_plain() {
            return;
        }
        let mut merged: IndexMap<_, GuardedDraft> = IndexMap::new();
        for edge in std::mem::take(&mut self.edges) {
            let assigned = |update: &Update| {
                let constant = update.value.as_constant().cloned();
                (update.variable.id(), constant.ok_or(update.value.id()))
            };
            let updates = edge.updates.iter().map(assigned).collect_vec();
            let key = (edge.step.source, edge.step.event, edge.step.target, updates);
            match merged.get_mut(&key) {
                Some(known) => known.guard = Term::any([known.guard.clone(), edge.guard]),
                None => {
                    merged.insert(key, edge);
                }
            }
        }
        self.edges = merged.into_values().collect();
    }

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

fn too_many_values(name: &str, at: usize) -> Remark {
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

pub fn too_deep(at: usize) -> Remark {
    let message = format!("this is nested more than {} deep", limits::CONDITION_DEPTH);
    Remark {
        code: Code::TooLarge,
        ..invalid(at, message)
    }
}

#[derive(Clone, Copy)]
pub struct EdgeDraft {
    pub source: StateId,
    pub event: usize,
    pub target: StateId,
    pub at: usize,
}

/// The values of a variable that has all integers from `low` to `high`.
pub fn integers(low: i64, high: i64, name: &str, at: usize) -> Read<Vec<Datum>> {
    if high.saturating_sub(low) >= limits::VALUES as i64 {
        return Err(too_many_values(name, at));
    }
    Ok((low..=high).map(Datum::Integer).collect())
}
