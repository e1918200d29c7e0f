//! The guards and actions of an edge.
//!
//! An action that leaves a variable's range makes the edge impossible, so the range joins the
//! guard. A primed variable takes any value that meets the guard, so each value gets an edge.

use super::expressions::{Bound, Names, Reader, arithmetic};
use crate::diagnostics::tick;
use crate::extended::Type;
use crate::extended::{Slot, Term};
use crate::formats::Document;
use crate::formats::Read;
use crate::formats::cases::{Cases, Effect, is_false};
use crate::formats::invalid;
use crate::formats::unsupported;
use crate::formats::xml::elements::tag;
use itertools::Itertools;

/// What an edge costs of the file's allowance, counted in transitions.
const EFFECT_COST: usize = 50;

pub fn effects(edge: &Bound, names: &mut Names, document: &mut Document) -> Read<Vec<Effect>> {
    let parts = edge.listed("GuardActionBlock");
    let of_kind = |kind| {
        parts
            .iter()
            .filter(|part| tag(part.node) == kind)
            .flat_map(Bound::children)
            .collect_vec()
    };
    let guards = of_kind("Guards");
    names.next.clear();
    for action in of_kind("Actions") {
        read_action(&action, names, document)?;
    }

    let primed: Vec<String> = guards
        .iter()
        .flat_map(primed_in)
        .map(|operand| operand.name())
        .try_collect()?;
    let is_free =
        |name: &String| names.variables.contains_key(name) && !names.next.contains_key(name);
    let free = primed.into_iter().unique().filter(is_free).collect_vec();
    let choices = free
        .iter()
        .map(|name| names.variables[name].values().cloned().collect_vec())
        .collect_vec();
    let count = choices.iter().fold(EFFECT_COST, |count, values| {
        count.saturating_mul(values.len())
    });
    document.admit(count, edge.at())?;

    let mut all = Vec::new();
    for choice in choices.into_iter().multi_cartesian_product() {
        names.next.extend(
            free.iter()
                .cloned()
                .zip(choice.into_iter().map(Cases::constant)),
        );
        let mut reader = Reader {
            names,
            document: Some(document),
        };
        let guard = guards
            .iter()
            .map(|guard| reader.condition(guard))
            .process_results(|all| Term::all(all))?;
        all.extend(assigning_next(guard, names));
    }
    all.retain(|effect| !is_false(&effect.guard));
    Ok(all)
}

fn primed_in<'a, 'x>(guard: &Bound<'a, 'x>) -> Vec<Bound<'a, 'x>> {
    let within = guard.node.descendants().map(|node| guard.inner(node));
    within
        .filter(|one| one.operator() == "'")
        .flat_map(|one| one.children())
        .collect()
}

/// Notes the next value that an action gives its variable.
fn read_action(action: &Bound, names: &mut Names, document: &mut Document) -> Read<()> {
    let [target, value] = action.operands()?;
    let name = target.name()?;
    let slot = names
        .variables
        .get(&name)
        .ok_or_else(|| invalid(target.at(), format!("{} is not a variable", tick(&name))))?;
    let value = Reader {
        names,
        document: Some(document),
    }
    .typed(&value, slot.kind())?;

    let operator = action.operator();
    let next = match operator.strip_suffix('=').map(arithmetic) {
        _ if operator == "=" => value,
        Some(Some(operation)) if slot.kind() == Type::Integer => {
            Cases::variable(slot).calculated(operation, &value)
        }
        _ => return Err(invalid(action.at(), "an action has to be an assignment")),
    };
    match names.next.insert(name, next) {
        None => Ok(()),
        Some(_) => Err(unsupported(
            action.at(),
            "two actions of one edge on one variable",
        )),
    }
}

fn assigning_next(guard: Term, names: &Names) -> Vec<Effect> {
    let next_of = |(name, slot)| Some((slot, names.next.get(name)?));
    let assigned: Vec<(&Slot, &Cases)> = names.variables.iter().filter_map(next_of).collect();
    let fits = assigned.iter().map(|(slot, value)| value.fits(slot));

    let mut effects = vec![Effect::under(Term::all(std::iter::once(guard).chain(fits)))];
    for (slot, value) in assigned {
        effects = effects
            .iter()
            .flat_map(|effect| effect.assigning(slot, value))
            .collect();
    }
    effects
}
