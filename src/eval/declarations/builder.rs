//! Collects what the lines of a body say, and checks it as a whole.

use super::Words;
use super::interpreter::Interpreter;
use crate::automata::{
    Acceptance, Automaton, Event, Graph, Numbering, RabinPair, StateId, StateNames, StateSet,
    StepSet, state_set,
};
use crate::diagnostics::{Code, Diagnostic, Span, closest, enumerate, tick};
use crate::syntax::quote_state;
use itertools::Itertools;
use std::sync::Arc;

type Mentions = Vec<(String, Span)>;
type Events = Vec<(Event, Span)>;

/// Edges and `states` lines make states; the other lines only mention them.
#[derive(Default)]
pub struct Builder {
    names: Numbering<String>,
    spans: Vec<Span>,
    pub edges: Vec<(StateId, Event, StateId, Span)>,
    pub others: Vec<(StateId, StateId, Span)>,
    pub alphabet: Events,
    pub initial: Vec<(Option<(String, Span)>, Span)>,
    pub marked: Option<(Mentions, Span)>,
    pub accept: Vec<(Mentions, Events)>,
    pub rabin: Vec<(Mentions, Option<Mentions>)>,
}

struct Findings<'a> {
    /// The automaton, as messages call it.
    name: String,
    span: Span,
    words: Words<'a>,
    diagnostics: Vec<Diagnostic>,
}

impl Builder {
    pub fn state(&mut self, name: String, span: Span) -> StateId {
        let state = self.names.number(name);
        if state as usize == self.spans.len() {
            self.spans.push(span);
        }
        state
    }

    fn state_name(&self, state: StateId) -> String {
        tick(&quote_state(
            self.names.get(state as usize).map_or("", String::as_str),
        ))
    }

    fn events(&self) -> Events {
        let named = self
            .alphabet
            .iter()
            .copied()
            .chain(self.edges.iter().map(|edge| (edge.1, edge.3)));
        named.unique_by(|(event, _)| *event).sorted().collect()
    }

    /// At most how many edges the `other` lines stand for.
    pub fn implied_edges(&self) -> usize {
        if self.others.is_empty() {
            0
        } else {
            self.others.len() * self.events().len()
        }
    }

    /// After a mistake (`is_whole` is false) only what cannot be its consequence is reported.
    pub fn finish(
        mut self,
        name: &str,
        span: Span,
        is_whole: bool,
        words: Words,
    ) -> (Option<Automaton>, Vec<Diagnostic>) {
        let mut findings = Findings {
            name: tick(name),
            span,
            words,
            diagnostics: Vec::new(),
        };
        self.check_determinism(&mut findings);
        if !is_whole {
            return (None, findings.diagnostics);
        }
        let (initial, events) = (self.initial_state(&mut findings), self.events());
        let alphabet: Vec<Event> = events.iter().map(|(event, _)| *event).collect();
        let marked = self
            .marked
            .as_ref()
            .map(|(states, _)| self.set(states, &mut findings));
        let acceptance = self.acceptance(&alphabet, &mut findings);
        if !findings.diagnostics.is_empty() {
            return (None, findings.diagnostics);
        }
        let mut edges: Vec<_> = self
            .edges
            .iter()
            .map(|edge| (edge.0, edge.1, edge.2))
            .collect();
        for &(source, target, _) in &self.others {
            let is_free = |event: &&Event| {
                self.edges
                    .binary_search_by_key(&(source, **event), |edge| (edge.0, edge.1))
                    .is_err()
            };
            edges.extend(
                alphabet
                    .iter()
                    .filter(is_free)
                    .map(|&event| (source, event, target)),
            );
        }
        let mut automaton = Automaton {
            initial,
            acceptance,
            ..Automaton::plain(alphabet, Graph::from_edges(self.names.len(), edges))
        };
        automaton.marked = marked.unwrap_or(automaton.marked);
        self.lint(&automaton, &events, &mut findings);
        automaton.names = StateNames::Given(Arc::new(self.names));
        (Some(automaton), findings.diagnostics)
    }

    fn check_determinism(&mut self, findings: &mut Findings) {
        self.edges.sort_by_key(|edge| (edge.0, edge.1));
        self.others.sort_by_key(|other| other.0);
        let named = self
            .edges
            .iter()
            .tuple_windows()
            .filter(|(a, b)| (a.0, a.1) == (b.0, b.1) && a.2 != b.2);
        let named = named.map(|(a, b)| (a.0, Some(a.1), (a.2, a.3), (b.2, b.3)));
        let others = self
            .others
            .iter()
            .tuple_windows()
            .filter(|(a, b)| a.0 == b.0 && a.1 != b.1)
            .map(|(a, b)| (a.0, None, (a.1, a.2), (b.1, b.2)));
        for (source, event, first, second) in named.chain(others).unique_by(|clash| clash.3.1) {
            let event = event.map_or("`other`".into(), |event| findings.words.event(event));
            let message = format!(
                "{} has two edges from {} on {event}",
                findings.name,
                self.state_name(source)
            );
            let error = Diagnostic::new(Code::Nondeterministic, second.1, message)
                .here(format!("leads to {}", self.state_name(second.0)));
            let error = error.label(first.1, format!("leads to {}", self.state_name(first.0)));
            findings.diagnostics.push(
                error.help("automata are deterministic: remove one edge, or give the two outcomes an event each"),
            );
        }
    }

    fn initial_state(&mut self, findings: &mut Findings) -> Option<StateId> {
        let Some((first, first_span)) = self.initial.first().cloned() else {
            let example = self
                .names
                .get(0)
                .map_or("Idle".into(), |name| quote_state(name));
            let error = Diagnostic::new(
                Code::MissingInitial,
                findings.span,
                format!("{} has no initial state", findings.name),
            );
            findings.diagnostics.push(
                error
                    .here("no `initial` line")
                    .help(format!("add a line such as `initial {example}`")),
            );
            return None;
        };
        let name_of = |state: &Option<(String, Span)>| state.as_ref().map(|(name, _)| name.clone());
        if let Some((_, again)) = self
            .initial
            .iter()
            .find(|(state, _)| name_of(state) != name_of(&first))
        {
            let error = Diagnostic::new(
                Code::Nondeterministic,
                *again,
                format!("{} has two initial states", findings.name),
            );
            findings.diagnostics.push(
                error
                    .here("a second one")
                    .label(first_span, "the first")
                    .help("keep one of them"),
            );
        }
        let (name, span) = first?;
        // An initial state needs no edges, but one that is nearly the name of a state with edges is a slip.
        let is_marked_too = self
            .marked
            .iter()
            .flat_map(|(states, _)| states)
            .any(|(marked, _)| *marked == name);
        let is_slip = || {
            closest(&name, self.names.iter().map(String::as_str))
                .is_some_and(|other| !differ_in_digits(&name, other))
        };
        if self.names.find(&name).is_none() && !is_marked_too && is_slip() {
            self.set(&vec![(name, span)], findings);
            return None;
        }
        Some(self.state(name, span))
    }

    fn set(&self, states: &Mentions, findings: &mut Findings) -> StateSet {
        let mut set = StateSet::with_capacity(self.names.len());
        for (name, span) in states {
            match self.names.find(name) {
                Some(state) => set.insert(state as usize),
                None if findings
                    .diagnostics
                    .iter()
                    .any(|earlier| earlier.span() == *span) => {}
                None => {
                    let message = format!(
                        "{} has no state {}",
                        findings.name,
                        tick(&quote_state(name))
                    );
                    let error = Interpreter::unknown_member(
                        Code::UnknownState,
                        *span,
                        message,
                        name,
                        self.names.iter().map(String::as_str),
                    );
                    findings
                        .diagnostics
                        .push(error.here("no edge or `states` line names it"));
                }
            }
        }
        set
    }

    fn acceptance(&self, alphabet: &[Event], findings: &mut Findings) -> Acceptance {
        let mut acceptance = Acceptance::default();
        for (states, events) in &self.accept {
            for (event, span) in events
                .iter()
                .filter(|(event, _)| alphabet.binary_search(event).is_err())
            {
                let message = format!(
                    "{} accepts on {}, which is not in its alphabet",
                    findings.name,
                    findings.words.event(*event)
                );
                findings.diagnostics.push(
                    Diagnostic::new(Code::AlphabetMismatch, *span, message)
                        .help("give the event an edge, such as a self-loop"),
                );
            }
            let events = events
                .iter()
                .map(|(event, _)| *event)
                .sorted()
                .dedup()
                .collect();
            acceptance.buchi.push(StepSet {
                states: self.set(states, findings),
                events,
            });
        }
        for (visit, within) in &self.rabin {
            let within = within.as_ref().map_or_else(
                || state_set(self.names.len(), |_| true),
                |states| self.set(states, findings),
            );
            acceptance.rabin.push(RabinPair {
                visit: vec![self.set(visit, findings)],
                within,
            });
        }
        acceptance
    }

    fn lint(&self, automaton: &Automaton, events: &Events, findings: &mut Findings) {
        let Some(initial) = automaton.initial else {
            return;
        };
        let (reachable, name) = (automaton.reachable(), &findings.name);
        if let Some(first) = reachable.zeroes().next() {
            let states = enumerate(
                reachable
                    .zeroes()
                    .map(|state| self.state_name(state as StateId)),
                "and",
            );
            let warning = Diagnostic::new(
                Code::UnreachableState,
                self.spans[first],
                format!("{states} of {name} can never be reached"),
            );
            let warning = warning
                .here(format!(
                    "no path leads here from {}",
                    self.state_name(initial)
                ))
                .help("add the missing edge, or remove the state");
            let others = reachable
                .ones()
                .filter_map(|state| self.names.get(state))
                .map(String::as_str);
            let own = self.names.get(first).map_or("", String::as_str);
            findings
                .diagnostics
                .push(warning.suggest(own, others.filter(|other| !differ_in_digits(own, other))));
        }
        if let Some((_, span)) = self
            .marked
            .as_ref()
            .filter(|_| automaton.marked.is_disjoint(&reachable))
        {
            let warning = Diagnostic::new(
                Code::NoMarkedState,
                *span,
                format!("{name} can reach no marked state"),
            );
            findings.diagnostics.push(
                warning
                    .note("a finite problem with it has no solution")
                    .help("mark the states in which its work is done"),
            );
        }
        let live = automaton
            .graph
            .transitions()
            .filter(|(source, _)| reachable.contains(*source as usize));
        let enabled: foldhash::HashSet<Event> = live.map(|(_, edge)| edge.event).collect();
        let blocked: Events = events
            .iter()
            .copied()
            .filter(|(event, _)| !enabled.contains(event))
            .collect();
        if let Some((_, span)) = blocked.first() {
            let message = format!(
                "{name} never allows {}",
                findings
                    .words
                    .events(blocked.iter().map(|(event, _)| *event))
            );
            let warning = Diagnostic::new(Code::NeverEnabled, *span, message)
                .here("in the alphabet, but on no reachable edge");
            findings.diagnostics.push(
                warning.help("add an edge; if blocking it for good is meant, write `// allow(never-enabled)` above"),
            );
        }
    }
}

/// `Slot1` and `Slot2` are two names, not one misspelt.
fn differ_in_digits(a: &str, b: &str) -> bool {
    a.chars()
        .filter(|c| !c.is_ascii_digit())
        .eq(b.chars().filter(|c| !c.is_ascii_digit()))
}
