//! The plant under one stage of a supervisor, as the engine that found it gives it.

use crate::model::belief_name;
use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use itertools::Itertools;

use super::engine::Solver;
use crate::automata::{Event, Halt, Part};
use crate::extended::Member;
use crate::model::{
    Component, Composition, FirstStates, Listed, Owner, Problem, Restriction, members,
};
use crate::span::Span;
use crate::symbolic::{self, Guard, System};
use crate::synthesis;

pub(super) struct ClosedLoop {
    pub composition: Composition,
    pub happening: Vec<Event>,
    pub first_states: Option<FirstStates>,
}

impl ClosedLoop {
    pub fn listed(name: &str, span: Span, part: Part) -> Self {
        Self {
            happening: part.graph.events(),
            first_states: None,
            composition: Composition::single(Component::new(name, span, part)),
        }
    }
}

/// A system that belongs to a supervisor. Its first members are those of `listed`, and each further
/// one is called by `name_of`.
pub(super) fn supervised(
    name: &str,
    system: System,
    listed: &[&Listed],
    name_of: impl Fn(&Member) -> String,
) -> Composition {
    let owner = Owner::new(name);
    let component = |(at, member): (usize, Member)| {
        let named = match listed.get(at) {
            Some(one) => one.component.clone(),
            None => Component::new(&name_of(&member), listed[0].span, member.clone()),
        };
        Component {
            owner: owner.clone(),
            role: None,
            open: None,
            member,
            ..named
        }
    };
    let components = system
        .members
        .into_iter()
        .enumerate()
        .map(component)
        .collect();
    let restriction = |guard| Restriction {
        owner: owner.clone(),
        guard,
    };
    Composition::new(
        components,
        system.guards.into_iter().map(restriction).collect(),
    )
    .called(name)
}

/// The problem without its names, as the engines take it. A safety spec's `accept` lines play no part.
pub fn bare_problem(problem: &Problem) -> synthesis::Problem<Member> {
    let members = |listed: &[Listed]| members(&Listed::components(listed));
    let safety = members(&problem.safety);
    synthesis::Problem {
        plant: members(&problem.plant),
        safety: safety.iter().map(Member::without_acceptance).collect(),
        infinite: problem.is_infinite(),
        liveness: members(problem.liveness_specs()),
        minimum: members(problem.minimum()),
        patience: problem
            .liveness
            .as_ref()
            .map_or(0, |liveness| liveness.patience),
    }
}

pub(super) fn safety_task(problem: &synthesis::Problem<Member>) -> symbolic::synthesis::Task {
    symbolic::synthesis::Task {
        plant: problem.plant.clone(),
        safety: problem.safety.clone(),
        is_nonblocking: !problem.infinite,
        like: None,
        hidden: Hidden::default(),
        within: Vec::new(),
    }
}

/// The plant and the safety specs, kept to a region.
pub(super) fn in_region(
    name: &str,
    problem: &Problem,
    hidden: &Hidden,
    region: Guard,
) -> Composition {
    let bare = bare_problem(problem);
    let system = System {
        members: [bare.plant, bare.safety, hidden.observers().collect()].concat(),
        guards: vec![Arc::new(region)],
    };
    let name_of = |member: &Member| {
        let before = hidden
            .observers()
            .take_while(|observer| observer.id() != member.id());
        belief_name(before.count())
    };
    supervised(
        name,
        system,
        &problem.plant.iter().chain(&problem.safety).collect_vec(),
        name_of,
    )
}

impl Solver {
    /// The plant under its safety supervisor, on diagrams whatever the engine.
    pub(super) fn safe_region(
        &self,
        name: &str,
        problem: &Problem,
    ) -> Result<Option<Composition>, Halt> {
        let solution =
            symbolic::synthesis::supervisor(&safety_task(&bare_problem(problem)), &self.budget)?;
        Ok(solution.map(|solution| in_region(name, problem, &Hidden::default(), solution.region)))
    }
}
