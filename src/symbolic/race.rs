//! Several ways to one result, of which nothing but trying tells the best.
//!
//! All run in turns of growing length, on as many threads as there are. The one with the least work
//! wins, whichever thread is done first, so the winner is the same on every run.

use super::forest::Step;
use crate::automata::Budget;
use crate::automata::Halt;
use itertools::Itertools;
use rayon::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

const FIRST_TURN: usize = 1_000_000;
const TURN_GROWTH: usize = 4;

pub struct Finish<T> {
    pub work: usize,
    pub result: T,
}

/// The place of the winner, and its result. `run` has to keep to the budget that it is given.
pub fn race<E: Sync, T: Send>(
    entrants: &[E],
    budget: &Budget,
    run: impl Fn(&E, &Budget) -> Step<Finish<T>> + Sync,
) -> Step<(usize, T)> {
    let best = Arc::new(AtomicUsize::new(usize::MAX));
    let mut turn = Budget {
        rival_work: Some(best.clone()),
        max_bytes: budget.max_bytes / 2,
        max_work: FIRST_TURN.min(budget.max_work),
        ..budget.clone()
    };
    loop {
        let attempt = |(place, entrant)| {
            let finish = run(entrant, &turn)?;
            best.fetch_min(finish.work, Ordering::Relaxed);
            Ok((place, finish))
        };
        let results: Vec<Step<_>> = entrants.par_iter().enumerate().map(attempt).collect();
        let (finishes, mut halts): (Vec<_>, Vec<Halt>) = results.into_iter().partition_result();
        if let Some((place, winner)) = finishes.into_iter().min_by_key(|(_, finish)| finish.work) {
            return Ok((place, winner.result));
        }

        // Only more work can help, and only where nothing worse has happened.
        halts.sort_by_key(|halt| match halt {
            Halt::Memory { .. } => 2,
            Halt::Work => 1,
            _ => 0,
        });
        let gravest = halts.swap_remove(0);
        if !matches!(gravest, Halt::Work) || turn.max_work == budget.max_work {
            return Err(gravest);
        }
        turn.max_work = turn
            .max_work
            .saturating_mul(TURN_GROWTH)
            .min(budget.max_work);
    }
}
