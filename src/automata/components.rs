//! Strongly connected components, by Tarjan's depth-first search (1972) with a stack of its own in
//! place of recursion. A search costs time linear in the states that it is given and their edges.

use super::{Edge, Graph, StateId};

/// Finds strongly connected components inside subsets of one graph, at the cost of the subset.
pub struct Components<'a> {
    graph: &'a Graph,
    /// `OUTSIDE` between searches; else `UNSEEN`, or the state's place on `stack`.
    place: Vec<u32>,
    /// The states whose component is not yet complete.
    stack: Vec<StateId>,
    frames: Vec<Frame>,
}

const OUTSIDE: u32 = u32::MAX;
const UNSEEN: u32 = u32::MAX - 1;

/// A state whose edges are being followed.
struct Frame {
    state: StateId,
    next_edge: usize,
    /// The lowest place on the stack that it is known to reach.
    low: u32,
}

impl<'a> Components<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            place: vec![OUTSIDE; graph.len()],
            stack: Vec::new(),
            frames: Vec::new(),
        }
    }

    /// The components of `states` under `allowed` edges that hold a cycle, each sorted.
    pub fn within(
        &mut self,
        states: &[StateId],
        allowed: impl Fn(StateId, Edge) -> bool,
    ) -> Vec<Vec<StateId>> {
        for &state in states {
            self.place[state as usize] = UNSEEN;
        }
        let mut found = Vec::new();
        for &root in states {
            if self.place[root as usize] == UNSEEN {
                self.enter(root);
            }
            while let Some(frame) = self.frames.last_mut() {
                let Some(&edge) = self.graph.edges(frame.state).get(frame.next_edge) else {
                    found.extend(self.leave(&allowed));
                    continue;
                };
                frame.next_edge += 1;
                match self.place[edge.target as usize] {
                    OUTSIDE => {}
                    _ if !allowed(frame.state, edge) => {}
                    UNSEEN => self.enter(edge.target),
                    place => frame.low = frame.low.min(place),
                }
            }
        }
        found
    }

    fn enter(&mut self, state: StateId) {
        let place = self.stack.len() as u32;
        self.place[state as usize] = place;
        self.stack.push(state);
        self.frames.push(Frame {
            state,
            next_edge: 0,
            low: place,
        });
    }

    /// Ends the last frame. Gives the component that this completes, if it holds a cycle.
    fn leave(&mut self, allowed: impl Fn(StateId, Edge) -> bool) -> Option<Vec<StateId>> {
        let Frame { state, low, .. } = self.frames.pop()?;
        if low != self.place[state as usize] {
            let parent = self.frames.last_mut()?;
            parent.low = parent.low.min(low);
            return None;
        }
        let members = &mut self.stack[low as usize..];
        for &member in members.iter() {
            self.place[member as usize] = OUTSIDE;
        }
        let is_loop = |&edge: &Edge| edge.target == state && allowed(state, edge);
        let has_cycle = members.len() > 1 || self.graph.edges(state).iter().any(is_loop);
        members.sort_unstable();
        let component = has_cycle.then(|| members.to_vec());
        self.stack.truncate(low as usize);
        component
    }
}
