//! `owner.name`: a member of a supervisor, a localization or an imported file, or a state.

use crate::automata::Event;
use crate::formats::Extras;
use std::sync::Arc;

use itertools::Itertools;

use super::names::family_member;
use crate::automata::Part;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::unknown::unknown_member;
use crate::eval::values::Module;
use crate::eval::{Eval, Stop, Value};
use crate::extended::{Extended, Slot, Term};
use crate::localization::Stage;
use crate::model::{Component, Composition, Localization, Operand, Supervisor};
use crate::names::base_name;
use crate::syntax::ast::Role;
use crate::syntax::{quote_state, split_indexed};

/// The states among which a suggestion for an unknown one is sought.
const STATES_SEARCHED: usize = 10_000;
const UNOBSERVABLE: &str = "unobservable";

impl Interpreter<'_> {
    /// A member, or a state; of a list, that of each element.
    pub fn member(&mut self, owner: &Value, name: &str, span: Span) -> Eval<Value> {
        if let Some(member) = self.own_member(owner, name, span)? {
            return Ok(member.bare());
        }
        match owner {
            Value::Module(module) => self.inner_member(module, name, span),
            Value::Ahead(owner) => self.read_ahead(owner, name, span),
            Value::List(_) | Value::Family(_) => {
                let mut members = Vec::new();
                for element in owner.as_list(span)?.iter() {
                    members.push(self.member(element, name, span)?);
                }
                Value::list(members, span)
            }
            Value::Later(Type::Automaton | Type::Supervisor) => Ok(Value::Later(Type::Any)),
            _ => {
                let automaton = owner.as_automaton(span)?;
                self.state(&automaton, name, span)
            }
        }
    }

    /// The members of supervisors, localizations and imported files, which go before the names of
    /// states.
    pub(super) fn own_member(&self, owner: &Value, name: &str, span: Span) -> Eval<Option<Value>> {
        match owner {
            Value::Supervisor(supervisor) if Supervisor::MEMBERS.contains(&name) => {
                supervisor_member(supervisor, name, span).map(Some)
            }
            Value::Later(Type::Supervisor) if Supervisor::MEMBERS.contains(&name) => {
                Ok(Some(Value::Later(Type::Automaton)))
            }
            Value::Supervisor(_) | Value::Later(Type::Supervisor) if !is_computed_state(name) => {
                Err(no_member("a supervisor", name, &Supervisor::MEMBERS, span))
            }
            Value::Localization(localization) => {
                Ok(Some(controllers_of(localization, stage(name, span)?)))
            }
            Value::Later(Type::Localization) => {
                stage(name, span)?;
                Ok(Some(Value::Later(Type::List)))
            }
            Value::Module(module) if name == UNOBSERVABLE && !module.members.contains_key(name) => {
                Ok(Some(self.flagged_list(&module.automata)))
            }
            Value::Automaton(only)
                if name == UNOBSERVABLE
                    && only.components().iter().all(|one| {
                        one.member
                            .slots("")
                            .iter()
                            .all(|slot| !is_called(slot, name))
                    }) =>
            {
                Ok(Some(self.flagged_list(std::slice::from_ref(only))))
            }
            Value::Module(module) => Ok(module_member(module, name)),
            _ => Ok(None),
        }
    }

    /// The events that are unobservable in the files which these automata come from.
    pub(in crate::eval) fn flagged_events(&self, automata: &[Operand]) -> Vec<Event> {
        let components: Vec<Component> = automata
            .iter()
            .flat_map(|one| one.components())
            .cloned()
            .collect();
        Extras::unobservable_of(&self.session.state.extras, &components)
    }

    fn flagged_list(&self, automata: &[Operand]) -> Value {
        Value::flat_list(self.flagged_events(automata).into_iter().map(Value::Event))
    }

    /// A member of one of the module's families, or a state of its only automaton.
    fn inner_member(&mut self, module: &Module, name: &str, span: Span) -> Eval<Value> {
        if let Some((base, key)) = split_indexed(name)
            && let Some(Value::Family(family)) = module.members.get(base)
        {
            return family_member(family, key, span);
        }
        if let [only] = &module.automata[..]
            && only
                .at_hand()
                .is_none_or(|part| part.find_state(name).is_some())
        {
            return self.state(only, name, span);
        }

        let declared = module.members.keys().map(String::as_str);
        let known = declared.chain(["plants", "specs", UNOBSERVABLE]);
        let message = format!("`{}` has no automaton `{name}`", module.name);
        Err(unknown_member(Code::UnknownName, span, message, name, known).into())
    }

    fn state(&mut self, automaton: &Composition, name: &str, span: Span) -> Eval<Value> {
        if let ([only], []) = (automaton.components(), automaton.restrictions())
            && let Some(own) = only.member.as_extended()
        {
            return state_or_variable(only, own, name, span);
        }
        if automaton.at_hand().is_none() {
            self.defer()?;
        }
        let part = self.solver().list(automaton).within(span)?;
        let title = automaton.title();
        let declared = automaton.components().first().map(|factor| factor.span);

        let Some(state) = part.find_state(name) else {
            let error = no_state(&title, &part, name, span).label(declared, "declared here");
            return Err(error.into());
        };
        let factor = Component::new(&title, declared.unwrap_or(span), part);
        Ok(Value::State(Arc::new(factor), state))
    }
}

/// A supervisor's states are called by tuples or by numbers.
fn is_computed_state(name: &str) -> bool {
    name.starts_with('(') || name.parse::<u64>().is_ok()
}

fn no_member(owner: &str, name: &str, known: &[&str], span: Span) -> Stop {
    let message = format!("{owner} has no member `{name}`");
    let known = known.iter().copied();
    unknown_member(Code::UnknownName, span, message, name, known).into()
}

fn no_state(title: &str, part: &Part, name: &str, span: Span) -> Diagnostic {
    let states = part.graph.states().take(STATES_SEARCHED);
    let names: Vec<_> = states.map(|state| part.state_name(state)).collect();
    let known = names.iter().map(|name| &**name);
    let message = format!("{} has no state {}", tick(title), tick(&quote_state(name)));
    unknown_member(Code::UnknownState, span, message, name, known)
}

fn supervisor_member(supervisor: &Supervisor, name: &str, span: Span) -> Eval<Value> {
    if let Some(member) = supervisor.member(name) {
        return Ok(Value::Automaton(Operand::Composition(member)));
    }
    let owner = &supervisor.name;
    let message = format!("`{owner}` has no member `{name}`: its problem is the finite one");
    let error = Diagnostic::new(Code::UnknownName, span, message)
        .label(supervisor.span, "no `liveness` or `minimum` clause")
        .help(format!("the supervisor is `{owner}.safety`"));
    Err(error.into())
}

fn stage(name: &str, span: Span) -> Eval<Stage> {
    let found = Stage::ALL.into_iter().find(|stage| stage.name() == name);
    found.ok_or_else(|| no_member("a localization", name, &Stage::ALL.map(Stage::name), span))
}

fn controllers_of(localization: &Localization, stage: Stage) -> Value {
    let controllers = localization.controllers.iter();
    let own = controllers.filter(|controller| controller.stage == stage);
    Value::flat_list(
        own.map(|controller| Value::Automaton(Operand::Controller(controller.clone()))),
    )
}

fn module_member(module: &Module, name: &str) -> Option<Value> {
    let role = match name {
        "plants" => Role::Plant,
        "specs" => Role::Spec,
        _ => return module.members.get(name).cloned(),
    };
    let automata = module.automata.iter();
    let with_role = automata.filter(|automaton| automaton.role() == Some(role));
    Some(Value::flat_list(with_role.cloned().map(Value::Automaton)))
}

fn state_or_variable(component: &Component, own: &Extended, name: &str, span: Span) -> Eval<Value> {
    component.name_slots();
    if let Some(state) = own.location.part().find_state(name) {
        return Ok(Value::State(Arc::new(component.clone()), state));
    }
    let slots = own.variables.iter().map(|variable| &variable.slot);
    if let Some(value) = variable_named(slots.clone(), name) {
        return Ok(value);
    }
    let part = own.location.part();
    let states = part
        .graph
        .states()
        .take(STATES_SEARCHED)
        .map(|state| part.state_name(state))
        .collect_vec();
    let known = slots
        .filter_map(Slot::variable_name)
        .chain(states.iter().map(|name| &**name));
    let message = format!(
        "{} has no state or variable {}",
        tick(&component.name),
        tick(&quote_state(name))
    );
    Err(
        unknown_member(Code::UnknownState, span, message, name, known)
            .label(component.span, "declared here")
            .into(),
    )
}

/// The variable of this name, or else the list of those that have it before their indices.
pub fn variable_named<'s>(
    slots: impl Iterator<Item = &'s Slot> + Clone,
    name: &str,
) -> Option<Value> {
    let term = |slot| Value::Term(Term::value(slot));
    if let Some(slot) = slots
        .clone()
        .find(|slot| slot.variable_name() == Some(name))
    {
        return Some(term(slot));
    }
    let family = slots
        .filter(|slot| slot.variable_name().map(base_name) == Some(name))
        .map(term)
        .collect_vec();
    (!family.is_empty()).then(|| Value::flat_list(family))
}

/// Whether a variable has this name, or a location a state of this name.
fn is_called(slot: &Slot, name: &str) -> bool {
    match slot.variable_name() {
        Some(variable) => variable == name,
        None => slot.part().find_state(name).is_some(),
    }
}
