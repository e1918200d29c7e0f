//! Components that are listed where they will not do what their author expects.

use super::disconnected::disconnected;
use crate::automata::{Acceptance, Automaton, Event, Part, RabinPair, StateNames, cycles};
use crate::diagnostics::{Code, Diagnostic, tick};
use crate::explain::words::Words;
use crate::model::{Listed, Problem, alphabet};
use crate::syntax::ast::Role;

/// `from_tct` are the automata whose files have no alphabet. A problem that is not `sound` gets no
/// warning that its faults may have caused.
pub fn warnings(
    problem: &Problem,
    from_tct: &[Part],
    is_sound: bool,
    words: Words,
) -> Vec<Diagnostic> {
    let specs = problem.specs();
    let events = alphabet(&Listed::components(&problem.plant)).len();
    let mut warnings = Vec::new();
    warnings.extend(
        problem
            .plant
            .iter()
            .filter_map(|one| role_mismatch(one, Role::Plant)),
    );
    warnings.extend(
        specs
            .iter()
            .filter_map(|one| role_mismatch(one, Role::Spec)),
    );
    warnings.extend(
        specs
            .iter()
            .filter_map(|one| maybe_blocked(one, &problem.plant, from_tct, words)),
    );
    warnings.extend(
        problem
            .safety
            .iter()
            .filter_map(|one| ignored_acceptance(one, problem)),
    );
    warnings.extend(
        problem
            .liveness_specs()
            .iter()
            .filter_map(|one| vacuous(one, events)),
    );
    if is_sound {
        warnings.extend(disconnected(problem));
    }
    warnings
}

fn role_mismatch(Listed { component, span }: &Listed, given: Role) -> Option<Diagnostic> {
    let declared = component.role.filter(|&declared| declared != given)?;
    let message = format!(
        "{} is declared as a {}, but is given as a {}",
        tick(&component.name),
        declared.keyword(),
        given.keyword()
    );
    let warning = Diagnostic::new(Code::RoleMismatch, *span, message)
        .label(component.span, "declared here")
        .note("a plant says what can happen, and a spec what may")
        .help("move it to the other clause, or change its declaration");
    Some(warning)
}

/// The events of the plant that an automaton from TCT never mentions.
pub fn maybe_blocked(
    Listed { component, span }: &Listed,
    plant: &[Listed],
    from_tct: &[Part],
    words: Words,
) -> Option<Diagnostic> {
    if !from_tct
        .iter()
        .any(|part| part.id() == component.location().id())
    {
        return None;
    }
    let mut missing: Vec<Event> = alphabet(&Listed::components(plant));
    missing.retain(|&event| !component.location().has(event));
    let example = words.source(*missing.first()?);
    let message = format!(
        "{} never mentions {}, which it therefore leaves free",
        tick(&component.name),
        words.events(missing)
    );
    let warning = Diagnostic::new(Code::LossyImport, *span, message)
        .note(
            "a TCT file has no alphabet, and TCT's `supcon` takes an event that the spec lacks as \
             blocked",
        )
        .help(format!(
            "if that was meant, add `absence({example})` from `std.patterns` to the specs"
        ));
    Some(warning)
}

fn ignored_acceptance(
    Listed { component, span }: &Listed,
    problem: &Problem,
) -> Option<Diagnostic> {
    // A supervisor has its plant's `accept` lines, which nobody means as demands.
    let is_written =
        component.role.is_some() || matches!(component.location().names, StateNames::Given(_));
    let is_demanded_too = problem
        .liveness_specs()
        .iter()
        .any(|other| other.component.is_same(component));
    if !is_written || !component.has_acceptance() || is_demanded_too {
        return None;
    }
    let message = format!(
        "the `accept` lines of {} are ignored",
        tick(&component.name)
    );
    let warning = Diagnostic::new(Code::IgnoredAcceptance, *span, message)
        .here("given as a safety spec")
        .label(component.span, "declared here")
        .help("list it under `liveness` to demand them");
    Some(warning)
}

fn vacuous(Listed { component, span }: &Listed, plant_events: usize) -> Option<Diagnostic> {
    let is_vacuous = match component.member.as_plain() {
        Some(part) => demands_nothing(part, plant_events),
        None => !component.has_acceptance(),
    };
    if !is_vacuous {
        return None;
    }
    let message = format!("{} demands nothing of infinite runs", tick(&component.name));
    let warning = Diagnostic::new(Code::VacuousLiveness, *span, message)
        .here("accepts every run that it does not block")
        .label(component.span, "declared here")
        .help("say with `accept` or `rabin` what must keep happening, or list it under `safety`");
    Some(warning)
}

/// Whether the spec accepts each run that it does not block. If the plant has events that it
/// lacks, it may also stay in a state for ever.
fn demands_nothing(spec: &Automaton, plant_events: usize) -> bool {
    let Some(initial) = spec.initial else {
        return false;
    };
    let may_stay = plant_events > spec.alphabet.len();
    if may_stay
        && !spec
            .reachable()
            .ones()
            .all(|state| accepts_staying(&spec.acceptance, state))
    {
        return false;
    }
    let any_run = Acceptance::default();
    cycles::find_run(
        &spec.graph,
        initial,
        &|_, _| true,
        &any_run,
        &spec.acceptance,
    )
    .is_none()
}

fn accepts_staying(Acceptance { buchi, rabin, .. }: &Acceptance, state: usize) -> bool {
    let is_met = |pair: &RabinPair| {
        pair.within.contains(state) && pair.visit.iter().all(|set| set.contains(state))
    };
    let meets_buchi = buchi.iter().all(|set| set.states.contains(state));
    meets_buchi && (rabin.is_empty() || rabin.iter().any(is_met))
}
