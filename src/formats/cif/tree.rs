//! A CIF file as it is written. Names are not looked up and definitions are not expanded yet.
//! Each `at` is a byte of the text.

use std::rc::Rc;

/// A name without its `$`, or the text between a string's quotes.
#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub at: usize,
}

/// A name such as `line.robot.start`. It has at least one word.
pub struct Path<'a> {
    pub start: Start,
    pub words: Vec<Word<'a>>,
}

impl Path<'_> {
    pub fn at(&self) -> usize {
        self.words[0].at
    }
}

/// Where the first word of a path is looked up.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// `x`: in the innermost scope that has it.
    Nearest,
    /// `.x`: in the innermost definition, or in the file if there is none.
    Definition,
    /// `^x`: in the file.
    File,
}

#[derive(Default)]
pub struct File<'a> {
    pub imports: Vec<Word<'a>>,
    /// The groups that the body is meant to stand in, outermost first.
    pub namespace: Vec<Word<'a>>,
    pub body: Body<'a>,
}

/// The inside of a file, a group or an automaton. Only an automaton has the last three fields.
#[derive(Default)]
pub struct Body<'a> {
    pub declarations: Vec<Declaration<'a>>,
    pub predicates: Vec<Predicate<'a>>,
    pub alphabet: Option<Vec<Path<'a>>>,
    /// An empty list stands for the whole alphabet.
    pub monitor: Option<Vec<Path<'a>>>,
    pub locations: Vec<Location<'a>>,
}

/// One name. A statement that declares several gives a declaration for each.
pub struct Declaration<'a> {
    pub name: Word<'a>,
    pub declared: Declared<'a>,
}

pub enum Declared<'a> {
    Event(Event<'a>),
    Component(Component<'a>),
    Definition {
        parameters: Vec<Parameter<'a>>,
        component: Component<'a>,
    },
    Instance {
        definition: Path<'a>,
        arguments: Vec<Expr<'a>>,
    },
    Type(Rc<Type<'a>>),
    Enumeration(Vec<Word<'a>>),
    /// A value of an enumeration, which is declared beside it in the same scope.
    Literal,
    Constant(Expr<'a>),
    /// If it has no value, equations give it one.
    Algebraic(Option<Expr<'a>>),
    Discrete(Rc<Type<'a>>, FirstValue<'a>),
    Input(Rc<Type<'a>>),
}

#[derive(Clone)]
pub struct Event<'a> {
    /// `None` for a bare `event`.
    pub controllable: Option<bool>,
    /// What it carries, if it is a channel.
    pub channel: Option<Rc<Type<'a>>>,
}

pub struct Component<'a> {
    pub kind: ComponentKind,
    pub body: Box<Body<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ComponentKind {
    Group,
    Automaton(Option<Role>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plant,
    Requirement,
    Supervisor,
}

pub struct Parameter<'a> {
    pub name: Word<'a>,
    pub kind: ParameterKind<'a>,
}

#[derive(Clone)]
pub enum ParameterKind<'a> {
    Event(Event<'a>),
    Location,
    Algebraic,
    /// An instance of some definition.
    Component,
}

pub enum FirstValue<'a> {
    Default,
    OneOf(Vec<Expr<'a>>),
    Any,
}

/// What a component or a location states. All of its predicates of one kind have to hold.
pub enum Predicate<'a> {
    Initial(Expr<'a>),
    Marked(Expr<'a>),
    Invariant(Invariant<'a>),
    Equation { variable: Word<'a>, value: Expr<'a> },
}

pub struct Invariant<'a> {
    /// `None` for a bare `invariant`, which has the role of its automaton.
    pub role: Option<Role>,
    pub kind: InvariantKind<'a>,
    pub condition: Expr<'a>,
}

pub enum InvariantKind<'a> {
    State,
    Needs(Vec<Path<'a>>),
    Disables(Vec<Path<'a>>),
}

pub struct Location<'a> {
    pub at: usize,
    /// An automaton's only location needs none.
    pub name: Option<Word<'a>>,
    pub predicates: Vec<Predicate<'a>>,
    pub edges: Vec<Edge<'a>>,
}

pub struct Edge<'a> {
    pub at: usize,
    /// Empty for a silent edge.
    pub events: Vec<EdgeEvent<'a>>,
    pub guards: Vec<Expr<'a>>,
    pub updates: Vec<Update<'a>>,
    /// `None` for a self-loop.
    pub target: Option<Word<'a>>,
}

pub struct EdgeEvent<'a> {
    pub event: Path<'a>,
    pub action: Action<'a>,
}

pub enum Action<'a> {
    Synchronize,
    Send(Option<Expr<'a>>),
    Receive,
}

pub enum Update<'a> {
    Assign {
        target: Expr<'a>,
        value: Expr<'a>,
    },
    If {
        branches: Vec<Branch<'a, Vec<Update<'a>>>>,
        otherwise: Vec<Update<'a>>,
    },
}

/// An `if` or an `elif`. All of its guards have to hold.
pub struct Branch<'a, T> {
    pub guards: Vec<Expr<'a>>,
    pub then: T,
}

pub struct Case<'a> {
    pub key: Expr<'a>,
    pub value: Expr<'a>,
}

pub enum Type<'a> {
    Void,
    Bool,
    /// An integer with no bounds.
    Int,
    Range {
        low: Expr<'a>,
        high: Expr<'a>,
    },
    Named(Path<'a>),
    /// A type that no variable has in synthesis, by what a message calls it.
    Other(&'static str),
}

pub struct Expr<'a> {
    pub at: usize,
    /// The height of this tree. It is at most `limits::EXPRESSION_DEPTH`, so a walk may recurse.
    pub depth: u32,
    pub kind: ExprKind<'a>,
}

pub enum ExprKind<'a> {
    Bool(bool),
    Number(i64),
    Name(Path<'a>),
    /// `self`.
    OwnAutomaton,
    /// `?`, the value that a channel brings.
    Received,
    Not(Box<Expr<'a>>),
    Negate(Box<Expr<'a>>),
    And(Vec<Expr<'a>>),
    Or(Vec<Expr<'a>>),
    Binary(Box<Expr<'a>>, Binary, Box<Expr<'a>>),
    /// Of one of CIF's own functions, such as `max`.
    Call(Path<'a>, Vec<Expr<'a>>),
    If {
        branches: Vec<Branch<'a, Expr<'a>>>,
        otherwise: Box<Expr<'a>>,
    },
    Switch {
        value: Box<Expr<'a>>,
        cases: Vec<Case<'a>>,
        otherwise: Option<Box<Expr<'a>>>,
    },
    List(Vec<Expr<'a>>),
    Set(Vec<Expr<'a>>),
    Tuple(Vec<Expr<'a>>),
    /// An expression that synthesis has no use for, by what a message calls it.
    Other(&'static str),
}

#[derive(Clone, Copy)]
pub enum Binary {
    Implies,
    Equivalent,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    In,
    Subset,
    Add,
    Subtract,
    Multiply,
    /// `/`, which gives a real number.
    Divide,
    /// `div`.
    Quotient,
    /// `mod`.
    Remainder,
    /// `whole[index]`.
    Index,
}
