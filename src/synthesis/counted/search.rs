//! The search for counters that make a plant live, for a supervisor that need not see every event.
//!
//! First all goes that even a supervisor with every sensor has to give up, with all that looks like
//! it. If nothing is left there is no solution. Otherwise counters make a safety spec of each way to
//! starve. *Paces* on single events are tried first, since they give small controllers. Then come
//! *deadlines*, in rounds of the plant's assumptions, which is Schewe and Finkbeiner's bounded synthesis
//! (2007): a supervisor with finite memory keeps some deadline, so only the limit on them leaves a
//! problem undecided. The states are listed, and may be exponentially many in the goals.

use super::arena::Arena;
use super::counters::{Counter, Limit, Starvation};
use super::region::Region;
use crate::automata::{Budget, Event, Halt, Part, state_set};
use crate::synthesis::liveness::{self, Live};
use crate::synthesis::problem::Problem;
use itertools::Itertools;
use std::cmp::Reverse;

/// Of the events that could get a pace, this many are tried.
const CANDIDATES: usize = 8;
/// A smaller bound makes neighbours work in lock-step. The strict strategy starts from 1.
const GENEROUS_BOUND: u32 = 3;
const DEADLINES: [u32; 10] = [0, 1, 2, 3, 4, 6, 8, 12, 16, 24];
/// A try is given up beyond this many states, or beyond this many times those of the widest region.
const TRIED_STATES: usize = 200_000;
const TRIED_GROWTH: usize = 20;

pub enum Outcome {
    Solved(Box<Found>),
    Unsolvable,
    Undecided,
}

pub struct Found {
    /// Its `supremal` has all that was not shown to be hopeless, which may be more than any supervisor allows.
    pub live: Live,
    pub limits: Vec<Limit>,
}

/// `safe` is the plant under its safety supervisor, and `hidden` is sorted.
pub fn solve(
    problem: &Problem,
    safe: &Part,
    hidden: &[Event],
    is_permissive: bool,
    budget: &Budget,
) -> Result<Outcome, Halt> {
    let floor = liveness::floor(problem, safe, budget)?;
    let arena = Arena::new(safe, &problem.liveness, floor, hidden, budget)?;
    let Some(widest) = arena.widest()? else {
        return Ok(Outcome::Unsolvable);
    };
    let supremal = arena.automaton(&widest);
    if let Some(floor) = &arena.floor
        && liveness::fault_of_minimum(problem, floor, &supremal, budget)?.is_some()
    {
        return Ok(Outcome::Unsolvable);
    }

    let search = Search {
        arena: &arena,
        widest: &widest,
        is_permissive,
        patience: problem.patience,
    };
    let found = match search.paced()? {
        None => search.with_deadlines()?,
        found => found,
    };
    let Some(Tried { region, counters }) = found else {
        return Ok(Outcome::Undecided);
    };
    let live = Live {
        supremal,
        supervisor: arena.automaton(&region),
        inside: state_set(region.len(), |state| {
            arena.inside[region.origin[state as usize] as usize]
        }),
        pursued: Vec::new(),
    };
    let limits = counters
        .iter()
        .map(|counter| counter.limit)
        .dedup()
        .collect();
    Ok(Outcome::Solved(Box::new(Found { live, limits })))
}

/// What is left of the widest region under some counters.
struct Tried<'a> {
    region: Region,
    counters: Vec<Counter<'a>>,
}

impl Tried<'_> {
    /// How many of the arena's states it reaches.
    fn breadth(&self) -> usize {
        self.region.origin.iter().unique().count()
    }
}

struct Search<'a> {
    arena: &'a Arena<'a>,
    widest: &'a Region,
    is_permissive: bool,
    patience: u32,
}

impl<'a> Search<'a> {
    /// `None` if nothing is left, or too much, or not the minimum.
    fn tried(&self, counters: Vec<Counter<'a>>) -> Result<Option<Tried<'a>>, Halt> {
        let budget = self
            .arena
            .budget
            .capped(TRIED_STATES.max(TRIED_GROWTH * self.widest.len()));
        budget.report("counters", counters.len())?;
        let region =
            match self
                .arena
                .counted(&self.widest.graph, &self.widest.origin, &counters, &budget)
            {
                Err(Halt::States { .. }) => None,
                found => found?,
            };
        Ok(match region {
            Some(region) if self.arena.keeps_minimum(&region)? => Some(Tried { region, counters }),
            _ => None,
        })
    }

    /// Adds one pace after the other, each time the one that keeps most states.
    fn paced(&self) -> Result<Option<Tried<'a>>, Halt> {
        let mut current = Tried {
            region: self.widest.clone(),
            counters: Vec::new(),
        };
        while !self.arena.is_live(&current.region) {
            let mut best: Option<Tried> = None;
            for pace in self.paces(&current) {
                let Some(tried) = self.tried([&current.counters[..], &[pace]].concat())? else {
                    continue;
                };
                let loses_nothing = tried.breadth() == current.breadth();
                if best
                    .as_ref()
                    .is_none_or(|best| tried.breadth() > best.breadth())
                {
                    best = Some(tried);
                }
                if loses_nothing {
                    break;
                }
            }
            match best {
                Some(best) => current = best,
                None => return Ok(None),
            }
        }
        Ok(Some(current))
    }

    /// The paces that are worth a try. An event that many starving cycles need comes first.
    fn paces(&self, current: &Tried) -> Vec<Counter<'a>> {
        let (graph, _) = self.arena.resting(&current.region, |_| true);
        let mut weighed = Vec::new();
        for way in &self.arena.starvations {
            let events = way
                .steps(&graph, &current.region.origin, |_, _| true)
                .into_iter()
                .map(|(_, event)| event);
            let commands =
                events.filter(|&event| event != Event::REST && !self.arena.is_forced(event));
            weighed.extend(
                commands
                    .sorted()
                    .dedup_with_count()
                    .map(|(weight, event)| (weight, way, event)),
            );
        }
        weighed.sort_by_key(|&(weight, _, _)| Reverse(weight));

        let least = if self.is_permissive {
            GENEROUS_BOUND
        } else {
            1
        };
        let bounds = (least..=GENEROUS_BOUND).map(|bound| bound.saturating_add(self.patience));
        let pace = |(&(_, way, event), bound): (&(usize, &'a Starvation, Event), u32)| Counter {
            way,
            limit: Limit {
                spec: way.spec,
                event: Some(event),
                bound,
            },
        };
        itertools::iproduct!(weighed.iter().take(CANDIDATES), bounds)
            .map(pace)
            .collect()
    }

    /// The earliest deadline that can be kept, for all that can starve. Patience makes it later.
    fn with_deadlines(&self) -> Result<Option<Tried<'a>>, Halt> {
        let (graph, _) = self
            .arena
            .resting(self.widest, |event| self.arena.is_forced(event));
        let mut ways = self.arena.starvations.iter().collect_vec();
        ways.retain(|way| {
            !way.steps(&graph, &self.widest.origin, |_, _| true)
                .is_empty()
        });
        let solution = |bound: u32| {
            let deadline = |&way: &&'a Starvation| Counter {
                way,
                limit: Limit {
                    spec: way.spec,
                    event: None,
                    bound,
                },
            };
            let tried = self.tried(ways.iter().map(deadline).collect())?;
            Ok::<_, Halt>(tried.filter(|tried| self.arena.is_live(&tried.region)))
        };

        let slack = self.patience.saturating_add(if self.is_permissive {
            GENEROUS_BOUND
        } else {
            0
        });
        for bound in DEADLINES {
            if let Some(earliest) = solution(bound)? {
                let later = if slack > 0 {
                    solution(bound.saturating_add(slack))?
                } else {
                    None
                };
                return Ok(Some(later.unwrap_or(earliest)));
            }
        }
        Ok(None)
    }
}
