//! Any formula as a disjunction of formulas with one alternation each.
//!
//! This is Sickert and Esparza's normal form (*An efficient normalisation procedure for linear temporal
//! logic and very weak alternating automata*, 2020). Guess which strong subformulas hold again and again,
//! and which weak ones hold from some point on. Under a guess each can be replaced by a simpler one, and
//! the guess itself can be checked by `G F` and `F G` of such simpler formulas.

use super::store::{FALSE, Id, Node, Store, TRUE, Temporal};
use crate::automata::Halt;
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

const MOST_GUESSES: usize = 4096;

/// The disjuncts. Each is a conjunction of formulas with strong operators only outside weak ones, or only inside.
pub fn disjuncts(store: &mut Store, formula: Id) -> Result<Vec<Id>, Halt> {
    let mut found = Vec::new();
    for recurring in nested(store, &[formula], true).into_iter().powerset() {
        let head = with_strong_outside(store, formula, &recurring, &mut HashMap::default());
        for lasting in nested(store, &recurring, false).into_iter().powerset() {
            let mut disjunct = head;
            for &strong in &recurring {
                let check = without(store, strong, false, &lasting, &mut HashMap::default());
                let check = store.finally(check);
                let check = store.globally(check);
                disjunct = store.and(disjunct, check);
            }
            for &weak in &lasting {
                let check = without(store, weak, true, &recurring, &mut HashMap::default());
                let check = store.globally(check);
                let check = store.finally(check);
                disjunct = store.and(disjunct, check);
            }
            found.push(disjunct);
            if found.len() > MOST_GUESSES {
                return Err(Halt::Formula);
            }
        }
    }
    Ok(found
        .into_iter()
        .unique()
        .filter(|&one| one != FALSE)
        .collect())
}

/// The strong subformulas inside weak ones, or the weak ones inside strong ones.
pub fn nested(store: &Store, roots: &[Id], is_strong: bool) -> Vec<Id> {
    let mut found = Vec::new();
    let mut seen = HashSet::default();
    let mut pending = roots.iter().map(|&root| (root, false)).collect_vec();
    while let Some((id, is_inside)) = pending.pop() {
        if !seen.insert((id, is_inside)) {
            continue;
        }
        match *store.node(id) {
            Node::Now(_) => {}
            Node::Next(inner) => pending.push((inner, is_inside)),
            Node::And(left, right) | Node::Or(left, right) => {
                pending.extend([(left, is_inside), (right, is_inside)])
            }
            Node::Temporal(own) => {
                found.extend((is_inside && own.is_strong == is_strong).then_some(id));
                let is_inside = is_inside || own.is_strong != is_strong;
                pending.extend([(own.left, is_inside), (own.right, is_inside)]);
            }
        }
    }
    found
}

/// The formula without its strong operators, given those that recur; or without its weak ones, given those that last.
fn without(
    store: &mut Store,
    id: Id,
    is_strong: bool,
    guessed: &[Id],
    known: &mut HashMap<Id, Id>,
) -> Id {
    if let Some(&result) = known.get(&id) {
        return result;
    }
    let node = match store.node(id).clone() {
        Node::Temporal(own) if own.is_strong == is_strong => {
            match (is_strong, guessed.contains(&id)) {
                (true, false) => return FALSE,
                (false, true) => return TRUE,
                _ => Node::Temporal(Temporal {
                    is_strong: !is_strong,
                    ..own
                }),
            }
        }
        other => other,
    };
    let result = store.rebuilt(node, |store, inner| {
        without(store, inner, is_strong, guessed, known)
    });
    known.insert(id, result);
    result
}

/// Each weak wait becomes a strong one, which ends where the guess has come true for good.
fn with_strong_outside(
    store: &mut Store,
    id: Id,
    recurring: &[Id],
    known: &mut HashMap<Id, Id>,
) -> Id {
    if !store.shape(id).has_strong_in_weak {
        return id;
    }
    if let Some(&result) = known.get(&id) {
        return result;
    }
    let result = match store.node(id).clone() {
        Node::Temporal(own) if !own.is_strong => {
            let waiting = if own.is_release { own.right } else { own.left };
            let for_ever = without(store, waiting, true, recurring, &mut HashMap::default());
            let for_ever = store.globally(for_ever);
            let mut left = with_strong_outside(store, own.left, recurring, known);
            let mut right = with_strong_outside(store, own.right, recurring, known);
            let ending = if own.is_release {
                &mut left
            } else {
                &mut right
            };
            *ending = store.or(*ending, for_ever);
            store.temporal(Temporal {
                is_strong: true,
                left,
                right,
                ..own
            })
        }
        node => store.rebuilt(node, |store, inner| {
            with_strong_outside(store, inner, recurring, known)
        }),
    };
    known.insert(id, result);
    result
}
