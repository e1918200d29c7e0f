//! Strings that lead into a set, as witnesses.
//!
//! Layers grow backward from the goal until one holds the start, and the string then steps down
//! through them. Breadth-first layers give a shortest string, for one image per event and step.
//! Where that takes too long, each event goes on from what the one before it reached, which needs
//! far fewer rounds and gives a string that may be longer.

use super::behaviour::{Behaviour, Usable};
use super::forest::{EMPTY, Forest, Node, Step};
use super::moves::Relation;
use super::space::Space;
use crate::automata::{Event, Halt, StateId};

/// The search for a shortest string is given up for any string after this much work.
const SHORTEST_WORK: usize = 20_000_000;

pub struct Path {
    pub start: Vec<StateId>,
    pub string: Vec<Event>,
    pub end: Vec<StateId>,
}

impl Space<'_> {
    /// A string of `usable` events from some tuple of `start` to `goal` within `inside`.
    pub fn path(
        &mut self,
        behaviour: &Behaviour,
        usable: Usable,
        start: Node,
        goal: Node,
        inside: Node,
    ) -> Step<Option<Path>> {
        let relations = self
            .events
            .iter()
            .copied()
            .zip(behaviour.relations.iter().copied());
        let forward: Vec<_> = relations
            .filter(|&(event, _)| usable.includes(event))
            .collect();
        let forest = &mut self.forest;
        let undone = forward.iter().map(|&(_, relation)| forest.undone(relation));
        let mut backward = undone.collect::<Step<Vec<_>>>()?;
        backward.sort_by_key(|&relation| forest.relations.level(relation));

        let layers = layers(forest, &backward, start, goal, inside)?;
        let starts = forest.meet(start, layers[layers.len() - 1])?;
        let first = forest.first_member(starts);
        first
            .map(|first| descend(forest, &forward, &layers, first))
            .transpose()
    }
}

/// Growing sets, from the goal to one that meets `start` if any does. From each tuple outside the
/// goal, one event leads into an earlier layer.
fn layers(
    forest: &mut Forest,
    backward: &[Relation],
    start: Node,
    goal: Node,
    inside: Node,
) -> Step<Vec<Node>> {
    let mut reached = forest.meet(goal, inside)?;
    let shortest_until = forest.work + SHORTEST_WORK;
    let mut layers = vec![reached];
    let mut is_downward = true;
    while forest.meet(reached, start)? == EMPTY {
        let before = reached;
        let is_shortest = forest.work < shortest_until;
        for turn in 0..backward.len() {
            let index = if is_downward {
                turn
            } else {
                backward.len() - 1 - turn
            };
            let from = if is_shortest { before } else { reached };
            let more = forest.image(backward[index], from, inside)?;
            reached = forest.union(reached, more)?;
            if !is_shortest {
                layers.push(reached);
            }
        }
        if reached == before {
            break;
        }
        layers.push(reached);
        is_downward = !is_downward;
    }
    Ok(layers)
}

/// Takes the first event that leads into an earlier layer, until the first layer is reached.
fn descend(
    forest: &Forest,
    forward: &[(Event, Relation)],
    layers: &[Node],
    start: Vec<StateId>,
) -> Step<Path> {
    let rank = |tuple: &[StateId]| {
        layers.partition_point(|&layer| !forest.contains(layer, |level| tuple[level]))
    };
    let mut tuple = start.clone();
    let mut string = Vec::new();
    loop {
        let own_rank = rank(&tuple);
        if own_rank == 0 {
            return Ok(Path {
                start,
                string,
                end: tuple,
            });
        }
        let closer = forward.iter().find_map(|(event, relation)| {
            let mut nexts = forest.successors(*relation, &tuple).into_iter();
            Some((*event, nexts.find(|next| rank(next) < own_rank)?))
        });
        let (event, next) = closer.ok_or(Halt::Work)?;
        string.push(event);
        tuple = next;
    }
}
