//! Checks a body as a whole, and makes its automaton.

use std::sync::Arc;

use foldhash::HashSet;
use itertools::Itertools;

use super::builder::{Builder, Edge, Findings, StateMention, distinct_events};
use super::typos::differ_in_digits;
use crate::automata::{
    Acceptance, Automaton, Event, Graph, Part, RabinPair, StateId, StateNames, StateSet, StepSet,
    state_set,
};
use crate::diagnostics::{Code, Diagnostic, closest, tick};
use crate::eval::unknown::unknown_member;
use crate::extended::Member;
use crate::syntax::quote_state;

/// The state of an automaton that names none.
const ONLY_STATE: &str = "Always";

impl Builder {
    /// `None` after an error. If a line had a mistake (`is_whole` is false), only what cannot be
    /// its consequence is reported.
    pub(super) fn finish(mut self, is_whole: bool, findings: &mut Findings) -> Option<Member> {
        self.edges.sort_by_key(|edge| (edge.source, edge.label));
        self.others.sort_by_key(|other| other.source);
        self.check_determinism(findings);
        if !is_whole {
            return None;
        }

        let has_data = self.has_data();
        let initial = self.initial_states(findings);
        let events = self.events();
        let alphabet = distinct_events(&events);
        let marked = match &self.marked {
            Some(marking) => self.set(&marking.states, findings),
            None => self.all_states(),
        };
        let acceptance = Acceptance {
            spontaneous: Vec::new(),
            buchi: self.buchi_sets(&self.with_needed(&alphabet), findings),
            rabin: self.rabin_pairs(findings),
        };
        if !findings.diagnostics.is_empty() {
            return None;
        }

        let graph = self.graph(&alphabet);
        let mut automaton = Automaton {
            initial: initial.first().copied(),
            marked,
            acceptance,
            ..Automaton::plain(alphabet, graph)
        };
        if initial.len() == 1 {
            self.lint(&automaton, &events, findings);
        }
        automaton.names = StateNames::Given(Arc::new(std::mem::take(&mut self.names)));
        Some(if has_data && !initial.is_empty() {
            self.into_extended(automaton, initial).into()
        } else {
            Part::new(automaton).into()
        })
    }

    /// An `other` edge stands for each event that has no edge of its own from that state.
    fn graph(&self, alphabet: &[Event]) -> Graph {
        let mut edges = Vec::new();
        for edge in &self.edges {
            edges.push((edge.source, edge.label, edge.target));
        }
        for other in &self.others {
            for &event in alphabet {
                if !self.has_edge(other.source, event) {
                    edges.push((other.source, event, other.target));
                }
            }
        }
        Graph::from_edges(self.names.len(), edges)
    }

    /// The edges have to be sorted.
    pub(super) fn has_edge(&self, source: StateId, event: Event) -> bool {
        self.edges
            .binary_search_by_key(&(source, event), |edge| (edge.source, edge.label))
            .is_ok()
    }

    /// Reports each place in the source once, however many of its edges clash.
    fn check_determinism(&self, findings: &mut Findings) {
        let mut reported = HashSet::default();
        for (first, second) in clashes(&self.edges) {
            if reported.insert(second.span) {
                let event = findings.words.event(first.label);
                self.report_clash(first, second, &event, findings);
            }
        }
        for (first, second) in clashes(&self.others) {
            if reported.insert(second.span) {
                self.report_clash(first, second, "`other`", findings);
            }
        }
    }

    fn report_clash<Label>(
        &self,
        first: &Edge<Label>,
        second: &Edge<Label>,
        event: &str,
        findings: &mut Findings,
    ) {
        let source = self.describe(first.source);
        let leads_to = |edge: &Edge<Label>| format!("leads to {}", self.describe(edge.target));
        let message = format!("{} has two edges from {source} on {event}", findings.name);
        let error = Diagnostic::new(Code::Nondeterministic, second.span, message)
            .here(leads_to(second))
            .label(first.span, leads_to(first))
            .help(
                "automata are deterministic: remove one edge, \
                 or give the two outcomes an event each",
            );
        findings.diagnostics.push(error);
    }

    fn initial_states(&mut self, findings: &mut Findings) -> Vec<StateId> {
        if self.initial.is_empty() && self.names.len() == 0 && self.has_data() {
            return vec![self.state(StateMention {
                name: ONLY_STATE.into(),
                span: findings.span,
            })];
        }
        let Some(first) = self.initial.first() else {
            self.report_no_initial(findings);
            return Vec::new();
        };
        if let Some(second) = self
            .initial
            .iter()
            .find(|line| line.names() != first.names())
        {
            let message = format!("{} has two initial states", findings.name);
            let error = Diagnostic::new(Code::Nondeterministic, second.span, message)
                .here("a second one")
                .label(first.span, "the first")
                .help("keep one of them, or name both in one line if it may start in either");
            findings.diagnostics.push(error);
        }

        let (misspelt, sound): (Vec<_>, Vec<_>) = first
            .states
            .iter()
            .cloned()
            .partition(|mention| self.is_misspelt_initial(&mention.name));
        for mention in misspelt {
            self.report_unknown(&mention, findings);
        }
        sound
            .into_iter()
            .map(|mention| self.state(mention))
            .unique()
            .collect()
    }

    fn report_no_initial(&self, findings: &mut Findings) {
        let example = self.state_names().next().map_or("Idle".into(), quote_state);
        let message = format!("{} has no initial state", findings.name);
        let error = Diagnostic::new(Code::MissingInitial, findings.span, message)
            .here("no `initial` line")
            .help(format!("add a line such as `initial {example}`"));
        findings.diagnostics.push(error);
    }

    /// An initial state needs no edges, but one that is nearly the name of a state with edges is a
    /// slip, unless it is marked by that name too.
    fn is_misspelt_initial(&self, name: &str) -> bool {
        let is_marked = self.marked_states().iter().any(|state| state.name == name);
        if is_marked || self.names.find(name).is_some() {
            return false;
        }
        closest(name, self.state_names()).is_some_and(|other| !differ_in_digits(name, other))
    }

    fn all_states(&self) -> StateSet {
        state_set(self.names.len(), |_| true)
    }

    fn set(&self, mentions: &[StateMention], findings: &mut Findings) -> StateSet {
        let mut set = StateSet::with_capacity(self.names.len());
        for mention in mentions {
            match self.names.find(&mention.name) {
                Some(state) => set.insert(state as usize),
                None => self.report_unknown(mention, findings),
            }
        }
        set
    }

    fn report_unknown(&self, mention: &StateMention, findings: &mut Findings) {
        let StateMention { name, span } = mention;
        let mut earlier = findings.diagnostics.iter();
        if earlier.any(|diagnostic| diagnostic.span() == *span) {
            return;
        }
        let state = tick(&quote_state(name));
        let message = format!("{} has no state {state}", findings.name);
        let error = unknown_member(Code::UnknownState, *span, message, name, self.state_names())
            .here("no edge or `states` line names it");
        findings.diagnostics.push(error);
    }

    fn buchi_sets(&self, alphabet: &[Event], findings: &mut Findings) -> Vec<StepSet> {
        let mut sets = Vec::new();
        for line in &self.accept {
            for mention in &line.events {
                if alphabet.binary_search(&mention.event).is_ok() {
                    continue;
                }
                let name = &findings.name;
                let event = findings.words.event(mention.event);
                let message = format!("{name} accepts on {event}, which is not in its alphabet");
                let error = Diagnostic::new(Code::AlphabetMismatch, mention.span, message)
                    .help("give the event an edge, such as a self-loop");
                findings.diagnostics.push(error);
            }
            sets.push(StepSet {
                states: self.set(&line.states, findings),
                events: distinct_events(&line.events),
            });
        }
        sets
    }

    fn rabin_pairs(&self, findings: &mut Findings) -> Vec<RabinPair> {
        let mut pairs = Vec::new();
        for line in &self.rabin {
            let within = match &line.within {
                Some(states) => self.set(states, findings),
                None => self.all_states(),
            };
            let visit = vec![self.set(&line.visit, findings)];
            pairs.push(RabinPair { visit, within });
        }
        pairs
    }
}

/// Among sorted edges, the neighbours that differ only in their targets.
fn clashes<Label: PartialEq>(
    edges: &[Edge<Label>],
) -> impl Iterator<Item = (&Edge<Label>, &Edge<Label>)> {
    let neighbours = edges.iter().tuple_windows::<(_, _)>();
    neighbours.filter(|(a, b)| {
        a.source == b.source
            && a.label == b.label
            && a.target != b.target
            && a.effect.is_none()
            && b.effect.is_none()
    })
}
