//! Discrete and input variables, and the updates of edges.

use super::scopes::{Locations, ScopeId, Symbol};
use super::tree::{Declaration, Declared, Expr, ExprKind, FirstValue, Type, Update};
use super::value::Value;
use super::values::Values;
use crate::automata::StateId;
use crate::extended::{Comparison, Datum, Slot, Term};
use crate::formats::Draft;
use crate::formats::EdgeDraft;
use crate::formats::Read;
use crate::formats::cases::{Cases, Effect, is_false};
use crate::formats::data::DataDraft;
use crate::formats::data::{Stated, integers};
use crate::formats::invalid;
use crate::formats::unsupported;
use crate::limits;
use crate::syntax::ast::Role;
use itertools::Itertools;

/// The variable of the plant that an input becomes.
const INPUT_VALUE: &str = "value";

impl<'a> Values<'_, 'a> {
    fn domain(
        &mut self,
        mut of: &'a Type<'a>,
        mut scope: ScopeId,
        declaration: &Declaration,
    ) -> Read<Vec<Datum>> {
        let name = declaration.name;
        for _ in 0..limits::NESTING {
            let path = match of {
                Type::Bool => return Ok(vec![Datum::Truth(false), Datum::Truth(true)]),
                Type::Range { low, high } => {
                    let low = self.integer(low, scope)?;
                    let high = self.integer(high, scope)?;
                    return integers(low, high, name.text, name.at);
                }
                Type::Int | Type::Void => {
                    return Err(unsupported(name.at, "integers without bounds"));
                }
                Type::Other(feature) => {
                    return Err(unsupported(
                        name.at,
                        format!("variables that hold {feature}"),
                    ));
                }
                Type::Named(path) => path,
            };
            let not_a_type = || invalid(path.at(), "this is not a type");
            let Symbol::Declared(owner, named) =
                self.scopes.resolve(path, scope, Locations::Ignored)?
            else {
                return Err(not_a_type());
            };
            of = match &named.declared {
                Declared::Type(inner) => inner,
                Declared::Enumeration(literals) => {
                    return Ok(literals
                        .iter()
                        .map(|literal| Datum::Text(literal.text.into()))
                        .collect());
                }
                _ => return Err(not_a_type()),
            };
            scope = owner;
        }
        Err(invalid(name.at, "this type is defined in terms of itself"))
    }

    /// The discrete variables of a scope. `set_first_values` has yet to follow.
    pub fn declare_discrete(&mut self, scope: ScopeId) -> Read<DataDraft> {
        let mut data = DataDraft::default();
        for declaration in &self.scopes[scope].body.declarations {
            let Declared::Discrete(of, _) = &declaration.declared else {
                continue;
            };
            let name = declaration.name;
            let values = self.domain(of, scope, declaration)?;
            self.spend(values.len(), name.at)?;
            let slot = data.add_variable(name.text, values.clone(), values, name.at)?;
            self.variables.insert((scope, name.text), slot);
        }
        Ok(data)
    }

    /// A first value may read other variables, and is a condition on the first state then.
    pub fn set_first_values(&mut self, scope: ScopeId, data: &mut DataDraft) -> Read<()> {
        let declarations = self.scopes[scope].body.declarations.iter();
        let firsts = declarations.filter_map(|one| match &one.declared {
            Declared::Discrete(_, first) => Some(first),
            _ => None,
        });
        for (variable, first) in data.variables.iter_mut().zip(firsts) {
            let slot = &variable.slot;
            let written = match first {
                FirstValue::Any => continue,
                FirstValue::OneOf(written) => written,
                FirstValue::Default => {
                    let distance = |&state: &StateId| slot.value(state).number().unsigned_abs();
                    variable.initial =
                        Vec::from_iter((0..slot.size() as StateId).min_by_key(distance));
                    continue;
                }
            };
            let at = written[0].at;
            let values: Vec<Cases> = written
                .iter()
                .map(|one| self.typed(one, scope, slot.kind()))
                .try_collect()?;
            if let Some(constants) = values
                .iter()
                .map(Cases::as_constant)
                .collect::<Option<Vec<_>>>()
            {
                let state_of = |value: &Datum| {
                    slot.state_of(value).ok_or_else(|| {
                        invalid(at, format!("the variable cannot start with {value}"))
                    })
                };
                variable.initial = constants.into_iter().unique().map(state_of).try_collect()?;
            } else {
                let is = |value| Cases::variable(slot).compared(Comparison::Equal, value);
                data.initial_when.push(Stated {
                    condition: Term::any(values.iter().map(is)),
                    at,
                });
            }
        }
        Ok(())
    }

    /// An input is a plant that starts with any value, and takes any other by an event of its own.
    pub fn input(
        &mut self,
        scope: ScopeId,
        declaration: &Declaration<'a>,
        of: &'a Type<'a>,
    ) -> Read<Draft> {
        let at = declaration.name.at;
        let name = self.scopes[scope].absolute_name(declaration.name.text);
        let values = self.domain(of, scope, declaration)?;
        self.spend(values.len(), at)?;

        let mut data = DataDraft::default();
        let slot = data.add_variable(INPUT_VALUE, values.clone(), values.clone(), at)?;
        let event = self
            .document
            .event(&format!("{name}.changes"), Some(false), at)?;
        let step = EdgeDraft {
            source: 0,
            event,
            target: 0,
            at,
        };
        for value in values.into_iter().map(Cases::constant) {
            let differs = Cases::variable(&slot).compared(Comparison::Unequal, &value);
            for effect in Effect::under(differs).assigning(&slot, &value) {
                data.add_edge(step, effect);
            }
        }
        self.variables.insert((scope, declaration.name.text), slot);
        Ok(Draft::of_rules(&name, at, Some(Role::Plant), data))
    }

    /// Each way through the `if`s of the updates is an effect of its own.
    pub fn effects(
        &mut self,
        mut effects: Vec<Effect>,
        updates: &'a [Update],
        scope: ScopeId,
    ) -> Read<Vec<Effect>> {
        for update in updates {
            let (branches, otherwise) = match update {
                Update::Assign { target, value } => {
                    let value = self.value(value, scope)?;
                    effects = self.assign(effects, target, value, scope)?;
                    continue;
                }
                Update::If {
                    branches,
                    otherwise,
                } => (branches, otherwise),
            };
            let mut done = Vec::new();
            for branch in branches {
                let test = Term::all(self.conditions(&branch.guards, scope)?);
                done.extend(self.effects(narrowed(&effects, &test), &branch.then, scope)?);
                effects = narrowed(&effects, &test.negated());
                self.spend(done.len(), branch.guards[0].at)?;
            }
            done.extend(self.effects(effects, otherwise, scope)?);
            effects = done;
        }
        Ok(effects)
    }

    fn assign(
        &mut self,
        mut effects: Vec<Effect>,
        target: &Expr,
        value: Value,
        scope: ScopeId,
    ) -> Read<Vec<Effect>> {
        if let (ExprKind::Tuple(targets), Value::Several(values)) = (&target.kind, &value)
            && targets.len() == values.len()
        {
            for (target, value) in targets.iter().zip(values) {
                effects = self.assign(effects, target, value.clone(), scope)?;
            }
            return Ok(effects);
        }

        let slot = self.assigned(target, scope)?;
        let value = value.typed(slot.kind(), target.at)?;
        if effects.iter().any(|effect| effect.assigns(&slot)) {
            return Err(invalid(target.at, "this variable is assigned twice"));
        }
        self.spend(effects.len() * value.cases().len(), target.at)?;
        Ok(effects
            .iter()
            .flat_map(|effect| effect.assigning(&slot, &value))
            .collect())
    }

    fn assigned(&self, target: &Expr, scope: ScopeId) -> Read<Slot> {
        if let ExprKind::Name(path) = &target.kind
            && let Symbol::Declared(owner, declaration) =
                self.scopes.resolve(path, scope, Locations::Ignored)?
            && owner == scope
            && matches!(declaration.declared, Declared::Discrete(..))
        {
            return Ok(self.variables[&(owner, declaration.name.text)].clone());
        }
        Err(invalid(
            target.at,
            "an automaton assigns only its own `disc` variables",
        ))
    }
}

fn narrowed(effects: &[Effect], test: &Term) -> Vec<Effect> {
    let narrow = |effect: &Effect| Effect {
        guard: Term::all([effect.guard.clone(), test.clone()]),
        ..effect.clone()
    };
    effects
        .iter()
        .map(narrow)
        .filter(|effect| !is_false(&effect.guard))
        .collect()
}
