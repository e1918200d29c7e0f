//! What a body may say, but seldom means.

use super::builder::{Builder, EventMention, Findings};
use super::typos::differ_in_digits;
use crate::automata::{Automaton, StateId, StateSet};
use crate::diagnostics::{Code, Diagnostic, enumerate};
use foldhash::HashSet;

impl Builder {
    pub(super) fn lint(
        &self,
        automaton: &Automaton,
        events: &[EventMention],
        findings: &mut Findings,
    ) {
        let Some(initial) = automaton.initial else {
            return;
        };
        let reachable = automaton.reachable();
        let remarks = [
            self.unreachable_states(initial, &reachable, findings),
            self.no_marked_state(automaton, &reachable, findings),
            never_enabled(automaton, &reachable, events, findings),
        ];
        findings.diagnostics.extend(remarks.into_iter().flatten());
        self.report_typos(&automaton.graph, &reachable, findings);
    }

    fn unreachable_states(
        &self,
        initial: StateId,
        reachable: &StateSet,
        findings: &Findings,
    ) -> Option<Diagnostic> {
        let first = reachable.zeroes().next()?;
        let own = self.name_of(first as StateId);
        let perhaps_meant = reachable
            .ones()
            .map(|state| self.name_of(state as StateId))
            .filter(|other| !differ_in_digits(own, other));

        let unreachable = reachable.zeroes();
        let names = unreachable.map(|state| self.describe(state as StateId));
        let states = enumerate(names, "and");
        let message = format!("{states} of {} can never be reached", findings.name);
        let warning = Diagnostic::new(Code::UnreachableState, self.origins[first].first, message)
            .here(format!(
                "no path leads here from {}",
                self.describe(initial)
            ))
            .help("add the missing edge, or remove the state")
            .suggest(own, perhaps_meant);
        Some(warning)
    }

    fn no_marked_state(
        &self,
        automaton: &Automaton,
        reachable: &StateSet,
        findings: &Findings,
    ) -> Option<Diagnostic> {
        let marking = self.marked.as_ref()?;
        if !automaton.marked.is_disjoint(reachable) {
            return None;
        }
        let message = format!("{} can reach no marked state", findings.name);
        let warning = Diagnostic::new(Code::NoMarkedState, marking.first_line, message)
            .note("a finite problem with it has no solution")
            .help("mark the states in which its work is done");
        Some(warning)
    }
}

fn never_enabled(
    automaton: &Automaton,
    reachable: &StateSet,
    events: &[EventMention],
    findings: &Findings,
) -> Option<Diagnostic> {
    let mut enabled = HashSet::default();
    for (source, edge) in automaton.graph.transitions() {
        if reachable.contains(source as usize) {
            enabled.insert(edge.event);
        }
    }
    let blocked: Vec<&EventMention> = events
        .iter()
        .filter(|mention| !enabled.contains(&mention.event))
        .collect();
    let first = blocked.first()?;

    let blocked_events = blocked.iter().map(|mention| mention.event);
    let names = findings.words.events(blocked_events);
    let message = format!("{} never allows {names}", findings.name);
    let warning = Diagnostic::new(Code::NeverEnabled, first.span, message)
        .here("in the alphabet, but on no reachable edge")
        .help(
            "add an edge; if blocking it for good is meant, \
             write `// allow(never-enabled)` above",
        );
    Some(warning)
}
