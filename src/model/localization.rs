//! The result of `localize`: agents and their controllers.

use super::component::Component;
use super::composition::Composition;
use super::controller::Controller;
use super::identity::Identity;
use super::operand::Operand;
use super::supervisor::Supervisor;
use crate::automata::Event;
use crate::names::UniqueNames;
use indexmap::IndexMap;
use std::sync::Arc;

/// A declared plant. It owns the events that no plant before it has.
#[derive(Debug)]
pub struct Agent {
    pub name: Arc<str>,
    /// Sorted, like `owned`.
    pub events: Vec<Event>,
    pub owned: Vec<Event>,
}

/// The agents of a plant, in its order. No two have the same name.
#[derive(Debug)]
pub struct Agents(IndexMap<Arc<str>, Agent>);

impl Agents {
    pub fn of(plant: &[Component]) -> Self {
        let mut by_owner: IndexMap<Identity, Vec<&Component>> = IndexMap::new();
        for component in plant {
            by_owner
                .entry(component.owner.id)
                .or_default()
                .push(component);
        }

        let mut names = UniqueNames::default();
        let mut taken = foldhash::HashSet::default();
        let mut agents = IndexMap::new();
        for own in by_owner.values() {
            let name: Arc<str> = names.claim(&own[0].owner.name).into();
            let mut events: Vec<Event> =
                own.iter().flat_map(|one| one.alphabet()).copied().collect();
            events.sort_unstable();
            events.dedup();
            let owned = events
                .iter()
                .copied()
                .filter(|&event| taken.insert(event))
                .collect();
            agents.insert(
                name.clone(),
                Agent {
                    name,
                    events,
                    owned,
                },
            );
        }
        Self(agents)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Agent> + Clone {
        self.0.values()
    }
}

/// Controllers that, with the plant, have been proven to equal `closed_loop`. The agent of each is
/// one of `agents`.
#[derive(Debug)]
pub struct Localization {
    pub name: String,
    /// `None` where the supervisor was given as an automaton.
    pub supervisor: Option<Arc<Supervisor>>,
    pub plant: Vec<Component>,
    pub closed_loop: Arc<Composition>,
    pub with_marking: bool,
    pub agents: Agents,
    pub controllers: Vec<Arc<Controller>>,
}

impl Localization {
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.controllers.iter().cloned().map(Operand::Controller)
    }

    pub fn agent_of(&self, controller: &Controller) -> &Agent {
        &self.agents.0[&controller.agent]
    }

    /// The place of a controller's agent among all agents.
    pub fn agent_place(&self, controller: &Controller) -> usize {
        self.agents
            .0
            .get_index_of(&controller.agent)
            .unwrap_or_default()
    }

    pub fn controllers_of(&self, agent: &Agent) -> impl Iterator<Item = &Controller> {
        let all = self.controllers.iter().map(|controller| &**controller);
        all.filter(|controller| controller.agent == agent.name)
    }

    /// The events that a controller has to be told of by other agents.
    pub fn heard(&self, controller: &Controller) -> Vec<Event> {
        let own = &self.agent_of(controller).events;
        let mut events = controller.behaviour().alphabet();
        events.retain(|event| own.binary_search(event).is_err());
        events
    }
}
