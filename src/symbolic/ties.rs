//! What ties the slots of a model together: the events and rules that read or change several.

use super::system::owned_parts;
use crate::automata::{Event, Part, PartId, StateId};
use crate::extended::{Extended, Member, Slot, Term};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use std::collections::{BTreeMap, VecDeque};

/// A variable with more values than this goes to the top. Further down, each value that it takes on
/// the way to a fixpoint would cost a new node with a child for every value.
const WIDE_VARIABLE: usize = 200;
/// A guard with so many conjuncts that tie something is a rule in all but name.
const MANY_CONJUNCTS: usize = 8;

#[derive(Default)]
pub struct Ties {
    /// The slots, in the order of the members.
    pub parts: Vec<Part>,
    pub places: HashMap<PartId, usize>,
    /// The places of the slots that one event or one rule touches.
    pub groups: Vec<Vec<usize>>,
    variables: HashSet<PartId>,
}

impl Ties {
    pub fn of(members: &[Member]) -> Self {
        let mut ties = Self::default();
        for member in members {
            ties.variables
                .extend(owned_parts(member).skip(1).map(Part::id));
            for part in owned_parts(member) {
                ties.place(part);
            }
        }

        let mut by_event: BTreeMap<Event, Vec<usize>> = BTreeMap::new();
        let mut by_rule = Vec::new();
        for member in members {
            match member {
                Member::Plain(part) => {
                    let place = ties.place(part);
                    for &event in &part.alphabet {
                        by_event.entry(event).or_default().push(place);
                    }
                }
                Member::Extended(extended) => {
                    ties.add_events(extended, &mut by_event);
                    by_rule.extend(ties.of_long_guards(extended));
                    let rules = extended.always.iter().chain(&extended.marked_when);
                    let rules = rules
                        .chain(&extended.initial_when)
                        .chain(&extended.accept_when);
                    for rule in rules.flat_map(|rule| rule.condition.conjuncts()) {
                        by_rule.push(ties.places_of(&Term::reads([rule])));
                    }
                }
            }
        }

        let groups = by_event.into_values().chain(by_rule);
        let distinct = |group: Vec<usize>| group.into_iter().sorted_unstable().dedup().collect();
        ties.groups = groups.map(distinct).collect();
        ties
    }

    fn add_events(&mut self, extended: &Extended, by_event: &mut BTreeMap<Event, Vec<usize>>) {
        for edge in &extended.edges {
            let mut slots = Term::reads(edge.terms());
            slots.extend(edge.updates.iter().map(|update| update.variable.clone()));
            slots.push(extended.location.clone());
            by_event
                .entry(edge.event)
                .or_default()
                .extend(self.places_of(&slots));
        }
        for need in &extended.needs {
            let slots = Term::reads([&need.rule.condition]);
            by_event
                .entry(need.event)
                .or_default()
                .extend(self.places_of(&slots));
        }
    }

    /// What the conjuncts of long guards read. The event's own group is too wide to show which belong together.
    fn of_long_guards(&mut self, extended: &Extended) -> Vec<Vec<usize>> {
        let guards = extended.edges.iter().map(|edge| &edge.guard);
        let needs = extended.needs.iter().map(|need| &need.rule.condition);
        let mut groups = Vec::new();
        for guard in guards.chain(needs).unique_by(|guard| guard.id()) {
            let reads = guard
                .conjuncts()
                .into_iter()
                .map(|one| self.places_of(&Term::reads([one])));
            let tying = reads.filter(|places| places.len() > 1).collect_vec();
            if tying.len() >= MANY_CONJUNCTS {
                groups.extend(tying);
            }
        }
        groups
    }

    /// A slot that can hold only one thing ties nothing.
    fn places_of(&mut self, slots: &[Slot]) -> Vec<usize> {
        let places = slots
            .iter()
            .map(|slot| (self.place(slot.part()), slot.size()));
        places
            .filter(|&(_, size)| size > 1)
            .map(|(place, _)| place)
            .collect()
    }

    fn place(&mut self, part: &Part) -> usize {
        *self.places.entry(part.id()).or_insert_with(|| {
            self.parts.push(part.clone());
            self.parts.len() - 1
        })
    }

    pub fn is_wide_variable(&self, place: usize) -> bool {
        let part = &self.parts[place];
        part.len() > WIDE_VARIABLE && self.variables.contains(&part.id())
    }
}

/// The events and targets of the edges from a state, whatever their guards.
fn edges_from(member: &Member, state: StateId) -> Vec<(Event, StateId)> {
    match member {
        Member::Plain(part) => {
            let edges = part.graph.edges(state).iter();
            edges.map(|edge| (edge.event, edge.target)).collect()
        }
        Member::Extended(extended) => {
            let first = extended.edges.partition_point(|edge| edge.source < state);
            let edges = extended.edges[first..]
                .iter()
                .take_while(|edge| edge.source == state);
            let staying = extended.unmoved_by.iter().map(|&event| (event, state));
            edges
                .map(|edge| (edge.event, edge.target))
                .chain(staying)
                .collect()
        }
    }
}

/// A state of a component.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Location {
    part: usize,
    state: StateId,
}

/// An event, while its owners come round to it.
#[derive(Default)]
struct Rendezvous {
    missing_owners: usize,
    targets: Vec<Location>,
}

/// For each component, after how many rounds it could first move, if each were free to be in all
/// the states seen so far. 0 for one that never does.
pub fn waking_times(members: &[Member]) -> Vec<usize> {
    let mut meetings: HashMap<Event, Rendezvous> = HashMap::default();
    let mut queue = VecDeque::new();
    for (index, member) in members.iter().enumerate() {
        for &event in member.alphabet() {
            meetings.entry(event).or_default().missing_owners += 1;
        }
        for &state in member.first_states() {
            queue.push_back((Location { part: index, state }, 0));
        }
    }

    let mut times = vec![0; members.len()];
    let mut seen = HashSet::default();
    let mut offered = HashSet::default();
    while let Some((location, time)) = queue.pop_front() {
        if !seen.insert(location) {
            continue;
        }
        let Location { part, state } = location;
        if times[part] == 0 {
            times[part] = time;
        }
        for (event, target) in edges_from(&members[part], state) {
            let meeting = meetings.entry(event).or_default();
            if offered.insert((part, event)) {
                meeting.missing_owners -= 1;
            }
            meeting.targets.push(Location {
                part,
                state: target,
            });
            if meeting.missing_owners == 0 {
                queue.extend(meeting.targets.drain(..).map(|target| (target, time + 1)));
            }
        }
    }
    times
}
