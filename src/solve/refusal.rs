//! A string after which a supervisor disables an event, as an example to ask `why` about.

use super::engine::Solver;
use crate::automata::{Event, Numbering, StateId, string_to};
use crate::model::Supervisor;

/// The search tries at most this many events.
const MOST_TRIES: usize = 500_000;

impl Solver {
    /// A short string that the plant can do, and whose last event alone the supervisor disables.
    /// That is one of `wanted`, which are sorted, if such a string is near.
    pub fn refused_string(&self, supervisor: &Supervisor, wanted: &[Event]) -> Option<Vec<Event>> {
        let plant = supervisor.plant.course().ok()?;
        let closed_loop = supervisor.closed_loop.course().ok()?;
        let events = supervisor.plant.alphabet();
        let free_start = plant.starts().ok()?.positions.into_iter().next()?;
        let start = closed_loop.starts().ok()?.positions.into_iter().next()?;
        let mut known = Numbering::starting_with((free_start, start));
        let mut parents: Vec<Option<(StateId, Event)>> = vec![None];
        let mut other = None;
        for state in 0..MOST_TRIES / events.len().max(1) {
            let Some((free, controlled)) = known.get(state).cloned() else {
                break;
            };
            self.budget.poll().ok()?;
            for &event in &events {
                let Some(free) = plant.next(&free, event).ok()?.pop() else {
                    continue;
                };
                if let Some(controlled) = closed_loop.next(&controlled, event).ok()?.pop() {
                    if known.number((free, controlled)) as usize == parents.len() {
                        parents.push(Some((state as StateId, event)));
                    }
                    continue;
                }
                let string = || [string_to(state as StateId, &parents), vec![event]].concat();
                if wanted.binary_search(&event).is_ok() {
                    return Some(string());
                }
                other.get_or_insert_with(string);
            }
        }
        other
    }
}
