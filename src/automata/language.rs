//! Questions about languages. Each returns a witness where the answer is no.
//!
//! Two lists of components are compared over the union of their alphabets, each free in the
//! events that it lacks. Both are deterministic, so a breadth-first search of their product finds a
//! shortest difference, in time linear in the part of the product that comes before it.

use super::graph::string_to;
use super::rests::with_rests;
use super::{
    Automaton, Budget, Event, Halt, Part, Product, Run, StateId, StateSet, Stepper, TupleSet,
    cycles,
};

/// Progress is reported once in this many states.
const REPORT_EVERY: StateId = 4096;

/// Which differences between a left and a right language count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    /// A string of either side that the other lacks.
    Equal,
    /// A string of the left that the right lacks.
    Subset,
    /// A string of the left that the right lacks only for its last event, which is uncontrollable.
    Controllable,
    /// A string of the left that the right lacks, all of whose events are uncontrollable.
    Unpreventable,
}

impl Compare {
    /// The answer where a side has no strings at all, or `None` if both have some.
    pub fn on_empty(self, left_is_empty: bool, right_is_empty: bool) -> Option<Option<Vec<Event>>> {
        let differ = match self {
            Self::Equal => left_is_empty != right_is_empty,
            Self::Subset | Self::Unpreventable => right_is_empty && !left_is_empty,
            Self::Controllable => false,
        };
        (left_is_empty || right_is_empty).then(|| differ.then(Vec::new))
    }

    /// Of the events that the `left` and the `right` refuse, those that show a difference.
    fn differing(self, left: u64, right: u64, uncontrollable: u64) -> u64 {
        match self {
            Self::Equal => left ^ right,
            Self::Subset => !left & right,
            Self::Controllable | Self::Unpreventable => !left & right & uncontrollable,
        }
    }

    /// The events by which the search goes on.
    fn followed(self, left: u64, right: u64, uncontrollable: u64) -> u64 {
        match self {
            Self::Unpreventable => !(left | right) & uncontrollable,
            _ => !(left | right),
        }
    }
}

/// A shortest string that shows the difference.
pub fn difference(
    left: &[Part],
    right: &[Part],
    compare: Compare,
    budget: &Budget,
) -> Result<Option<Vec<Event>>, Halt> {
    let is_empty = |parts: &[Part]| parts.iter().any(|part| part.initial.is_none());
    if let Some(answer) = compare.on_empty(is_empty(left), is_empty(right)) {
        return Ok(answer);
    }
    let stepper = Stepper::new(left, right);
    let mut next = stepper.initial().unwrap_or_default();
    let mut known = TupleSet::new(next.len());
    known.number(&next);
    let mut parents: Vec<Option<(StateId, Event)>> = vec![None];
    let mut refusals = stepper.scratch();
    let forced = &stepper.uncontrollable;
    let mut state = 0;
    while (state as usize) < known.len() {
        stepper.refusals(known.get(state), &mut refusals);
        let differing = |word, left, right| compare.differing(left, right, forced[word]);
        if let Some(position) = refusals.first(differing) {
            let mut string = string_to(state, &parents);
            string.push(stepper.alphabet[position]);
            return Ok(Some(string));
        }
        let followed = |word, left, right| compare.followed(left, right, forced[word]);
        let visit = |position| {
            next.copy_from_slice(known.get(state));
            stepper.advance(&mut next, position);
            if known.number(&next) as usize == parents.len() {
                parents.push(Some((state, stepper.alphabet[position])));
            }
        };
        refusals.each(followed, visit);
        state += 1;
        budget.admit(
            known.len(),
            size_of_val(&next[..]) + size_of_val(&parents[0]),
            0,
        )?;
        if state % REPORT_EVERY == 0 {
            budget.report("states", known.len())?;
        }
    }
    Ok(None)
}

/// A shortest string that leaves `good`.
fn string_out_of(automaton: &Automaton, good: &StateSet) -> Option<Vec<Event>> {
    let is_bad = |state: StateId| !good.contains(state as usize);
    let (string, _) = automaton
        .graph
        .path(automaton.initial?, |_, _| true, is_bad)?;
    Some(string)
}

/// A shortest string after which no marked state can be reached.
pub fn blocking_string(automaton: &Automaton) -> Option<Vec<Event>> {
    let good = automaton.graph.coreachable(&automaton.marked);
    string_out_of(automaton, &good)
}

/// A shortest string that no accepted infinite run continues.
pub fn deadlocking_string(automaton: &Automaton) -> Option<Vec<Event>> {
    let mut accepted = automaton.acceptance.clone();
    let resting = with_rests(&automaton.graph, &mut accepted, |_| true);
    let good = cycles::live_states(resting.as_ref().unwrap_or(&automaton.graph), &accepted);
    string_out_of(automaton, &good)
}

/// A string of `system` that leaves `spec`, or else an accepted run of `system` that `spec` does not accept.
pub fn violation(system: &[Part], spec: &[Part], budget: &Budget) -> Result<Option<Run>, Halt> {
    if let Some(string) = difference(system, spec, Compare::Subset, budget)? {
        return Ok(Some(Run::finite(string)));
    }
    if spec.iter().all(|part| part.acceptance.is_trivial()) {
        return Ok(None);
    }
    let both = Product::of(&[system, spec].concat(), budget)?;
    if both.len() == 0 {
        return Ok(None);
    }
    let mut assumed = both.acceptance(0..system.len())?;
    let resting = with_rests(&both.graph, &mut assumed, |_| true);
    let graph = resting.as_ref().unwrap_or(&both.graph);
    for part in system.len()..system.len() + spec.len() {
        budget.poll()?;
        let demanded = both.acceptance(part..part + 1)?;
        if let Some(run) = cycles::find_run(graph, 0, &|_, _| true, &assumed, &demanded) {
            return Ok(Some(run));
        }
    }
    Ok(None)
}
