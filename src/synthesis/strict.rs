//! The closed loop of the strict strategy.
//!
//! It has the two modes of Thistle and Wonham's supervisor (*Supervision of infinite behavior of
//! discrete-event systems*, 1994). While the string is a prefix of the minimum, it enables every move
//! that does not lose. After that it follows the winning strategy, and allows as many other moves as
//! its patience has room for. The loop is listed breadth first, at a constant cost for each edge.

use super::strategy::{Effect, Memory, Strategy};
use crate::automata::{Automaton, Budget, Graph, Halt, Numbering, StateId};

/// A state of the closed loop.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    /// In the game's graph.
    pub state: StateId,
    memory: Memory,
    /// The state of the minimum, while the string is one of its prefixes.
    pub floor: Option<StateId>,
    /// Patience spent since the last goal.
    detours: u32,
    /// Patience spent for good.
    retreats: u32,
}

pub struct Strict<'a> {
    pub arena: &'a Graph,
    pub strategy: &'a Strategy<'a>,
    /// Generates the prefixes of the minimum.
    pub floor: Option<&'a Automaton>,
    pub patience: u32,
}

impl Strict<'_> {
    /// The closed loop, and what each of its states stands for.
    pub fn close_loop(&self, budget: &Budget) -> Result<(Graph, Vec<Node>), Halt> {
        let mut graph = Graph::default();
        let mut nodes = Numbering::default();
        if let Some(memory) = self.strategy.start(0) {
            nodes.number(Node {
                state: 0,
                memory,
                floor: self.floor.and_then(|floor| floor.initial),
                detours: 0,
                retreats: 0,
            });
        }

        while let Some(&node) = nodes.get(graph.len()) {
            for position in self.arena.positions(node.state) {
                if let Some(next) = self.follow(node, position) {
                    graph.push(self.arena.edge(position).event, nodes.number(next));
                }
            }
            graph.end_state();
            budget.admit(nodes.len(), 2 * size_of::<Node>(), graph.edge_count())?;
        }
        Ok((graph, nodes.into_vec()))
    }

    /// Where the edge at `position` leads, if it is enabled.
    fn follow(&self, node: Node, position: usize) -> Option<Node> {
        let edge = self.arena.edge(position);
        let step = self.strategy.follow(node.memory, node.state, position)?;
        let inside = self.floor.zip(node.floor);
        let mut next = Node {
            state: edge.target,
            memory: step.memory,
            floor: inside.and_then(|(floor, state)| floor.graph.step(state, edge.event)),
            ..node
        };

        let is_counted = edge.event.is_controllable() && node.floor.is_none();
        match step.effect {
            Effect::Goal => next.detours = 0,
            Effect::Detour if is_counted => next.detours += 1,
            Effect::Retreat if is_counted => next.retreats += 1,
            _ => {}
        }
        (next.detours + next.retreats <= self.patience).then_some(next)
    }
}
