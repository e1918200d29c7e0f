//! Several ways to one result, of which nothing but trying tells the best.
//!
//! Each has a thread, but only those that are furthest behind may run, as many as the pool has
//! threads. The one with the least work wins, whichever is done first, so the winner is the same on
//! every run.

use super::forest::Step;
use crate::automata::{Budget, Halt};
use itertools::Itertools;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

/// An entrant gives way only to one that is about this much work behind.
const STRIDE: usize = 1 << 17;
/// With a favourite, each entrant starts this much behind the one before it.
const HEAD_START: usize = 1 << 17;
/// And the work of the others counts so many times.
const HANDICAP: usize = 2;

#[derive(Clone, Copy)]
pub enum Odds {
    Even,
    /// The first is most often the best, so the others should cost it little.
    FirstIsFavourite,
}

impl Odds {
    fn score(self, place: usize, work: usize) -> usize {
        match self {
            Self::FirstIsFavourite if place > 0 => place * HEAD_START + HANDICAP * work,
            _ => work,
        }
    }
}

pub struct Finish<T> {
    pub work: usize,
    pub result: T,
}

struct Standings {
    /// The last score of each entrant, or `None` once it has left.
    scores: Vec<Option<usize>>,
    /// The least score with which some entrant has an answer.
    best: usize,
}

struct Track {
    standings: Mutex<Standings>,
    has_changed: Condvar,
    threads: usize,
    odds: Odds,
}

impl Track {
    fn standings(&self) -> MutexGuard<'_, Standings> {
        self.standings
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for the entrant's turn, and says whether it can still win.
    fn pace(&self, place: usize, work: usize) -> bool {
        let score = self.odds.score(place, work);
        let mut standings = self.standings();
        let earlier = standings.scores[place].replace(score);
        if earlier.is_some_and(|earlier| earlier / STRIDE != score / STRIDE) {
            self.has_changed.notify_all();
        }
        let has_to_wait = |standings: &mut Standings| {
            let is_behind = |&(other, own): &(usize, &Option<usize>)| {
                own.is_some_and(|own| (own / STRIDE, other) < (score / STRIDE, place))
            };
            let behind = standings.scores.iter().enumerate().filter(is_behind);
            score <= standings.best && behind.count() >= self.threads
        };
        let standings = self.has_changed.wait_while(standings, has_to_wait);
        score <= standings.unwrap_or_else(PoisonError::into_inner).best
    }
}

/// An entrant's place on the track. It is given up on a panic too, so that nobody waits for ever.
struct Lane {
    track: Arc<Track>,
    place: usize,
}

impl Drop for Lane {
    fn drop(&mut self) {
        self.track.standings().scores[self.place] = None;
        self.track.has_changed.notify_all();
    }
}

struct Outcome<T> {
    /// `usize::MAX` for an entrant that has no answer.
    score: usize,
    result: Step<T>,
}

impl Lane {
    fn run<T>(self, budget: &Budget, run: impl Fn(&Budget) -> Step<Finish<T>>) -> Outcome<T> {
        let place = self.place;
        let track = self.track.clone();
        let paced = Budget {
            pacer: Some(Arc::new(move |work| track.pace(place, work))),
            ..budget.clone()
        };
        let finish = if self.track.pace(place, 0) {
            run(&paced)
        } else {
            Err(Halt::Work)
        };

        let mut standings = self.track.standings();
        let score = match &finish {
            Ok(finish) => self.track.odds.score(place, finish.work),
            Err(Halt::Work | Halt::Memory { .. }) => usize::MAX,
            // A fault in the model is an answer too: the others would only find it again.
            Err(_) => standings.scores[place].unwrap_or_default(),
        };
        standings.best = standings.best.min(score);
        drop(standings);
        Outcome {
            score,
            result: finish.map(|finish| finish.result),
        }
    }
}

/// The place of the winner, and its result. `run` has to keep to the budget that it is given, with
/// one forest. There is at least one entrant.
pub fn race<E: Sync, T: Send>(
    entrants: &[E],
    odds: Odds,
    budget: &Budget,
    run: impl Fn(&E, &Budget) -> Step<Finish<T>> + Sync,
) -> Step<(usize, T)> {
    let scores = (0..entrants.len()).map(|place| Some(odds.score(place, 0)));
    let track = Arc::new(Track {
        standings: Mutex::new(Standings {
            scores: scores.collect(),
            best: usize::MAX,
        }),
        has_changed: Condvar::new(),
        threads: rayon::current_num_threads(),
        odds,
    });
    // Each keeps room for its tables to double, which not all of them do at once.
    let share = Budget {
        max_bytes: budget.max_bytes / entrants.len().div_ceil(2).max(2),
        ..budget.clone()
    };
    let runner = |place: usize| {
        let lane = Lane {
            track: track.clone(),
            place,
        };
        let (share, run) = (&share, &run);
        move || lane.run(share, |budget| run(&entrants[place], budget))
    };

    let mut outcomes = std::thread::scope(|scope| {
        let start = |place| std::thread::Builder::new().spawn_scoped(scope, runner(place));
        let others = (1..entrants.len()).map(start).collect_vec();
        let mut outcomes = vec![runner(0)()];
        for thread in others {
            outcomes.push(match thread {
                Ok(thread) => thread
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                // There was no room for its stack.
                Err(_) => Outcome {
                    score: usize::MAX,
                    result: Err(Halt::Memory {
                        limit: budget.max_bytes,
                    }),
                },
            });
        }
        outcomes
    });
    // If none has an answer, more work is the remedy to name.
    let rank = |outcome: &Outcome<T>| {
        (
            outcome.score,
            matches!(outcome.result, Err(Halt::Memory { .. })),
        )
    };
    let winner = outcomes
        .iter()
        .position_min_by_key(|outcome| rank(outcome))
        .unwrap_or_default();
    Ok((winner, outcomes.swap_remove(winner).result?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::symbolic::forest::Forest;

    /// Each entrant spends its work a little at a time, and gives its own number.
    fn winner(works: &[usize], odds: Odds, threads: usize) -> usize {
        let spend = |&work: &usize, budget: &Budget| {
            let mut forest = Forest::new(Vec::new(), budget);
            while forest.work < work {
                forest.spend(1000)?;
            }
            Ok(Finish { work, result: () })
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| race(works, odds, &Budget::default(), spend))
            .unwrap()
            .0
    }

    #[test]
    fn the_least_work_wins_with_any_number_of_threads_and_endless_rivals_are_stopped() {
        for threads in [1, 2, 8] {
            let works = [5_000_000, usize::MAX, 4_000_000, usize::MAX];
            assert_eq!(winner(&works, Odds::Even, threads), 2);
            assert_eq!(winner(&works, Odds::FirstIsFavourite, threads), 0);
            assert_eq!(
                winner(
                    &[usize::MAX, 9_000_000, 8_000_000],
                    Odds::FirstIsFavourite,
                    threads
                ),
                2
            );
        }
    }
}
