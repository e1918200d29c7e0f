//! Losses that a few neighbouring components show by themselves, so that the whole product need not go there.
//!
//! A window is solved in the supervisor's favour: the other components never refuse an event, are always marked, and
//! an uncontrollable event that one of the other plants has counts as controllable. What is lost even so, is lost.

use super::{Problem, safety};
use crate::automata::{Budget, Event, Field, Halt, Layout, Part, Product, StateSet, Stepper};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

/// The tuples of a window have at most this many bits, and one with more states than this is given up.
const WINDOW_BITS: u32 = 20;
const WINDOW_STATES: usize = 1 << 12;
/// For all windows together, in edges and in neighbours looked at.
const EFFORT: usize = 2_000_000;

struct Window {
    /// Each member's field in the whole tuple, and its shift in the window's.
    fields: Vec<(Field, u32)>,
    lost: StateSet,
}

pub struct Windows {
    windows: Vec<Window>,
    /// For each event, the windows in which it can lead into a loss.
    risks: Vec<Vec<usize>>,
}

struct Neighbourhood<'a> {
    parts: &'a [Part],
    layout: &'a Layout,
    plants: usize,
    owners: HashMap<Event, Vec<usize>>,
    effort: usize,
}

impl Neighbourhood<'_> {
    /// Grows a window from one component: first by the plants that could break its specs, then by shared events.
    fn around(&mut self, seed: usize, most: usize) -> Vec<usize> {
        let (mut members, mut bits, mut states) = (Vec::new(), 0, 1);
        let (mut pull, mut next) = (HashMap::<usize, usize>::default(), Some(seed));
        while let Some(member) = next {
            members.push(member);
            (bits, states) = (
                bits + self.layout.fields[member].bits,
                states * self.parts[member].len(),
            );
            for event in &self.parts[member].alphabet {
                for &other in &self.owners[event] {
                    let could_break = member == seed
                        && seed >= self.plants
                        && other < self.plants
                        && !event.is_controllable();
                    *pull.entry(other).or_default() += if could_break {
                        1 << 20
                    } else {
                        1024 / self.parts[other].alphabet.len().min(1024)
                    };
                }
                self.effort += self.owners[event].len();
            }
            self.effort += pull.len();
            let fits = |other: usize| {
                bits + self.layout.fields[other].bits <= WINDOW_BITS
                    && states * self.parts[other].len() <= most
            };
            let candidates = pull.iter().filter(|(other, _)| {
                !members.contains(other) && fits(**other) && members.len() < 32
            });
            next = candidates
                .max_by_key(|(other, pull)| (**pull, std::cmp::Reverse(**other)))
                .map(|(other, _)| *other);
        }
        members.sort_unstable();
        members
    }
}

impl Windows {
    /// `whole` steps the plant on its left and the safety specs on its right.
    pub fn new(problem: &Problem, whole: &Stepper, budget: &Budget) -> Result<Self, Halt> {
        let (parts, plants) = (&whole.parts[..], problem.plant.len());
        let mut owners: HashMap<Event, Vec<usize>> = HashMap::default();
        parts.iter().enumerate().for_each(|(index, part)| {
            part.alphabet
                .iter()
                .for_each(|&event| owners.entry(event).or_default().push(index))
        });
        let mut neighbourhood = Neighbourhood {
            parts,
            layout: &whole.layout,
            plants,
            owners,
            effort: 0,
        };
        let (mut result, mut seen) = (
            Self {
                windows: Vec::new(),
                risks: vec![Vec::new(); whole.alphabet.len()],
            },
            HashSet::default(),
        );
        let seeds =
            (plants..parts.len()).filter(|&seed| whole.layout.fields[seed].bits <= WINDOW_BITS);
        // Few tuples are reached of most windows, so a large one is tried first.
        let mut tries: Vec<(usize, usize)> =
            seeds.rev().map(|seed| (seed, 4 * WINDOW_STATES)).collect();
        while let Some((seed, most)) = tries.pop().filter(|_| neighbourhood.effort < EFFORT) {
            let members = neighbourhood.around(seed, most);
            if !seen.insert(members.clone()) {
                continue;
            }
            let own: Vec<Part> = members
                .iter()
                .map(|&member| parts[member].clone())
                .collect();
            let (plant, specs) = own.split_at(members.partition_point(|&member| member < plants));
            let mut stepper = Stepper::new(plant, specs);
            let is_inside = |event: &Event| {
                neighbourhood.owners[event]
                    .iter()
                    .take_while(|&&owner| owner < plants)
                    .all(|owner| members.contains(owner))
            };
            let forced: Vec<Event> = stepper
                .alphabet
                .iter()
                .copied()
                .filter(|event| !event.is_controllable() && is_inside(event))
                .collect();
            stepper.force_only(&forced);
            let local = match Product::explore(stepper, true, None, &budget.capped(WINDOW_STATES)) {
                Err(Halt::States { .. }) => {
                    neighbourhood.effort += 4 * WINDOW_STATES;
                    tries.extend((most > WINDOW_STATES).then_some((seed, most / 4)));
                    continue;
                }
                other => other?,
            };
            neighbourhood.effort += local.graph.edge_count();
            let marked = (!problem.infinite).then(|| local.marked(0..members.len()));
            let lost = safety::losses_where(
                &local,
                marked.as_ref(),
                |event| forced.binary_search(&event).is_ok(),
                budget,
            )?
            .lost;
            result.add(&local, &lost, &members, whole);
        }
        Ok(result)
    }

    fn add(&mut self, local: &Product, lost: &StateSet, members: &[usize], whole: &Stepper) {
        let entering = local.graph.transitions().filter(|(source, edge)| {
            !lost.contains(*source as usize) && lost.contains(edge.target as usize)
        });
        let risky: Vec<usize> = entering
            .map(|(_, edge)| edge.event)
            .unique()
            .filter_map(|event| whole.position(event))
            .collect();
        risky
            .into_iter()
            .for_each(|position| self.risks[position].push(self.windows.len()));
        let fields = members
            .iter()
            .zip(&local.tuples.layout.fields)
            .map(|(&member, own)| (whole.layout.fields[member], own.shift))
            .collect();
        self.windows.push(Window {
            fields,
            lost: lost
                .ones()
                .map(|state| local.tuples.words[state] as usize)
                .collect(),
        });
    }

    pub fn lose(&self, tuple: &[u64]) -> bool {
        self.windows.iter().any(|window| window.loses(tuple))
    }

    /// Whether the event at `position` has led from a tuple that no window loses into one that some window does.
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
        self.lost
            .contains(self.fields.iter().fold(0, |index, (field, shift)| {
                index | (field.get(tuple) as usize) << shift
            }))
    }
}
