//! From a localization to its machine.

use super::conditions::{self, in_states, is_taken};
use super::parts::{Assigned, Branch, Machine, Move, Register, Step, Test};
use crate::automata::Budget;
use crate::automata::Event;
use crate::automata::Halt;
use crate::automata::Part;
use crate::automata::StateId;
use crate::extended::{Comparison, Extended, Member, Slot, Term, Type};
use crate::formats::UniqueNames;
use crate::model;
use crate::model::{Component, Form, Localization};
use crate::symbolic;
use indexmap::IndexMap;
use itertools::Itertools;
use std::collections::BTreeMap;

/// An automaton with more states than this gets no constants for them.
const MOST_NAMED_STATES: usize = 200;

struct Followed {
    name: String,
    member: Member,
    has_named_states: bool,
}

impl Machine {
    /// For a program, which has no input for an unobservable event.
    pub fn observed(localization: &Localization, budget: &Budget) -> Result<Self, Halt> {
        let plant = localization.observed_plant();
        let mut events = model::alphabet(&plant);
        events.retain(|&event| localization.is_observable(event));
        Self::of(localization, &plant, events, budget)
    }

    /// For a simulator, which plays the plant too.
    pub fn simulated(localization: &Localization, budget: &Budget) -> Result<Self, Halt> {
        let beliefs = localization
            .supervisor
            .iter()
            .flat_map(|supervisor| supervisor.beliefs());
        let plant = localization
            .plant
            .iter()
            .cloned()
            .chain(beliefs)
            .collect_vec();
        Self::of(localization, &plant, model::alphabet(&plant), budget)
    }

    fn of(
        localization: &Localization,
        plant: &[Component],
        events: Vec<Event>,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let mut machine = Self {
            registers: IndexMap::new(),
            steps: events
                .into_iter()
                .map(|event| (event, Step::default()))
                .collect(),
            may_start: may_start(localization, plant),
            always: extended(plant)
                .flat_map(|own| &own.always)
                .map(|rule| rule.condition.clone())
                .collect(),
            words: IndexMap::new(),
            choice: None,
            is_wide: false,
        };
        machine.add_tests(localization, plant, budget)?;

        let mut names = UniqueNames::ignoring_case();
        for (owner, followed) in Self::followed(localization, plant).iter().enumerate() {
            machine.add_registers(owner, followed, &mut names);
            match &followed.member {
                Member::Plain(part) => machine.add_plain_moves(owner, part),
                Member::Extended(own) => machine.add_moves(owner, &followed.name, own, budget)?,
            }
        }
        machine.choose_first_state(budget)?;
        machine.name_words(&mut names);
        machine.is_wide = machine.needs_wide_integers();
        Ok(machine)
    }

    fn add_tests(
        &mut self,
        localization: &Localization,
        plant: &[Component],
        budget: &Budget,
    ) -> Result<(), Halt> {
        for component in plant {
            let mut tests = component
                .alphabet()
                .iter()
                .filter(|&event| self.steps.contains_key(event))
                .map(|&event| (event, conditions::possible(&component.member, event)))
                .collect_vec();
            for rule in component
                .member
                .as_extended()
                .iter()
                .flat_map(|own| &own.always)
            {
                for &event in self.steps.keys() {
                    tests.push((
                        event,
                        conditions::holds_after(&rule.condition, event, plant, budget)?,
                    ));
                }
            }
            for (event, holds) in tests.into_iter().filter(|(_, holds)| !holds.is_true()) {
                self.steps[&event].possible.push(Test {
                    by: component.name.to_string(),
                    holds,
                });
            }
        }
        for (place, controller) in localization.controllers.iter().enumerate() {
            for (event, holds) in conditions::allowed(controller)
                .into_iter()
                .filter(|(_, holds)| !holds.is_true())
            {
                self.steps[&event].allowed.push((
                    place,
                    Test {
                        by: controller.name(),
                        holds,
                    },
                ));
            }
        }
        Ok(())
    }

    /// The plant, the observers, and whatever else has a state that a test reads.
    fn followed(localization: &Localization, plant: &[Component]) -> Vec<Followed> {
        let follow = |name: &str, member: Member, has_named_states| Followed {
            name: name.into(),
            member,
            has_named_states,
        };
        let components = plant.iter().chain(&localization.observers);
        let mut all = components
            .map(|one| follow(&one.name, one.member.clone(), true))
            .collect_vec();
        for controller in &localization.controllers {
            match controller.form() {
                Form::Automaton { automaton, .. } => {
                    all.push(follow(&controller.name(), automaton.clone().into(), false))
                }
                Form::Guard { guard, watched } => all.extend(
                    watched
                        .iter()
                        .zip(&guard.watched)
                        .map(|(name, part)| follow(name, part.clone().into(), true)),
                ),
                Form::Conditions(_) => {}
            }
        }
        // A guard may read an automaton that the plant holds only inside a product.
        let hidden = all
            .iter()
            .flat_map(|one| one.member.reads())
            .filter(|slot| slot.variable_name().is_none())
            .collect_vec();
        all.extend(
            hidden
                .iter()
                .map(|slot| follow(slot.owner(), slot.part().clone().into(), true)),
        );
        all.into_iter().unique_by(|one| one.member.id()).collect()
    }

    fn add_registers(&mut self, owner: usize, followed: &Followed, names: &mut UniqueNames) {
        for (slot, firsts) in slots_with_firsts(&followed.member) {
            let part = slot.part();
            let name = match slot.variable_name() {
                Some(variable) => format!("{}.{variable}", followed.name),
                None if part.len() > 1 => followed.name.clone(),
                None => continue,
            };
            let identifier = names.identifier(&name);
            let is_named = slot.variable_name().is_none()
                && followed.has_named_states
                && part.len() <= MOST_NAMED_STATES;
            let states = part.graph.states().filter(|_| is_named);
            let states = states
                .map(|state| names.identifier(&format!("{identifier} {}", part.state_name(state))))
                .collect();
            let register = Register {
                slot: slot.clone(),
                name,
                identifier,
                owner,
                first: firsts.first().copied().unwrap_or(0),
                may_start_elsewhere: firsts.len() > 1,
                states,
            };
            self.registers.insert(slot.id(), register);
        }
    }

    fn add_plain_moves(&mut self, owner: usize, part: &Part) {
        let slot = Slot::location(part.clone());
        let mut sources: BTreeMap<Event, BTreeMap<StateId, Vec<StateId>>> = BTreeMap::new();
        for (source, edge) in part
            .graph
            .transitions()
            .filter(|(source, edge)| *source != edge.target)
        {
            sources
                .entry(edge.event)
                .or_default()
                .entry(edge.target)
                .or_default()
                .push(source);
        }
        for (event, by_target) in sources {
            let branch = |(target, sources): (StateId, Vec<StateId>)| Branch {
                when: in_states(&slot, &sources),
                assignments: vec![(slot.clone(), Assigned::State(target))],
            };
            let branches = by_target.into_iter().map(branch).collect();
            if let Some(step) = self.steps.get_mut(&event) {
                step.moves.push(Move {
                    owner,
                    is_plain: true,
                    branches,
                });
            }
        }
    }

    fn add_moves(
        &mut self,
        owner: usize,
        name: &str,
        own: &Extended,
        budget: &Budget,
    ) -> Result<(), Halt> {
        for (&event, step) in self
            .steps
            .iter_mut()
            .filter(|(event, _)| own.moves_on(**event))
        {
            let mut branches = Vec::new();
            for edge in own.edges.iter().filter(|edge| edge.event == event) {
                let updates = edge.updates.iter().map(|update| {
                    (
                        update.variable.clone(),
                        Assigned::Value(update.value.clone()),
                    )
                });
                let mut assignments = updates.collect_vec();
                if edge.target != edge.source {
                    assignments.push((own.location.clone(), Assigned::State(edge.target)));
                }
                branches.push(Branch {
                    when: is_taken(edge, own),
                    assignments,
                });
            }

            let overlap =
                Term::overlap(branches.iter().map(|branch| branch.when.clone()).collect());
            if !event.is_controllable()
                && self.choice.is_none()
                && symbolic::example(&overlap, budget)?.is_some()
            {
                self.choice = Some((name.into(), event));
            }
            if branches.iter().any(|branch| !branch.assignments.is_empty()) {
                step.moves.push(Move {
                    owner,
                    is_plain: false,
                    branches,
                });
            }
        }
        Ok(())
    }

    fn choose_first_state(&mut self, budget: &Budget) -> Result<(), Halt> {
        // What has only one first state is no part of the question.
        let fixed = |read: &Term| {
            let slot = read.kind().slot()?;
            let register = self.registers.get(&slot.id());
            let first = register.map_or(0, |register| register.first);
            let is_fixed = register.is_none_or(|register| !register.may_start_elsewhere);
            is_fixed.then(|| read.evaluate(&|_: &Slot| first).ok().map(Term::constant))?
        };
        self.may_start = self.may_start.rewritten(fixed);
        for (slot, state) in symbolic::example(&self.may_start, budget)?
            .into_iter()
            .flatten()
        {
            self.registers[&slot.id()].first = state;
        }
        Ok(())
    }

    fn name_words(&mut self, names: &mut UniqueNames) {
        let constants = Term::nodes(self.terms())
            .into_iter()
            .filter_map(Term::as_constant);
        let values = self
            .registers
            .values()
            .flat_map(|register| register.slot.values());
        let words = values
            .chain(constants)
            .filter(|value| value.kind() == Type::Text)
            .unique();
        self.words = words
            .map(|word| (word.clone(), names.identifier(&word.to_string())))
            .collect();
    }
}

fn extended(components: &[Component]) -> impl Iterator<Item = &Extended> {
    components.iter().filter_map(|one| one.member.as_extended())
}

fn slots_with_firsts(member: &Member) -> Vec<(Slot, &[StateId])> {
    match member {
        Member::Plain(part) => vec![(Slot::location(part.clone()), part.initial.as_slice())],
        Member::Extended(own) => {
            let variables = own
                .variables
                .iter()
                .map(|one| (one.slot.clone(), &one.initial[..]));
            [(own.location.clone(), &own.initial[..])]
                .into_iter()
                .chain(variables)
                .collect()
        }
    }
}

fn may_start(localization: &Localization, plant: &[Component]) -> Term {
    let components = plant.iter().chain(&localization.observers);
    let firsts = components.flat_map(|one| slots_with_firsts(&one.member));
    // Each value is named, so that one outside the range fails too.
    let listed = firsts.map(|(slot, states)| match slot.range() {
        Some((low, high)) if states.len() == slot.size() => {
            let bound = |comparison, value| {
                Term::compare(comparison, Term::value(&slot), Term::integer(value))
            };
            Term::all([
                bound(Comparison::AtLeast, low),
                bound(Comparison::AtMost, high),
            ])
        }
        _ => Term::any(states.iter().map(|&state| Term::is_in(&slot, state))),
    });
    let rules = extended(plant).flat_map(|own| own.initial_when.iter().chain(&own.always));
    Term::all(
        listed
            .chain(rules.map(|rule| rule.condition.clone()))
            .chain([localization.initial.clone()]),
    )
}
