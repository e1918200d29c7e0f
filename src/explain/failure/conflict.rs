//! The diagnostics about specs that cannot be met, or that cut the minimum.

use super::remedies;
use super::teller::Teller;
use crate::automata::{Halt, Run};
use crate::diagnostics::{Code, Diagnostic, Span, enumerate, tick};
use crate::explain::words::Words;
use crate::model::{Listed, Problem};
use crate::solve::Diagnosis;
use crate::solve::Solver;
use crate::synthesis::explain::Failure;

/// Of the specs in a conflict, this many are pointed at.
const LABELLED_SPECS: usize = 8;

/// The error for a problem with no solution. `None` if the user has cancelled the search.
pub fn no_supervisor(
    name: &str,
    span: Span,
    problem: &Problem,
    solver: &Solver,
    words: Words,
) -> Option<Diagnostic> {
    match solver.diagnose(problem) {
        Ok(Some(diagnosis)) => Some(of_diagnosis(name, span, problem, diagnosis, words)),
        Err(Halt::Cancelled) => None,
        _ => {
            let error = Diagnostic::new(
                Code::NoSupervisor,
                span,
                format!("`{name}` has no supervisor"),
            );
            Some(error.note("the search for the reason outgrew the limits"))
        }
    }
}

fn of_diagnosis(
    name: &str,
    span: Span,
    problem: &Problem,
    diagnosis: Diagnosis,
    words: Words,
) -> Diagnostic {
    let conflict = &diagnosis.conflict;
    let specs = problem.specs();
    let culprits: Vec<Listed> = conflict
        .specs
        .iter()
        .map(|&spec| specs[spec].clone())
        .collect();
    let blames_minimum = matches!(
        conflict.failure,
        Failure::MinimumLeaves { .. } | Failure::MinimumLimit { .. }
    );

    let reason = reason(problem, &culprits, blames_minimum);
    let message = format!("`{name}` has no supervisor: {reason}");
    let mut error = Diagnostic::new(Code::NoSupervisor, span, message).here("no solution");
    let blame = if culprits.len() == 1 {
        "cannot be met"
    } else {
        "part of the conflict"
    };
    for culprit in culprits.iter().take(LABELLED_SPECS) {
        error = error.label(culprit.component.span, blame);
    }
    if blames_minimum {
        error = error.label(problem.minimum().first().map(|one| one.span), "the minimum");
    }

    let teller = Teller {
        words,
        plant: &Listed::components(&problem.plant),
        specs: &Listed::components(&culprits),
        prefix: &[],
    };
    error.notes = match &diagnosis.defeat {
        Some(defeat) => teller.defeat(defeat),
        None => teller.tell(&conflict.failure),
    };
    if !conflict.is_minimal {
        error = error
            .note("fewer specs may conflict already: some smaller problems were too large to try");
    }
    error.help = remedies::help(problem, &diagnosis, words);
    error.witness(diagnosis.witness)
}

fn reason(problem: &Problem, culprits: &[Listed], blames_minimum: bool) -> String {
    let names = enumerate(culprits.iter().map(|one| &one.component.name), "and");
    match culprits.len() {
        0 if blames_minimum => "the minimum cannot be allowed".into(),
        0 if problem.is_infinite() => "the plant cannot be kept running, even with no spec".into(),
        0 => "the plant cannot be kept from blocking, even with no spec".into(),
        _ if blames_minimum => format!("{names} cannot be met while the minimum is allowed"),
        1 => format!("{names} cannot be met"),
        _ => format!("{names} cannot be met together"),
    }
}

/// The warning that the specs rule out `run`, which the minimum has.
pub fn minimum_clipped(problem: &Problem, run: Run, words: Words) -> Diagnostic {
    let specs = problem.specs();
    let culprit = match specs
        .iter()
        .find(|one| one.component.plainly_refuses(&run.stem))
    {
        Some(spec) => tick(&spec.component.name),
        None if run.cycle.is_empty() => "the safety supervisor".into(),
        None => "a liveness spec".into(),
    };
    let message = "the minimum has runs that the specs rule out, and is cut to fit";
    Diagnostic::new(Code::MinimumClipped, problem.minimum()[0].span, message)
        .note(format!("{culprit} rules out {}", words.run(&run)))
        .help("narrow the minimum, or relax the specs")
        .witness(run)
}
