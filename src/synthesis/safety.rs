//! The supremal controllable sublanguage, prefix-closed or nonblocking.

use super::Problem;
use super::windows::Windows;
use crate::automata::{Automaton, Budget, Event, Halt, Product, StateId, StateSet, Stepper};

/// A product with more states than this is worth the search for local losses.
const PLAIN_STATES: usize = 3000;

/// The states that a supervisor has to keep out of.
pub struct Losses {
    pub lost: StateSet,
    /// Those that were lost because no marked state could be reached, not through an uncontrollable event.
    pub blocking: StateSet,
}

/// Everything that uncontrollable events lead from into a broken state, or, if there are `marked` states to reach,
/// into a state that cannot reach one without being lost on the way.
pub fn losses(
    product: &Product,
    marked: Option<&StateSet>,
    budget: &Budget,
) -> Result<Losses, Halt> {
    losses_where(product, marked, |event| !event.is_controllable(), budget)
}

/// Like `losses`, where the events that cannot be prevented are those that are `forced`.
pub(super) fn losses_where(
    product: &Product,
    marked: Option<&StateSet>,
    forced: impl Fn(Event) -> bool,
    budget: &Budget,
) -> Result<Losses, Halt> {
    let mut losses = Losses {
        lost: product.broken.clone(),
        blocking: StateSet::with_capacity(product.len()),
    };
    let marked = marked.filter(|marked| !marked.is_full());
    if marked.is_none() && losses.lost.is_clear() {
        return Ok(losses);
    }
    let entering = product
        .graph
        .reversed(|source, _, edge| source << 1 | u32::from(!forced(edge.event)));
    let lost = &mut losses.lost;
    let mut pending: Vec<StateId> = lost.ones().map(|state| state as StateId).collect();
    let mut first_round = true;
    loop {
        let before = lost.count_ones(..);
        while let Some(state) = pending.pop() {
            let forced = entering
                .entering(state)
                .iter()
                .filter(|&&source| source & 1 == 0);
            pending.extend(
                forced
                    .map(|source| source >> 1)
                    .filter(|&source| !lost.put(source as usize)),
            );
        }
        budget.poll()?;
        // Removing states that reach no marked one cuts no other state's way there.
        let Some(marked) = marked.filter(|_| first_round || lost.count_ones(..) > before) else {
            break;
        };
        first_round = false;
        let mut settled = lost.clone();
        pending.extend(
            marked
                .ones()
                .filter(|&state| !settled.put(state))
                .map(|state| state as StateId),
        );
        let mut next = 0;
        while let Some(&state) = pending.get(next) {
            next += 1;
            let sources = entering.entering(state).iter().map(|source| source >> 1);
            pending.extend(sources.filter(|&source| !settled.put(source as usize)));
            if next % (1 << 16) == 0 {
                budget.poll()?;
            }
        }
        pending.clear();
        for state in settled.zeroes() {
            lost.insert(state);
            losses.blocking.insert(state);
            pending.push(state as StateId);
        }
    }
    Ok(losses)
}

/// The largest controllable part of plant ‖ safety specs, nonblocking too unless the problem is infinite, with one
/// state for each tuple that it reaches. It carries the plant's acceptance. `None` if it is empty.
pub fn supervisor(problem: &Problem, budget: &Budget) -> Result<Option<Automaton>, Halt> {
    supervisor_with(problem, PLAIN_STATES, budget)
}

pub(super) fn supervisor_with(
    problem: &Problem,
    plain_states: usize,
    budget: &Budget,
) -> Result<Option<Automaton>, Halt> {
    let product = match Product::supervise(
        &problem.plant,
        &problem.safety,
        &budget.capped(plain_states),
    ) {
        Err(Halt::States { .. }) => {
            let stepper = Stepper::new(&problem.plant, &problem.safety);
            let windows = Windows::new(problem, &stepper, budget)?;
            if stepper
                .initial()
                .is_none_or(|initial| windows.lose(&initial))
            {
                return Ok(None);
            }
            Product::explore(
                stepper,
                true,
                Some(&|_, position, target| !windows.lose_by(position, target)),
                budget,
            )?
        }
        other => other?,
    };
    let everything = 0..product.tuples.parts.len();
    let marked = (!problem.infinite).then(|| product.marked(everything.clone()));
    let lost = losses(&product, marked.as_ref(), budget)?.lost;
    if product.len() == 0 || lost.contains(0) {
        return Ok(None);
    }
    product
        .restricted(|state| !lost.contains(state as usize))
        .into_automaton(everything, 0..problem.plant.len())
        .map(Some)
}
