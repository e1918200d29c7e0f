//! A problem can be stated, solved and localized with no source text.

use super::{Engine, Solver, Split, Stopwatch};
use crate::automata::language::Compare;
use crate::automata::{Automaton, Event, EventTable, Graph, Part};
use crate::diagnostics::Span;
use crate::model::{Component, Composition, Listed, Problem, Size};
use std::sync::Arc;

/// Two states, with `there` from the first to the second, and `back`.
fn toggle(name: &str, there: Event, back: Event) -> Listed {
    let graph = Graph::from_edges(2, vec![(0, there, 1), (1, back, 0)]);
    let alphabet = graph.events();
    let part = Part::new(Automaton::plain(alphabet, graph));
    Listed {
        component: Component::new(name, Span::default(), part),
        span: Span::default(),
    }
}

#[test]
fn two_machines_and_a_buffer_are_solved_and_localized_by_each_engine() {
    let mut events = EventTable::default();
    let starts = [events.add("start1", true), events.add("start2", true)];
    let finishes = [events.add("finish1", false), events.add("finish2", false)];
    let problem = Problem {
        unobservable: Vec::new(),
        plant: vec![
            toggle("M1", starts[0], finishes[0]),
            toggle("M2", starts[1], finishes[1]),
        ],
        safety: vec![toggle("Buffer", finishes[0], starts[1])],
        liveness: None,
    };

    for engine in [Engine::Explicit, Engine::Symbolic] {
        let solver = Solver {
            only_counts: false,
            engine,
            ..Solver::default()
        };
        let stopwatch = &mut Stopwatch(&mut |_, _| {});
        let solved = solver.synthesize("Sup", Span::default(), &problem, stopwatch);
        let supervisor = Arc::new(solved.unwrap().unwrap().supervisor);
        // Of the eight tuples, the two with M1 busy and the buffer full are lost.
        let expected = Size {
            states: 6u8.into(),
            transitions: 8u8.into(),
        };
        assert_eq!(solver.size(&supervisor.closed_loop).unwrap(), expected);

        let split = Split {
            as_conditions: false,
            name: "Loc",
            span: Span::default(),
            by_agent: false,
            with_marking: false,
        };
        let subject = solver.subject(&supervisor);
        let localization = solver
            .localize(subject, &split, &events, stopwatch)
            .unwrap();
        let mut factors = vec![&*supervisor.plant];
        factors.extend(localization.controllers.iter().map(|one| one.behaviour()));
        let controlled = Composition::product(factors);
        let difference = solver.difference(&controlled, &supervisor.closed_loop, Compare::Equal);
        assert_eq!(difference.unwrap(), None);
    }
}
