//! The liveness stage, by the strategy that the problem asks for and the engine that suits it.

use super::Limit;
use crate::synthesis::counted::{self, Outcome};
use std::sync::Arc;

use itertools::Itertools;

use super::engine::{Solved, Solver, unless_too_large};
use super::minimum;
use super::questions::listed;
use super::stages::{ClosedLoop, supervised};
use crate::automata::{Budget, Event, Halt, Part, Run, UnfitCause};
use crate::extended::Member;
use crate::model::{FirstStates, Inside, Live, Problem, Size};
use crate::span::Span;
use crate::symbolic::System;
use crate::symbolic::live::{Arena, Controlled, Held, Restraint, StrictLoop, Task, inside_region};
use crate::synthesis::{self, liveness, with_data};

/// Where counters cannot keep a Rabin condition, the strict strategy gets this much more patience.
const RABIN_PATIENCE: u32 = 3;
/// Looking for a clipped run of the minimum is given up beyond this many states.
const CLIPPING_STATES: usize = 2_000_000;

pub(super) struct LiveStage<'a> {
    pub solver: &'a Solver,
    pub name: &'a str,
    pub span: Span,
    pub problem: &'a Problem,
    pub bare: &'a synthesis::Problem<Member>,
    pub safe: &'a ClosedLoop,
}

pub(super) struct Enlivened {
    pub live: Live,
    pub closed_loop: ClosedLoop,
    /// The events that some live supervisor lets happen.
    pub possible: Vec<Event>,
    /// Has each run of the minimum that the safety supervisor allows.
    allowing: Option<Part>,
}

/// `names` are those of the plant components and the liveness specs.
pub(super) fn task(problem: &synthesis::Problem<Member>, names: Vec<Arc<str>>) -> Task {
    Task {
        plant: problem.plant.clone(),
        safety: problem.safety.clone(),
        liveness: problem.liveness.clone(),
        names,
    }
}

impl LiveStage<'_> {
    /// `None` if there is no solution.
    pub fn solve(&self) -> Solved<Option<Enlivened>> {
        let budget = &self.solver.budget;

        if self.bare.has_rabin_plant() {
            return self.with_rabin_plant();
        }
        if self.is_permissive() {
            return Ok(self.on_sets(budget)?);
        }
        let explicit = |budget: &Budget| match self.on_list(budget) {
            Err(Halt::Unfit(unfit))
                if matches!(unfit.cause, UnfitCause::SeveralStarts | UnfitCause::Choice) =>
            {
                self.on_sets(&self.solver.budget)
            }
            solved => solved,
        };
        let levels = self.bare.plant.len() + self.bare.safety.len();
        Ok(self
            .solver
            .either(levels, explicit, |budget| self.on_sets(budget))?)
    }

    pub(super) fn is_permissive(&self) -> bool {
        self.problem
            .liveness
            .as_ref()
            .is_some_and(|own| own.is_permissive)
    }

    /// By counters on listed states.
    pub(super) fn counted(&self) -> Solved<Option<Enlivened>> {
        let budget = &self.solver.budget;
        let safe = self.solver.list(&self.safe.composition)?;
        let plain = self.plain(&safe, budget)?;
        match counted::solve(
            &plain,
            &safe,
            &self.problem.unobservable,
            self.is_permissive(),
            budget,
        )? {
            Outcome::Unsolvable => Ok(None),
            Outcome::Undecided => Err(Limit::Undecided),
            Outcome::Solved(found) => {
                let mut enlivened = self.of_list(found.live, safe);
                enlivened.live.restraints =
                    Some(found.limits.into_iter().map(Restraint::Counted).collect());
                Ok(Some(enlivened))
            }
        }
    }

    /// Counters give the smaller controllers, but inside a minimum the strict strategy may give up nothing.
    fn with_rabin_plant(&self) -> Solved<Option<Enlivened>> {
        self.solver.list(&self.safe.composition)?;
        if self.bare.minimum.is_empty() || self.is_permissive() {
            match self.counted() {
                Err(Limit::Undecided) => {}
                decided => return decided,
            }
        }
        Ok(self.on_list(&self.solver.budget)?)
    }

    fn on_list(&self, budget: &Budget) -> Result<Option<Enlivened>, Halt> {
        let size = self.safe.composition.known_size().unwrap_or_default();
        budget.admit(usize::try_from(size.states).unwrap_or(usize::MAX), 0, 0)?;
        let safe = listed(&self.safe.composition, budget)?;
        let solved = liveness::solve(&self.plain(&safe, budget)?, &safe, budget)?;
        Ok(solved.ok().map(|solved| self.of_list(solved, safe)))
    }

    /// The problem on plain automata, for products with `safe`.
    fn plain(&self, safe: &Part, budget: &Budget) -> Result<synthesis::Problem, Halt> {
        self.bare
            .plain()
            .map_or_else(|| with_data::over_safe(self.bare, safe, budget), Ok)
    }

    fn of_list(&self, solved: liveness::Live, safe: Part) -> Enlivened {
        let supremal = ClosedLoop::listed(&self.member("supremal"), self.span, solved.supremal);
        let found = StrictLoop {
            supervisor: solved.supervisor,
            plant: safe.clone(),
            inside: solved.inside,
            pursued: solved.pursued,
        };
        self.strict(found, supremal, Some(safe))
    }

    pub(super) fn on_sets(&self, budget: &Budget) -> Result<Option<Enlivened>, Halt> {
        let named = self
            .problem
            .plant
            .iter()
            .chain(self.problem.liveness_specs());
        let task = task(
            self.bare,
            named.map(|one| one.component.name.clone()).collect(),
        );
        let safe = match &self.safe.composition {
            safe if !safe.restrictions().is_empty() => safe.system(),
            _ => self
                .solver
                .safe_region(self.name, self.problem)?
                .map(|safe| safe.system())
                .unwrap_or_default(),
        };
        let Some(mut arena) = Arena::new(&task, &safe, budget)?.filter(Arena::is_won) else {
            return Ok(None);
        };
        let supremal = arena.supremal()?;
        let floor = minimum::floor(self.bare, &safe, budget)?;
        if let Some(floor) = &floor
            && minimum::fault(self.bare, floor, &supremal.system, budget)?.is_some()
        {
            return Ok(None);
        }
        let supremal = self.unlisted(&self.member("supremal"), supremal, &[]);
        let mut patience = self.bare.patience;
        let ambiguity = arena.ambiguity()?;
        let held = match &ambiguity {
            _ if self.is_permissive() => arena.permissive(floor.as_ref(), patience)?,
            Some(_) => arena.steered_at_once(patience)?,
            None => None,
        };
        if let Some(held) = held {
            return self.held(held, supremal, safe, floor, budget).map(Some);
        }
        if let Some(halt) = ambiguity {
            return Err(halt);
        }
        if self.is_permissive() {
            patience = patience.saturating_add(RABIN_PATIENCE);
        }
        let mut found = self.strict(
            arena.strict(&safe, floor.as_deref(), patience)?,
            supremal,
            floor,
        );
        found.live.restraints = self
            .is_permissive()
            .then(|| vec![Restraint::Strict { patience }]);
        Ok(Some(found))
    }

    fn member(&self, word: &str) -> String {
        format!("{}.{word}", self.name)
    }

    fn strict(&self, found: StrictLoop, supremal: ClosedLoop, allowing: Option<Part>) -> Enlivened {
        let liveness = ClosedLoop::listed(
            &self.member("liveness"),
            self.span,
            found.supervisor.clone(),
        );
        Enlivened {
            live: Live {
                liveness: Arc::new(liveness.composition),
                supremal: Arc::new(supremal.composition),
                plant: System::of(&[found.plant]),
                inside: Inside::States(found.inside),
                pursued: found.pursued,
                restraints: None,
                hidden: None,
            },
            closed_loop: ClosedLoop::listed(self.name, self.span, found.supervisor),
            possible: supremal.happening,
            allowing,
        }
    }

    fn held(
        &self,
        held: Held,
        supremal: ClosedLoop,
        safe: System,
        floor: Option<Part>,
        budget: &Budget,
    ) -> Result<Enlivened, Halt> {
        let inside = match &floor {
            Some(floor) => Inside::Region(Arc::new(inside_region(
                &held.closed_loop.system,
                floor,
                budget,
            )?)),
            None => Inside::Nowhere,
        };
        let closed_loop = self.unlisted(self.name, held.closed_loop, &held.restraints);
        let live = Live {
            liveness: Arc::new(
                closed_loop
                    .composition
                    .clone()
                    .called(&self.member("liveness")),
            ),
            supremal: Arc::new(supremal.composition),
            plant: safe,
            inside,
            pursued: Vec::new(),
            restraints: Some(held.restraints),
            hidden: None,
        };
        Ok(Enlivened {
            live,
            closed_loop,
            possible: supremal.happening,
            allowing: floor,
        })
    }

    fn unlisted(&self, name: &str, found: Controlled, restraints: &[Restraint]) -> ClosedLoop {
        let problem = self.problem;
        let listed = itertools::chain!(&problem.plant, &problem.safety, problem.liveness_specs())
            .collect_vec();
        let counters = restraints
            .iter()
            .filter_map(Restraint::counter)
            .map(Member::id)
            .collect_vec();
        let name_of = |member: &Member| match (
            member.as_extended(),
            counters.iter().position(|&id| id == member.id()),
        ) {
            (Some(own), _) => own.location.owner().into(),
            (None, Some(place)) => format!("Pace[{}]", place + 1),
            (None, None) => "Minimum".into(),
        };
        let composition = supervised(name, found.system, &listed, name_of);
        composition.remember_size(Size {
            states: found.states,
            transitions: found.transitions,
        });
        let first_states = self.safe.first_states.clone().map(|first| FirstStates {
            kept: found.first_states,
            ..first
        });
        ClosedLoop {
            composition,
            happening: found.happening,
            first_states,
        }
    }

    /// A run of the minimum that the specs rule out, if a bounded search finds one.
    pub fn clipped_run(&self, found: &Enlivened) -> Result<Option<Run>, Halt> {
        let Some(allowing) = found
            .allowing
            .as_ref()
            .filter(|_| !self.bare.minimum.is_empty())
        else {
            return Ok(None);
        };
        let budget = self.solver.budget.capped(CLIPPING_STATES);
        let plain = with_data::unfolded(self.bare, &budget);
        unless_too_large(plain.and_then(|plain| liveness::clipped_run(&plain, allowing, &budget)))
    }
}
