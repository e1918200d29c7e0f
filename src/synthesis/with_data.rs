//! Synthesis on listed states, for problems with variables and conditions.
//!
//! The fixpoint is that of plain automata (`losses`), on tuples of states and values. What works on
//! strings gets plain automata in place of the conditions: each is unfolded over states that have
//! been listed anyway, so this costs one more pass over them for each.

use super::Problem;
use super::losses::losses;
use crate::automata::{Automaton, Budget, Graph, Halt, Part, StateId, state_set};
use crate::extended::{Frame, Listing, Member, Mover, Step, language::unfold};

/// The plant under its safety supervisor.
pub struct Safe {
    pub listing: Listing,
    /// How many first states the plant and the specs have, of which `listing` keeps the good ones.
    pub first_states: usize,
    plants: usize,
}

impl Safe {
    /// It carries the plant's acceptance. Fails unless each string leads to one state.
    pub fn into_automaton(self) -> Result<Automaton, Halt> {
        let everyone = self.listing.everyone();
        self.listing.into_automaton(everyone, 0..self.plants)
    }
}

/// The largest controllable part of plant ‖ safety specs, nonblocking too unless the problem is
/// infinite. `None` if it is empty.
pub fn supervisor(problem: &Problem<Member>, budget: &Budget) -> Result<Option<Safe>, Halt> {
    let listing = Listing::supervise(&problem.plant, &problem.safety, budget)?;
    let marked = (!problem.infinite).then(|| listing.marked(listing.everyone()));
    let lost = losses(&listing.product, marked.transpose()?.as_ref(), budget)?.lost;
    let first_states = listing.starts;
    let listing = listing.restricted(|state| !lost.contains(state as usize));
    Ok((listing.starts > 0).then_some(Safe {
        listing,
        first_states,
        plants: problem.plant.len(),
    }))
}

/// The problem that is left in `tuple`, without its minimum. The frame has all of its slots.
pub fn started_in(problem: &Problem<Member>, frame: &Frame, tuple: &[u64]) -> Problem<Member> {
    let start = |member: &Member| {
        let slots = member.slots("").into_iter();
        member.started_in(slots.map(|slot| frame.get(tuple, frame.place_of(&slot))))
    };
    let started = |members: &[Member]| members.iter().map(start).collect();
    problem.with_automata(
        started(&problem.plant),
        started(&problem.safety),
        started(&problem.liveness),
        Vec::new(),
    )
}

/// The problem whose plant is the safety supervisor `safe`. Its safety specs keep their places,
/// and forbid nothing.
pub fn over_safe(problem: &Problem<Member>, safe: &Part, budget: &Budget) -> Result<Problem, Halt> {
    let base = [Member::Plain(safe.clone())];
    let plain = |member: &Member| as_plain(member, &base, &problem.liveness, budget);
    let free = Part::new(Automaton::plain(
        Vec::new(),
        Graph::from_edges(1, Vec::new()),
    ));
    Ok(problem.with_automata(
        vec![safe.clone()],
        vec![free; problem.safety.len()],
        problem
            .liveness
            .iter()
            .map(plain)
            .collect::<Result<_, _>>()?,
        problem
            .minimum
            .iter()
            .map(plain)
            .collect::<Result<_, _>>()?,
    ))
}

/// The problem on plain automata, for explanations of small problems: a plant with variables is
/// listed whole. A step that leaves a range is left out.
pub fn unfolded(problem: &Problem<Member>, budget: &Budget) -> Result<Problem, Halt> {
    let plant = match Member::all_plain(&problem.plant) {
        Some(parts) => parts,
        None => vec![Part::new(unfold(&problem.plant, &[], budget)?)],
    };
    let base: Vec<Member> = plant.iter().cloned().map(Member::Plain).collect();
    let specs = problem.specs();
    let plain = |members: &[Member]| -> Result<Vec<Part>, Halt> {
        members
            .iter()
            .map(|member| as_plain(member, &base, &specs, budget))
            .collect()
    };
    Ok(problem.with_automata(
        plant,
        plain(&problem.safety)?,
        plain(&problem.liveness)?,
        plain(&problem.minimum)?,
    ))
}

/// A plain automaton for `member`, in products with `base`. It may also read some of `others`.
pub fn as_plain(
    member: &Member,
    base: &[Member],
    others: &[Member],
    budget: &Budget,
) -> Result<Part, Halt> {
    if let Member::Plain(part) = member {
        return Ok(part.clone());
    }
    let own = std::slice::from_ref(member);
    let context = [base, &member.read_among(others)].concat();
    Ok(Part::new(unfold(own, &context, budget)?))
}

/// The plant as far as `closed_loop` lets it go. A step that the plant could do, and that the loop
/// lacks, leads to one more state, which is a dead end. The loop's states are tuples that have all
/// slots of the plant.
pub fn plant_along(closed_loop: &Part, plant: &[Member], budget: &Budget) -> Result<Part, Halt> {
    let mover = Mover::new(plant, &[Member::Plain(closed_loop.clone())])?;
    let listing = Listing::of(mover, budget)?;
    listing.require_determinism()?;
    let inside = &listing.product.graph;
    let beyond = inside.len() as StateId;
    let mut graph = Graph::default();
    for state in inside.states() {
        let tuple = listing.product.tuples.get(state);
        for &event in &listing.mover.alphabet {
            match inside.step(state, event) {
                Some(target) => graph.push(event, target),
                None => {
                    if let Step::Breaks(_) = listing.mover.step(tuple, event, &mut Vec::new())? {
                        graph.push(event, beyond);
                    }
                }
            }
        }
        graph.end_state();
    }
    graph.end_state();

    let marked = listing.marked(0..plant.len())?;
    Ok(Part::new(Automaton {
        marked: state_set(graph.len(), |state| marked.contains(state as usize)),
        ..Automaton::plain(listing.mover.alphabet.clone(), graph)
    }))
}
