//! Invariants, and the `initial` and `marked` predicates of components.

use super::channels::Events;
use super::scopes::ScopeId;
use super::tree::Path;
use super::tree::{ComponentKind, Invariant, InvariantKind, Predicate, Role};
use super::values::Values;
use crate::extended::Term;
use crate::formats::Read;
use crate::formats::data::DataDraft;
use crate::formats::data::Stated;
use crate::formats::invalid;

/// What one component states, by whom it binds.
#[derive(Default)]
pub struct Rules {
    pub plant: DataDraft,
    pub requirement: DataDraft,
    pub supervisor: DataDraft,
}

impl Rules {
    pub fn of<'a>(scope: ScopeId, events: &Events<'a>, values: &mut Values<'_, 'a>) -> Read<Self> {
        let body = values.scopes[scope].body;
        let own_role = match values.scopes[scope].kind {
            ComponentKind::Automaton(role) => role,
            ComponentKind::Group => None,
        };
        let mut rules = Self::default();

        let of_component = body.predicates.iter().map(|predicate| (None, predicate));
        let of_locations = body
            .locations
            .iter()
            .enumerate()
            .flat_map(|(place, location)| {
                location
                    .predicates
                    .iter()
                    .map(move |predicate| (Some(place), predicate))
            });
        for (place, predicate) in of_component.chain(of_locations) {
            let mut stated = |value: &'a _| {
                Ok(Stated {
                    condition: values.condition(value, scope)?,
                    at: value.at,
                })
            };
            match (predicate, place) {
                (Predicate::Initial(value), None) => rules
                    .binding(own_role.unwrap_or(Role::Plant))
                    .initial_when
                    .push(stated(value)?),
                (Predicate::Marked(value), None) => rules
                    .binding(own_role.unwrap_or(Role::Requirement))
                    .marked_when
                    .push(stated(value)?),
                (Predicate::Invariant(invariant), _) => {
                    let Stated { condition, at } = stated(&invariant.condition)?;
                    let role = invariant.role.or(own_role).ok_or_else(|| {
                        invalid(at, "this invariant has to be a `plant` or a `requirement`")
                    })?;
                    let elsewhere = place.map_or(Term::truth(false), |place| {
                        values.is_in(scope, place).negated()
                    });
                    let (concerned, condition) = demand(invariant, condition);
                    let rule = Stated {
                        condition: Term::any([elsewhere, condition]),
                        at,
                    };
                    let data = rules.binding(role);
                    match concerned {
                        None => data.always.push(rule),
                        Some(paths) => data.needs.extend(
                            events
                                .listed(paths, scope, values)?
                                .into_iter()
                                .map(|event| (event, rule.clone())),
                        ),
                    }
                }
                _ => {}
            }
        }
        Ok(rules)
    }

    pub fn binding(&mut self, role: Role) -> &mut DataDraft {
        match role {
            Role::Plant => &mut self.plant,
            Role::Requirement => &mut self.requirement,
            Role::Supervisor => &mut self.supervisor,
        }
    }
}

/// The events that an invariant concerns, unless it concerns states, and what has to hold.
fn demand<'i, 'a>(invariant: &'i Invariant<'a>, condition: Term) -> (Option<&'i [Path<'a>]>, Term) {
    match &invariant.kind {
        InvariantKind::State => (None, condition),
        InvariantKind::Needs(paths) => (Some(paths), condition),
        InvariantKind::Disables(paths) => (Some(paths), condition.negated()),
    }
}
