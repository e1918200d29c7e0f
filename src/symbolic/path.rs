//! Strings that lead into a set, as witnesses.
//!
//! Layers grow backward from the goal until one holds the start, and the string then steps down
//! through them. Breadth-first layers give a shortest string, for one image per event and step.
//! Where that takes too long, each event goes on from what the one before it reached, which needs
//! far fewer rounds and gives a string that may be longer.

use super::closure::Mover;
use super::forest::{Forest, Node, Step};
use super::relation::Relation;
use super::space::{Behaviour, Space, Usable};
use crate::automata::{Event, Halt, StateId};

/// The search for a shortest string is given up for any string after this much work.
const SHORTEST_WORK: usize = 20_000_000;

pub struct Path {
    pub string: Vec<Event>,
    pub end: Vec<StateId>,
}

impl Space<'_> {
    /// A string of `usable` events from `start` to `goal` within `inside`.
    pub fn path(
        &mut self,
        behaviour: &Behaviour,
        usable: Usable,
        start: Vec<StateId>,
        goal: Node,
        inside: Node,
    ) -> Step<Option<Path>> {
        let relations = self.events.iter().copied().zip(self.relations(behaviour));
        let forward: Vec<_> = relations
            .filter(|&(event, _)| usable.includes(event))
            .collect();
        let mut backward: Vec<_> = forward
            .iter()
            .map(|(_, relation)| relation.undone())
            .collect();
        backward.sort_by_key(Relation::first_changed_level);

        match layers(&mut self.forest, &backward, &start, goal, inside)? {
            Some(layers) => descend(&self.forest, &forward, &layers, start).map(Some),
            None => Ok(None),
        }
    }
}

/// Growing sets, from the goal to one that holds `start`. From each tuple outside the goal, one
/// event leads into an earlier layer.
fn layers(
    forest: &mut Forest,
    backward: &[Relation],
    start: &[StateId],
    goal: Node,
    inside: Node,
) -> Step<Option<Vec<Node>>> {
    let mover = Mover::new(forest, backward);
    let mut reached = forest.meet(goal, inside)?;
    let shortest_until = forest.work + SHORTEST_WORK;
    let mut layers = vec![reached];
    let mut is_downward = true;
    while !forest.contains(reached, |level| start[level]) {
        let before = reached;
        let is_shortest = forest.work < shortest_until;
        for turn in 0..backward.len() {
            let index = if is_downward {
                turn
            } else {
                backward.len() - 1 - turn
            };
            let from = if is_shortest { before } else { reached };
            let more = mover.image(forest, index, from, inside)?;
            reached = forest.union(reached, more)?;
            if !is_shortest {
                layers.push(reached);
            }
        }
        if reached == before {
            return Ok(None);
        }
        layers.push(reached);
        is_downward = !is_downward;
    }
    Ok(Some(layers))
}

/// Takes the first event that leads into an earlier layer, until the first layer is reached.
fn descend(
    forest: &Forest,
    forward: &[(Event, Relation)],
    layers: &[Node],
    mut tuple: Vec<StateId>,
) -> Step<Path> {
    let rank = |tuple: &[StateId]| {
        layers.partition_point(|&layer| !forest.contains(layer, |level| tuple[level]))
    };
    let mut string = Vec::new();
    loop {
        let own_rank = rank(&tuple);
        if own_rank == 0 {
            return Ok(Path { string, end: tuple });
        }
        let closer = forward.iter().find_map(|(event, relation)| {
            let next = relation.apply(forest, &tuple)?;
            (rank(&next) < own_rank).then_some((*event, next))
        });
        let (event, next) = closer.ok_or(Halt::Work)?;
        string.push(event);
        tuple = next;
    }
}
