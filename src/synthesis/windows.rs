//! Losses that a few neighbouring components show by themselves, so that the whole product need
//! not go there.
//!
//! A window is a spec with the components nearest to it. It is solved in the supervisor's favour:
//! the other components never refuse an event and are always marked, and an uncontrollable event
//! that one of the other plants has counts as controllable. What is lost even so, is lost. This is
//! the halfway synthesis of Flordal, Malik, Fabian and Åkesson (2007), used to prune a product.
//! `EFFORT` bounds the cost, whatever the size of the problem.

use super::Problem;
use super::losses::losses_where;
use crate::automata::{Budget, Event, Field, Halt, Part, Product, StateSet, Stepper};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use std::cmp::Reverse;

/// The tuples of a window have at most this many bits.
const WINDOW_BITS: u32 = 20;
const WINDOW_MEMBERS: usize = 32;
/// A window that reaches more states than this is given up.
const WINDOW_STATES: usize = 1 << 12;
/// Few tuples are reached of most windows, so one with this many is tried first.
const FIRST_TRY_TUPLES: usize = 4 * WINDOW_STATES;
/// For all windows together, in edges and in neighbours looked at.
const EFFORT: usize = 2_000_000;

/// How strongly a window attracts a plant that could break its spec.
const BREAKING_PULL: usize = 1 << 20;
/// How strongly it attracts a component all of whose events it shares.
const SHARING_PULL: usize = 1024;

pub struct Windows {
    windows: Vec<Window>,
    /// For each event, the windows in which it can lead into a loss.
    risks: Vec<Vec<usize>>,
}

struct Window {
    members: Vec<Member>,
    /// Indexed by the window's packed tuple.
    lost: StateSet,
}

/// Where a component's state is in the whole tuple, and where it goes in the window's.
struct Member {
    field: Field,
    shift: u32,
}

/// A window yet to be made: around the spec `seed`, with at most `tuples` tuples.
struct Attempt {
    seed: usize,
    tuples: usize,
}

/// The product of a window's members, and its losses.
struct Solved {
    product: Product,
    lost: StateSet,
}

impl Windows {
    /// `whole` steps the plant on its left and the safety specs on its right.
    pub fn new(problem: &Problem, whole: &Stepper, budget: &Budget) -> Result<Self, Halt> {
        let mut windows = Self {
            windows: Vec::new(),
            risks: vec![Vec::new(); whole.alphabet.len()],
        };
        let mut neighbourhood = Neighbourhood::new(problem, whole);
        let mut seen = HashSet::default();

        let specs = problem.plant.len()..whole.parts.len();
        let seeds = specs.filter(|&spec| whole.layout.fields[spec].bits <= WINDOW_BITS);
        let first_try = |seed| Attempt {
            seed,
            tuples: FIRST_TRY_TUPLES,
        };
        let mut attempts: Vec<Attempt> = seeds.rev().map(first_try).collect();

        while let Some(attempt) = attempts.pop() {
            if neighbourhood.effort >= EFFORT {
                break;
            }
            let members = neighbourhood.around(&attempt);
            if !seen.insert(members.clone()) {
                continue;
            }
            if let Some(solved) = neighbourhood.solve(&members, budget)? {
                windows.add(&solved, &members, whole);
            } else if attempt.tuples > WINDOW_STATES {
                attempts.push(Attempt {
                    tuples: WINDOW_STATES,
                    ..attempt
                });
            }
        }
        Ok(windows)
    }

    fn add(&mut self, Solved { product, lost }: &Solved, members: &[usize], whole: &Stepper) {
        let into_loss = product.graph.transitions().filter(|(source, edge)| {
            !lost.contains(*source as usize) && lost.contains(edge.target as usize)
        });
        for event in into_loss.map(|(_, edge)| edge.event).unique() {
            if let Some(position) = whole.position(event) {
                self.risks[position].push(self.windows.len());
            }
        }

        let member = |(&part, own): (&usize, &Field)| Member {
            field: whole.layout.fields[part],
            shift: own.shift,
        };
        let tuples = &product.tuples;
        let lost_tuples = lost.ones().map(|state| tuples.words[state] as usize);
        self.windows.push(Window {
            members: members
                .iter()
                .zip(&tuples.layout.fields)
                .map(member)
                .collect(),
            lost: lost_tuples.collect(),
        });
    }

    pub fn lose(&self, tuple: &[u64]) -> bool {
        self.windows.iter().any(|window| window.loses(tuple))
    }

    /// Whether the event at `position` has led from a tuple that no window loses into one that
    /// some window does.
    #[inline]
    pub fn lose_by(&self, position: usize, target: &[u64]) -> bool {
        self.risks[position]
            .iter()
            .any(|&window| self.windows[window].loses(target))
    }
}

impl Window {
    #[inline]
    fn loses(&self, tuple: &[u64]) -> bool {
        let mut own_tuple = 0;
        for member in &self.members {
            own_tuple |= (member.field.get(tuple) as usize) << member.shift;
        }
        self.lost.contains(own_tuple)
    }
}

/// Which components share events, and how much work has gone into windows so far.
struct Neighbourhood<'a> {
    problem: &'a Problem,
    whole: &'a Stepper,
    /// The components that have each event, in order, and so the plants first.
    owners: HashMap<Event, Vec<usize>>,
    effort: usize,
}

impl<'a> Neighbourhood<'a> {
    fn new(problem: &'a Problem, whole: &'a Stepper) -> Self {
        let mut owners: HashMap<Event, Vec<usize>> = HashMap::default();
        for (index, part) in whole.parts.iter().enumerate() {
            for &event in &part.alphabet {
                owners.entry(event).or_default().push(index);
            }
        }
        Self {
            problem,
            whole,
            owners,
            effort: 0,
        }
    }

    fn is_plant(&self, part: usize) -> bool {
        part < self.problem.plant.len()
    }

    /// Grows a window from its spec: first by the plants that could break it, then by shared events.
    fn around(&mut self, attempt: &Attempt) -> Vec<usize> {
        let parts = &self.whole.parts;
        let fields = &self.whole.layout.fields;
        let mut members = Vec::new();
        let mut bits = 0;
        let mut tuples = 1;
        let mut pulls = HashMap::default();

        let mut next = Some(attempt.seed);
        while let Some(member) = next {
            members.push(member);
            bits += fields[member].bits;
            tuples *= parts[member].len();
            self.attract(member, member == attempt.seed, &mut pulls);

            let fits = |other: usize| {
                members.len() < WINDOW_MEMBERS
                    && !members.contains(&other)
                    && bits + fields[other].bits <= WINDOW_BITS
                    && tuples * parts[other].len() <= attempt.tuples
            };
            let candidates = pulls.keys().copied().filter(|&other| fits(other));
            next = candidates.max_by_key(|&other| (pulls[&other], Reverse(other)));
        }
        members.sort_unstable();
        members
    }

    /// Adds the pull of a new member on each component that shares an event with it.
    fn attract(&mut self, member: usize, is_seed: bool, pulls: &mut HashMap<usize, usize>) {
        let parts = &self.whole.parts;
        for event in &parts[member].alphabet {
            for &other in &self.owners[event] {
                let could_break = is_seed && self.is_plant(other) && !event.is_controllable();
                let pull = if could_break {
                    BREAKING_PULL
                } else {
                    SHARING_PULL / parts[other].alphabet.len().min(SHARING_PULL)
                };
                *pulls.entry(other).or_default() += pull;
            }
            self.effort += self.owners[event].len();
        }
        self.effort += pulls.len();
    }

    /// Whether nothing can prevent the event: it is uncontrollable, and all its plants are members.
    fn is_forced(&self, event: Event, members: &[usize]) -> bool {
        let owners = self.owners[&event].iter();
        let mut plants = owners.take_while(|&&owner| self.is_plant(owner));
        !event.is_controllable() && plants.all(|plant| members.contains(plant))
    }

    /// `None` if the window has too many states.
    fn solve(&mut self, members: &[usize], budget: &Budget) -> Result<Option<Solved>, Halt> {
        let part = |&member: &usize| self.whole.parts[member].clone();
        let parts: Vec<Part> = members.iter().map(part).collect();
        let first_spec = members.partition_point(|&member| self.is_plant(member));
        let mut stepper = Stepper::new(&parts[..first_spec], &parts[first_spec..]);

        let mut forced = stepper.alphabet.clone();
        forced.retain(|&event| self.is_forced(event, members));
        stepper.force_only(&forced);

        let product = match Product::explore(stepper, true, None, &budget.capped(WINDOW_STATES)) {
            Err(Halt::States { .. }) => {
                self.effort += FIRST_TRY_TUPLES;
                return Ok(None);
            }
            explored => explored?,
        };
        self.effort += product.graph.edge_count();

        let marked = (!self.problem.infinite).then(|| product.marked(0..members.len()));
        let is_forced = |event| forced.binary_search(&event).is_ok();
        let lost = losses_where(&product, marked.as_ref(), is_forced, budget)?.lost;
        Ok(Some(Solved { product, lost }))
    }
}
