//! Questions about languages. Each returns a witness where the answer is no.
//!
//! Two lists of components are compared over the union of their alphabets, each free in the events that it lacks.

use super::{
    Automaton, Budget, Event, Halt, Part, Product, Run, StateId, Stepper, TupleSet, cycles,
};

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
    let (mut refusals, mut state) = (stepper.scratch(), 0);
    while (state as usize) < known.len() {
        stepper.refusals(known.get(state), &mut refusals);
        let differing = refusals.first(|word, left, right| match compare {
            Compare::Equal => left ^ right,
            Compare::Subset => !left & right,
            Compare::Controllable | Compare::Unpreventable => {
                !left & right & stepper.uncontrollable[word]
            }
        });
        if let Some(position) = differing {
            let steps = std::iter::successors(Some((state, stepper.alphabet[position])), |step| {
                parents[step.0 as usize]
            });
            let mut string: Vec<Event> = steps.map(|(_, event)| event).collect();
            string.reverse();
            return Ok(Some(string));
        }
        let usable = |word: usize| {
            if compare == Compare::Unpreventable {
                stepper.uncontrollable[word]
            } else {
                u64::MAX
            }
        };
        let visit = |position| {
            next.copy_from_slice(known.get(state));
            stepper.advance(&mut next, position);
            if known.number(&next) as usize == parents.len() {
                parents.push(Some((state, stepper.alphabet[position])));
            }
        };
        refusals.each(|word, left, right| !(left | right) & usable(word), visit);
        state += 1;
        budget.admit(known.len(), 8 * next.len() + 12, 0)?;
        if state % 4096 == 0 {
            budget.report("states", known.len())?;
        }
    }
    Ok(None)
}

/// A shortest string after which no marked state can be reached.
pub fn blocking_string(automaton: &Automaton) -> Option<Vec<Event>> {
    let good = automaton.graph.coreachable(&automaton.marked);
    Some(
        automaton
            .graph
            .path(
                automaton.initial?,
                |_, _| true,
                |state| !good.contains(state as usize),
            )?
            .0,
    )
}

/// A shortest string that no accepted infinite run continues.
pub fn deadlocking_string(automaton: &Automaton) -> Option<Vec<Event>> {
    let good = cycles::live_states(&automaton.graph, &automaton.acceptance);
    Some(
        automaton
            .graph
            .path(
                automaton.initial?,
                |_, _| true,
                |state| !good.contains(state as usize),
            )?
            .0,
    )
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
    let assumed = both.acceptance(0..system.len())?;
    for part in system.len()..system.len() + spec.len() {
        budget.poll()?;
        if let Some(run) = cycles::find_run(
            &both.graph,
            0,
            &|_, _| true,
            &assumed,
            &both.acceptance(part..part + 1)?,
        ) {
            return Ok(Some(run));
        }
    }
    Ok(None)
}
