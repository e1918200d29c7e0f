//! Values, and how they are taken apart where several things may be given.

use super::{Eval, Factor, Localization, Machine, Stop, Supervisor};
use crate::automata::{Event, StateId};
use crate::check::functions::Type;
use crate::check::ir::Template;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::limits;
use indexmap::IndexMap;
use num_bigint::BigInt;
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Value {
    Int(BigInt),
    Bool(bool),
    Text(Arc<str>),
    Event(Event),
    State(Arc<Factor>, StateId),
    Machine(Arc<Machine>),
    Supervisor(Arc<Supervisor>),
    Localization(Arc<Localization>),
    Template(Arc<Template>),
    List(Arc<List>),
    Family(Arc<Family>),
    Module(Arc<Module>),
    /// In a dry run, a value of this type that is not known yet.
    Later(Type),
    /// The value of something whose fault has been reported.
    Failed,
}

#[derive(Debug)]
pub struct List {
    pub items: Vec<Value>,
    /// Lists share their parts, so these are kept rather than found by walking.
    leaves: usize,
    depth: usize,
}

/// The events or components of one name. A member's key is its printed indices, and is empty for the bare name.
#[derive(Clone, Debug)]
pub struct Family {
    pub name: String,
    pub span: Span,
    pub members: IndexMap<String, Member, foldhash::fast::FixedState>,
}

#[derive(Clone, Debug)]
pub struct Member {
    pub value: Value,
    pub span: Span,
    /// The number of the item that declared it. Earlier items do not see it, even when they run later.
    pub item: usize,
}

/// What `import … as` gives.
#[derive(Debug)]
pub struct Module {
    pub name: String,
    pub members: IndexMap<String, Value>,
    /// Its declared automata, in order.
    pub machines: Vec<Arc<Machine>>,
    /// Whether its own tool would synthesize a supervisor from all its plants and specs.
    pub is_problem: bool,
}

impl Module {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            members: IndexMap::new(),
            machines: Vec::new(),
            is_problem: false,
        }
    }
}

impl Family {
    pub fn new(name: &str, span: Span) -> Self {
        Self {
            name: name.into(),
            span,
            members: IndexMap::default(),
        }
    }

    pub fn member_name(&self, key: &str) -> String {
        if key.is_empty() {
            self.name.clone()
        } else {
            format!("{}[{key}]", self.name)
        }
    }
}

pub fn too_long(span: Span, what: &str) -> Stop {
    let message = format!("{what} has more than {} elements", limits::LIST_LENGTH);
    Diagnostic::new(Code::TooLarge, span, message)
        .help("check the bounds; this limit is fixed")
        .into()
}

impl Value {
    pub fn int(number: impl Into<BigInt>) -> Self {
        Self::Int(number.into())
    }

    pub fn machine(machine: Machine) -> Self {
        Self::Machine(Arc::new(machine))
    }

    /// A list of values that are not lists.
    pub fn flat_list(items: impl IntoIterator<Item = Value>) -> Self {
        let items: Vec<Value> = items.into_iter().collect();
        Self::List(Arc::new(List {
            leaves: items.len(),
            depth: 1,
            items,
        }))
    }

    pub fn list(items: Vec<Value>, span: Span) -> Eval<Self> {
        let (mut leaves, mut depth) = (0, 1);
        for item in &items {
            match item {
                Self::List(inner) => {
                    (leaves, depth) = (leaves + inner.leaves.max(1), depth.max(inner.depth + 1))
                }
                Self::Family(family) => leaves += family.members.len().max(1),
                _ => leaves += 1,
            }
        }
        if depth > limits::NESTING {
            return Err(Diagnostic::new(
                Code::TooLarge,
                span,
                format!("lists are nested more than {} deep", limits::NESTING),
            )
            .into());
        }
        if leaves > limits::LIST_LENGTH {
            Err(too_long(span, "this list"))
        } else {
            Ok(Self::List(Arc::new(List {
                items,
                leaves,
                depth,
            })))
        }
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Bool(_) => Type::Bool,
            Self::Text(_) => Type::Text,
            Self::Event(_) => Type::Event,
            Self::State(..) => Type::State,
            Self::Machine(_) => Type::Automaton,
            Self::Supervisor(_) => Type::Supervisor,
            Self::Localization(_) => Type::Localization,
            Self::Template(_) => Type::Template,
            Self::List(_) | Self::Family(_) | Self::Module(_) => Type::List,
            Self::Later(kind) => *kind,
            Self::Failed => Type::Any,
        }
    }

    /// The elements, if the value stands for a list.
    pub fn elements(&self) -> Option<Cow<'_, [Value]>> {
        Some(match self {
            Self::List(list) => Cow::Borrowed(&list.items[..]),
            Self::Family(family) => family
                .members
                .values()
                .map(|member| member.value.clone())
                .collect(),
            Self::Module(module) => module.machines.iter().cloned().map(Self::Machine).collect(),
            Self::Localization(localization) => localization
                .controllers
                .iter()
                .map(|c| Self::Machine(c.machine.clone()))
                .collect(),
            _ => return None,
        })
    }

    /// Visits the values in lists, however deep.
    pub fn each_leaf(&self, visit: &mut dyn FnMut(&Value) -> Eval<()>) -> Eval<()> {
        match self.elements() {
            Some(elements) => elements
                .iter()
                .try_for_each(|element| element.each_leaf(visit)),
            None => visit(self),
        }
    }

    /// Why this value is not the `wanted` one: it is of another type, or is not known.
    pub fn mismatch(&self, wanted: Type, span: Span) -> Stop {
        let is_automaton = |kind| {
            matches!(
                kind,
                Type::Automaton | Type::Supervisor | Type::Localization
            )
        };
        let may_fit = |kind| {
            kind == wanted
                || kind == Type::Any
                || (kind == Type::List && wanted != Type::Bool)
                || (is_automaton(kind) && wanted == Type::Automaton)
                || (kind == Type::Localization && wanted == Type::List)
        };
        let found = match self {
            Self::Failed => return Stop::Reported,
            Self::Later(kind) if may_fit(*kind) => return Stop::Later,
            Self::Family(family) => format!("the family `{}`", family.name),
            _ => self.kind().described().into(),
        };
        let error = Diagnostic::new(
            Code::TypeMismatch,
            span,
            format!("expected {}, found {found}", wanted.described()),
        )
        .here(format!("this is {found}"));
        match (wanted, self) {
            (_, Self::Family(family)) if let Some(key) = family.members.keys().next() => {
                error.label(family.span, "declared here").help(format!("pick one member, as in `{}`", family.member_name(key)))
            }
            (_, Self::Template(template)) => error.label(template.name.span, "declared here").help(format!("call it: `{}(…)`", template.name.text)),
            (Type::Event, Self::Machine(_)) => error.help("`events(A)` gives the events of an automaton"),
            (Type::State, Self::Machine(_)) => error.help("name one of its states, as in `A.Busy`"),
            (Type::Supervisor, Self::Machine(_)) => error.help("give the result of `synthesize`; any other automaton is localized by `localize Loc { supervisor S; plant G }`"),
            (Type::Bool, Self::Int(_)) => error.help("compare it with something, as in `n > 0`"),
            _ => error.help(format!("give {} here", wanted.described())),
        }
        .into()
    }

    pub fn as_int(&self, span: Span) -> Eval<&BigInt> {
        if let Self::Int(number) = self {
            Ok(number)
        } else {
            Err(self.mismatch(Type::Int, span))
        }
    }

    pub fn as_bool(&self, span: Span) -> Eval<bool> {
        if let Self::Bool(truth) = self {
            Ok(*truth)
        } else {
            Err(self.mismatch(Type::Bool, span))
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
            pick(leaf)
                .map(|one| picked.push(one))
                .ok_or_else(|| leaf.mismatch(wanted, span))
        })?;
        Ok(picked)
    }

    pub fn as_events(&self, span: Span) -> Eval<Vec<Event>> {
        self.leaves(Type::Event, span, |leaf| {
            if let Self::Event(event) = leaf {
                Some(*event)
            } else {
                None
            }
        })
    }

    pub fn as_machines(&self, span: Span) -> Eval<Vec<Arc<Machine>>> {
        self.leaves(Type::Automaton, span, |leaf| match leaf {
            Self::Machine(machine) => Some(machine.clone()),
            Self::Supervisor(supervisor) => Some(supervisor.closed_loop.clone()),
            _ => None,
        })
    }

    /// One automaton, or the product of several.
    pub fn as_machine(&self, span: Span) -> Eval<Arc<Machine>> {
        let machines = self.as_machines(span)?;
        if let [only] = &machines[..] {
            return Ok(only.clone());
        }
        if machines
            .iter()
            .map(|machine| machine.factors.len() + machine.guards.len())
            .sum::<usize>()
            > limits::COMPONENTS
        {
            return Err(Diagnostic::new(
                Code::TooLarge,
                span,
                format!(
                    "this product has more than {} components",
                    limits::COMPONENTS
                ),
            )
            .into());
        }
        Ok(Arc::new(Machine::of_all(&machines)))
    }
}
