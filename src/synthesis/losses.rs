//! The states of a product that a supervisor has to keep out of.
//!
//! This is Wonham and Ramadge's fixpoint (*On the supremal controllable sublanguage of a given
//! language*, 1987). Two backward searches take turns: a state is lost if an uncontrollable event
//! leads from it to a lost one, and if it cannot reach a marked state except through a lost one.
//! Each round is linear in the edges. There can be as many rounds as states, but most models need
//! two or three.

use crate::automata::{Budget, Event, Halt, Product, Reversed, StateId, StateSet};

/// A long search looks for Ctrl-C once in this many states.
const POLL_EVERY: usize = 1 << 16;

pub struct Losses {
    pub lost: StateSet,
    /// Those that were lost because no marked state could be reached from them.
    pub blocking: StateSet,
}

/// An edge seen from its target. Its source and its kind share a word, since there is one for
/// every edge of the product.
#[derive(Clone, Copy, Default)]
struct Arrival(u32);

impl Arrival {
    fn new(source: StateId, is_forced: bool) -> Self {
        Self(source << 1 | u32::from(is_forced))
    }

    fn source(self) -> StateId {
        self.0 >> 1
    }

    fn is_forced(self) -> bool {
        self.0 & 1 == 1
    }
}

/// The states from which uncontrollable events lead to a broken state or, if there are `marked`
/// states to reach, to a state that cannot reach one without being lost on the way.
pub fn losses(
    product: &Product,
    marked: Option<&StateSet>,
    budget: &Budget,
) -> Result<Losses, Halt> {
    losses_where(product, marked, |event| !event.is_controllable(), budget)
}

/// Like `losses`, where the events that cannot be prevented are those that pass `is_forced`.
pub fn losses_where(
    product: &Product,
    marked: Option<&StateSet>,
    is_forced: impl Fn(Event) -> bool,
    budget: &Budget,
) -> Result<Losses, Halt> {
    let mut lost = product.broken.clone();
    let mut blocking = StateSet::with_capacity(product.len());
    let marked = marked.filter(|marked| !marked.is_full());
    if marked.is_none() && lost.is_clear() {
        return Ok(Losses { lost, blocking });
    }

    let graph = &product.graph;
    let arrivals = graph.reversed(|source, _, edge| Arrival::new(source, is_forced(edge.event)));
    spread(&arrivals, &product.broken, &mut lost);
    budget.poll()?;

    if let Some(marked) = marked {
        loop {
            let stuck = stuck_states(&arrivals, marked, &lost, budget)?;
            blocking.union_with(&stuck);
            lost.union_with(&stuck);

            // Stuck states were on nobody's way to a marked one, so only further losses matter.
            let has_spread = spread(&arrivals, &stuck, &mut lost);
            budget.poll()?;
            if !has_spread {
                break;
            }
        }
    }
    Ok(Losses { lost, blocking })
}

/// Loses the states from which forced events lead to a `fresh` loss. False if there are none.
fn spread(arrivals: &Reversed<Arrival>, fresh: &StateSet, lost: &mut StateSet) -> bool {
    let mut pending: Vec<StateId> = fresh.ones().map(|state| state as StateId).collect();
    let mut has_spread = false;
    while let Some(state) = pending.pop() {
        for arrival in arrivals.entering(state) {
            if arrival.is_forced() && !lost.put(arrival.source() as usize) {
                pending.push(arrival.source());
                has_spread = true;
            }
        }
    }
    has_spread
}

/// The states, not yet `lost`, whose every way to a marked state leads through a lost one.
fn stuck_states(
    arrivals: &Reversed<Arrival>,
    marked: &StateSet,
    lost: &StateSet,
    budget: &Budget,
) -> Result<StateSet, Halt> {
    let mut settled = lost | marked;
    let goals = marked.difference(lost);
    let mut queue: Vec<StateId> = goals.map(|state| state as StateId).collect();

    let mut next = 0;
    while let Some(&state) = queue.get(next) {
        next += 1;
        for arrival in arrivals.entering(state) {
            if !settled.put(arrival.source() as usize) {
                queue.push(arrival.source());
            }
        }
        if next % POLL_EVERY == 0 {
            budget.poll()?;
        }
    }

    settled.toggle_range(..);
    Ok(settled)
}
