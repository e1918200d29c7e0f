//! A body that has variables, guards, rules or several first states.

use itertools::Itertools;

use super::builder::{Builder, Edge};
use crate::automata::{Automaton, Event, Graph, Part, StateId};
use crate::check::Scope;
use crate::diagnostics::{Code, Diagnostic, tick};
use crate::eval::expressions::Expectation;
use crate::explain::Words;
use crate::extended::{Extended, GuardedEdge, Slot, Term, Variable};

impl Builder {
    pub(super) fn has_data(&self) -> bool {
        let has_choice = self.initial.iter().any(|line| line.names().len() > 1);
        self.has_rules || has_choice || !self.effects.is_empty() || !self.variables.is_empty()
    }

    /// The alphabet with the events that only `needs` names.
    pub(super) fn with_needed(&self, alphabet: &[Event]) -> Vec<Event> {
        let needed = self.rules.needs.iter().map(|need| need.event);
        needed
            .chain(alphabet.iter().copied())
            .sorted()
            .dedup()
            .collect()
    }

    /// `A.x` has to mean one thing.
    pub(super) fn clashing_names(&self) -> Vec<Diagnostic> {
        let clash = |variable: &Variable| {
            let name = variable.slot.variable_name()?;
            Some(Scope::duplicate(
                name,
                variable.span?,
                self.origins[self.names.find(name)? as usize].first,
            ))
        };
        self.variables.iter().filter_map(clash).collect()
    }

    fn guard<Label>(&self, edge: &Edge<Label>) -> Option<&Term> {
        self.effects[edge.effect? as usize].guard.as_ref()
    }

    /// What has to hold for the edges with guards or assignments to be deterministic.
    pub(super) fn exclusions(&mut self, name: &str, words: Words) -> Vec<Expectation> {
        let mut all = Vec::new();
        if self.effects.is_empty() {
            return all;
        }
        self.edges.sort_by_key(|edge| (edge.source, edge.label));
        self.others.sort_by_key(|other| other.source);
        for rivals in self
            .edges
            .chunk_by(|a, b| a.source == b.source && a.label == b.label)
        {
            let event = rivals[0].label;
            let is_choice =
                !event.is_controllable() && rivals.iter().all(|edge| self.guard(edge).is_some());
            if !is_choice {
                all.extend(self.exclusions_among(rivals, name, &words.event(event)));
            }
        }
        for rivals in self.others.chunk_by(|a, b| a.source == b.source) {
            all.extend(self.exclusions_among(rivals, name, "`other`"));
        }
        all
    }

    /// Halves are compared with each other, so that many edges take few checks.
    fn exclusions_among<Label>(
        &self,
        rivals: &[Edge<Label>],
        name: &str,
        event: &str,
    ) -> Vec<Expectation> {
        let distinct = rivals.iter().unique_by(|edge| edge.effect).collect_vec();
        let guard = |edges: &[&Edge<Label>]| {
            Term::any(
                edges
                    .iter()
                    .map(|edge| self.guard(edge).cloned().unwrap_or(Term::truth(true))),
            )
        };
        let mut all = Vec::new();
        let mut pending = vec![&distinct[..]];
        while let Some(edges) = pending.pop() {
            let (earlier, later) = edges.split_at(edges.len() / 2);
            if earlier.is_empty() {
                continue;
            }
            let message = format!(
                "{} has two edges from {} on {event}",
                tick(name),
                self.describe(edges[0].source)
            );
            let error = Diagnostic::new(Code::Nondeterministic, later[0].span, message)
                .here(if later.len() == 1 { "this edge" } else { "this edge, or a later one" })
                .label(earlier[0].span, if earlier.len() == 1 { "and this one" } else { "and this one, or a later one" })
                .help("give them guards that exclude each other; on an uncontrollable event, edges that all have a `when` may overlap");
            all.push(Expectation::Exclusive {
                guards: [guard(earlier), guard(later)],
                error: Box::new(error),
            });
            pending.extend([earlier, later]);
        }
        all
    }

    fn guarded<Label>(&self, edge: &Edge<Label>, event: Event) -> GuardedEdge {
        GuardedEdge {
            guard: self.guard(edge).cloned().unwrap_or(Term::truth(true)),
            updates: edge
                .effect
                .map(|at| self.effects[at as usize].updates.clone())
                .unwrap_or_default(),
            span: Some(edge.span),
            ..GuardedEdge::bare(edge.source, event, edge.target)
        }
    }

    /// `skeleton` has the states, and the edges without their guards.
    pub(super) fn into_extended(self, skeleton: Automaton, initial: Vec<StateId>) -> Extended {
        let mut edges = self
            .edges
            .iter()
            .map(|edge| self.guarded(edge, edge.label))
            .collect_vec();
        for (other, &event) in self.others.iter().cartesian_product(&skeleton.alphabet) {
            if !self.has_edge(other.source, event) {
                edges.push(self.guarded(other, event));
            }
        }
        edges.sort_by_key(|edge| (edge.source, edge.event));
        let alphabet = self.with_needed(&skeleton.alphabet);
        let unmoved_by = alphabet
            .iter()
            .copied()
            .filter(|&event| !skeleton.has(event))
            .collect();
        let graph = Graph::from_edges(skeleton.len(), Vec::new());
        let rules = self.rules;
        Extended {
            location: Slot::location(Part::new(Automaton {
                alphabet,
                graph,
                ..skeleton
            })),
            initial,
            variables: self.variables,
            edges,
            unmoved_by,
            needs: rules.needs,
            always: rules.always,
            initial_when: rules.initial,
            marked_when: rules.marked,
            accept_when: rules.accept,
        }
    }
}
