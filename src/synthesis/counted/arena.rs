//! The graph in which counters are tried, and what is hopeless or live in a part of it.

use super::counters::{Counter, Starvation};
use super::region::Region;
use super::unfolding::Unfolder;
use crate::automata::language::{self, Compare};
use crate::automata::transform::with_sink;
use crate::automata::{
    Acceptance, Budget, Event, Graph, Halt, Part, Product, StateId, StateSet, cycles, rests,
    state_set,
};
use crate::synthesis::liveness::{self};
use foldhash::HashSet;
use itertools::Itertools;
use std::slice::from_ref;

/// The safe plant with the liveness specs and the minimum.
pub struct Arena<'a> {
    safe: &'a Part,
    /// For each state, that of `safe`. The last state stands for a broken liveness spec.
    origin: Vec<StateId>,
    graph: Graph,
    broken: StateSet,
    pub floor: Option<Part>,
    /// The states that the prefixes of the minimum lead to.
    pub inside: StateSet,
    /// Without the assumption that spontaneous events bring.
    assumed: Acceptance,
    demanded: Acceptance,
    pub starvations: Vec<Starvation>,
    hidden: &'a [Event],
    pub budget: &'a Budget,
}

impl<'a> Arena<'a> {
    pub fn new(
        safe: &'a Part,
        specs: &[Part],
        floor: Option<Part>,
        hidden: &'a [Event],
        budget: &'a Budget,
    ) -> Result<Self, Halt> {
        let follower = floor.as_ref().map(|floor| Part::new(with_sink(floor)));
        let parts = [from_ref(safe), specs, follower.as_slice()].concat();
        let product = Product::of(&parts, budget)?;
        let breach = product.len() as StateId;
        let len = product.len() + 1;
        let listed = |state: StateId| state.min(breach.saturating_sub(1));

        let mut graph = Graph::default();
        for state in product.graph.states() {
            for edge in safe.graph.edges(product.tuples.state(state, 0)) {
                graph.push(
                    edge.event,
                    product.graph.step(state, edge.event).unwrap_or(breach),
                );
            }
            graph.end_state();
        }
        graph.end_state();

        let accepting = |parts| match breach {
            0 => Ok(Acceptance::default()),
            _ => Ok::<_, Halt>(product.acceptance(parts)?.pulled_back(len, listed)),
        };
        let assumed = accepting(0..1)?;
        let each: Vec<Acceptance> = (1..=specs.len())
            .map(|spec| accepting(spec..spec + 1))
            .try_collect()?;
        let mut fair = assumed.clone();
        rests::with_rests(&graph, &mut fair, |_| true);
        let is_inside = |state: StateId, floor: &Part| {
            state < breach && (product.tuples.state(state, parts.len() - 1) as usize) < floor.len()
        };
        Ok(Self {
            origin: product
                .graph
                .states()
                .map(|state| product.tuples.state(state, 0))
                .collect(),
            broken: state_set(len, |state| state == breach),
            inside: state_set(len, |state| {
                floor.as_ref().is_some_and(|floor| is_inside(state, floor))
            }),
            starvations: Starvation::all(&fair, &each, len),
            demanded: accepting(1..1 + specs.len())?,
            safe,
            graph,
            floor,
            assumed,
            hidden,
            budget,
        })
    }

    pub fn is_forced(&self, event: Event) -> bool {
        event != Event::REST
            && (!event.is_controllable() || self.hidden.binary_search(&event).is_ok())
    }

    pub fn automaton(&self, region: &Region) -> Part {
        let origin = region
            .origin
            .iter()
            .map(|&state| self.origin[state as usize])
            .collect();
        Part::new(self.safe.derive(region.graph.clone(), origin, true))
    }

    /// The region with a rest wherever no `busy` event is sure to come, and what is assumed of it.
    pub fn resting(&self, region: &Region, is_busy: impl Fn(Event) -> bool) -> (Graph, Acceptance) {
        let mut assumed = region.lifted(&self.assumed);
        let graph = rests::with_rests(&region.graph, &mut assumed, is_busy);
        (graph.unwrap_or_else(|| region.graph.clone()), assumed)
    }

    /// All that some supervisor might allow.
    pub fn widest(&self) -> Result<Option<Region>, Halt> {
        let origin = self.graph.states().collect_vec();
        let mut found = self.counted(&self.graph, &origin, &[], self.budget)?;
        while let Some(region) = &found {
            let (graph, assumed) = self.resting(region, |event| self.is_forced(event));

            let demanded = region.lifted(&self.demanded);
            let mut lost = liveness::winning(&graph, &assumed, &demanded, self.budget)?;
            lost.toggle_range(..);
            if lost.is_clear() {
                break;
            }
            found = self.pruned(region, lost)?;
        }
        Ok(found)
    }

    /// The largest hopeful part of a graph that keeps within the counters.
    pub fn counted(
        &self,
        graph: &Graph,
        origin: &[StateId],
        counters: &[Counter],
        budget: &Budget,
    ) -> Result<Option<Region>, Halt> {
        let unfolder = Unfolder {
            graph,
            origin,
            hidden: self.hidden,
            forbidden: &self.broken,
            uncounted: &self.inside,
            counters,
        };
        let (region, lost) = unfolder.unfold(budget)?;
        self.pruned(&region, lost)
    }

    fn pruned(&self, region: &Region, lost: StateSet) -> Result<Option<Region>, Halt> {
        let mut left = region.without(&lost, |event| self.is_forced(event));
        while let Some(region) = &left {
            self.budget.poll()?;
            let lost = self.hopeless(region)?;
            if lost.is_clear() {
                break;
            }
            left = region.without(&lost, |event| self.is_forced(event));
        }
        Ok(left)
    }

    /// The states with no good run left, and those in which the plant alone can starve a goal.
    fn hopeless(&self, region: &Region) -> Result<StateSet, Halt> {
        let (graph, assumed) = self.resting(region, |event| self.is_forced(event));
        let demanded = region.lifted(&self.demanded);
        let mut lost = cycles::live_states(&graph, &assumed.and(demanded)?);
        lost.toggle_range(..);

        // A command that is the only way on from some state has to be given wherever it looks the same.
        let only_ways: HashSet<(StateId, Event)> = graph
            .states()
            .filter_map(|state| {
                Some((
                    region.class[state as usize],
                    graph.edges(state).iter().exactly_one().ok()?.event,
                ))
            })
            .collect();
        let is_unavoidable = |state: StateId, event| {
            event == Event::REST
                || self.is_forced(event)
                || only_ways.contains(&(region.class[state as usize], event))
        };
        let (graph, _) = self.resting(region, |_| true);
        for way in &self.starvations {
            let steps = way.steps(&graph, &region.origin, is_unavoidable);
            lost.extend(steps.into_iter().map(|(state, _)| state as usize));
        }
        Ok(lost)
    }

    /// The proof of a solution, by the searches that `satisfies` and `deadlock_free` use.
    pub fn is_live(&self, region: &Region) -> bool {
        let (graph, assumed) = self.resting(region, |_| true);
        let demanded = region.lifted(&self.demanded);
        cycles::live_states(&graph, &assumed).is_full()
            && cycles::find_run(&graph, 0, &|_, _| true, &assumed, &demanded).is_none()
    }

    pub fn keeps_minimum(&self, region: &Region) -> Result<bool, Halt> {
        let Some(floor) = &self.floor else {
            return Ok(true);
        };
        let cut = language::difference(
            from_ref(floor),
            &[self.automaton(region)],
            Compare::Subset,
            self.budget,
        )?;
        Ok(cut.is_none())
    }
}
