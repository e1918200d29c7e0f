//! The liveness stage for a supervisor that does not see some events.
//!
//! First all goes that even a supervisor with every sensor has to give up, with all that looks like
//! it. If nothing is left there is no solution. Otherwise counters make a safety spec of each way to
//! starve. *Paces* on single events are tried first, since they give small controllers. Then come
//! *deadlines*, in rounds of the plant's assumptions, which is Schewe and Finkbeiner's bounded synthesis
//! (2007): a supervisor with finite memory keeps some deadline, so only the limit on them leaves a
//! problem undecided. The states are listed, and may be exponentially many in the goals.

use super::counters::{Counter, Limit, Starvation};
use super::region::Region;
use super::unfolding::Unfolder;
use crate::automata::language::{self, Compare};
use crate::automata::transform::with_sink;
use crate::automata::{
    Acceptance, Budget, Event, Graph, Halt, Part, Product, StateId, StateSet, cycles, rests,
    state_set,
};
use crate::synthesis::game::Game;
use crate::synthesis::liveness::{self, Live};
use crate::synthesis::problem::Problem;
use foldhash::HashSet;
use itertools::Itertools;
use std::cmp::Reverse;
use std::slice::from_ref;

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

/// The safe plant with the liveness specs and the minimum.
struct Arena<'a> {
    safe: &'a Part,
    /// For each state, that of `safe`. The last state stands for a broken liveness spec.
    origin: Vec<StateId>,
    graph: Graph,
    broken: StateSet,
    floor: Option<Part>,
    /// The states that the prefixes of the minimum lead to.
    inside: StateSet,
    /// Without the assumption that spontaneous events bring.
    assumed: Acceptance,
    demanded: Acceptance,
    starvations: Vec<Starvation>,
    hidden: &'a [Event],
    budget: &'a Budget,
}

impl<'a> Arena<'a> {
    fn new(
        safe: &'a Part,
        specs: &[Part],
        floor: Option<Part>,
        hidden: &'a [Event],
        budget: &'a Budget,
    ) -> Result<Self, Halt> {
        let follower = floor.as_ref().map(|floor| Part::new(with_sink(floor)));
        let parts = [from_ref(safe), specs, follower.as_slice()].concat();
        let product = Product::of(&parts, budget)?;
        let breach = product.len() as StateId;
        let len = product.len() + 1;
        let listed = |state: StateId| state.min(breach.saturating_sub(1));

        let mut graph = Graph::default();
        for state in product.graph.states() {
            for edge in safe.graph.edges(product.tuples.state(state, 0)) {
                graph.push(
                    edge.event,
                    product.graph.step(state, edge.event).unwrap_or(breach),
                );
            }
            graph.end_state();
        }
        graph.end_state();

        let accepting = |parts| match breach {
            0 => Ok(Acceptance::default()),
            _ => Ok::<_, Halt>(product.acceptance(parts)?.pulled_back(len, listed)),
        };
        let assumed = accepting(0..1)?;
        let each: Vec<Acceptance> = (1..=specs.len())
            .map(|spec| accepting(spec..spec + 1))
            .try_collect()?;
        let mut fair = assumed.clone();
        rests::with_rests(&graph, &mut fair, |_| true);
        let is_inside = |state: StateId, floor: &Part| {
            state < breach && (product.tuples.state(state, parts.len() - 1) as usize) < floor.len()
        };
        Ok(Self {
            origin: product
                .graph
                .states()
                .map(|state| product.tuples.state(state, 0))
                .collect(),
            broken: state_set(len, |state| state == breach),
            inside: state_set(len, |state| {
                floor.as_ref().is_some_and(|floor| is_inside(state, floor))
            }),
            starvations: Starvation::all(&fair, &each, len),
            demanded: accepting(1..1 + specs.len())?,
            safe,
            graph,
            floor,
            assumed,
            hidden,
            budget,
        })
    }

    fn is_forced(&self, event: Event) -> bool {
        event != Event::REST
            && (!event.is_controllable() || self.hidden.binary_search(&event).is_ok())
    }

    fn automaton(&self, region: &Region) -> Part {
        let origin = region
            .origin
            .iter()
            .map(|&state| self.origin[state as usize])
            .collect();
        Part::new(self.safe.derive(region.graph.clone(), origin, true))
    }

    /// The region with a rest wherever no `busy` event is sure to come, and what is assumed of it.
    fn resting(&self, region: &Region, is_busy: impl Fn(Event) -> bool) -> (Graph, Acceptance) {
        let mut assumed = self
            .assumed
            .pulled_back(region.len(), |state| region.origin[state as usize]);
        let graph = rests::with_rests(&region.graph, &mut assumed, is_busy);
        (graph.unwrap_or_else(|| region.graph.clone()), assumed)
    }

    /// All that some supervisor might allow.
    fn widest(&self) -> Result<Option<Region>, Halt> {
        let origin = self.graph.states().collect_vec();
        let mut found = self.counted(&self.graph, &origin, &[], self.budget)?;
        while let Some(region) = &found {
            let (graph, assumed) = self.resting(region, |event| self.is_forced(event));
            if !assumed.rabin.is_empty() {
                break;
            }
            let demanded = self
                .demanded
                .pulled_back(region.len(), |state| region.origin[state as usize]);
            let mut lost = Game::new(&graph, &assumed, &demanded, self.budget).winning()?;
            lost.toggle_range(..);
            if lost.is_clear() {
                break;
            }
            found = self.pruned(region, lost)?;
        }
        Ok(found)
    }

    /// The largest hopeful part of a graph that keeps within the counters.
    fn counted(
        &self,
        graph: &Graph,
        origin: &[StateId],
        counters: &[Counter],
        budget: &Budget,
    ) -> Result<Option<Region>, Halt> {
        let unfolder = Unfolder {
            graph,
            origin,
            hidden: self.hidden,
            forbidden: &self.broken,
            uncounted: &self.inside,
            counters,
        };
        let (region, lost) = unfolder.unfold(budget)?;
        self.pruned(&region, lost)
    }

    fn pruned(&self, region: &Region, lost: StateSet) -> Result<Option<Region>, Halt> {
        let mut left = region.without(&lost, |event| self.is_forced(event));
        while let Some(region) = &left {
            self.budget.poll()?;
            let lost = self.hopeless(region)?;
            if lost.is_clear() {
                break;
            }
            left = region.without(&lost, |event| self.is_forced(event));
        }
        Ok(left)
    }

    /// The states with no good run left, and those in which the plant alone can starve a goal.
    fn hopeless(&self, region: &Region) -> Result<StateSet, Halt> {
        let (graph, assumed) = self.resting(region, |event| self.is_forced(event));
        let demanded = self
            .demanded
            .pulled_back(region.len(), |state| region.origin[state as usize]);
        let mut lost = cycles::live_states(&graph, &assumed.and(demanded)?);
        lost.toggle_range(..);

        // A command that is the only way on from some state has to be given wherever it looks the same.
        let only_ways: HashSet<(StateId, Event)> = graph
            .states()
            .filter_map(|state| {
                Some((
                    region.class[state as usize],
                    graph.edges(state).iter().exactly_one().ok()?.event,
                ))
            })
            .collect();
        let is_unavoidable = |state: StateId, event| {
            event == Event::REST
                || self.is_forced(event)
                || only_ways.contains(&(region.class[state as usize], event))
        };
        let (graph, _) = self.resting(region, |_| true);
        for way in &self.starvations {
            let steps = way.steps(&graph, &region.origin, is_unavoidable);
            lost.extend(steps.into_iter().map(|(state, _)| state as usize));
        }
        Ok(lost)
    }

    /// The proof of a solution, by the searches that `satisfies` and `deadlock_free` use.
    fn is_live(&self, region: &Region) -> bool {
        let (graph, assumed) = self.resting(region, |_| true);
        let demanded = self
            .demanded
            .pulled_back(region.len(), |state| region.origin[state as usize]);
        cycles::live_states(&graph, &assumed).is_full()
            && cycles::find_run(&graph, 0, &|_, _| true, &assumed, &demanded).is_none()
    }

    fn keeps_minimum(&self, region: &Region) -> Result<bool, Halt> {
        let Some(floor) = &self.floor else {
            return Ok(true);
        };
        let cut = language::difference(
            from_ref(floor),
            &[self.automaton(region)],
            Compare::Subset,
            self.budget,
        )?;
        Ok(cut.is_none())
    }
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
