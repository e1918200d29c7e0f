//! The closed loop of the strict strategy.
//!
//! It has the two modes of Thistle and Wonham's supervisor (*Supervision of infinite behavior of
//! discrete-event systems*, 1994). While the string is a prefix of the minimum, it enables every move
//! that does not lose. After that it follows the winning strategy, and allows as many other moves as
//! its patience has room for. The loop is listed breadth first, at a constant cost for each edge.

use super::board::Board;
use super::solution::SetId;
use super::strategy::{Effect, Memory, Strategy};
use crate::automata::{
    Acceptance, Automaton, Budget, Edge, Event, Graph, Halt, Numbering, StateId, cycles, rests,
};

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

/// A closed loop, and what each of its states stands for.
pub struct ClosedLoop {
    pub graph: Graph,
    pub nodes: Vec<Node>,
    /// For each state, the goal that is being pursued there.
    pub goals: Vec<Option<SetId>>,
}

/// The strict supervisor. `floor` generates the prefixes of the minimum, and `assumed` gives the
/// plant's acceptance on a loop.
pub fn closed_loop(
    board: &impl Board,
    floor: Option<&Automaton>,
    patience: u32,
    assumed: impl Fn(&ClosedLoop) -> Acceptance,
    budget: &Budget,
) -> Result<ClosedLoop, Halt> {
    let close = |strategy| {
        Strict {
            strategy,
            floor,
            patience,
        }
        .close_loop(budget)
    };
    let compact = close(Strategy::compact(board, budget)?)?;
    // Patience can take a rest away, or lead to states that were too many to try.
    if patience == 0 || is_deadlock_free(&compact.graph, assumed(&compact)) {
        return Ok(compact);
    }
    close(Strategy::pursuing(board, &board.assumptions())?)
}

fn is_deadlock_free(graph: &Graph, mut assumed: Acceptance) -> bool {
    let resting = rests::with_rests(graph, &mut assumed, |_| true);
    cycles::live_states(resting.as_ref().unwrap_or(graph), &assumed).is_full()
}

struct Strict<'a, B: Board> {
    strategy: Strategy<'a, B>,
    floor: Option<&'a Automaton>,
    patience: u32,
}

impl<B: Board> Strict<'_, B> {
    fn close_loop(&self, budget: &Budget) -> Result<ClosedLoop, Halt> {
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
            for &edge in self.strategy.board.edges(node.state).iter() {
                if edge.event != Event::REST
                    && let Some(next) = self.follow(node, edge)
                {
                    graph.push(edge.event, nodes.number(next));
                }
            }
            graph.end_state();
            budget.admit(nodes.len(), 2 * size_of::<Node>(), graph.edge_count())?;
        }
        let goals = nodes
            .iter()
            .map(|node| self.strategy.goal(node.memory))
            .collect();
        Ok(ClosedLoop {
            graph,
            goals,
            nodes: nodes.into_vec(),
        })
    }

    /// Where the edge leads, if it is enabled.
    fn follow(&self, node: Node, edge: Edge) -> Option<Node> {
        let step = self.strategy.follow(node.memory, node.state, edge)?;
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
