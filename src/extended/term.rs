//! Conditions, and the expressions in them.
//!
//! A term is a graph without cycles whose parts may be shared, so whatever walks one remembers its
//! results by `TermId`. Those who build terms check their types.

use super::datum::{Datum, Type};
use super::slot::Slot;
use crate::automata::StateId;
use crate::span::Span;
use foldhash::HashSet;
use itertools::Itertools;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

/// Tells terms apart. Ids are only compared: their order says nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermId(u64);

#[derive(Clone, Debug)]
pub struct Term(Arc<Node>);

#[derive(Debug)]
struct Node {
    id: TermId,
    kind: Kind,
    /// The number of nodes if nothing were shared. It saturates.
    size: u32,
    /// The same, with each part that has a label as one node.
    written_size: u32,
    depth: u32,
    /// What the author of the model calls it.
    label: Option<Arc<str>>,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Constant(Datum),
    /// An automaton is in a state.
    In(Slot, StateId),
    /// The value of a variable.
    Value(Slot),
    Not(Term),
    /// Read from left to right, up to the first that is false.
    All(Vec<Term>),
    /// Read from left to right, up to the first that is true.
    Any(Vec<Term>),
    /// How many of the conditions hold.
    Count(Vec<Term>),
    /// Truth values and strings are only compared for equality.
    Compare(Comparison, Term, Term),
    /// The span is where a division by zero or an overflow is reported.
    Arithmetic(Arithmetic, Term, Term, Option<Span>),
    /// A read of an automaton that is not declared yet. `Term::kind` sees through a kept promise.
    Promised(Promise),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Division and remainder round down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A read whose target comes later. It is kept with a state or a variable, so it closes no cycle.
#[derive(Clone, Debug)]
pub struct Promise {
    /// The read as it was written.
    pub text: Arc<str>,
    pub span: Option<Span>,
    target: Arc<OnceLock<Term>>,
}

impl Promise {
    pub fn new(text: &str, span: Option<Span>) -> Self {
        Self {
            text: text.into(),
            span,
            target: Arc::default(),
        }
    }

    /// The first target stays.
    pub fn keep(&self, target: Term) {
        self.target.get_or_init(|| target);
    }
}

impl Term {
    /// Exactly this node. The constructors below also flatten and drop constants.
    pub fn new(kind: Kind) -> Self {
        Self::with_label(kind, None)
    }

    /// The same term, which is written by this name from now on, and so stays whole within others.
    /// A single read, its negation, and a term that has a label already stay as they are.
    pub fn labelled(&self, label: &str) -> Self {
        /// Labels add to the depth, so a long chain of names must not reach the limit by them alone.
        const DEEPEST_LABELLED: u32 = 32;

        if self.size() <= 2 || self.depth() > DEEPEST_LABELLED || self.label().is_some() {
            return self.clone();
        }
        Self::with_label(self.kind().clone(), Some(label.into()))
    }

    pub fn label(&self) -> Option<&str> {
        self.node().label.as_deref()
    }

    fn with_label(kind: Kind, label: Option<Arc<str>>) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let mut size = 1u32;
        let mut written_size = 1u32;
        let mut depth = 1;
        for operand in kind.operands() {
            size = size.saturating_add(operand.size());
            written_size = written_size.saturating_add(operand.written_size());
            depth = depth.max(operand.depth() + 1);
        }
        Self(Arc::new(Node {
            id: TermId(NEXT_ID.fetch_add(1, Ordering::Relaxed)),
            kind,
            size,
            written_size: if label.is_some() { 1 } else { written_size },
            depth,
            label,
        }))
    }

    pub fn constant(value: Datum) -> Self {
        Self::new(Kind::Constant(value))
    }

    /// Most edges have the guard `true`, so they share one node.
    pub fn truth(truth: bool) -> Self {
        static TRUTHS: LazyLock<[Term; 2]> =
            LazyLock::new(|| [false, true].map(|truth| Term::constant(Datum::Truth(truth))));
        TRUTHS[usize::from(truth)].clone()
    }

    pub fn integer(integer: i64) -> Self {
        Self::constant(Datum::Integer(integer))
    }

    pub fn value(variable: &Slot) -> Self {
        Self::new(Kind::Value(variable.clone()))
    }

    /// That the slot holds `state`, whether it is a location or a variable.
    pub fn is_in(slot: &Slot, state: StateId) -> Self {
        if slot.variable_name().is_none() {
            return Self::new(Kind::In(slot.clone(), state));
        }
        match slot.value(state) {
            Datum::Truth(true) => Self::value(slot),
            Datum::Truth(false) => Self::value(slot).negated(),
            value => Self::compare(Comparison::Equal, Self::value(slot), Self::constant(value)),
        }
    }

    pub fn compare(comparison: Comparison, left: Self, right: Self) -> Self {
        Self::new(Kind::Compare(comparison, left, right))
    }

    /// That more than one of the conditions holds.
    pub fn overlap(conditions: Vec<Self>) -> Self {
        Self::compare(
            Comparison::Greater,
            Self::new(Kind::Count(conditions)),
            Self::integer(1),
        )
    }

    /// Constants are worked out, where they have a result.
    pub fn calculated(operation: Arithmetic, left: Self, right: Self) -> Self {
        match left
            .as_constant()
            .zip(right.as_constant())
            .map(|(a, b)| operation.apply(a.number(), b.number()))
        {
            Some(Ok(result)) => Self::integer(result),
            _ => Self::new(Kind::Arithmetic(operation, left, right, None)),
        }
    }

    /// Whether the operands of this node have the types that it takes.
    pub fn is_well_typed(&self) -> bool {
        let wanted = match self.kind() {
            Kind::Compare(Comparison::Equal | Comparison::Unequal, left, _) => left.value_type(),
            Kind::Compare(..) | Kind::Arithmetic(..) => Some(Type::Integer),
            _ => Some(Type::Truth),
        };
        self.kind()
            .operands()
            .all(|operand| operand.value_type() == wanted)
    }

    pub fn negated(&self) -> Self {
        match self.kind() {
            Kind::Constant(value) => Self::truth(!value.is_true()),
            Kind::Not(inner) if self.label().is_none() => inner.clone(),
            _ => Self::new(Kind::Not(self.clone())),
        }
    }

    pub fn all(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(terms, true, Kind::All)
    }

    pub fn any(terms: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(terms, false, Kind::Any)
    }

    fn joined(
        terms: impl IntoIterator<Item = Self>,
        neutral: bool,
        join: fn(Vec<Self>) -> Kind,
    ) -> Self {
        /// A longer operand stays one node, so that sharing it does not copy it.
        const MOST_FLATTENED: usize = 16;

        let mut operands = Vec::new();
        for term in terms {
            match (term.kind(), neutral) {
                (Kind::Constant(value), _) if value.is_true() == neutral => {}
                (Kind::Constant(_), _) => return term,
                (Kind::All(inner), true) | (Kind::Any(inner), false)
                    if inner.len() <= MOST_FLATTENED && term.label().is_none() =>
                {
                    operands.extend_from_slice(inner);
                }
                _ => operands.push(term),
            }
        }
        match operands.as_slice() {
            [] => Self::truth(neutral),
            [only] => only.clone(),
            _ => Self::new(join(operands)),
        }
    }

    fn node(&self) -> &Node {
        match &self.0.kind {
            Kind::Promised(promise) => promise.target.get().map_or(&self.0, Self::node),
            _ => &self.0,
        }
    }

    pub fn id(&self) -> TermId {
        self.node().id
    }

    pub fn kind(&self) -> &Kind {
        &self.node().kind
    }

    /// The number of nodes if nothing were shared.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn written_size(&self) -> u32 {
        self.0.written_size
    }

    /// Walks over terms recurse, so those who build terms limit this.
    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    pub fn as_constant(&self) -> Option<&Datum> {
        match self.kind() {
            Kind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Conditions that hold together just where this one does, each once and in their order.
    pub fn conjuncts(&self) -> Vec<&Self> {
        let mut found = Vec::new();
        let mut seen = HashSet::default();
        let mut pending = vec![self];
        while let Some(next) = pending.pop() {
            match next.kind() {
                _ if !seen.insert(next.id()) => {}
                Kind::All(terms) => pending.extend(terms.iter().rev()),
                _ => found.push(next),
            }
        }
        found
    }

    /// Whether it is the constant `true`.
    pub fn is_true(&self) -> bool {
        self.as_constant().is_some_and(Datum::is_true)
    }

    /// A promise that is not kept yet has no type.
    pub fn value_type(&self) -> Option<Type> {
        match self.kind() {
            Kind::Constant(value) => Some(value.kind()),
            Kind::Value(variable) => Some(variable.kind()),
            Kind::Count(_) | Kind::Arithmetic(..) => Some(Type::Integer),
            Kind::Promised(_) => None,
            _ => Some(Type::Truth),
        }
    }

    /// Each node under `roots` once, operands before what uses them, from left to right.
    pub fn nodes<'a>(roots: impl IntoIterator<Item = &'a Self>) -> Vec<&'a Self> {
        Self::nodes_outside(roots, HashSet::default())
    }

    /// The same, but without the nodes in `seen` and what is only under them.
    pub fn nodes_outside<'a>(
        roots: impl IntoIterator<Item = &'a Self>,
        mut seen: HashSet<TermId>,
    ) -> Vec<&'a Self> {
        let mut nodes = Vec::new();
        for root in roots {
            root.collect_nodes(&mut seen, &mut nodes);
        }
        nodes
    }

    fn collect_nodes<'a>(&'a self, seen: &mut HashSet<TermId>, nodes: &mut Vec<&'a Self>) {
        if seen.insert(self.id()) {
            for operand in self.kind().operands() {
                operand.collect_nodes(seen, nodes);
            }
            nodes.push(self);
        }
    }

    /// The slots that the terms read, each once, in the order in which they are named.
    pub fn reads<'a>(roots: impl IntoIterator<Item = &'a Self>) -> Vec<Slot> {
        let slots = Self::nodes(roots)
            .into_iter()
            .filter_map(|node| node.kind().slot());
        slots.unique_by(|slot| slot.id()).cloned().collect()
    }
}

impl Kind {
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        let (list, pair): (&[Term], _) = match self {
            Self::Not(inner) => (std::slice::from_ref(inner), None),
            Self::All(terms) | Self::Any(terms) | Self::Count(terms) => (terms, None),
            Self::Compare(_, left, right) | Self::Arithmetic(_, left, right, _) => {
                (&[], Some([left, right]))
            }
            _ => (&[], None),
        };
        list.iter().chain(pair.into_iter().flatten())
    }

    /// The slot that this node itself reads.
    pub fn slot(&self) -> Option<&Slot> {
        match self {
            Self::In(slot, _) | Self::Value(slot) => Some(slot),
            _ => None,
        }
    }
}
