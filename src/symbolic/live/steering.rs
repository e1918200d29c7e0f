//! Steering towards a goal that has waited too long.
//!
//! The goals take turns, and a counter notes the commands since the turn began. Below its bound,
//! all that is winning is allowed. At the bound, only commands that lead to an earlier layer of the
//! goal's solution are, and those that stay in a waiting layer without meeting its assumption. This
//! keeps every set of Büchi goals that can be kept. It costs one image for each goal, layer and command.

use std::sync::Arc;

use itertools::Itertools;

use super::arena::Arena;
use super::game::{Game, Stratum};
use super::ground::{Accepted, Ground, Rests};
use super::observers::{Goal, turn};
use crate::automata::{Automaton, Part, transform};
use crate::extended::Member;
use crate::symbolic::forest::{EMPTY, FULL, Node, Step};
use crate::symbolic::guard::Rule;
use crate::symbolic::space::{Layout, Space};
use crate::symbolic::system::System;
use crate::synthesis::solution::Layer;

impl Arena<'_> {
    /// The winning region under steering, with the automaton for the turn. While the string is one
    /// of `floor`, nothing is held back.
    pub(super) fn steered(
        &mut self,
        goals: &[Goal],
        floor: Option<&Automaton>,
        bound: u32,
    ) -> Step<(System, Member)> {
        let commands = self
            .ground
            .commands()
            .ones()
            .map(|position| self.ground.event(position))
            .collect_vec();
        let turn = turn("Turn", goals, &commands, bound);
        let mut added: Vec<Part> = turn.slots().map(|slot| slot.part().clone()).collect();
        let mut members = [&self.members[..], &[turn.into()]].concat();
        let turn = members[self.members.len()].clone();
        if let Some(floor) = floor {
            added.push(Part::new(transform::with_sink(floor)));
            members.push(added[2].clone().into());
        }
        let region = self
            .ground
            .space
            .detach(&[self.supremal], |roots| Rule::Region(roots[0]));
        let mut system = System {
            members,
            guards: vec![Arc::new(region)],
        };
        // The turn decides which other levels matter, so it stands above them.
        let mut layout = Layout::of(&[&system]);
        layout.parts = added
            .iter()
            .chain(&*self.ground.space.parts)
            .cloned()
            .collect();
        let budget = self.ground.space.forest.budget;
        let mut space = Space::laid_out(layout, budget, budget.max_work)?;
        let mut free = space.forest.on_level(1, |waited| waited < bound)?;
        if let Some(floor) = floor {
            let inside = space
                .forest
                .on_level(2, |state| (state as usize) < floor.len())?;
            free = space.forest.union(free, inside)?;
        }
        let mut by_goal = Vec::new();
        for helpful in self.helpful_commands(goals)? {
            let mut roots = Vec::new();
            let guard = self.ground.space.detach(&helpful, |found| {
                roots = found.to_vec();
                Rule::Region(FULL)
            });
            let sets = space.adopt(&guard)?;
            by_goal.push(roots.iter().map(|&root| sets[root as usize]).collect_vec());
        }
        let mut allowed = Vec::new();
        for command in 0..commands.len() {
            let helpful = space
                .forest
                .select(0, &by_goal.iter().map(|sets| sets[command]).collect_vec())?;
            allowed.push(space.forest.union(free, helpful)?);
        }
        let rule = |roots: &[Node]| Rule::Events {
            allowed: commands
                .iter()
                .copied()
                .zip(roots.iter().copied())
                .collect(),
            marked: FULL,
        };
        system.guards.push(Arc::new(space.detach(&allowed, rule)));
        let region = space.adopt_region(&system.guards[0])?;
        system.guards[0] = Arc::new(space.detach(&[region], |roots| Rule::Region(roots[0])));
        Ok((system, turn))
    }

    /// For each goal and command, where the command helps. The sets are right within the supremal region.
    fn helpful_commands(&mut self, goals: &[Goal]) -> Step<Vec<Vec<Node>>> {
        let stride = self.quickest_stride();
        let ground = &mut self.ground;
        ground.keep_to(self.supremal, Rests::Chosen)?;
        let demanded = Accepted {
            buchi: goals.iter().map(|goal| goal.milestone.clone()).collect(),
            rabin: Vec::new(),
        };
        let game = Game::new(ground, &demanded, stride)?;
        let mut by_goal = Vec::new();
        for &goal in &game.goals {
            let solution = game.approach(ground, goal)?;
            let mut sets = Vec::new();
            for command in ground.commands().ones() {
                let helpful = match game.sets[goal].events[command] {
                    true => FULL,
                    false => advancing(ground, &game, &solution.ranks, &solution.layers, command)?,
                };
                let helpful = ground.forest().union(helpful, game.sets[goal].states)?;
                let possible = ground.space.forest.preimage(
                    ground.behaviour.relations[command],
                    self.supremal,
                    self.supremal,
                )?;
                sets.push(if possible == EMPTY {
                    FULL
                } else {
                    ground.forest().simplify(helpful, possible)?
                });
            }
            by_goal.push(sets);
        }
        Ok(by_goal)
    }
}

fn advancing<R>(
    ground: &mut Ground,
    game: &Game,
    strata: &[Stratum],
    layers: &[Layer<R>],
    command: usize,
) -> Step<Node> {
    let relation = ground.behaviour.relations[command];
    let forest = ground.forest();
    let mut earlier = EMPTY;
    let mut sets = Vec::new();
    for (stratum, kind) in strata.iter().zip(layers) {
        let layer = forest.minus(stratum.won, earlier)?;
        sets.push(forest.preimage(relation, earlier, layer)?);
        if let Layer::Waiting { assumption } = kind
            && !game.sets[*assumption].events[command]
        {
            let quiet = forest.minus(layer, game.sets[*assumption].states)?;
            sets.push(forest.preimage(relation, layer, quiet)?);
        }
        earlier = stratum.won;
    }
    forest.union_of(sets)
}
