//! The safety supervisor: the supremal controllable sublanguage, prefix-closed or nonblocking.
//!
//! It is the product of the plant and the safety specs without the states that `losses` finds
//! (Ramadge and Wonham, 1987). Listing that product is most of the cost. So a large one is listed
//! only up to the states that `windows` already knows to be lost.

use super::Problem;
pub use super::losses::losses;
use super::windows::Windows;
use crate::automata::{Automaton, Budget, Halt, Product, Stepper};

/// A product with more states than this is worth the search for local losses.
const PLAIN_STATES: usize = 3000;

/// The largest controllable part of plant ‖ safety specs, nonblocking too unless the problem is
/// infinite, with one state for each tuple that it reaches. It carries the plant's acceptance.
/// `None` if it is empty.
pub fn supervisor(problem: &Problem, budget: &Budget) -> Result<Option<Automaton>, Halt> {
    supervisor_with(problem, PLAIN_STATES, budget)
}

pub(super) fn supervisor_with(
    problem: &Problem,
    plain_states: usize,
    budget: &Budget,
) -> Result<Option<Automaton>, Halt> {
    let small = budget.capped(plain_states);
    let product = match Product::supervise(&problem.plant, &problem.safety, &small) {
        Err(Halt::States { .. }) => pruned_product(problem, budget)?,
        plain => Some(plain?),
    };
    let Some(product) = product else {
        return Ok(None);
    };

    let all_parts = 0..product.tuples.parts.len();
    let marked = (!problem.infinite).then(|| product.marked(all_parts.clone()));
    let lost = losses(&product, marked.as_ref(), budget)?.lost;
    if product.len() == 0 || lost.contains(0) {
        return Ok(None);
    }

    let kept = product.restricted(|state| !lost.contains(state as usize));
    let supervisor = kept.into_automaton(all_parts, 0..problem.plant.len())?;
    Ok(Some(supervisor))
}

/// Plant ‖ safety specs without the tuples that some window loses. `None` if the first one is lost.
fn pruned_product(problem: &Problem, budget: &Budget) -> Result<Option<Product>, Halt> {
    let stepper = Stepper::new(&problem.plant, &problem.safety);
    let windows = Windows::new(problem, &stepper, budget)?;
    let initial = stepper.initial();
    if initial.is_none_or(|initial| windows.lose(&initial)) {
        return Ok(None);
    }

    let admits = |_: &[u64], position: usize, target: &[u64]| !windows.lose_by(position, target);
    Product::explore(stepper, true, Some(&admits), budget).map(Some)
}
