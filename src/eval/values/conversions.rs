//! Taking a value as one of a wanted type, and the error if it is not.

use super::value::Value;
use crate::automata::Event;
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::{Eval, Stop};
use crate::limits;
use crate::model::{Composition, Operand};
use num_bigint::BigInt;
use std::borrow::Cow;

/// Whether a value of which only the `kind` is known may turn out to serve as the `wanted` one.
fn may_fit(kind: Type, wanted: Type) -> bool {
    match kind {
        _ if kind == wanted => true,
        Type::Any => true,
        Type::List => wanted != Type::Bool,
        Type::Bool | Type::State => wanted == Type::Condition,
        Type::Condition => wanted == Type::Bool,
        Type::Supervisor => wanted == Type::Automaton,
        Type::Localization => matches!(wanted, Type::Automaton | Type::List),
        _ => false,
    }
}

impl Value {
    /// Why this value is not the `wanted` one: it is of another type, or is not known.
    pub fn mismatch(&self, wanted: Type, span: Span) -> Stop {
        let found = match self {
            Self::Failed => return Stop::Reported,
            Self::Later(kind) if may_fit(*kind, wanted) => return Stop::Later,
            Self::Family(family) => format!("the family `{}`", family.name),
            _ => self.kind().described().into(),
        };
        let message = format!("expected {}, found {found}", wanted.described());
        let error =
            Diagnostic::new(Code::TypeMismatch, span, message).here(format!("this is {found}"));
        self.with_remedy(error, wanted).into()
    }

    /// Says how to get from this value to a `wanted` one.
    fn with_remedy(&self, error: Diagnostic, wanted: Type) -> Diagnostic {
        match (self, wanted) {
            (Self::Family(family), _) if let Some(key) = family.members.keys().next() => {
                let example = family.member_name(key);
                error
                    .label(family.span, "declared here")
                    .help(format!("pick one member, as in `{example}`"))
            }
            (Self::Template(template), _) => error
                .label(template.name.span, "declared here")
                .help(format!("call it: `{}(…)`", template.name.text)),
            (Self::Automaton(_), Type::Event) => {
                error.help("`events(A)` gives the events of an automaton")
            }
            (Self::Automaton(_), Type::State) => {
                error.help("name one of its states, as in `A.Busy`")
            }
            (Self::Automaton(_), Type::Supervisor) => error.help(
                "give the result of `synthesize`; any other automaton is localized by \
                 `localize Loc { supervisor S; plant G }`",
            ),
            (Self::Term(_) | Self::State(..), Type::Bool | Type::Int) => error.note("its value depends on the state of the plant, and is not known while the model is written out").help("use it after `when`, `needs` or `always`; claims about it go into a spec for `satisfies`"),
(Self::Automaton(_), Type::Condition) => error.help("name one of its states or variables, as in `A.Busy`"),
(Self::Int(_), Type::Bool | Type::Condition) => error.help("compare it with something, as in `n > 0`"),
            _ => error.help(format!("give {} here", wanted.described())),
        }
    }

    pub fn as_int(&self, span: Span) -> Eval<&BigInt> {
        match self {
            Self::Int(number) => Ok(number),
            _ => Err(self.mismatch(Type::Int, span)),
        }
    }

    pub fn as_bool(&self, span: Span) -> Eval<bool> {
        match self {
            Self::Bool(truth) => Ok(*truth),
            _ => Err(self.mismatch(Type::Bool, span)),
        }
    }

    pub fn as_list(&self, span: Span) -> Eval<Cow<'_, [Value]>> {
        self.elements()
            .ok_or_else(|| self.mismatch(Type::List, span))
    }

    /// The leaves, each of which `pick` must know what to make of.
    pub fn leaves<T>(
        &self,
        wanted: Type,
        span: Span,
        pick: impl Fn(&Value) -> Option<T>,
    ) -> Eval<Vec<T>> {
        let mut picked = Vec::new();
        self.each_leaf(&mut |leaf| {
            let one = pick(leaf).ok_or_else(|| leaf.mismatch(wanted, span))?;
            picked.push(one);
            Ok(())
        })?;
        Ok(picked)
    }

    pub fn as_events(&self, span: Span) -> Eval<Vec<Event>> {
        self.leaves(Type::Event, span, |leaf| match leaf {
            Self::Event(event) => Some(*event),
            _ => None,
        })
    }

    pub fn as_automata(&self, span: Span) -> Eval<Vec<Operand>> {
        self.leaves(Type::Automaton, span, |leaf| match leaf {
            Self::Automaton(automaton) => Some(automaton.clone()),
            Self::Supervisor(supervisor) => {
                Some(Operand::Composition(supervisor.closed_loop.clone()))
            }
            _ => None,
        })
    }

    /// One automaton, or the product of several.
    pub fn as_automaton(&self, span: Span) -> Eval<Operand> {
        let automata = self.as_automata(span)?;
        if let [only] = &automata[..] {
            return Ok(only.clone());
        }

        let components: usize = automata
            .iter()
            .map(|automaton| automaton.factor_count())
            .sum();
        if components > limits::COMPONENTS {
            let limit = limits::COMPONENTS;
            let message = format!("this product has more than {limit} components");
            return Err(Diagnostic::new(Code::TooLarge, span, message).into());
        }
        Ok(Composition::product(automata.iter().map(|one| &**one)).into())
    }
}
