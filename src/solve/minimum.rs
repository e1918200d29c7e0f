//! The minimum of a problem whose plant is not listed. Only the states that the minimum itself
//! leads to are, and those are few where it describes one way to run the plant.

use super::minimum::language::Compare;
use super::questions::listed_system;
use crate::automata::{Budget, Halt, Part, cycles, language};
use crate::extended::Member;
use crate::symbolic::{self, System};
use crate::synthesis::explain::Failure;
use crate::synthesis::{Problem, with_data};

/// Generates the prefixes of the minimum, cut to fit the specs, and has the plant's assumptions.
/// `None` if there is no minimum, or nothing is left of it.
pub(super) fn floor(
    problem: &Problem<Member>,
    safe: &System,
    budget: &Budget,
) -> Result<Option<Part>, Halt> {
    if problem.minimum.is_empty() {
        return Ok(None);
    }
    let all = listed_system(
        &safe.with(&System::of(
            &[&problem.liveness[..], &problem.minimum].concat(),
        )),
        budget,
    )?;
    let live = cycles::live_states(&all.graph, &all.acceptance);
    let mut floor = all.restricted(|state| live.contains(state as usize));
    let sets = |member: &Member| {
        member.location().acceptance.buchi.len()
            + member.as_extended().map_or(0, |own| own.accept_when.len())
    };
    floor
        .acceptance
        .buchi
        .truncate(problem.plant.iter().map(sets).sum());
    floor.acceptance.rabin.clear();
    Ok((floor.len() > 0).then(|| Part::new(floor)))
}

/// Why no supervisor can allow all of `floor`, if that is so.
pub(super) fn fault(
    problem: &Problem<Member>,
    floor: &Part,
    supremal: &System,
    budget: &Budget,
) -> Result<Option<Failure>, Halt> {
    let demanded = System::of(std::slice::from_ref(floor));
    if let Some(string) =
        symbolic::language::difference(&demanded, supremal, Compare::Subset, budget)?
    {
        return Ok(Some(Failure::MinimumLeaves { string }));
    }
    for (place, spec) in problem.liveness.iter().enumerate() {
        let spec = with_data::as_plain(spec, &demanded.members, &problem.liveness, budget)?;
        if let Some(run) = language::violation(std::slice::from_ref(floor), &[spec], budget)? {
            return Ok(Some(Failure::MinimumLimit {
                run,
                spec: problem.safety.len() + place,
            }));
        }
    }
    Ok(None)
}
