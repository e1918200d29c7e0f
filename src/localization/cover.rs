//! The search for a small controller: hide events, merge states in several orders, and search what is left exactly.
//!
//! The smallest control cover is NP-hard to find (Su and Wonham, 2004), so each of these stops when
//! its effort is spent. Effort is counted in steps, not in time, so that results repeat.

use super::crossing::cross;
use super::exact::{Outcome, Search};
use super::merge::{Choice, merge};
use super::{Duty, Task};
use crate::automata::{Budget, Event, Halt, StateId};
use foldhash::HashMap;
use std::cell::RefCell;

/// For one pass of hiding or merging, per entry of the task's table, and at least.
const PASS_EFFORT_PER_ENTRY: usize = 400;
const PASS_EFFORT: usize = 50_000_000;
/// For trying further orders of merging, and for exact search.
const EXTRA_EFFORT: usize = 1_000_000;
const EXACT_EFFORT: usize = 400_000;
const REWORK_EFFORT: usize = 3_000_000;
const MAX_ORDERS: u64 = 24;
/// A task is tried in further ways only if the effort for them suffices for this many passes over its edges.
const LEAST_PASSES: usize = 8;
/// One round of hiding is charged per edge and event, and for its setting up.
const HIDING_EFFORT_PER_ENTRY: usize = 8;
const HIDING_EFFORT: usize = 500;
/// With so few states, exact search does what further orders, or what reworking, would.
const SETTLED_WITHOUT_ORDERS: usize = 3;
const SETTLED_WITHOUT_REWORK: usize = 4;
/// What a state's row has in the table of a merge, beside its successors.
const ROW_OVERHEAD: usize = 4;

/// What a controller costs, in order of importance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    states: usize,
    foreign_events: usize,
    events: usize,
}

struct Shrinker<'a> {
    duty: &'a Duty,
    budget: &'a Budget,
    /// Different orders of merging often end in the same task, so what hiding made of each is kept.
    after_hiding: RefCell<HashMap<Task, Option<Task>>>,
}

/// The best controller found for any of `tasks`, which all do the same duty; there is at least one.
pub fn shrink(tasks: Vec<Task>, duty: &Duty, budget: &Budget) -> Result<Task, Halt> {
    let shrinker = Shrinker {
        duty,
        budget,
        after_hiding: RefCell::default(),
    };
    let mut found = Vec::new();
    for task in tasks {
        found.push(shrinker.shrink(task)?);
    }
    Ok(found
        .into_iter()
        .min_by_key(|task| shrinker.cost(task))
        .unwrap_or_else(Task::idle))
}

fn pass_effort(task: &Task) -> usize {
    PASS_EFFORT.max(PASS_EFFORT_PER_ENTRY * task.graph.edge_count())
}

/// The states in the `index`th order: as numbered (breadth first), reversed, and then shuffled.
fn order(len: usize, index: u64) -> Vec<StateId> {
    let mut states: Vec<StateId> = (0..len as StateId).collect();
    match index {
        0 => {}
        1 => states.reverse(),
        _ => states.sort_by_cached_key(|&state| {
            let mixed = (u64::from(state) + (index << 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9)
        }),
    }
    states
}

/// Each order, with each choice among cells.
fn ways() -> impl Iterator<Item = (u64, Choice)> {
    itertools::iproduct!(
        0..MAX_ORDERS,
        [Choice::Oldest, Choice::Largest, Choice::Newest]
    )
}

impl Shrinker<'_> {
    fn is_foreign(&self, event: Event) -> bool {
        self.duty.local.binary_search(&event).is_err()
    }

    fn cost(&self, task: &Task) -> Cost {
        let foreign = task.events.iter().filter(|&&event| self.is_foreign(event));
        Cost {
            states: task.len(),
            foreign_events: foreign.count(),
            events: task.events.len(),
        }
    }

    fn keep_better(&self, best: &mut Task, other: Task) -> bool {
        let is_better = self.cost(&other) < self.cost(best);
        if is_better {
            *best = other;
        }
        is_better
    }

    /// The events in the order in which to try to do without them.
    fn dispensable(&self, task: &Task) -> Vec<Event> {
        let mut events = task.events.clone();
        events.sort_by_key(|&event| (!self.is_foreign(event), self.duty.controls.contains(&event)));
        events
    }

    fn shrink(&self, task: Task) -> Result<Task, Halt> {
        if task.len() == 1 {
            return Ok(task);
        }
        let entries = task.len() * (task.events.len() + ROW_OVERHEAD);
        self.budget.admit_bytes(entries * size_of::<StateId>())?;
        let hidden = self.hide(&task)?;
        let starts: Vec<&Task> = hidden.iter().chain([&task]).collect();
        let mut best = self.polish(starts[0], 0, Choice::Oldest, &mut pass_effort(starts[0]))?;
        let mut effort = EXTRA_EFFORT;
        for ((index, choice), start) in itertools::iproduct!(ways(), &starts).skip(1) {
            if effort == 0 || (index > 0 && best.len() <= SETTLED_WITHOUT_ORDERS) {
                break;
            }
            if start.graph.edge_count() < EXTRA_EFFORT / LEAST_PASSES {
                let other = self.polish(start, index, choice, &mut effort)?;
                self.keep_better(&mut best, other);
            }
        }
        self.rework(starts[0], &mut best)?;
        let fallback = best.clone();
        let mut candidates = starts.iter().rev().copied().chain([&fallback]);
        if let Some(search) = candidates.find_map(Search::new) {
            self.search_exactly(&search, &mut best)?;
        }
        Ok(best)
    }

    /// Splits the best solution again by crossing it with others, and merges anew. Exact search does for the small ones.
    fn rework(&self, task: &Task, best: &mut Task) -> Result<(), Halt> {
        if task.graph.edge_count() >= REWORK_EFFORT / LEAST_PASSES {
            return Ok(());
        }
        let mut effort = REWORK_EFFORT;
        for (round, (index, choice)) in (1..).zip(ways()) {
            if best.len() <= SETTLED_WITHOUT_REWORK || effort == 0 {
                break;
            }
            let other = self.polish(task, index, choice, &mut effort)?;
            if let Some(crossed) = cross(task, [best, &other], &mut effort) {
                for (index, choice) in [
                    (0, Choice::Oldest),
                    (0, Choice::Largest),
                    (round, Choice::Largest),
                ] {
                    let child = self.polish(&crossed, index, choice, &mut effort)?;
                    // Taking an equal one too keeps the search moving.
                    if self.cost(&child) <= self.cost(best) {
                        *best = child;
                    }
                }
            }
            self.keep_better(best, other);
        }
        Ok(())
    }

    /// Hides each event that the task can do without and not grow. `None` if there is none.
    fn hide(&self, task: &Task) -> Result<Option<Task>, Halt> {
        let mut smaller = None;
        let mut effort = pass_effort(task);
        for event in self.dispensable(task) {
            self.budget.poll()?;
            let current: &Task = smaller.as_ref().unwrap_or(task);
            if current.events.contains(&event) {
                smaller = current
                    .without(event, current.len(), &mut effort)
                    .or(smaller);
            }
        }
        Ok(smaller)
    }

    fn hide_merged(&self, task: &Task) -> Result<Option<Task>, Halt> {
        if let Some(known) = self.after_hiding.borrow().get(task) {
            return Ok(known.clone());
        }
        let hidden = self.hide(task)?;
        self.after_hiding
            .borrow_mut()
            .insert(task.clone(), hidden.clone());
        Ok(hidden)
    }

    /// Merges in one order; then hides and merges for as long as that helps.
    fn polish(
        &self,
        task: &Task,
        index: u64,
        choice: Choice,
        effort: &mut usize,
    ) -> Result<Task, Halt> {
        let cancelled = || self.budget.poll().is_err();
        let mut best = merge(task, &order(task.len(), index), choice, effort, &cancelled);
        while *effort > 0 {
            let entries = best.graph.edge_count() * best.events.len();
            *effort = effort.saturating_sub(HIDING_EFFORT_PER_ENTRY * entries + HIDING_EFFORT);
            let Some(hidden) = self.hide_merged(&best)? else {
                break;
            };
            let merged = merge(&hidden, &order(hidden.len(), 0), choice, effort, &cancelled);
            if !self.keep_better(&mut best, merged) {
                break;
            }
        }
        self.budget.poll()?;
        Ok(best)
    }

    /// Looks for fewer states, and then for fewer events with as many states.
    fn search_exactly(&self, search: &Search, best: &mut Task) -> Result<(), Halt> {
        let least = search.clique();
        let mut effort = EXACT_EFFORT;
        while best.len() > least {
            let Outcome::Found(cover) = search.cover(best.len() - 1, &[], &mut effort) else {
                break;
            };
            *best = cover;
        }
        let mut deaf = Vec::new();
        let mut effort = EXACT_EFFORT;
        for event in self.dispensable(search.task()) {
            self.budget.poll()?;
            deaf.push(event);
            if deaf.iter().any(|event| best.events.contains(event)) {
                match search.cover(best.len(), &deaf, &mut effort) {
                    Outcome::Found(cover) => _ = self.keep_better(best, cover),
                    Outcome::Impossible => _ = deaf.pop(),
                    Outcome::OutOfEffort => break,
                }
            }
        }
        Ok(())
    }
}
