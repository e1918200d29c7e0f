//! Nothing here uses the products, fixpoints or cycle searches that it is to check.

use crate::automata::{Acceptance, Event, Part, RabinPair, Run, StateId, StateSet};
use crate::synthesis::Problem;
use std::collections::{BTreeMap, BTreeSet};

pub type Tuple = Vec<StateId>;
pub type Edges = BTreeMap<Tuple, BTreeMap<Event, Tuple>>;
pub type Step = (Tuple, Event, Tuple);

pub fn events(parts: &[Part]) -> BTreeSet<Event> {
    parts
        .iter()
        .flat_map(|part| part.alphabet.clone())
        .collect()
}

pub fn start(parts: &[Part]) -> Tuple {
    parts.iter().map(|part| part.initial.unwrap()).collect()
}

/// The tuple may be longer than `parts`.
pub fn step(parts: &[Part], tuple: &[StateId], event: Event) -> Option<Tuple> {
    parts
        .iter()
        .zip(tuple)
        .map(|(part, &state)| part.follow(state, event))
        .collect()
}

pub fn after(parts: &[Part], string: &[Event]) -> Option<Tuple> {
    string
        .iter()
        .try_fold(start(parts), |tuple, &event| step(parts, &tuple, event))
}

pub fn is_marked(parts: &[Part], tuple: &[StateId]) -> bool {
    parts
        .iter()
        .zip(tuple)
        .all(|(part, &state)| part.is_marked(state))
}

pub fn product_within(parts: &[Part], keep: impl Fn(&Tuple) -> bool) -> Edges {
    let mut edges = Edges::new();
    let mut pending = vec![start(parts)];
    let events = events(parts);
    while let Some(tuple) = pending.pop() {
        if keep(&tuple) && !edges.contains_key(&tuple) {
            let row: BTreeMap<Event, Tuple> = events
                .iter()
                .filter_map(|&event| Some((event, step(parts, &tuple, event).filter(&keep)?)))
                .collect();
            pending.extend(row.values().cloned());
            edges.insert(tuple, row);
        }
    }
    edges
}

pub fn product(parts: &[Part]) -> Edges {
    product_within(parts, |_| true)
}

pub fn steps(edges: &Edges) -> Vec<Step> {
    edges
        .iter()
        .flat_map(|(source, row)| {
            row.iter()
                .map(|(&event, target)| (source.clone(), event, target.clone()))
        })
        .collect()
}

/// `tuples` with all that can reach them.
pub fn reaching(steps: &[Step], mut tuples: BTreeSet<Tuple>) -> BTreeSet<Tuple> {
    loop {
        let before = tuples.len();
        for (source, _, target) in steps.iter().rev() {
            if tuples.contains(target) {
                tuples.insert(source.clone());
            }
        }
        if tuples.len() == before {
            return tuples;
        }
    }
}

/// Removes what is uncontrollable or blocking until nothing is.
pub fn supervisor(problem: &Problem) -> Edges {
    let parts = [&problem.plant[..], &problem.safety].concat();
    let mut edges = product(&parts);
    let events = events(&parts);
    loop {
        let is_goal = |tuple: &&Tuple| problem.infinite || is_marked(&parts, tuple);
        let goals = edges.keys().filter(is_goal).cloned().collect();
        let hopeful = reaching(&steps(&edges), goals);
        let escapes = |tuple: &Tuple, event: &Event| {
            !event.is_controllable()
                && step(&problem.plant, tuple, *event).is_some()
                && !edges[tuple].contains_key(event)
        };
        let kept = product_within(&parts, |tuple| {
            hopeful.contains(tuple) && !events.iter().any(|event| escapes(tuple, event))
        });
        if kept == edges {
            return kept;
        }
        edges = kept;
    }
}

/// Whether the two sides have the same strings, and, if asked, the same marked ones.
pub fn are_equal(left: &[Part], right: &[Part], with_marking: bool) -> bool {
    let both = [left, right].concat();
    product(&both).keys().all(|tuple| {
        let (a, b) = tuple.split_at(left.len());
        (!with_marking || is_marked(left, a) == is_marked(right, b))
            && events(&both)
                .iter()
                .all(|&event| step(left, a, event).is_some() == step(right, b, event).is_some())
    })
}

/// The steps of each strongly connected component that has any.
fn components(steps: &[Step]) -> Vec<Vec<Step>> {
    let Some((first, ..)) = steps.first() else {
        return Vec::new();
    };
    let reversed: Vec<Step> = steps
        .iter()
        .map(|(source, event, target)| (target.clone(), *event, source.clone()))
        .collect();
    let members =
        &reaching(steps, [first.clone()].into()) & &reaching(&reversed, [first.clone()].into());
    let is_inner = |step: &Step| members.contains(&step.0) && members.contains(&step.2);
    let is_outer = |step: &Step| !members.contains(&step.0) && !members.contains(&step.2);
    let mut found = components(&select(steps, is_outer));
    let inner = select(steps, is_inner);
    if !inner.is_empty() {
        found.insert(0, inner);
    }
    found
}

fn select(steps: &[Step], keep: impl Fn(&Step) -> bool) -> Vec<Step> {
    steps.iter().filter(|step| keep(step)).cloned().collect()
}

/// Whether the part at a place of the tuples accepts a run that takes just these steps for ever.
pub fn accepts(part: &Part, place: usize, cycle: &[Step]) -> bool {
    let states = || cycle.iter().map(|step| step.0[place] as usize);
    let acceptance = &part.acceptance;
    let pair_holds = |pair: &RabinPair| {
        states().all(|state| pair.within.contains(state))
            && pair
                .visit
                .iter()
                .all(|set| states().any(|state| set.contains(state)))
    };
    acceptance
        .buchi
        .iter()
        .all(|set| cycle.iter().any(|step| set.holds(step.0[place], step.1)))
        && (acceptance.rabin.is_empty() || acceptance.rabin.iter().any(pair_holds))
}

/// The largest cycles that the first parts accept, for each choice of their Rabin pairs.
fn fair_components(steps: &[Step], assuming: &[Part]) -> Vec<Vec<Step>> {
    let mut choices = vec![steps.to_vec()];
    for (place, part) in assuming
        .iter()
        .enumerate()
        .filter(|(_, part)| !part.acceptance.rabin.is_empty())
    {
        let within = |(steps, pair): (&Vec<Step>, &RabinPair)| {
            select(steps, |step| pair.within.contains(step.0[place] as usize))
        };
        choices = itertools::iproduct!(&choices, &part.acceptance.rabin)
            .map(within)
            .collect();
    }
    let is_fair = |cycle: &Vec<Step>| {
        assuming
            .iter()
            .enumerate()
            .all(|(place, part)| accepts(part, place, cycle))
    };
    choices
        .iter()
        .flat_map(|steps| components(steps))
        .filter(is_fair)
        .collect()
}

pub fn is_deadlock_free(edges: &Edges, assuming: &[Part]) -> bool {
    let steps = steps(edges);
    let fair = fair_components(&steps, assuming);
    let recurrent = fair.iter().map(|cycle| cycle[0].0.clone()).collect();
    reaching(&steps, recurrent).len() == edges.len()
}

/// Whether some fair cycle is not accepted by the spec at `place`.
pub fn can_starve(steps: &[Step], assuming: &[Part], spec: &Part, place: usize) -> bool {
    let Acceptance { buchi, rabin, .. } = &spec.acceptance;
    let is_in = |set: &StateSet, step: &Step| set.contains(step.0[place] as usize);
    let avoids_a_set = buchi.iter().any(|set| {
        let outside = select(steps, |step| !set.holds(step.0[place], step.1));
        !fair_components(&outside, assuming).is_empty()
    });
    // Inside a component that meets a pair, only a cycle that avoids its `visit` set can fail it.
    let fails_each_pair = |cycle: &Vec<Step>| {
        let met = rabin.iter().find(|pair| {
            cycle.iter().all(|step| is_in(&pair.within, step))
                && cycle.iter().any(|step| is_in(&pair.visit[0], step))
        });
        met.is_none_or(|pair| {
            let rest = select(cycle, |step| !is_in(&pair.visit[0], step));
            can_starve(&rest, assuming, spec, place)
        })
    };
    avoids_a_set
        || (!rabin.is_empty() && fair_components(steps, assuming).iter().any(fails_each_pair))
}

/// The steps that a run takes for ever; `None` if it is not possible.
pub fn limit(parts: &[Part], run: &Run) -> Option<Vec<Step>> {
    let mut tuple = after(parts, &run.stem)?;
    let mut starts = Vec::new();
    let mut steps = Vec::new();
    while !starts.contains(&tuple) {
        starts.push(tuple.clone());
        for &event in &run.cycle {
            let next = step(parts, &tuple, event)?;
            steps.push((std::mem::replace(&mut tuple, next.clone()), event, next));
        }
    }
    let first_repeated = starts.iter().position(|start| *start == tuple)?;
    Some(steps.split_off(first_repeated * run.cycle.len()))
}
