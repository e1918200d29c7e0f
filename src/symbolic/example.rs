//! States and values for which a condition holds, whether or not a plant can be in them.

use foldhash::HashMap;

use super::forest::{Forest, Step};
use super::terms::Translator;
use crate::automata::{Budget, PartId, StateId};
use crate::extended::{Slot, Term};

/// What each slot that the condition reads may hold for it to be true. `None` if it never is.
pub fn example(condition: &Term, budget: &Budget) -> Step<Option<Vec<(Slot, StateId)>>> {
    let slots = Term::reads([condition]);
    let mut forest = Forest::new(
        slots.iter().map(|slot| slot.size() as u32).collect(),
        budget,
    );
    let levels: HashMap<PartId, usize> = slots.iter().map(Slot::id).zip(0..).collect();
    let set = Translator::new(&mut forest, &levels).set(condition)?;
    Ok(forest
        .first_member(set)
        .map(|tuple| slots.into_iter().zip(tuple).collect()))
}
