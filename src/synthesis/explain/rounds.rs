//! The order in which a supervisor has to give states up, and the reason for each.
//!
//! This is the outermost fixpoint of the liveness game, taken in small steps. Each round removes
//! states for one reason, which holds as long as play keeps out of the states removed before. The
//! later a state goes, the better a try it is. A round costs one search of the graph for each goal.

use super::graphs::{filtered, meeting, uncontrollable, within};
use crate::automata::{
    Acceptance, Budget, Event, Graph, Halt, StateId, StateSet, StepSet, cycles, state_set,
};
use crate::synthesis::game::Game;

/// All rounds together may look at this many states and edges.
const EFFORT: usize = 200_000_000;

/// The round of the states that are left at the end.
const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// Uncontrollable events lead to a state of an earlier round.
    Pushed,
    /// No accepted run is left, even if the plant helps.
    Hopeless,
    /// The plant can keep the demanded Büchi set at this place from ever being met.
    Starved { goal: usize },
    /// None of these: only a Rabin condition can defeat a supervisor here.
    Rabin,
}

pub struct Rounds {
    round_of: Vec<u32>,
    losses: Vec<Loss>,
}

impl Rounds {
    /// Removes states until the initial one is gone, or no more can go.
    pub fn new(
        graph: &Graph,
        assumed: &Acceptance,
        demanded: &Acceptance,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut rounds = Self {
            round_of: vec![NEVER; graph.len()],
            losses: Vec::new(),
        };
        let everything = assumed.clone().and(demanded.clone())?;
        let forced = filtered(graph, uncontrollable);
        let cost = (graph.len() + graph.edge_count()) * (1 + everything.buchi.len());

        while rounds.round(0) == NEVER {
            budget.poll()?;
            if rounds.losses.len() * cost > EFFORT {
                return Err(Halt::Work);
            }

            let left = rounds.left_in(NEVER);
            let rest = within(graph, &left);
            let promising = cycles::live_states(&rest, &everything);
            let mut lost = without(&left, &promising);
            let mut loss = Loss::Hopeless;
            for (goal, set) in demanded.buchi.iter().enumerate() {
                if lost.is_clear() {
                    lost = without(&left, &can_force(&rest, set, assumed, budget)?);
                    loss = Loss::Starved { goal };
                }
            }
            if lost.is_clear() {
                break;
            }

            rounds.remove(&lost, loss);
            rounds.remove(&forced.coreachable(&lost), Loss::Pushed);
        }
        Ok(rounds)
    }

    fn remove(&mut self, states: &StateSet, loss: Loss) {
        let round = self.losses.len() as u32;
        for state in states.ones() {
            self.round_of[state] = self.round_of[state].min(round);
        }
        self.losses.push(loss);
    }

    pub fn round(&self, state: StateId) -> u32 {
        self.round_of[state as usize]
    }

    pub fn loss(&self, state: StateId) -> Loss {
        let known = self.losses.get(self.round(state) as usize);
        known.copied().unwrap_or(Loss::Rabin)
    }

    /// The states that are still there when this round begins.
    pub fn left_in(&self, round: u32) -> StateSet {
        state_set(self.round_of.len(), |state| self.round(state) >= round)
    }
}

fn without(states: &StateSet, others: &StateSet) -> StateSet {
    let mut rest = states.clone();
    rest.difference_with(others);
    rest
}

/// The states from which a supervisor can make each fair run meet `goal` once.
fn can_force(
    graph: &Graph,
    goal: &StepSet,
    assumed: &Acceptance,
    budget: &Budget,
) -> Result<StateSet, Halt> {
    // The goal's edges are bent to a new state, in which the game is won.
    let won = graph.len() as StateId;
    let mut bent = Graph::default();
    for state in graph.states() {
        for edge in graph.edges(state) {
            let arrives = goal.holds(state, edge.event);
            bent.push(edge.event, if arrives { won } else { edge.target });
        }
        bent.end_state();
    }
    bent.push(Event::new(0, true), won);
    bent.end_state();

    let mut assumptions = assumed.clone();
    for set in &mut assumptions.buchi {
        set.states.grow_and_insert(won as usize);
    }
    let staying = StepSet::of_states(state_set(bent.len(), |state| state == won));
    Game::new(&bent, &assumptions, &meeting(&[staying]), budget).winning()
}
