//! What is known after a string about components with variables, and why they refuse an event.
//!
//! One string may lead to several states. Only the values on which they all agree are told.

use crate::automata::{Event, Halt};
use crate::diagnostics::{sentence, tick};
use crate::extended::{Cause, Member, Printer, Refusal, Slot, Term};
use crate::model::{Component, Course, Position, Restriction};
use crate::names::quote_state;
use itertools::Itertools;

/// A sentence tells this many states and values, at most.
const SHOWN_SLOTS: usize = 8;
/// A condition with more nodes than this is not written out.
const LARGEST_SHOWN: u32 = 60;

pub struct Scene<'a> {
    components: &'a [Component],
    pub course: Course,
    /// Never empty.
    pub positions: Vec<Position>,
    is_complete: bool,
    start: Position,
}

/// A component that stands against an event, and a sentence that says why.
pub struct Objection<'a> {
    pub component: &'a Component,
    pub cause: Cause,
    pub text: String,
}

impl<'a> Scene<'a> {
    /// The first `plants` of the components are plants. `None` if the string is not possible.
    pub fn after(
        string: &[Event],
        components: &'a [Component],
        plants: usize,
        restrictions: &[Restriction],
    ) -> Option<Self> {
        let course = Course::new(components, plants, restrictions).ok()?;
        let start = course.starts().ok()?.positions.into_iter().next()?;
        let reached = course.after(string).ok()?;
        (reached.length == string.len()).then_some(Self {
            components,
            course,
            positions: reached.positions,
            is_complete: reached.is_complete,
            start,
        })
    }

    /// Keeps one position in which the event cannot happen, or not in every way.
    pub fn refusing(mut self, event: Event) -> Self {
        let mover = &self.course.mover;
        let breaks = |position: &&Position| {
            let refusals = mover.refusals(&position.tuple, event);
            let is_physics = |one: &Refusal| {
                one.member < mover.plants && !matches!(one.cause, Cause::OutOfRange { .. })
            };
            !refusals.iter().any(is_physics)
                && (!refusals.is_empty() || self.course.next(position, event) == Ok(Vec::new()))
        };
        let chosen = self
            .positions
            .iter()
            .find(breaks)
            .unwrap_or(&self.positions[0]);
        self.positions = vec![chosen.clone()];
        self.is_complete = true;
        self
    }

    fn read(&self, position: &Position, slot: &Slot) -> u32 {
        let frame = &self.course.mover.frame;
        frame
            .find(slot.id())
            .map_or(0, |reading| frame.read(&position.tuple, &reading))
    }

    /// "`Tank` is in `Idle`" or "`Tank.level` is 5", if the string decides it.
    fn phrase(&self, slot: &Slot) -> Option<String> {
        let states = self
            .positions
            .iter()
            .map(|position| self.read(position, slot));
        let state = states
            .dedup()
            .exactly_one()
            .ok()
            .filter(|_| self.is_complete)?;
        let name = tick(&slot.full_name());
        Some(match slot.variable_name() {
            Some(_) => format!("{name} is {}", slot.value(state)),
            None => format!(
                "{name} is in {}",
                tick(&quote_state(&slot.part().state_name(state)))
            ),
        })
    }

    fn phrases(&self, slots: &[Slot]) -> String {
        let mut phrases: Vec<String> = slots.iter().filter_map(|slot| self.phrase(slot)).collect();
        if phrases.len() > SHOWN_SLOTS {
            phrases.truncate(SHOWN_SLOTS);
            phrases.push("so on".into());
        }
        sentence(phrases, "and")
    }

    /// The states and values; of many, those that have changed.
    pub fn states(&self) -> String {
        let distinct = self.components.iter().unique_by(|one| one.member.id());
        let mut slots: Vec<Slot> = distinct
            .flat_map(|one| one.member.slots(&one.name))
            .collect();
        slots.retain(|slot| slot.size() > 1 && slot.part().tuples().is_none());
        slots.sort_by_key(|slot| {
            self.read(&self.start, slot) == self.read(&self.positions[0], slot)
        });
        self.phrases(&slots)
    }

    pub fn unmarked(&self) -> Result<Vec<&'a Component>, Halt> {
        let mut unmarked = Vec::new();
        for (member, component) in self.components.iter().enumerate() {
            if !self
                .course
                .mover
                .is_marked(member, &self.positions[0].tuple)?
            {
                unmarked.push(component);
            }
        }
        Ok(unmarked)
    }

    /// About the first position.
    pub fn objections(&self, event: Event) -> Vec<Objection<'a>> {
        let refusals = self.course.mover.refusals(&self.positions[0].tuple, event);
        let objection = |Refusal { member, cause }| {
            let component = &self.components[member];
            Objection {
                text: self.reason(component, &cause, event),
                component,
                cause,
            }
        };
        refusals.into_iter().map(objection).collect()
    }

    fn reason(&self, component: &Component, cause: &Cause, event: Event) -> String {
        let name = tick(&component.name);
        match cause {
            Cause::NoEdge => self.missing_edge(component, event),
            Cause::Need(rule) => {
                format!(
                    "{name} lets it happen only where {}",
                    self.unmet(&rule.condition)
                )
            }
            Cause::Always(rule) => format!(
                "{name} has the rule that {} always holds, and it would not after this step",
                shown(&rule.condition)
            ),
            Cause::OutOfRange { variable, value } => format!(
                "{name} would set {} to {value}, which is not one of its values",
                tick(&variable.full_name())
            ),
        }
    }

    fn missing_edge(&self, component: &Component, event: Event) -> String {
        let location = &component.member.slots(&component.name)[0];
        let state = self.read(&self.positions[0], location);
        let name = tick(&component.name);
        let place = tick(&quote_state(&location.part().state_name(state)));
        let edges = match &component.member {
            Member::Extended(extended) => extended.edges_from(state, event),
            Member::Plain(_) => &[],
        };
        if edges.is_empty() && location.part().tuples().is_some() {
            return format!("{name} refuses it");
        }
        if edges.is_empty() {
            return format!("{name} is in {place} and refuses it");
        }
        let guard = Term::any(edges.iter().map(|edge| edge.guard.clone()));
        format!(
            "{name} is in {place}, where it can do it only if {}",
            self.unmet(&guard)
        )
    }

    /// "`a and b` holds, but …", with the values that make it false.
    fn unmet(&self, condition: &Term) -> String {
        let tuple = &self.positions[0].tuple;
        let is_false = |part: &&Term| matches!(self.course.mover.holds(part, tuple), Ok(false));
        let culprits: Vec<&Term> = condition.conjuncts().into_iter().filter(is_false).collect();
        let values = self.phrases(&Term::reads(culprits));
        if values.is_empty() {
            return format!("{} holds", shown(condition));
        }
        format!("{} holds, but {values}", shown(condition))
    }
}

pub fn shown(condition: &Term) -> String {
    if condition.size() > LARGEST_SHOWN {
        return "its condition".into();
    }
    tick(&Printer::default().text(condition))
}
