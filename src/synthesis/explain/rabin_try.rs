//! A supervisor's best try at a Rabin condition.
//!
//! It heads for the states where some pair can be kept, and there takes the shortest way to each
//! of the pair's goals in turn, so it wins whenever the plant helps. Its closed loop has a state
//! for each state of the graph and goal.

use super::graphs::{Compass, distances, meeting, within};
use crate::automata::{
    Acceptance, Budget, Edge, Graph, Halt, Numbering, StateId, StateSet, StepSet, cycles, state_set,
};

/// The plant under the best try. Its state 0 stands for the start.
pub struct ClosedLoop {
    pub graph: Graph,
    /// The state of the plant's graph that each state stands for.
    pub origin: Vec<StateId>,
}

/// One way to be accepted: stay in `core`, and meet each of `goals` again and again.
struct Plan {
    core: StateSet,
    goals: Vec<StepSet>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    state: StateId,
    /// The place of the current goal in the state's plan.
    goal: usize,
}

fn plans(graph: &Graph, accepted: &Acceptance, budget: &Budget) -> Result<Vec<Plan>, Halt> {
    let mut plans = Vec::new();
    let mut covered = StateSet::with_capacity(graph.len());
    for pair in accepted.pairs(graph.len()) {
        budget.poll()?;
        let mut goals = accepted.buchi.clone();
        goals.extend(pair.visit.into_iter().map(StepSet::of_states));
        if goals.is_empty() {
            goals.push(StepSet::of_states(state_set(graph.len(), |_| true)));
        }

        let core = cycles::live_states(&within(graph, &pair.within), &meeting(&goals));
        if !core.is_subset(&covered) {
            covered.union_with(&core);
            plans.push(Plan { core, goals });
        }
    }
    Ok(plans)
}

/// Assumes that each state that `start` reaches has an accepted run.
pub fn closed_loop(
    graph: &Graph,
    start: StateId,
    accepted: &Acceptance,
    budget: &Budget,
) -> Result<ClosedLoop, Halt> {
    let plans = plans(graph, accepted, budget)?;
    let plan_of = |state: StateId| {
        let is_in_core = |plan: &Plan| plan.core.contains(state as usize);
        plans.iter().position(is_in_core)
    };
    let to_core = distances(graph, |state, _| plan_of(state).is_some());
    let mut compasses: Vec<Vec<Compass>> = Vec::new();
    for plan in &plans {
        let core = within(graph, &plan.core);
        let compass = |goal| Compass::new(&core, goal);
        compasses.push(plan.goals.iter().map(compass).collect());
    }

    let is_wanted = |node: Node, edge: Edge| match plan_of(node.state) {
        Some(plan) => {
            plans[plan].core.contains(edge.target as usize)
                && compasses[plan][node.goal].advances(node.state, edge)
        }
        None => to_core[edge.target as usize] < to_core[node.state as usize],
    };
    let next_goal = |node: Node, edge: Edge| match plan_of(node.state) {
        Some(plan) if plan_of(edge.target) == Some(plan) => {
            let arrives = compasses[plan][node.goal].arrives(node.state, edge);
            (node.goal + usize::from(arrives)) % plans[plan].goals.len()
        }
        _ => 0,
    };

    let mut looped = Graph::default();
    let mut nodes = Numbering::starting_with(Node {
        state: start,
        goal: 0,
    });
    while let Some(&node) = nodes.get(looped.len()) {
        for &edge in graph.edges(node.state) {
            if !edge.event.is_controllable() || is_wanted(node, edge) {
                let next = Node {
                    state: edge.target,
                    goal: next_goal(node, edge),
                };
                looped.push(edge.event, nodes.number(next));
            }
        }
        looped.end_state();
        budget.admit(nodes.len(), size_of::<Node>(), looped.edge_count())?;
    }
    Ok(ClosedLoop {
        graph: looped,
        origin: nodes.iter().map(|node| node.state).collect(),
    })
}
