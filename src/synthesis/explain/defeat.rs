//! How the plant defeats the best try at a liveness problem.
//!
//! Any loop that breaks a spec shows that something can go wrong, but a supervisor could forbid
//! most of them. So one play is followed in which the supervisor does its best: it allows only
//! what brings the missed goal closer, and enters a state of an earlier round (see `rounds`) only
//! when all hope is gone without. The plant drives the play to ever earlier rounds, until it ends
//! in a loop or in a state without hope.

use super::closed_ways::{ClosedWay, Need, closed_after, closed_ways};
use super::graphs::{Compass, Nearness, filtered, meeting, uncontrollable, within};
use super::rabin_try;
use super::rounds::{Loss, Rounds};
use crate::automata::{Acceptance, Budget, Edge, Event, Graph, Halt, Part, Run, StateId, cycles};
use crate::synthesis::liveness::Arena;
use crate::synthesis::{Problem, safety};
use itertools::Itertools;
use std::cmp::Reverse;

/// Specs are named by their place in `Problem::specs`.
#[derive(Debug)]
pub struct Defeat {
    /// The play, from the initial state. It has a cycle if and only if it ends in `Starves`.
    pub run: Run,
    pub ending: Ending,
    pub gamble: Option<Gamble>,
    pub closed: Vec<ClosedWay>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Ending {
    /// The plant keeps to the cycle, which is fair, and which `spec` does not accept. The events
    /// in `ways_out` would help, and are allowed on the cycle, but never happen.
    Starves { spec: usize, ways_out: Vec<Event> },
    /// No fair run is accepted by `spec` or, if that is `None`, by all liveness specs at once.
    /// Disabling events would leave no fair run, by the `accept` lines of the plant `spoilable`.
    Unmeetable {
        spec: Option<usize>,
        spoilable: Option<usize>,
    },
    /// The plant can go on for ever, but not meet its `accept` lines (those of `plant` alone).
    Unfair { plant: Option<usize> },
    /// The plant cannot go on for ever.
    Stops,
}

/// The first move of the play that a supervisor allows only since it would lose without any such.
#[derive(Debug)]
pub struct Gamble {
    /// Its place in the stem.
    pub at: usize,
    /// The spec that could not be met otherwise; `None` if it is no single one.
    pub spec: Option<usize>,
}

/// Assumes an infinite problem whose initial state is outside the controllability subset, though
/// uncontrollable events alone break no spec.
pub fn defeat(problem: &Problem, budget: &Budget) -> Result<Option<Defeat>, Halt> {
    let Some(safe) = safety::supervisor(problem, budget)?.map(Part::new) else {
        return Ok(None);
    };
    let arena = Arena::new(&safe, &problem.liveness, budget)?;
    let graph = &arena.product.graph;
    if graph.len() == 0 {
        return Ok(None);
    }

    let demand = |index| arena.product.acceptance(index + 1..index + 2);
    let mut play = Play {
        problem,
        graph,
        assumed: &arena.assumed,
        demands: (0..problem.liveness.len()).map(demand).try_collect()?,
        everything: arena.assumed.clone().and(arena.demanded.clone())?,
        rounds: Rounds::new(graph, &arena.assumed, &arena.demanded, budget)?,
        budget,
        state: 0,
        run: Run::default(),
        gamble: None,
        needs: Vec::new(),
    };
    let Some(ending) = play.play_out()? else {
        return Ok(None);
    };
    play.into_defeat(ending).map(Some)
}

struct Play<'a> {
    problem: &'a Problem,
    graph: &'a Graph,
    assumed: &'a Acceptance,
    /// Of each liveness spec.
    demands: Vec<Acceptance>,
    /// The assumptions and the demands. A goal is named by its place among these Büchi sets.
    everything: Acceptance,
    rounds: Rounds,
    budget: &'a Budget,
    /// Where the stem of `run` has led.
    state: StateId,
    run: Run,
    gamble: Option<Gamble>,
    /// The points of the play at which a way out would have helped, the latest first.
    needs: Vec<Need>,
}

impl Play<'_> {
    fn play_out(&mut self) -> Result<Option<Ending>, Halt> {
        loop {
            self.budget.poll()?;
            let round = self.rounds.round(self.state);
            let rest = within(self.graph, &self.rounds.left_in(round));
            let way_on = match self.rounds.loss(self.state) {
                Loss::Pushed => self.push(round),
                Loss::Hopeless if round > 0 => self.take_a_risk(&rest)?,
                Loss::Hopeless => return self.give_up().map(Some),
                Loss::Starved { goal } => return Ok(self.starve(&rest, goal)),
                Loss::Rabin => return self.spoil_rabin(&rest),
            };
            let Some((string, state)) = way_on else {
                return Ok(None);
            };
            self.run.stem.extend(string);
            self.state = state;
        }
    }

    fn push(&self, round: u32) -> Option<(Vec<Event>, StateId)> {
        let is_worse = |state| self.rounds.round(state) < round;
        self.graph.path(self.state, uncontrollable, is_worse)
    }

    /// The way out of `rest`, where there is no hope, that comes nearest to the missed goal.
    fn take_a_risk(&mut self, rest: &Graph) -> Result<Option<(Vec<Event>, StateId)>, Halt> {
        let goal = self.missed_goal(rest);
        let promising = cycles::live_states(self.graph, &self.everything);
        let set = goal.map(|goal| &self.everything.buchi[goal]);
        let nearness = Nearness::new(self.graph, set, &promising);

        let round = self.rounds.round(self.state);
        let mut exits = Vec::new();
        for source in rest.reachable(self.state, |_, _| true) {
            for &edge in self.graph.edges(source) {
                if self.rounds.round(edge.target) < round && nearness.of(source, edge).is_some() {
                    exits.push((source, edge));
                }
            }
        }
        let best = exits.into_iter().min_by_key(|&(source, edge)| {
            let lasts_until = self.rounds.round(edge.target);
            (nearness.of(source, edge), Reverse(lasts_until))
        });
        let Some((source, exit)) = best else {
            return Ok(None);
        };
        let Some((mut way, _)) = rest.path(self.state, |_, _| true, |state| state == source) else {
            return Ok(None);
        };

        if self.gamble.is_none() {
            let can_go_on = self.has_run(rest, self.assumed);
            self.gamble = Some(Gamble {
                at: self.run.stem.len() + way.len(),
                spec: self.unmeetable_spec(rest)?.filter(|_| can_go_on),
            });
            self.note_need(goal);
        }
        way.push(exit.event);
        Ok(Some((way, exit.target)))
    }

    /// The ending in a state from which not even the plant's help leads to an accepted run.
    fn give_up(&mut self) -> Result<Ending, Halt> {
        self.note_need(self.missed_goal(self.graph));
        if !self.has_run(self.graph, &Acceptance::default()) {
            return Ok(Ending::Stops);
        }
        if !self.has_run(self.graph, self.assumed) {
            let plant = self.unfair_plant(self.graph);
            return Ok(Ending::Unfair { plant });
        }

        let left_alone = filtered(self.graph, uncontrollable);
        let runs_alone = self.has_run(&left_alone, &Acceptance::default());
        Ok(Ending::Unmeetable {
            spec: self.unmeetable_spec(self.graph)?,
            spoilable: self.unfair_plant(&left_alone).filter(|_| runs_alone),
        })
    }

    /// A fair run that never meets the demanded Büchi set at this place, though the supervisor
    /// allows only the shortest ways to it.
    fn starve(&mut self, rest: &Graph, demanded: usize) -> Option<Ending> {
        let goal = self.assumed.buchi.len() + demanded;
        let set = self.everything.buchi[goal].clone();
        let compass = Compass::new(rest, &set);
        let round = self.rounds.round(self.state);

        let stays = |source, edge: Edge| {
            self.rounds.round(edge.target) == round && !compass.arrives(source, edge)
        };
        let by_itself = |source, edge| stays(source, edge) && uncontrollable(source, edge);
        let under_best_try = |source, edge| {
            let is_chosen = compass.advances(source, edge) || edge.event == Event::REST;
            by_itself(source, edge) || (stays(source, edge) && is_chosen)
        };
        let rejected = meeting(std::slice::from_ref(&set));
        let find = |allowed: &dyn Fn(StateId, Edge) -> bool| {
            cycles::find_run(rest, self.state, allowed, self.assumed, &rejected)
        };
        let without_rest =
            |source, edge: Edge| edge.event != Event::REST && under_best_try(source, edge);
        let run = find(&by_itself)
            .or_else(|| find(&without_rest))
            .or_else(|| find(&under_best_try))?;

        let ways_out = passed_over(rest, self.state, &run, |source, edge| {
            compass.advances(source, edge)
        });
        let spec = owner(&self.problem.liveness, demanded)? + self.problem.safety.len();
        self.end_with(run, Some(goal));
        Some(Ending::Starves { spec, ways_out })
    }

    fn spoil_rabin(&mut self, rest: &Graph) -> Result<Option<Ending>, Halt> {
        let looped = rabin_try::closed_loop(rest, self.state, &self.everything, self.budget)?;
        let origin = |state: StateId| looped.origin[state as usize];
        let lifted = |acceptance: &Acceptance| acceptance.pulled_back(looped.graph.len(), origin);
        let assumed = lifted(self.assumed);

        let ways: [&dyn Fn(StateId, Edge) -> bool; 2] = [&uncontrollable, &|_, _| true];
        for (allowed, index) in itertools::iproduct!(ways, 0..self.demands.len()) {
            let rejected = lifted(&self.demands[index]);
            if let Some(run) = cycles::find_run(&looped.graph, 0, allowed, &assumed, &rejected) {
                let ways_out = passed_over(&looped.graph, 0, &run, |_, edge| {
                    edge.event.is_controllable()
                });
                let spec = self.problem.safety.len() + index;
                self.end_with(run, None);
                return Ok(Some(Ending::Starves { spec, ways_out }));
            }
        }
        Ok(None)
    }

    fn end_with(&mut self, run: Run, goal: Option<usize>) {
        self.run.stem.extend(run.stem);
        self.run.cycle = run.cycle;
        self.note_need(goal);
    }

    fn note_need(&mut self, goal: Option<usize>) {
        let string = self.run.clone().without_rests().stem;
        // The assumption that spontaneous events bring is no set of the plant.
        let stated = self
            .problem
            .plant
            .iter()
            .map(|part| part.acceptance.buchi.len())
            .sum();
        let implied = self.assumed.buchi.len() - stated;
        let goal = goal.and_then(|goal| match goal {
            _ if goal < stated => Some(goal),
            _ => goal.checked_sub(implied).filter(|&goal| goal >= stated),
        });
        self.needs.insert(0, Need { string, goal });
    }

    fn into_defeat(mut self, ending: Ending) -> Result<Defeat, Halt> {
        // A spec may also have closed a way round the whole play.
        let goal = self.needs.last().and_then(|need| need.goal);
        let string = Vec::new();
        self.needs.push(Need { string, goal });
        let mut closed = closed_ways(self.problem, self.graph, &self.needs, self.budget)?;

        if ending == Ending::Stops && closed.is_empty() {
            let has_stopped = |state| self.graph.edges(state).is_empty();
            if let Some((string, _)) = self.graph.path(self.state, |_, _| true, has_stopped) {
                self.run.stem.extend(string);
            }
            closed = closed_after(self.problem, &self.run.stem, self.budget)?;
        }
        Ok(Defeat {
            run: self.run,
            ending,
            gamble: self.gamble,
            closed,
        })
    }

    /// Whether `graph` has an accepted run from the current state.
    fn has_run(&self, graph: &Graph, accepted: &Acceptance) -> bool {
        cycles::live_states(graph, accepted).contains(self.state as usize)
    }

    /// A goal that no run of `graph` meets again and again; a demanded one if there is a choice.
    fn missed_goal(&self, graph: &Graph) -> Option<usize> {
        let goals = &self.everything.buchi;
        let is_missed = |&goal: &usize| !self.has_run(graph, &meeting(&goals[goal..=goal]));
        (0..goals.len()).rev().find(is_missed)
    }

    /// A spec that accepts no fair run of `graph`.
    fn unmeetable_spec(&self, graph: &Graph) -> Result<Option<usize>, Halt> {
        for (index, demand) in self.demands.iter().enumerate() {
            if !self.has_run(graph, &self.assumed.clone().and(demand.clone())?) {
                return Ok(Some(self.problem.safety.len() + index));
            }
        }
        Ok(None)
    }

    /// A plant component with an `accept` line that no run of `graph` meets.
    fn unfair_plant(&self, graph: &Graph) -> Option<usize> {
        let is_missed = |set| !self.has_run(graph, &meeting(std::slice::from_ref(set)));
        let missed = self.assumed.buchi.iter().position(is_missed)?;
        owner(&self.problem.plant, missed)
    }
}

/// The part that has the Büchi set at this place among the sets of all `parts`.
fn owner(parts: &[Part], set: usize) -> Option<usize> {
    let mut sets = 0;
    parts.iter().position(|part| {
        sets += part.acceptance.buchi.len();
        set < sets
    })
}

/// The events of `helpful` edges that leave states of the run's cycle, but are not part of it.
fn passed_over(
    graph: &Graph,
    start: StateId,
    run: &Run,
    helpful: impl Fn(StateId, Edge) -> bool,
) -> Vec<Event> {
    let mut events = Vec::new();
    let mut state = start;
    for (at, &event) in run.stem.iter().chain(&run.cycle).enumerate() {
        for &edge in graph.edges(state) {
            if at >= run.stem.len()
                && helpful(state, edge)
                && edge.event != Event::REST
                && !run.cycle.contains(&edge.event)
            {
                events.push(edge.event);
            }
        }
        state = graph.step(state, event).unwrap_or(state);
    }
    events.into_iter().unique().collect()
}
