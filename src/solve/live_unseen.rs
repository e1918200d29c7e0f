//! The liveness stage where some events are unobservable.
//!
//! Two searches complement each other. One lists the states, and misses little. The other takes the
//! permissive supervisor that sees everything, and gives up all that looks like a step beyond it. That
//! works on diagrams at any size, but what is left need not be live, so it has to be proven again.

use super::engine::{Limit, Solved};
use super::live::{Enlivened, LiveStage};
use super::stages::ClosedLoop;
use crate::automata::Halt;
use crate::model::Component;
use crate::model::Composition;
use crate::model::Listed;
use crate::model::Restriction;
use crate::model::{FirstStates, Live, Size, belief_name};
use crate::symbolic::{self, System, synthesis::Task};
use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

/// Under the strict strategy, a safety supervisor with no more states than this is listed at once.
const FEW_STATES: usize = 300;
/// One with more than this is never listed.
const MANY_STATES: usize = 500_000;
/// With more beliefs than this about a small plant, the listed search gives far smaller controllers.
const FEW_BELIEFS: usize = 1000;

impl LiveStage<'_> {
    /// `known` is what the safety stage is unsure of.
    pub(super) fn solve_unseen(&self, known: &Hidden) -> Solved<Option<Enlivened>> {
        let states = self.solver.size(&self.safe.composition)?.states;
        if !self.is_permissive() && self.is_small()? {
            return self
                .counted()
                .or_else(|limit| after(limit, || self.narrowed(known)));
        }
        self.narrowed(known)
            .or_else(|limit| match states <= MANY_STATES.into() {
                true => after(limit, || self.counted()),
                false => Err(limit),
            })
    }

    fn narrowed(&self, known: &Hidden) -> Solved<Option<Enlivened>> {
        if self.bare.has_rabin_plant() {
            return Err(Limit::Undecided);
        }
        let Some(mut found) = self.seeing()? else {
            return Ok(None);
        };
        let seeing = &found.closed_loop.composition;
        if seeing.restrictions().is_empty() || !self.bare.minimum.is_empty() {
            return Err(Limit::Undecided);
        }
        let (closed_loop, unsure) = self.normal_part(seeing, known)?.ok_or(Limit::Undecided)?;
        if !self.is_live(&closed_loop.composition)? {
            return Err(Limit::Undecided);
        }

        let supremal = Composition::product([&*found.live.supremal, &self.safe.composition])
            .called(&found.live.supremal.title());
        self.solver.size(&supremal)?;
        found.live = Live {
            liveness: Arc::new(
                closed_loop
                    .composition
                    .clone()
                    .called(&found.live.liveness.title()),
            ),
            supremal: Arc::new(supremal),
            plant: self.safe.composition.system(),
            hidden: Some(unsure),
            ..found.live
        };
        found.closed_loop = closed_loop;
        Ok(Some(found))
    }

    /// The permissive supervisor that sees every event.
    fn seeing(&self) -> Solved<Option<Enlivened>> {
        let mut problem = self.problem.clone();
        problem
            .liveness
            .iter_mut()
            .for_each(|liveness| liveness.is_permissive = true);
        let Some(composition) = self.solver.safe_region(self.name, &problem)? else {
            return Ok(None);
        };
        let safe = ClosedLoop {
            composition,
            happening: Vec::new(),
            first_states: self.safe.first_states.clone(),
        };
        Ok(LiveStage {
            problem: &problem,
            safe: &safe,
            ..*self
        }
        .on_sets(&self.solver.budget)?)
    }

    /// The largest part of a closed loop that can be kept without seeing, and what its supervisor is unsure of.
    fn normal_part(
        &self,
        seeing: &Composition,
        known: &Hidden,
    ) -> Solved<Option<(ClosedLoop, Hidden)>> {
        let budget = &self.solver.budget;
        let System {
            mut members,
            guards,
        } = seeing.system();
        let safety = members.split_off(self.bare.plant.len());
        let most = if self.is_small()? {
            FEW_BELIEFS
        } else {
            usize::MAX
        };
        let mut hidden = Hidden::of_all(&members, &safety, &known.events, &budget.capped(most))?;
        // The controllers of this stage are to decide what the safety stage lets through.
        hidden.beliefs.splice(0..0, known.beliefs.iter().cloned());
        members.extend(hidden.observers());
        let task = Task {
            plant: members,
            safety,
            is_nonblocking: false,
            like: guards.first().cloned(),
            hidden: hidden.clone(),
            within: guards,
        };
        let Some(solution) = symbolic::synthesis::supervisor(&task, budget)? else {
            return Ok(None);
        };

        let owner = seeing.components()[0].owner.clone();
        let observer = |(place, member)| Component {
            owner: owner.clone(),
            ..Component::new(&belief_name(place), self.span, member)
        };
        let components = seeing
            .components()
            .iter()
            .cloned()
            .chain(hidden.observers().enumerate().map(observer))
            .collect();
        let region = Restriction {
            owner: owner.clone(),
            guard: Arc::new(solution.region),
        };
        let composition = Composition::new(components, vec![region]).called(self.name);
        let (states, transitions) = solution.size;
        composition.remember_size(Size {
            states,
            transitions,
        });
        let (_, kept) = solution.first_states;
        let first_states = self
            .safe
            .first_states
            .clone()
            .map(|first| FirstStates { kept, ..first });
        Ok(Some((
            ClosedLoop {
                composition,
                happening: solution.happening,
                first_states,
            },
            hidden,
        )))
    }

    fn is_small(&self) -> Solved<bool> {
        Ok(self.solver.size(&self.safe.composition)?.states <= FEW_STATES.into())
    }

    fn is_live(&self, closed_loop: &Composition) -> Solved<bool> {
        let specs = Composition::of(Listed::components(self.problem.liveness_specs()));
        Ok(self.solver.deadlocking_string(closed_loop)?.is_none()
            && self.solver.violation(closed_loop, &specs)?.is_none())
    }
}

/// The answer of the second search, where the first has met `limit`.
fn after<T>(limit: Limit, second: impl FnOnce() -> Solved<T>) -> Solved<T> {
    match limit {
        Limit::Halted(Halt::Cancelled) => Err(limit),
        _ => second().map_err(|later| match (limit, later) {
            (Limit::Undecided, Limit::Halted(Halt::States { .. })) => Limit::Undecided,
            (_, later) => later,
        }),
    }
}
