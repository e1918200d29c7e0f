//! The syntax tree. The checker fills in each `Target`, and keeps expressions and lines as part of
//! its IR.

use crate::ltl::Formula;
use num_bigint::BigInt;

use crate::diagnostics::Span;
use crate::extended::{Arithmetic, Comparison};

/// A name in its normal form and without its backticks, or the contents of a string.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
    pub is_quoted: bool,
}

/// A global declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DefId(pub u32);

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]

pub enum Target {
    /// Not yet resolved, or already reported as unknown.
    Unknown,
    /// A parameter, binder or local `let`, by its place in the current frame.
    Local(usize),
    Global(DefId),
    /// A member of a family, named whole as in `` `e[1]` ``.
    MemberOf(DefId),
    /// A function, by its place in the table of built-in ones.
    Builtin(usize),
    /// A variable of the automaton in whose body the name stands.
    Variable,
    /// An automaton that this item or a later one declares, and whose state or variable is read.
    Ahead,
}

#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum ItemKind {
    Const {
        name: Name,
        value: Expr,
    },
    Let {
        name: Name,
        value: Expr,
    },
    Events {
        controllable: bool,
        events: Vec<Indexed>,
    },
    Component {
        role: Role,
        name: Name,
        binders: Option<Binders>,
        definition: Definition,
    },
    Buffer {
        role: Role,
        name: Name,
        binders: Option<Binders>,
        clauses: Clauses,
    },
    Template {
        name: Name,
        parameters: Vec<Parameter>,
        definition: Definition,
    },
    Synthesize {
        name: Name,
        clauses: Clauses,
    },
    Localize {
        name: Name,
        source: Source,
        options: LocalizeOptions,
    },
    Import {
        path: Name,
        alias: Option<Name>,
    },
    ImportStd(Name),
    Statement(Line),
    /// An expression on its own, which the REPL shows.
    Show(Expr),
    /// An item that could not be read, with the names that it may have been meant to declare.
    Mistake(Vec<Name>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plant,
    Spec,
}

impl Role {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Plant => "plant",
            Self::Spec => "spec",
        }
    }
}

#[derive(Debug)]
pub enum Definition {
    Body(Vec<Line>),
    Value(Expr),
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Name,
    /// `None` after a mistake.
    pub kind: Option<ParameterKind>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    Events,
    Int,
    Automaton,
    /// A list that keeps its nesting.
    List,
    Condition,
}

impl ParameterKind {
    pub const ALL: [(&str, Self); 5] = [
        ("events", Self::Events),
        ("int", Self::Int),
        ("automaton", Self::Automaton),
        ("list", Self::List),
        ("condition", Self::Condition),
    ];
}

#[derive(Debug)]
pub struct Indexed {
    pub name: Name,
    pub indices: Option<Vec<Expr>>,
}

/// `i in 1..N, j in 1..N if i < j`.
#[derive(Debug)]
pub struct Binders {
    pub each: Vec<Binder>,
    pub filter: Option<Expr>,
}

impl Binders {
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        let sources = self.each.iter().map(|binder| &binder.values);
        sources.chain(&self.filter)
    }
}

#[derive(Debug)]
pub struct Binder {
    pub name: Name,
    pub values: Expr,
}

/// The lines of a `buffer`, `synthesize` or `localize` block; `None` for one that could not be read.
pub type Clauses = Vec<Option<Clause>>;

#[derive(Debug)]
pub struct Clause {
    pub word: Name,
    pub values: Vec<Expr>,
}

#[derive(Debug)]
pub enum Source {
    From(Expr),
    Clauses(Clauses),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LocalizeOptions {
    pub by_agent: bool,
    pub with_marking: Option<Span>,
    pub as_conditions: Option<Span>,
}

#[derive(Debug)]
pub struct Line {
    pub kind: LineKind,
    pub span: Span,
}

#[derive(Debug)]

pub enum LineKind {
    Edge(Box<Edge>),
    Table(Box<Table>),
    Variable(Box<Variable>),
    /// The events, and the condition that they need.
    Needs(Vec<Expr>, Box<Expr>),
    Rule(Rule, Expr),
    /// With no states for `initial none`.
    Initial(Vec<State>),
    Marked(Vec<State>),
    States(Vec<State>),
    Alphabet(Vec<Expr>),
    Accept {
        states: Vec<State>,
        events: Vec<Expr>,
    },
    Rabin {
        visit: Vec<State>,
        within: Option<Vec<State>>,
    },
    Let(Name, Box<Expr>),
    For(Box<Binders>, Vec<Line>),
    /// The branches, and the lines after the last `else`.
    If(Vec<Branch>, Vec<Line>),
    Assert(Expr),
    Print(Vec<Expr>),
    Export(Box<Export>),
    Mistake,
}

/// `Idle, Busy -> Down on fail when worn do faults = faults + 1`.
#[derive(Debug)]
pub struct Edge {
    pub sources: Vec<State>,
    pub target: State,
    pub label: Label,
    pub guard: Option<Expr>,
    pub updates: Vec<Update>,
}

/// A long run of lines such as `Idle -> Busy on start[1]`, in which each state and event is kept once.
#[derive(Debug, Default)]
pub struct Table {
    /// In the order in which they first stand, and with that place.
    pub states: Vec<State>,
    /// For each state, whether it stands in another place too.
    pub is_repeated: Vec<bool>,
    pub events: Vec<Expr>,
    pub rows: Vec<Row>,
}

/// An edge of a table, by places in its lists.
#[derive(Debug)]
pub struct Row {
    pub source: u32,
    pub target: u32,
    pub event: u32,
    /// Where the event is written.
    pub span: Span,
}

/// What follows `on`.
#[derive(Debug)]
pub struct Label {
    pub events: Vec<Expr>,
    pub has_other: bool,
}

#[derive(Debug)]

pub struct Update {
    pub variable: Expr,
    pub value: Expr,
}

/// `var level in 0..5 = 0`.
#[derive(Debug)]

pub struct Variable {
    pub name: Indexed,
    pub values: Expr,
    /// It is required, but the evaluator can say more about its absence than the parser.
    pub first: Option<Expr>,
}

/// What a line says with its one condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    Always,
    Initial,
    Marked,
    Accept,
}

#[derive(Debug)]
pub struct Branch {
    pub condition: Expr,
    pub body: Vec<Line>,
}

#[derive(Debug)]
pub struct Export {
    pub value: Expr,
    pub path: Expr,
    pub format: Option<Name>,
}

#[derive(Debug)]
pub struct State {
    pub kind: StateKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StateKind {
    /// `also` is what a bare name would mean in an expression.
    Named {
        indexed: Indexed,
        also: Target,
    },
    Number(BigInt),
    Computed(Box<Expr>),
}

#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The height of the tree, which the parser keeps below a limit.
    pub depth: u32,
}

#[derive(Debug)]
pub enum ExprKind {
    Number(BigInt),
    Bool(bool),
    Text(String),
    Name(Name, Target),
    List(Vec<Expr>),
    Comprehension(Box<Expr>, Box<Binders>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Operator, Box<Expr>, Box<Expr>),
    Index(Box<Expr>, Vec<Expr>),
    Member(Box<Expr>, Name),
    /// `B.3` and `B.(k)`.
    StateAt(Box<Expr>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    /// `ltl("…")`, with its atoms.
    Formula(Box<Formula>, Vec<Expr>),
    Mistake,
}

impl ExprKind {
    /// Visits the expressions right below this one.
    pub fn each_child(&self, mut visit: impl FnMut(&Expr)) {
        match self {
            Self::Number(_) | Self::Bool(_) | Self::Text(_) | Self::Name(..) | Self::Mistake => {}
            Self::Not(inner) | Self::Negate(inner) | Self::Member(inner, _) => visit(inner),
            Self::Binary(_, a, b) | Self::StateAt(a, b) => {
                visit(a);
                visit(b);
            }
            Self::Index(head, rest) | Self::Call(head, rest) => {
                visit(head);
                rest.iter().for_each(visit);
            }
            Self::List(elements) | Self::Formula(_, elements) => elements.iter().for_each(visit),
            Self::Comprehension(element, binders) => {
                visit(element);
                binders.exprs().for_each(visit);
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Parallel,
    Range,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Operator {
    pub fn comparison(self) -> Option<Comparison> {
        Some(match self {
            Self::Equal => Comparison::Equal,
            Self::NotEqual => Comparison::Unequal,
            Self::Less => Comparison::Less,
            Self::LessEqual => Comparison::AtMost,
            Self::Greater => Comparison::Greater,
            Self::GreaterEqual => Comparison::AtLeast,
            _ => return None,
        })
    }

    pub fn arithmetic(self) -> Option<Arithmetic> {
        Some(match self {
            Self::Add => Arithmetic::Add,
            Self::Subtract => Arithmetic::Subtract,
            Self::Multiply => Arithmetic::Multiply,
            Self::Divide => Arithmetic::Divide,
            Self::Remainder => Arithmetic::Remainder,
            _ => return None,
        })
    }

    pub fn is_comparison(self) -> bool {
        self.comparison().is_some()
    }
}
