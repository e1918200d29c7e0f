//! What a problem leaves out of the files that it comes from: properties and stored supervisors.

use super::evidence::Examiner;
use super::words::Words;
use crate::diagnostics::Span;
use crate::diagnostics::{Code, Diagnostic, enumerate, tick};
use crate::formats::{Ban, Extras, Property};
use crate::model;
use crate::model::{Component, Composition, Listed, Problem, Supervisor};
use crate::solve::Solver;

/// A failure names no more of the specs that were made from forbidden states.
const MOST_BANS: usize = 3;

fn lists(listed: &[Listed], component: &Component) -> bool {
    listed.iter().any(|one| one.component.is_same(component))
}

/// Advice on each file whose plants `supervisor` controls.
pub fn left_out(
    files: &[Extras],
    supervisor: &Supervisor,
    solver: &Solver,
    words: Words,
) -> Vec<Diagnostic> {
    let problem = &supervisor.problem;
    let listed = [problem.specs(), problem.plant.clone()].concat();
    let examiner = Examiner { solver, words };

    let mut advice = Vec::new();
    for file in files {
        let has_extras = !file.properties.is_empty() || !file.supervisors.is_empty();
        let is_controlled = |plant| lists(&problem.plant, plant);
        if !has_extras || file.plants.is_empty() || !file.plants.iter().all(is_controlled) {
            continue;
        }
        let unused = file.supervisors.iter().filter(|one| !lists(&listed, one));
        advice.extend(stored_supervisors(&unused.collect::<Vec<_>>(), supervisor));

        let unenforced = file
            .properties
            .iter()
            .filter(|one| !lists(&listed, &one.stored));
        advice.extend(unenforced.map(|property| verdict(property, supervisor, &examiner)));
    }
    advice
}

fn stored_supervisors(stored: &[&Component], supervisor: &Supervisor) -> Option<Diagnostic> {
    let names = enumerate(stored.iter().map(|one| &one.name), "and");
    let subject = match stored {
        [_] => format!("the stored supervisor {names} is"),
        _ => format!("the stored supervisors {names} are"),
    };
    let message = format!("{subject} left out of {}", tick(&supervisor.name));
    let advice = Diagnostic::new(Code::StoredSupervisor, stored.first()?.span, message);
    Some(advice.help("to keep one in force, import the file and list it under `safety`"))
}

fn verdict(property: &Property, supervisor: &Supervisor, examiner: &Examiner) -> Diagnostic {
    let name = tick(&property.stored.name);
    let under = tick(&supervisor.name);
    let advice = |message| Diagnostic::new(Code::Property, property.stored.span, message);

    let claim = Composition::single(property.claim.clone());
    match examiner.satisfies(&supervisor.closed_loop, &claim) {
        Ok(None) => advice(format!("the property {name} holds under {under}")),
        Ok(Some(evidence)) => {
            let mut broken = advice(format!("the property {name} is broken under {under}"));
            broken.notes = evidence.notes;
            broken.witness = evidence.run;
            broken.help("synthesis does not enforce a property: make it a spec, or import the file and list it under `safety`")
        }
        Err(_) => advice(format!(
            "the property {name} could not be checked under {under}"
        ))
        .help("`assert satisfies(…)` on the imported file says what stands in the way"),
    }
}

/// Says, in the error of a problem with no supervisor, what the specs stand for that its author
/// has never seen.
pub fn tell_of_bans(files: &[Extras], problem: &Problem, error: &mut Diagnostic) {
    let all = files.iter().flat_map(|file| &file.bans);
    let bans: Vec<&Ban> = all
        .filter(|ban| lists(&problem.safety, &ban.spec))
        .collect();
    let states = |ban: &Ban, states: &[_]| {
        let location = &ban.automaton.location();
        enumerate(
            states.iter().map(|&state| location.state_name(state)),
            "and",
        )
    };

    if let Some(ban) = bans.iter().find(|ban| ban.is_hopeless) {
        let first = states(ban, ban.automaton.location().initial.as_slice());
        error.notes = vec![format!(
            "{} starts in {first}, which is forbidden",
            tick(&ban.automaton.name)
        )];
        error.help = Some("take `:forbidden` off that state, or start in another".into());
        return;
    }
    for ban in bans.into_iter().take(MOST_BANS) {
        error.notes.push(format!(
            "{} keeps {} out of {}, which the file forbids",
            tick(&ban.spec.name),
            tick(&ban.automaton.name),
            states(ban, &ban.states)
        ));
    }
}

/// Advice where a problem takes events to be seen that an imported file calls unobservable.
pub fn unheeded_flags(files: &[Extras], problem: &Problem, words: Words) -> Option<Diagnostic> {
    let flagged = Extras::unobservable_of(files, &Listed::components(&problem.plant));
    let message = format!(
        "an imported file says that {} cannot be observed, but this problem takes every event to be seen",
        words.events(flagged.iter().copied())
    );
    let advice = Diagnostic::new(Code::UnheededFlag, problem.plant.first()?.span, message)
        .help("add `unobservable M.unobservable`, where `M` is the imported file");
    (!flagged.is_empty()).then_some(advice)
}

/// Advice where `spec` is from a HOA file that would refuse some events of `system` in its own tool.
pub fn unnamed_events(
    files: &[Extras],
    spec: &Component,
    system: &[Component],
    span: Span,
    words: Words,
) -> Option<Diagnostic> {
    files
        .iter()
        .find(|file| file.lacks_empty_letter && file.automata.contains(&spec.member.id()))?;
    let mut unnamed = model::alphabet(system);
    unnamed.retain(|&event| !spec.location().has(event));
    let message = format!(
        "{} is taken to ignore {}",
        tick(&spec.name),
        words.events(unnamed.iter().copied())
    );
    let advice = Diagnostic::new(Code::EmptyLetter, span, message)
  .note("its file has no edge for the letter in which no proposition holds, and other tools take it to refuse such a step")
  .help("make the automaton complete, as `ltl2tgba -C` does, or write the formula with `ltl`");
    (!unnamed.is_empty()).then_some(advice)
}
