//! Which paces to try.
//!
//! When a goal is starved, some events come to an end with it: its *activity*. A pace for that goal
//! on a command of another activity makes that one stop too. Where its stopping starves a goal in
//! turn, the activity is a *relay*, and relays need only pace their neighbours along a tree, in both
//! directions, so that each may run ahead of the other. What can still go on after that is paced
//! directly. All this is read off the windows, and is only a suggestion: the result is proven later.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;

use super::arena::Arena;
use super::ground::{Events, without};
use super::observers::Goal;
use super::windows::Runs;
use crate::automata::{Event, Part};
use crate::extended::Member;
use crate::symbolic::forest::{EMPTY, Node, Step};

/// Goals that are no relays need a pace for all else that goes on. Beyond this many, steering is smaller.
const MOST_DIRECT_PACES: usize = 6;
/// The traps of more direct paces than this take large controllers to avoid.
const MOST_PACES_WITH_TRAPS: usize = 2;
/// Of so many commands, the one that stops most is paced.
const COMPARED_COMMANDS: usize = 8;

/// The position of a command, and the place of the goal for whose sake it is counted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pace {
    pub goal: usize,
    pub command: usize,
}

pub struct Plan {
    pub paces: Vec<Pace>,
    /// Whether the paces may be kept even if they lead into traps, which then have to be avoided.
    pub may_have_traps: bool,
    /// An order of the levels in which each pace spans few.
    pub order: Arc<[Part]>,
}

struct Relay {
    /// Once its activity has stopped, one of these is starved.
    goals: Vec<usize>,
    activity: Events,
    /// The commands that it cannot go on without.
    leads: Vec<usize>,
    place: Place,
}

/// Where some events are in the system.
struct Place {
    members: FixedBitSet,
    level: usize,
}

impl Place {
    /// Those that share a member are nearest.
    fn distance(&self, other: &Self) -> (bool, usize) {
        (
            self.members.is_disjoint(&other.members),
            self.level.abs_diff(other.level),
        )
    }
}

impl Arena<'_> {
    /// `None` where paces do not suit the problem. The ground is kept to `region`, with real rests.
    pub(super) fn plan(&mut self, goals: &[Goal], region: Node) -> Step<Option<Plan>> {
        let happening = self.happening(region)?;
        let mut by_activity: IndexMap<Events, Vec<usize>> = IndexMap::new();
        for (place, goal) in goals.iter().enumerate() {
            let lasting = self.lasting(&happening, Runs::FairWithout(&goal.milestone));
            if !lasting.is_clear() {
                by_activity
                    .entry(without(&happening, &lasting))
                    .or_default()
                    .push(place);
            }
        }
        let mut relays = Vec::new();
        let mut paces = Vec::new();
        for (activity, places) in by_activity {
            if let Some(relay) = self.relay(goals, &places, &activity, &happening)? {
                relays.push(relay);
                continue;
            }
            for goal in places {
                let milestone = &goals[goal].milestone;
                if !self.ground.can_starve(&self.windows, milestone)? {
                    continue;
                }
                let commands = self.stopping(happening.clone(), Runs::FairWithout(milestone));
                paces.extend(commands.into_iter().map(|command| Pace { goal, command }));
                if paces.len() > MOST_DIRECT_PACES {
                    return Ok(None);
                }
            }
        }
        let may_have_traps = paces.len() <= MOST_PACES_WITH_TRAPS;
        let links = spanning_tree(&relays);
        for (waiting, paced) in links.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            let pairs = relays[waiting]
                .goals
                .iter()
                .cartesian_product(&relays[paced].leads);
            paces.extend(pairs.map(|(&goal, &command)| Pace { goal, command }));
        }
        let others = relays
            .iter()
            .fold(happening, |rest, relay| without(&rest, &relay.activity));
        for command in self.stopping(others, Runs::Fair) {
            let place = self.place(&self.ground.events([self.ground.event(command)]), command);
            let nearest = relays
                .iter()
                .min_by_key(|relay| relay.place.distance(&place));
            paces.extend(
                nearest
                    .iter()
                    .flat_map(|relay| &relay.goals)
                    .map(|&goal| Pace { goal, command }),
            );
        }
        paces.sort_unstable();
        paces.dedup();
        paces.retain(|pace| !goals[pace.goal].milestone.events[pace.command]);
        if paces.len() > MOST_DIRECT_PACES + 2 * links.len() {
            return Ok(None);
        }
        let order = self.order_along(&relays, &links);
        Ok(Some(Plan {
            paces,
            may_have_traps,
            order,
        }))
    }

    /// A ring is laid out folded, where the tree would run down both of its sides at once. Then the
    /// levels are put in the order of the tree. What concerns most relays goes to the top.
    fn order_along(&self, relays: &[Relay], links: &[(usize, usize)]) -> Arc<[Part]> {
        let space = &self.ground.space;
        let walk = walk(relays.len(), links);
        let levels = walk.iter().map(|&relay| relays[relay].place.level);
        if levels.clone().is_sorted() || levels.rev().is_sorted() {
            return space.parts.clone();
        }
        let mut last = None;
        let place = |part: &Part| {
            let takes_part = |&relay: &usize| {
                part.alphabet
                    .iter()
                    .any(|&event| relays[relay].activity[space.position(event)])
            };
            match &walk.iter().positions(takes_part).collect_vec()[..] {
                [] => {}
                [only] => last = Some(2 * only),
                [one, other] => {
                    last = Some(if one + 1 == *other {
                        one + other
                    } else {
                        2 * one
                    })
                }
                _ => return None,
            }
            last
        };
        let places = space.heard_parts().iter().map(place).collect_vec();
        (0..places.len())
            .sorted_by_key(|&level| places[level])
            .map(|level| space.parts[level].clone())
            .collect()
    }

    fn lasting(&self, events: &Events, runs: Runs) -> Events {
        self.windows.lasting(&self.ground, events, runs)
    }

    fn lasting_without(&self, events: &Events, command: usize, runs: Runs) -> Events {
        let mut events = events.clone();
        events.remove(command);
        self.lasting(&events, runs)
    }

    /// The commands among `events`. Those that start a component's round come first, since a
    /// component that waits there holds nothing.
    fn commands_among(&self, events: &Events) -> Vec<usize> {
        let mut commands = events.intersection(&self.ground.commands()).collect_vec();
        commands.sort_by_cached_key(|&position| !self.starts_a_round(self.ground.event(position)));
        commands
    }

    /// The first plant component that has the event.
    pub(super) fn agent(&self, event: Event) -> Option<&Member> {
        self.task.plant.iter().find(|one| one.location().has(event))
    }

    fn starts_a_round(&self, event: Event) -> bool {
        match self.agent(event) {
            Some(Member::Plain(part)) => part.after(&[event]).is_some(),
            Some(Member::Extended(own)) => own
                .initial
                .iter()
                .any(|&state| !own.edges_from(state, event).is_empty()),
            None => false,
        }
    }

    /// Few commands without which no command among `events` goes on for ever.
    fn stopping(&self, events: Events, runs: Runs) -> Vec<usize> {
        let mut lasting = self.lasting(&events, runs);
        let mut chosen = Vec::new();
        loop {
            let candidates = self
                .commands_among(&lasting)
                .into_iter()
                .take(COMPARED_COMMANDS);
            let tried =
                candidates.map(|command| (command, self.lasting_without(&lasting, command, runs)));
            let Some((command, rest)) = tried.min_by_key(|(_, rest)| rest.count_ones(..)) else {
                return chosen;
            };
            chosen.push(command);
            lasting = rest;
        }
    }

    fn relay(
        &mut self,
        goals: &[Goal],
        places: &[usize],
        activity: &Events,
        happening: &Events,
    ) -> Step<Option<Relay>> {
        let own = places.iter().map(|&place| &goals[place]);
        let all_met = own
            .clone()
            .map(|goal| goal.milestone.states)
            .chain([self.ground.region])
            .collect();
        let signs = self.ground.events(
            own.flat_map(|goal| goal.events.iter().chain(&goal.leaving))
                .copied(),
        );
        let signs = &signs & happening;
        let commands = self.commands_among(activity);
        if self.ground.forest().meet_of(all_met)? != EMPTY
            || !signs.is_subset(activity)
            || commands.is_empty()
        {
            return Ok(None);
        }
        let is_lead = |&command: &usize| {
            self.lasting_without(happening, command, Runs::Fair)
                .is_disjoint(&signs)
        };
        let leads = commands
            .iter()
            .copied()
            .find(is_lead)
            .map_or(commands.clone(), |lead| vec![lead]);
        Ok(Some(Relay {
            goals: places.to_vec(),
            place: self.place(activity, leads[0]),
            activity: activity.clone(),
            leads,
        }))
    }

    fn place(&self, events: &Events, command: usize) -> Place {
        let space = &self.ground.space;
        let has_some = |member: &Member| {
            member
                .alphabet()
                .iter()
                .any(|&event| events[space.position(event)])
        };
        let agent = self.agent(space.events[command]);
        Place {
            members: self.members.iter().positions(has_some).collect(),
            level: agent.map_or(0, |one| space.level_of(one.id())),
        }
    }
}

/// The links of a minimum spanning tree, by Prim's method.
fn spanning_tree(relays: &[Relay]) -> Vec<(usize, usize)> {
    let distance = |(a, b): (usize, usize)| relays[a].place.distance(&relays[b].place);
    // Each relay that is not in the tree yet, with the nearest one that is.
    let mut offers = (1..relays.len()).map(|relay| (relay, 0)).collect_vec();
    let mut links = Vec::new();
    while let Some(best) = offers.iter().position_min_by_key(|&&link| distance(link)) {
        let (joined, neighbour) = offers.remove(best);
        links.push((joined, neighbour));
        for offer in &mut offers {
            if distance((offer.0, joined)) < distance(*offer) {
                offer.1 = joined;
            }
        }
    }
    links
}

/// The nodes of a tree depth first, from the leaf that joined it last.
fn walk(count: usize, links: &[(usize, usize)]) -> Vec<usize> {
    let neighbours = links
        .iter()
        .flat_map(|&(a, b)| [(a, b), (b, a)])
        .into_group_map();
    let mut walk = IndexSet::with_capacity(count);
    let mut pending = Vec::from_iter(links.last().map(|&(leaf, _)| leaf));
    while let Some(node) = pending.pop() {
        if walk.insert(node) {
            pending.extend(&neighbours[&node]);
        }
    }
    walk.into_iter().collect()
}
