//! The strict supervisor of a game that is not listed.
//!
//! The ranks stay diagrams, and only the tuples that the strategy comes to get a number. It works
//! towards one goal at a time, so those are few even where the plant has very many.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::arena::Arena;
use super::game::{self, Game, Strata, Stride};
use super::ground::{Ground, Rests};
use crate::automata::{
    Acceptance, Automaton, Edge, Event, Graph, Layout, Numbering, Part, StateId, StateNames,
    StateSet, StepSet, TupleKind, Tuples, state_set,
};
use crate::extended::Frame;
use crate::symbolic::forest::{Node, Step};
use crate::symbolic::space::Space;
use crate::symbolic::system::System;
use crate::synthesis::board::Board;
use crate::synthesis::solution::{Rank, SetId, Solution};
use crate::synthesis::strict::{self, ClosedLoop};

/// Up to this many winning tuples, the strategy is tried from each of them, as in a listed game.
const PROBED_TUPLES: usize = 20_000;

pub struct StrictLoop {
    pub supervisor: Part,
    /// The safe plant as far as the supervisor lets it go. Its other steps lead to one more state.
    pub plant: Part,
    pub inside: StateSet,
    /// For each state, the liveness spec that it works towards there, if it is one.
    pub pursued: Vec<Option<u32>>,
}

struct LazyBoard<'g, 'a> {
    ground: RefCell<&'g mut Ground<'a>>,
    game: Game,
    winning: Node,
    tuples: RefCell<Numbering<Vec<StateId>>>,
}

impl Board for LazyBoard<'_, '_> {
    type Ranks = Strata;

    fn edges(&self, state: StateId) -> Cow<'_, [Edge]> {
        let ground = self.ground.borrow();
        let source = self.tuple(state);
        let mut edges = Vec::new();
        for position in 0..=ground.rest() {
            for target in ground.successors(position, &source, self.winning) {
                edges.push(Edge {
                    event: ground.event(position),
                    target: self.tuples.borrow_mut().number(target),
                });
            }
        }
        edges.into()
    }

    fn meets(&self, set: SetId, source: StateId, event: Event) -> bool {
        let ground = self.ground.borrow();
        let set = &self.game.sets[set];
        set.events[ground.space.position(event)] || ground.holds(set.states, &self.tuple(source))
    }

    fn is_spontaneous(&self, event: Event) -> bool {
        let ground = self.ground.borrow();
        ground.spontaneous[ground.space.position(event)]
    }

    fn assumptions(&self) -> Vec<SetId> {
        self.game.assumptions[..self.ground.borrow().stated_assumptions().len()].to_vec()
    }

    fn solve(&self, extra: &[SetId]) -> Step<Solution<Strata>> {
        self.game
            .solve(&mut self.ground.borrow_mut(), self.winning, extra)
    }

    fn rank(&self, strata: &Strata, state: StateId) -> Option<Rank> {
        game::rank(&self.ground.borrow(), strata, &self.tuple(state))
    }

    fn winning_states(&self) -> Vec<StateId> {
        let ground = self.ground.borrow();
        let forest = &ground.space.forest;
        if !forest
            .census(self.winning, &[])
            .is_ok_and(|census| census.tuples <= PROBED_TUPLES.into())
        {
            return Vec::new();
        }
        let members = forest.members(self.winning, &(0..forest.levels()).collect_vec());
        members
            .into_iter()
            .map(|tuple| self.tuples.borrow_mut().number(tuple))
            .collect()
    }
}

impl LazyBoard<'_, '_> {
    fn tuple(&self, state: StateId) -> Vec<StateId> {
        self.tuples
            .borrow()
            .get(state as usize)
            .cloned()
            .unwrap_or_default()
    }

    /// The plant's acceptance, on states that stand for these tuples.
    fn assumed(&self, tuples: &[Vec<StateId>]) -> Acceptance {
        let ground = self.ground.borrow();
        let events =
            |set: &FixedBitSet| set.ones().map(|position| ground.event(position)).collect();
        let sets = ground.stated_assumptions().iter().map(|set| StepSet {
            states: state_set(tuples.len(), |state| {
                ground.holds(set.states, &tuples[state as usize])
            }),
            events: events(&set.events),
        });
        Acceptance {
            buchi: sets.collect(),
            rabin: Vec::new(),
            spontaneous: events(&ground.spontaneous),
        }
    }

    fn tuples_of(&self, closed: &ClosedLoop) -> Vec<Vec<StateId>> {
        closed
            .nodes
            .iter()
            .map(|node| self.tuple(node.state))
            .collect()
    }
}

impl Arena<'_> {
    /// Assumes that the arena is won and deterministic. `floor` generates the prefixes of the
    /// minimum, and `safe` is the plant under its safety supervisor.
    pub fn strict(
        &mut self,
        safe: &System,
        floor: Option<&Automaton>,
        patience: u32,
    ) -> Step<StrictLoop> {
        let ground = &mut self.ground;
        let budget = ground.space.forest.budget;
        ground.keep_to(self.whole, Rests::Chosen)?;
        let first = ground
            .space
            .forest
            .meet(ground.behaviour.initial, self.supremal)?;
        let board = LazyBoard {
            game: Game::new(ground, &self.demanded, Stride::Ranked)?,
            winning: self.winning,
            tuples: Numbering::starting_with(
                ground.space.forest.first_member(first).unwrap_or_default(),
            )
            .into(),
            ground: ground.into(),
        };
        let assumed = |closed: &ClosedLoop| board.assumed(&board.tuples_of(closed));
        let closed = strict::closed_loop(&board, floor, patience, assumed, budget)?;
        let tuples = board.tuples_of(&closed);
        let acceptance = board.assumed(&tuples);
        let owners = self
            .specs
            .iter()
            .zip(0..)
            .flat_map(|(spec, place)| spec.buchi.iter().map(move |_| place));
        let owners: Vec<(SetId, u32)> = board.game.goals.iter().copied().zip(owners).collect();
        let owner =
            |goal: &Option<SetId>| Some(owners.iter().find(|(set, _)| Some(*set) == *goal)?.1);
        let ground = &mut self.ground;
        let supervisor = Automaton {
            marked: state_set(tuples.len(), |state| {
                ground.holds(ground.behaviour.marked, &tuples[state as usize])
            }),
            acceptance,
            names: names(&ground.space, safe, &tuples),
            ..Automaton::plain(ground.space.events.clone(), closed.graph)
        };
        Ok(StrictLoop {
            plant: plant_along(ground, safe, &supervisor, &tuples)?,
            supervisor: Part::new(supervisor),
            inside: state_set(tuples.len(), |node| {
                closed.nodes[node as usize].floor.is_some()
            }),
            pursued: closed.goals.iter().map(owner).collect(),
        })
    }
}

/// Each state is named by its tuple of the safe plant.
fn names(space: &Space, safe: &System, tuples: &[Vec<StateId>]) -> StateNames {
    let parts = Frame::without_reads(&safe.members).parts;
    let layout = Layout::new(parts.iter().map(|part| part.len()));
    let packed = |tuple: &Vec<StateId>| {
        layout.pack(parts.iter().map(|part| tuple[space.level_of(part.id())]))
    };
    let words = tuples.iter().flat_map(packed).collect();
    let base = StateNames::Tuples(Arc::new(Tuples {
        parts,
        layout,
        words,
        kind: TupleKind::Coupled,
    }));
    StateNames::Derived {
        base: Box::new(base),
        origin: (0..tuples.len() as StateId).collect(),
        copies: true,
    }
}

fn plant_along(
    ground: &mut Ground,
    safe: &System,
    supervisor: &Automaton,
    tuples: &[Vec<StateId>],
) -> Step<Part> {
    let behaviour = ground.space.behaviour(safe)?;
    let beyond = tuples.len() as StateId;
    let mut graph = Graph::default();
    for (state, tuple) in supervisor.graph.states().zip(tuples) {
        for (&event, &relation) in supervisor.alphabet.iter().zip(&behaviour.relations) {
            let is_safe = || {
                ground
                    .space
                    .forest
                    .successors(relation, tuple)
                    .iter()
                    .any(|next| ground.holds(behaviour.region, next))
            };
            match supervisor.graph.step(state, event) {
                Some(target) => graph.push(event, target),
                None if is_safe() => graph.push(event, beyond),
                None => {}
            }
        }
        graph.end_state();
    }
    graph.end_state();
    Ok(Part::new(Automaton::plain(
        supervisor.alphabet.clone(),
        graph,
    )))
}
