//! What a supervisor does that its author may not expect.

use foldhash::HashSet;
use itertools::Itertools;

use crate::automata::Event;
use crate::automata::language::Compare;
use crate::diagnostics::{Code, Diagnostic};
use crate::explain::evidence::Examiner;
use crate::explain::words::Words;
use crate::extended::Member;
use crate::model::{Composition, Listed, Supervisor, alphabet};
use crate::solve::Solver;
use crate::span::Span;

/// Advice is not worth more work on diagrams than this.
const ADVICE_WORK: usize = 30_000_000;

/// Warns of the events that each component allows somewhere, but that are not among `happening`.
pub fn never_happening(
    supervisor: &Supervisor,
    happening: &[Event],
    solver: &Solver,
    words: Words,
) -> Option<Diagnostic> {
    let problem = &supervisor.problem;
    let components = Listed::components(&[problem.specs(), problem.plant.clone()].concat());
    let mut blocked_on_purpose: HashSet<Event> = HashSet::default();
    for component in &components {
        let used = match &component.member {
            Member::Plain(part) => part.graph.events(),
            Member::Extended(extended) => {
                let of_edges = extended.edges.iter().map(|edge| edge.event);
                of_edges
                    .chain(extended.unmoved_by.iter().copied())
                    .sorted()
                    .collect()
            }
        };
        let unused = component
            .alphabet()
            .iter()
            .filter(|event| used.binary_search(event).is_err());
        blocked_on_purpose.extend(unused);
    }

    let mut dead = alphabet(&components);
    dead.retain(|event| {
        happening.binary_search(event).is_err() && !blocked_on_purpose.contains(event)
    });
    if dead.is_empty() {
        return None;
    }
    let name = &supervisor.name;
    let help = match solver.refused_string(supervisor, &dead).as_deref() {
        Some([string @ .., event]) => format!("`print why({name}, {}, {})` says what stands in the way", words.string(string), words.source(*event)),
        _ => "the supervisor disables nothing near the start, so check that the plant's components allow it together".into(),
    };
    let message = format!("{} can never happen under `{name}`", words.events(dead));
    Some(Diagnostic::new(Code::NeverHappens, supervisor.span, message).help(help))
}

/// Advice on a supervisor that was given as an automaton, if the plant blocks under it.
pub fn blocking(
    closed_loop: &Composition,
    span: Span,
    solver: &Solver,
    words: Words,
) -> Option<Diagnostic> {
    let evidence = Examiner { solver, words }.nonblocking(closed_loop).ok()??;
    let message = "the plant blocks under this supervisor, and so it will under the controllers";
    let mut advice = Diagnostic::new(Code::BlockingSupervisor, span, message);
    advice.notes = evidence.notes;
    advice.witness = evidence.run;
    Some(
        advice.help(
            "list it under `safety` in a `synthesize` block, which keeps its nonblocking part",
        ),
    )
}

/// Advice on a strict supervisor that disables the `forgone` events for good, or that holds back a
/// plant which needs no help.
pub fn needlessly_strict(
    supervisor: &Supervisor,
    forgone: &[Event],
    solver: &Solver,
    words: Words,
) -> Option<Diagnostic> {
    let live = supervisor
        .live
        .as_ref()
        .filter(|live| live.restraints.is_none())?;
    let message = if forgone.is_empty() {
        let mut solver = solver.clone();
        solver.budget.max_work = ADVICE_WORK;
        let specs = Composition::of(Listed::components(supervisor.problem.liveness_specs()));
        let is_live = solver.violation(&live.supremal, &specs).ok()?.is_none()
            && solver.deadlocking_string(&live.supremal).ok()?.is_none();
        let is_held = is_live
            && solver
                .difference(&live.supremal, &live.liveness, Compare::Subset)
                .ok()?
                .is_some();
        is_held.then_some(
            "the strict strategy holds back a plant that is live without that".to_owned(),
        )?
    } else {
        format!(
            "the strict strategy disables {} for good, though the specs do not ask that",
            words.events(forgone.iter().copied())
        )
    };
    let help = "add `strategy permissive`, which keeps the plant busy, or `strategy strict` to keep it as it is";
    Some(Diagnostic::new(Code::StrictStrategy, supervisor.span, message).help(help))
}
