//! A set of steps, as the targets of the liveness game.
//!
//! The steps are cut into a few classes by their source and their event, one more cut for each goal
//! that is being pursued. Within a class, whether a step is a target depends only on where it leads.

use super::ground::{Events, Ground, Milestone, without};
use crate::symbolic::forest::{EMPTY, FULL, Node, Step};

#[derive(Clone)]
struct Class {
    sources: Node,
    events: Events,
    into: Node,
}

/// The classes do not overlap, and cover all steps.
#[derive(Clone)]
pub struct Targets(Vec<Class>);

impl Targets {
    pub fn none(ground: &Ground) -> Self {
        Self(vec![Class {
            sources: FULL,
            events: ground.all_events(),
            into: EMPTY,
        }])
    }

    /// With all steps into `set`.
    pub fn with_steps_into(&self, ground: &mut Ground, set: Node) -> Step<Self> {
        let mut more = self.clone();
        for class in &mut more.0 {
            class.into = ground.forest().union(class.into, set)?;
        }
        Ok(more)
    }

    /// With the steps into `meeting` that meet the milestone, and those into `avoiding` that do not.
    pub fn split(
        &self,
        ground: &mut Ground,
        milestone: &Milestone,
        meeting: Node,
        avoiding: Node,
    ) -> Step<Self> {
        let forest = ground.forest();
        let mut classes = Vec::new();
        for class in &self.0 {
            let into = forest.union(class.into, meeting)?;
            let others = without(&class.events, &milestone.events);
            classes.extend([
                Class {
                    sources: class.sources,
                    events: &class.events & &milestone.events,
                    into,
                },
                Class {
                    sources: forest.meet(class.sources, milestone.states)?,
                    events: others.clone(),
                    into,
                },
                Class {
                    sources: forest.minus(class.sources, milestone.states)?,
                    events: others,
                    into: forest.union(class.into, avoiding)?,
                },
            ]);
        }
        classes.retain(|class| class.sources != EMPTY && !class.events.is_clear());
        Ok(Self(classes))
    }

    /// The tuples of `among` that have a target on one of `events`.
    pub fn sources(&self, ground: &mut Ground, events: &Events, among: Node) -> Step<Node> {
        let mut sets = Vec::new();
        for class in &self.0 {
            let among = ground.forest().meet(among, class.sources)?;
            sets.push(ground.before(&(&class.events & events), class.into, among)?);
        }
        ground.forest().union_of(sets)
    }

    /// The tuples of `among` that have an uncontrollable step which is no target.
    pub fn leaking(&self, ground: &mut Ground, among: Node) -> Step<Node> {
        let mut sets = Vec::new();
        for class in &self.0 {
            let among = ground.forest().meet(among, class.sources)?;
            let elsewhere = ground.space.forest.minus(ground.region, class.into)?;
            sets.push(ground.before(&(&class.events & &ground.forced), elsewhere, among)?);
        }
        ground.forest().union_of(sets)
    }

    /// `set` without `bad`, and without at least some of the tuples from which uncontrollable steps
    /// that are no targets lead there.
    pub fn drained(&self, ground: &mut Ground, mut set: Node, mut bad: Node) -> Step<Node> {
        for class in &self.0 {
            if !ground.forest().intersects(class.into, set) {
                let sources = ground.forest().meet(set, class.sources)?;
                let inside = ground.forest().union(sources, bad)?;
                bad = ground.back(&(&class.events & &ground.forced), bad, inside)?;
            }
        }
        set = ground.forest().minus(set, bad)?;
        Ok(set)
    }
}
