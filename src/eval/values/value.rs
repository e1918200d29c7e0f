//! Values, and the lists, families and modules that hold them.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexMap;
use num_bigint::BigInt;

use crate::automata::{Event, StateId};
use crate::check::functions::Type;
use crate::check::ir::Template;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::eval::{Eval, Stop};
use crate::extended::Term;
use crate::limits;
use crate::model::{Component, Composition, Localization, Operand, Supervisor};

#[derive(Clone, Debug)]
pub enum Value {
    Int(BigInt),
    Bool(bool),
    Text(Arc<str>),
    Event(Event),
    State(Arc<Component>, StateId),
    /// A condition, or another expression on states and variables.
    Term(Term),
    /// The name of an automaton that is not declared yet. It stands only before a dot.
    Ahead(Arc<str>),
    Automaton(Operand),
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

/// The events or components of one name. A member's key is its printed indices, and is empty for
/// the bare name.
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
    /// The number of the item that declared it. Earlier items do not see it, even if they run
    /// later.
    pub item: usize,
}

/// What `import … as` gives.
#[derive(Debug)]
pub struct Module {
    pub name: String,
    pub members: IndexMap<String, Value>,
    /// Its declared automata, in order.
    pub automata: Vec<Operand>,
    /// Whether its own tool would synthesize a supervisor from all its plants and specs.
    pub is_problem: bool,
}

impl Module {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            members: IndexMap::new(),
            automata: Vec::new(),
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

    pub fn automaton(composition: Composition) -> Self {
        Self::Automaton(composition.into())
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

    /// A list, unless it is too long or too deep.
    pub fn list(items: Vec<Value>, span: Span) -> Eval<Self> {
        let mut leaves = 0;
        let mut depth = 1;
        for item in &items {
            match item {
                Self::List(inner) => {
                    leaves += inner.leaves.max(1);
                    depth = depth.max(inner.depth + 1);
                }
                Self::Family(family) => leaves += family.members.len().max(1),
                _ => leaves += 1,
            }
        }

        if depth > limits::NESTING {
            let message = format!("lists are nested more than {} deep", limits::NESTING);
            return Err(Diagnostic::new(Code::TooLarge, span, message).into());
        }
        if leaves > limits::LIST_LENGTH {
            return Err(too_long(span, "this list"));
        }
        Ok(Self::List(Arc::new(List {
            items,
            leaves,
            depth,
        })))
    }

    /// Gives a result that is not known yet its type.
    pub fn or_later(result: Eval<Self>, kind: Type) -> Eval<Self> {
        match result {
            Err(Stop::Later) => Ok(Self::Later(kind)),
            other => other,
        }
    }

    pub fn is_later(&self) -> bool {
        matches!(self, Self::Later(_))
    }

    /// A family with a member that has no index stands for that member.
    pub fn bare(self) -> Self {
        match &self {
            Self::Family(family) if let Some(member) = family.members.get("") => {
                member.value.clone()
            }
            _ => self,
        }
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Bool(_) => Type::Bool,
            Self::Text(_) => Type::Text,
            Self::Event(_) => Type::Event,
            Self::State(..) => Type::State,
            Self::Term(_) => Type::Condition,
            Self::Automaton(_) | Self::Ahead(_) => Type::Automaton,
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
            Self::Module(module) => module
                .automata
                .iter()
                .cloned()
                .map(Self::Automaton)
                .collect(),
            Self::Localization(localization) => {
                localization.operands().map(Self::Automaton).collect()
            }
            _ => return None,
        })
    }

    /// Whether its value depends on the state of the plant.
    pub fn is_term(&self) -> bool {
        matches!(self, Self::Term(_) | Self::State(..))
    }

    pub fn has_terms(&self) -> bool {
        self.some_leaf(|leaf| matches!(leaf, Self::Term(_)))
    }

    pub fn some_leaf(&self, test: impl Fn(&Value) -> bool) -> bool {
        self.each_leaf(&mut |leaf| {
            if test(leaf) {
                Err(Stop::Reported)
            } else {
                Ok(())
            }
        })
        .is_err()
    }

    /// Visits the values in lists, however deep.
    pub fn each_leaf(&self, visit: &mut dyn FnMut(&Value) -> Eval<()>) -> Eval<()> {
        let Some(elements) = self.elements() else {
            return visit(self);
        };
        for element in elements.iter() {
            element.each_leaf(visit)?;
        }
        Ok(())
    }
}
