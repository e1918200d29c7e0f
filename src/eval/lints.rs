//! Checks on whole problems and models: what is legal, but seldom meant.

use super::interpreter::Interpreter;
use super::machine::alphabet;
use super::synthesize::{Listed, Statement};
use super::{Eval, Factor, State, Stop, Words};
use crate::automata::{Acceptance, Automaton, Event, StateId, StateNames, cycles};
use crate::diagnostics::{Code, Diagnostic, FileId, Span, enumerate, sentence, tick};
use crate::syntax::ast::Role;
use foldhash::HashSet;
use itertools::Itertools;

pub fn refuse_rabin(factors: &[Factor], what: &str, span: Span) -> Eval<()> {
    let Some(factor) = factors
        .iter()
        .find(|factor| !factor.part.acceptance.rabin.is_empty())
    else {
        return Ok(());
    };
    let error = Diagnostic::new(
        Code::MisplacedRabin,
        span,
        format!("{} has `rabin` lines, but is {what}", tick(&factor.name)),
    );
    Err(error
        .label(factor.span, "declared here")
        .help("only a liveness spec may have them; state an assumption with `accept`")
        .into())
}

/// One warning for each declaration in `file` that has events which no automaton has.
pub fn unused_events(state: &State, file: FileId) -> Vec<Diagnostic> {
    let unused = state.events.iter().filter(|event| {
        !state.used_events.contains(event.index()) && state.event_spans[event.index()].file == file
    });
    let warn = |(span, events)| {
        let warning = Diagnostic::new(
            Code::UnusedEvent,
            span,
            format!("no automaton has {}", Words(&state.events).events(events)),
        );
        warning
            .here("declared here")
            .help("give it an edge, or remove the declaration")
    };
    unused
        .chunk_by(|event| state.event_spans[event.index()])
        .into_iter()
        .map(warn)
        .collect()
}

impl Interpreter<'_> {
    /// Reports each of `listed` that has an event which the plant lacks.
    pub fn check_alphabets<'l>(
        &mut self,
        plant: &[Listed],
        listed: impl IntoIterator<Item = &'l Listed>,
    ) -> Eval<()> {
        let known = alphabet(&Listed::factors(plant));
        self.all(listed, |this, Listed { factor, span }| {
            let foreign: Vec<Event> = factor
                .alphabet()
                .iter()
                .copied()
                .filter(|event| known.binary_search(event).is_err())
                .collect();
            if foreign.is_empty() {
                return Ok(());
            }
            let message = format!(
                "{} uses {}, which no plant of this problem has",
                tick(&factor.name),
                this.words().events(foreign)
            );
            let error = Diagnostic::new(Code::AlphabetMismatch, *span, message)
                .here("listed here")
                .label(factor.span, "declared here");
            Err(Stop::from(error.help(
                "add the plant component that does the event to `plant`, or correct the event",
            )))
        })
        .map(drop)
    }

    pub fn lint_problem(&mut self, statement: &Statement) -> Eval<()> {
        let Statement {
            plant,
            safety,
            liveness,
            minimum,
            ..
        } = statement;
        let mut result = self.check_alphabets(plant, safety.iter().chain(liveness).chain(minimum));
        let unfit = [
            (plant, "given as a plant"),
            (safety, "given as a safety spec"),
            (minimum, "given as the minimum"),
        ];
        let uses = unfit
            .into_iter()
            .flat_map(|(listed, what)| listed.iter().map(move |one| (one, what)));
        result = result.and(
            self.all(uses, |_, (one, what)| {
                refuse_rabin(std::slice::from_ref(&one.factor), what, one.span)
            })
            .map(drop),
        );
        let mut warnings = Vec::new();
        let roles = plant
            .iter()
            .map(|one| (one, Role::Plant))
            .chain(safety.iter().chain(liveness).map(|one| (one, Role::Spec)));
        for (Listed { factor, span }, role) in roles {
            if let Some(declared) = factor.role.filter(|&declared| declared != role) {
                let message = format!(
                    "{} is declared as a {}, but is given as a {}",
                    tick(&factor.name),
                    declared.keyword(),
                    role.keyword()
                );
                let warning = Diagnostic::new(Code::RoleMismatch, *span, message)
                    .label(factor.span, "declared here");
                warnings.push(
                    warning
                        .note("a plant says what can happen, and a spec what may")
                        .help("move it to the other clause, or change its declaration"),
                );
            }
        }
        warnings.extend(
            safety
                .iter()
                .chain(liveness)
                .filter_map(|one| self.maybe_blocked(one, plant)),
        );
        let is_demanded_too = |one: &Listed| {
            liveness
                .iter()
                .any(|other| other.factor.is_same(&one.factor))
        };
        // A supervisor has its plant's `accept` lines, which nobody means as demands.
        let is_written = |factor: &Factor| {
            factor.role.is_some() || matches!(factor.part.names, StateNames::Given(_))
        };
        for Listed { factor, span } in safety.iter().filter(|one| {
            is_written(&one.factor) && one.factor.has_acceptance() && !is_demanded_too(one)
        }) {
            let warning = Diagnostic::new(
                Code::IgnoredAcceptance,
                *span,
                format!("the `accept` lines of {} are ignored", tick(&factor.name)),
            );
            warnings.push(
                warning
                    .here("given as a safety spec")
                    .label(factor.span, "declared here")
                    .help("list it under `liveness` to demand them"),
            );
        }
        let events = alphabet(&Listed::factors(plant)).len();
        for Listed { factor, span } in liveness
            .iter()
            .filter(|one| demands_nothing(&one.factor.part, events))
        {
            let warning = Diagnostic::new(
                Code::VacuousLiveness,
                *span,
                format!("{} demands nothing of infinite runs", tick(&factor.name)),
            );
            let warning = warning
                .here("accepts every run that it does not block")
                .label(factor.span, "declared here");
            warnings.push(warning.help(
                "say with `accept` or `rabin` what must keep happening, or list it under `safety`",
            ));
        }
        warnings.extend(disconnected(statement).filter(|_| result.is_ok()));
        warnings
            .into_iter()
            .for_each(|warning| self.report(warning));
        result
    }

    /// The events of the plant that an automaton from TCT never mentions.
    pub fn maybe_blocked(&self, one: &Listed, plant: &[Listed]) -> Option<Diagnostic> {
        self.session
            .state
            .without_alphabet
            .iter()
            .find(|part| part.id() == one.factor.part.id())?;
        let missing: Vec<Event> = alphabet(&Listed::factors(plant))
            .into_iter()
            .filter(|&event| !one.factor.part.has(event))
            .collect();
        let example = crate::syntax::quote(self.words().0.name(*missing.first()?));
        let message = format!(
            "{} never mentions {}, which it therefore leaves free",
            tick(&one.factor.name),
            self.words().events(missing)
        );
        let warning = Diagnostic::new(Code::LossyImport, one.span, message)
            .note("a TCT file has no alphabet, and TCT's `supcon` takes an event that the spec lacks as blocked");
        Some(warning.help(format!(
            "if that was meant, add `absence({example})` from `std.patterns` to the specs"
        )))
    }

    /// Warns of the events that each component allows somewhere, but that are not among `happening`.
    pub fn lint_closed_loop(
        &mut self,
        name: &str,
        span: Span,
        factors: &[Factor],
        happening: &[Event],
    ) {
        let blocked: HashSet<Event> = factors
            .iter()
            .flat_map(|factor| {
                let used = factor.part.graph.events();
                factor
                    .part
                    .alphabet
                    .iter()
                    .copied()
                    .filter(move |event| used.binary_search(event).is_err())
            })
            .collect();
        let dead: Vec<Event> = alphabet(factors)
            .into_iter()
            .filter(|event| happening.binary_search(event).is_err() && !blocked.contains(event))
            .collect();
        if let Some(&first) = dead.first() {
            let message = format!(
                "{} can never happen under `{name}`",
                self.words().events(dead.iter().copied())
            );
            let help = format!(
                "`print why({name}, [], {})` says who forbids it after a string",
                crate::syntax::quote(self.words().0.name(first))
            );
            self.report(Diagnostic::new(Code::NeverHappens, span, message).help(help));
        }
    }
}

/// Whether the spec accepts each run that it does not block, among a plant's `events`. If there are events that it
/// lacks, it may also stay in a state for ever.
fn demands_nothing(spec: &Automaton, events: usize) -> bool {
    let Some(initial) = spec.initial else {
        return false;
    };
    let Acceptance { buchi, rabin } = &spec.acceptance;
    let accepts_staying = |state: usize| {
        let holds = |pair: &crate::automata::RabinPair| {
            pair.within.contains(state) && pair.visit.iter().all(|set| set.contains(state))
        };
        buchi.iter().all(|set| set.states.contains(state))
            && (rabin.is_empty() || rabin.iter().any(holds))
    };
    (events <= spec.alphabet.len() || spec.reachable().ones().all(accepts_staying))
        && cycles::find_run(
            &spec.graph,
            initial as StateId,
            &|_, _| true,
            &Acceptance::default(),
            &spec.acceptance,
        )
        .is_none()
}

fn disconnected(statement: &Statement) -> Option<Diagnostic> {
    let all = statement
        .plant
        .iter()
        .chain(&statement.safety)
        .chain(&statement.liveness)
        .chain(&statement.minimum);
    let all: Vec<&Listed> = all
        .filter(|one| !one.factor.alphabet().is_empty())
        .collect();
    let mut leader: Vec<usize> = (0..all.len()).collect();
    let find = |leader: &mut Vec<usize>, mut at: usize| {
        while leader[at] != at {
            leader[at] = leader[leader[at]];
            at = leader[at];
        }
        at
    };
    let mut first_with = foldhash::HashMap::default();
    for (index, event) in all.iter().enumerate().flat_map(|(index, one)| {
        one.factor
            .alphabet()
            .iter()
            .map(move |event| (index, event))
    }) {
        let (a, b) = (
            find(&mut leader, *first_with.entry(event).or_insert(index)),
            find(&mut leader, index),
        );
        leader[a.max(b)] = a.min(b);
    }
    let groups: Vec<Vec<usize>> = (0..all.len())
        .into_group_map_by(|&index| find(&mut leader, index))
        .into_values()
        .sorted()
        .collect();
    let smallest = groups
        .iter()
        .rev()
        .min_by_key(|group| group.len())
        .filter(|_| groups.len() > 1)?;
    let describe = |group: &Vec<usize>| {
        format!(
            "{{{}}}",
            enumerate(group.iter().map(|&index| &all[index].factor.name), "and")
        )
    };
    let warning = Diagnostic::new(
        Code::Disconnected,
        all[smallest[0]].span,
        format!(
            "this problem falls into {} groups that share no event",
            groups.len()
        ),
    );
    let listing = sentence(
        groups
            .iter()
            .take(6)
            .map(describe)
            .chain((groups.len() > 6).then(|| "more".into()))
            .collect(),
        "and",
    );
    Some(
        warning
            .here("apart from the rest")
            .note(format!("the groups are {listing}"))
            .help("a spec that links them may be missing; if not, each can be solved on its own"),
    )
}
