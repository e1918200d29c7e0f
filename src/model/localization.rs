//! The result of `localize`: agents and their controllers.

use super::component::alphabet;
use crate::automata::Automaton;
use crate::automata::Graph;
use std::sync::Arc;

use indexmap::IndexMap;

use super::component::Component;
use super::composition::Composition;
use super::controller::{Conditions, Controller};
use super::identity::Identity;
use super::operand::Operand;
use super::supervisor::Supervisor;
use crate::automata::Event;
use crate::extended::{Extended, Rule, Term};
use crate::names::UniqueNames;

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

        // A formula may hear every event, and is no machine. So it owns only what is left.
        by_owner.sort_by_cached_key(|_, own| own.iter().all(|one| one.verdicts().is_some()));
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
    /// Whether conditions were asked for, or some controller had to be one.
    pub has_conditions: bool,
    pub agents: Agents,
    pub controllers: Vec<Arc<Controller>>,
    /// What conditions read beside the plant. They never block.
    pub observers: Vec<Component>,
    /// Which first states the controllers may start in.
    pub initial: Term,
}

impl Localization {
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.controllers
            .iter()
            .cloned()
            .map(Operand::Controller)
            .chain(self.start().map(Operand::from))
    }

    pub fn is_observable(&self, event: Event) -> bool {
        self.supervisor
            .as_ref()
            .is_none_or(|supervisor| !supervisor.hidden.has(event))
    }

    /// The plant as a program can follow it: beliefs stand in for all that moves unseen.
    pub fn observed_plant(&self) -> Vec<Component> {
        let Some(supervisor) = self
            .supervisor
            .as_ref()
            .filter(|one| !one.hidden.events.is_empty())
        else {
            return self.plant.clone();
        };
        let hidden = &supervisor.hidden;
        let known = |one: &Component| Component {
            member: one
                .member
                .with_rules_about(|slot| !hidden.conceals(slot.id())),
            ..one.clone()
        };
        let seen = self
            .plant
            .iter()
            .filter(|one| !hidden.conceals(one.member.id()));
        let mut observed: Vec<Component> = seen.map(known).chain(supervisor.beliefs()).collect();
        // What needs no belief blocks nothing, but its events are still the plant's.
        let followed = alphabet(&observed);
        let mut others = alphabet(&self.plant);
        others.retain(|event| followed.binary_search(event).is_err());
        let free = Automaton::plain(
            others.clone(),
            Graph::from_edges(1, others.iter().map(|&event| (0, event, 0)).collect()),
        );
        observed.push(Component::new("", supervisor.span, free));
        observed
    }

    /// The condition on the first state, as a factor of products.
    fn start(&self) -> Option<Composition> {
        let span = self.plant.first().filter(|_| !self.initial.is_true())?.span;
        let name = format!("{}.initial", self.name);
        let initial_when = vec![Rule {
            condition: self.initial.clone(),
            span: None,
        }];
        let own = Component::new(
            &name,
            span,
            Extended {
                initial_when,
                ..Extended::of_needs(&name, [])
            },
        );
        Some(Composition::of([&[own], &self.observers[..]].concat()).called(&name))
    }

    /// The plant components and observers that conditions read, but for those of their own agent.
    pub fn read(&self, controller: &Controller) -> Vec<&Component> {
        let slots = Term::reads(
            controller
                .conditions()
                .into_iter()
                .flat_map(Conditions::terms),
        );
        let is_foreign = |one: &&Component| {
            one.owner.name != controller.agent && slots.iter().any(|slot| one.member.owns(slot))
        };
        self.plant
            .iter()
            .chain(&self.observers)
            .filter(is_foreign)
            .collect()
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
