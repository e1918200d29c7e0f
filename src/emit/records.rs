//! Supervisors and controllers as the records of JSON.

use std::sync::Arc;

use itertools::Itertools;

use super::exporter::{Exporter, Made};
use crate::automata::{Acceptance, Automaton, Part};
use crate::formats::{Named, json};
use crate::model::{Component, Composition, Controller, Form, Localization, Supervisor};
use crate::symbolic::Guard;

impl Exporter<'_> {
    pub(super) fn automaton_record(&self, automaton: &Composition) -> Made<json::Automaton> {
        Ok(json::Automaton::new(
            &self.writable(automaton, "")?,
            self.words.table,
        ))
    }

    pub(super) fn supervisor_json(&self, supervisor: &Supervisor) -> Made<String> {
        let member = |name| {
            let member = supervisor.member(name);
            member.map(|one| self.automaton_record(&one)).transpose()
        };
        Ok(json::supervisor(
            &supervisor.name,
            self.automaton_record(&supervisor.safety)?,
            member("liveness")?,
            member("supremal")?,
        ))
    }

    pub(super) fn controller_records(
        &self,
        localization: &Localization,
    ) -> Made<Vec<json::Controller>> {
        let controllers = localization.controllers.iter();
        controllers.map(|one| self.controller_record(one)).collect()
    }

    pub(super) fn localization_record(
        &self,
        localization: &Localization,
    ) -> Made<json::Localization> {
        let controllers = self.controller_records(localization)?;
        if !localization.has_conditions {
            return Ok(json::Localization {
                controllers,
                observers: None,
                initial: None,
                initial_lets: Vec::new(),
            });
        }
        let observers = localization
            .observers
            .iter()
            .map(|one| self.component_record(one))
            .collect::<Made<_>>()?;
        let (mut initial, initial_lets) = json::texts(&[&localization.initial]);
        Ok(json::Localization {
            controllers,
            observers: Some(observers),
            initial: initial.pop(),
            initial_lets,
        })
    }

    pub(super) fn component_record(&self, component: &Component) -> Made<json::Automaton> {
        Ok(json::Automaton::new(
            &self.native(component)?,
            self.words.table,
        ))
    }

    fn controller_record(&self, controller: &Controller) -> Made<json::Controller> {
        let controls = controller.controls.iter();
        let mut record = json::Controller {
            controls: controls
                .map(|&event| self.words.table.name(event).into())
                .collect(),
            agent: controller.agent.to_string(),
            stage: controller.stage.name().into(),
            ..json::Controller::default()
        };
        match controller.form() {
            Form::Automaton { .. } => {
                record.automaton = Some(self.automaton_record(controller.behaviour())?);
            }
            Form::Conditions(conditions) => {
                let (mut texts, lets) = json::texts(&conditions.terms().collect_vec());
                record.marked = texts.pop().filter(|_| !conditions.marked.is_true());
                record.lets = Some(lets);
                match &texts[..] {
                    [only] => record.condition = Some(only.clone()),
                    _ => record.conditions = Some(texts),
                }
            }
            Form::Guard { guard, watched } => {
                record.guard = Some(self.guard_record(guard, watched))
            }
        }
        Ok(record)
    }

    fn guard_record(&self, guard: &Guard, names: &[Arc<str>]) -> json::Guard {
        let watches = names.iter().zip(&guard.watched);
        let (roots, marked) = guard.roots();
        json::Guard {
            watches: watches
                .map(|(name, part)| self.watched_record(name, part))
                .collect(),
            nodes: guard.nodes.clone(),
            roots,
            marked,
        }
    }

    fn watched_record(&self, name: &str, part: &Part) -> json::Automaton {
        let automaton = Part::new(Automaton {
            acceptance: Acceptance::default(),
            ..Automaton::clone(part)
        });
        let named = Named {
            name: name.into(),
            role: None,
            automaton,
            data: None,
        };
        json::Automaton::new(&named, self.words.table)
    }
}
