//! Questions about compositions: their size, their states, and their languages.

use super::engine::{Engine, FIRST_STATES, Limit, Solved, Solver};
use crate::automata::language::{self, Compare};
use crate::automata::{Automaton, Budget, Event, Halt, Part, Run, UnfitCause};
use crate::diagnostics::Span;
use crate::extended::{self, Listing, Member, Mover, Reading, Term};
use crate::model::{Component, Composition, Restriction, Size, members};
use crate::symbolic::{self, System};

/// What a listed state takes beside its edges.
const BYTES_PER_STATE: usize = 8;
/// The checker waits for no longer than this for an example of a condition.
const EXAMPLE_WORK: usize = 200_000_000;

pub(super) fn listed(composition: &Composition, budget: &Budget) -> Result<Part, Halt> {
    if let Some(part) = composition.at_hand() {
        return Ok(part.clone());
    }
    Ok(composition.remember_list(Part::new(listed_system(&composition.system(), budget)?)))
}

pub(super) fn listed_system(system: &System, budget: &Budget) -> Result<Automaton, Halt> {
    if Member::all_plain(&system.members).is_some() {
        return system.list(budget);
    }
    let listing = listing(system, budget)?;
    let everyone = listing.everyone();
    listing.into_automaton(everyone.clone(), everyone)
}

/// The states of a system with variables. Its guards watch only its members.
fn listing(system: &System, budget: &Budget) -> Result<Listing, Halt> {
    let mover = Mover::new(&system.members, &[])?;
    let frame = mover.frame.clone();
    let mut watchers = Vec::new();
    for guard in &system.guards {
        let watched = guard.watched.iter();
        let readings: Option<Vec<Reading>> = watched.map(|part| frame.find(part.id())).collect();
        let absent = || Halt::unfit(UnfitCause::Absent, "what a guard watches", None);
        watchers.push((guard, readings.ok_or_else(absent)?));
    }

    let admits = |source: &[u64], event: Event, target: &[u64]| {
        watchers.iter().all(|(guard, readings)| {
            let before = |at: usize| frame.read(source, &readings[at]);
            let after = |at: usize| frame.read(target, &readings[at]);
            guard.admits(event, before, after)
        })
    };
    let may_start = |tuple: &[u64]| {
        let mut all = watchers.iter();
        all.all(|(guard, readings)| guard.may_start(|at| frame.read(tuple, &readings[at])))
    };
    Listing::within(mover, &may_start, &admits, budget)
}

/// Whether a graph of this size, with so much data beside it, is within the budget.
pub(super) fn fits(size: &Size, state_bytes: usize, edge_copies: usize, budget: &Budget) -> bool {
    let states = usize::try_from(&size.states);
    let edges = usize::try_from(&size.transitions * edge_copies);
    match (states, edges) {
        (Ok(states), Ok(edges)) => budget.admit(states, state_bytes, edges).is_ok(),
        _ => false,
    }
}

impl Solver {
    /// Only the diagrams can answer a question about a composition that has restrictions.
    fn ask<T>(
        &self,
        subjects: &[&Composition],
        explicit: impl Fn(&Budget) -> Result<T, Halt>,
        symbolic: impl Fn(&Budget) -> Result<T, Halt>,
    ) -> Solved<T> {
        if subjects.iter().any(|one| !one.restrictions().is_empty()) {
            return Ok(symbolic(&self.budget)?);
        }
        let levels = subjects.iter().map(|one| one.components().len()).sum();
        Ok(self.either(levels, explicit, symbolic)?)
    }

    /// What the states and variables that a condition reads may be where it holds. `None` if it never does.
    pub fn example(&self, condition: &Term) -> Result<Option<Vec<Term>>, Halt> {
        let found = symbolic::example(
            condition,
            &Budget {
                max_work: EXAMPLE_WORK,
                ..self.budget.clone()
            },
        )?;
        Ok(found.map(|values| {
            values
                .iter()
                .map(|(slot, state)| Term::is_in(slot, *state))
                .collect()
        }))
    }

    pub fn size(&self, composition: &Composition) -> Solved<Size> {
        if let Some(size) = composition.known_size() {
            return Ok(size);
        }
        let by_listing = |budget: &Budget| {
            if !composition.has_data() {
                return Ok(Size::of(&*listed(composition, budget)?));
            }
            let graph = listing(&composition.system(), budget)?.product.graph;
            Ok(Size {
                states: graph.len().into(),
                transitions: graph.edge_count().into(),
            })
        };
        let by_diagrams = |budget: &Budget| {
            let (states, transitions) = symbolic::language::size(&composition.system(), budget)?;
            Ok(Size {
                states,
                transitions,
            })
        };
        let size = self.ask(&[composition], by_listing, by_diagrams)?;
        Ok(composition.remember_size(size))
    }

    /// The product as one automaton. It counts first, so that a refusal is quick and has the size.
    pub fn list(&self, composition: &Composition) -> Solved<Part> {
        let size = self.size(composition)?;
        if composition.at_hand().is_none() && !fits(&size, BYTES_PER_STATE, 1, &self.budget) {
            return Err(Limit::Unlistable {
                title: composition.title(),
                states: size.states,
                max_states: self.budget.max_states,
            });
        }
        Ok(listed(composition, &self.budget)?)
    }

    /// The components that the explicit engine would have given: each restriction is listed,
    /// together with the components that it supervises.
    pub fn components(&self, composition: &Composition, span: Span) -> Solved<Vec<Component>> {
        let as_one = |name: &str, product: &Composition| -> Solved<Component> {
            Ok(Component::new(name, span, self.list(product)?))
        };
        let all = composition.components();
        let mut unplaced = composition.restrictions().to_vec();
        let mut components = Vec::new();
        for own in all.chunk_by(|a, b| a.owner.id == b.owner.id) {
            let owner = &own[0].owner;
            let is_over_them = |one: &mut Restriction| one.owner.id == owner.id;
            let over: Vec<Restriction> = unplaced.extract_if(.., is_over_them).collect();
            if over.is_empty() {
                components.extend_from_slice(own);
            } else if own.len() == all.len() && unplaced.is_empty() {
                components.push(as_one(&composition.title(), composition)?);
            } else {
                components.push(as_one(&owner.name, &Composition::new(own.to_vec(), over))?);
            }
        }
        for restriction in unplaced {
            let name = restriction.owner.name.clone();
            components.push(as_one(
                &name,
                &Composition::new(Vec::new(), vec![restriction]),
            )?);
        }
        Ok(components)
    }

    /// A string that shows the difference, if there is one.
    pub fn difference(
        &self,
        left: &Composition,
        right: &Composition,
        compare: Compare,
    ) -> Solved<Option<Vec<Event>>> {
        let left_system = left.system();
        let right_system = right.system();
        if left.has_data() || right.has_data() {
            let explicit = |budget: &Budget| {
                extended::language::difference(
                    &left_system.members,
                    &right_system.members,
                    compare,
                    budget,
                )
            };
            return self.ask(&[left, right], explicit, |budget| {
                symbolic::language::difference(&left_system, &right_system, compare, budget)
            });
        }
        let left_parts = left_system.locations();
        let right_parts = right_system.locations();
        let explicit =
            |budget: &Budget| language::difference(&left_parts, &right_parts, compare, budget);
        let symbolic = |budget: &Budget| {
            symbolic::language::difference(&left_system, &right_system, compare, budget)
        };

        // The closed loop of a liveness stage is one long list, with no structure for diagrams.
        let mut parts = left_parts.iter().chain(&right_parts);
        let has_long_list = parts.any(|part| part.len() > FIRST_STATES);
        let has_guards = !left_system.guards.is_empty() || !right_system.guards.is_empty();
        if self.engine == Engine::Auto && has_long_list && !has_guards {
            return Ok(explicit(&self.budget)?);
        }
        self.ask(&[left, right], explicit, symbolic)
    }

    /// A string after which no marked state can be reached.
    pub fn blocking_string(&self, composition: &Composition) -> Solved<Option<Vec<Event>>> {
        self.ask(
            &[composition],
            |budget| Ok(language::blocking_string(&*listed(composition, budget)?)),
            |budget| symbolic::language::blocking_string(&composition.system(), budget),
        )
    }

    /// A string that no accepted infinite run continues.
    pub fn deadlocking_string(&self, composition: &Composition) -> Solved<Option<Vec<Event>>> {
        if composition.at_hand().is_some() || has_rabin_pairs(composition) {
            return Ok(language::deadlocking_string(&*self.list(composition)?));
        }
        self.ask(
            &[composition],
            |budget| Ok(language::deadlocking_string(&*listed(composition, budget)?)),
            |budget| symbolic::live::deadlocking_string(&composition.system(), budget),
        )
    }

    /// A run that `system` accepts and `spec` does not. The spec allows each string of the system.
    pub fn violation(&self, system: &Composition, spec: &Composition) -> Solved<Option<Run>> {
        let demands = members(spec.components());
        let explicit = |system: &[Member], budget: &Budget| match (
            Member::all_plain(system),
            Member::all_plain(&demands),
        ) {
            (Some(system), Some(spec)) => language::violation(&system, &spec, budget),
            _ => extended::language::violation(system, &demands, budget),
        };
        if system.at_hand().is_some() || has_rabin_pairs(system) {
            return Ok(explicit(&self.members(system)?, &self.budget)?);
        }
        self.ask(
            &[system],
            |budget| explicit(&members(system.components()), budget),
            |budget| symbolic::live::violation(&system.system(), &demands, budget),
        )
    }

    /// The automata of a product, with its restrictions multiplied out.
    fn members(&self, composition: &Composition) -> Solved<Vec<Member>> {
        if composition.restrictions().is_empty() {
            Ok(members(composition.components()))
        } else {
            Ok(vec![self.list(composition)?.into()])
        }
    }
}

fn has_rabin_pairs(composition: &Composition) -> bool {
    composition
        .components()
        .iter()
        .any(|one| !one.location().acceptance.rabin.is_empty())
}
