//! How the rules of `grammar/cif.lalrpop` build the tree, and the limits on its depth.

use super::tree::{
    Binary, Body, Component, ComponentKind, Declaration, Declared, Expr, ExprKind, File, Invariant,
    InvariantKind, Parameter, ParameterKind, Path, Predicate, Role, Start, Word,
};
use crate::formats::{Read, Remark, invalid};
use crate::limits;

fn too_deep(at: usize, limit: usize) -> Remark {
    invalid(at, format!("this is nested more than {limit} deep"))
}

/// The number of groups and conditional updates that are open.
#[derive(Default)]
pub struct Nesting(usize);

impl Nesting {
    pub fn enter(&mut self, at: usize) -> Read<()> {
        self.0 += 1;
        if self.0 > limits::NESTING {
            return Err(too_deep(at, limits::NESTING));
        }
        Ok(())
    }

    pub fn leave(&mut self) {
        self.0 -= 1;
    }
}

/// One statement of a body.
pub enum Item<'a> {
    Declarations(Vec<Declaration<'a>>),
    Predicates(Vec<Predicate<'a>>),
    Alphabet(usize, Vec<Path<'a>>),
    Monitor(usize, Vec<Path<'a>>),
}

impl<'a> Item<'a> {
    pub fn one(name: Word<'a>, declared: Declared<'a>) -> Self {
        Self::Declarations(vec![Declaration { name, declared }])
    }

    /// Names that each have something of their own, such as a value.
    pub fn each<T>(names: Vec<(Word<'a>, T)>, declare: impl Fn(T) -> Declared<'a>) -> Self {
        let declarations = names.into_iter().map(|(name, own)| Declaration {
            name,
            declared: declare(own),
        });
        Self::Declarations(declarations.collect())
    }

    pub fn alike(names: Vec<Word<'a>>, declare: impl Fn() -> Declared<'a>) -> Self {
        let names = names.into_iter().map(|name| (name, ())).collect();
        Self::each(names, |()| declare())
    }

    pub fn enumeration(enumeration: Word<'a>, literals: Vec<Word<'a>>) -> Self {
        let mut declarations = vec![Declaration {
            name: enumeration,
            declared: Declared::Enumeration(literals.clone()),
        }];
        for name in literals {
            let declared = Declared::Literal;
            declarations.push(Declaration { name, declared });
        }
        Self::Declarations(declarations)
    }
}

/// What follows the keywords of a component. Only a definition has parameters.
pub struct Heading<'a> {
    pub name: Word<'a>,
    pub parameters: Option<Vec<Parameter<'a>>>,
}

impl<'a> Heading<'a> {
    pub fn declare(self, kind: ComponentKind, body: Body<'a>) -> Item<'a> {
        let body = Box::new(body);
        let component = Component { kind, body };
        let declared = match self.parameters {
            Some(parameters) => Declared::Definition {
                parameters,
                component,
            },
            None => Declared::Component(component),
        };
        Item::one(self.name, declared)
    }
}

impl<'a> File<'a> {
    pub fn set_namespace(&mut self, path: Path<'a>) -> Read<()> {
        if !self.namespace.is_empty() {
            return Err(invalid(path.at(), "a file can have only one `namespace`"));
        }
        if path.start != Start::Nearest {
            return Err(invalid(path.at(), "a namespace starts with a name"));
        }
        if path.words.len() > limits::NESTING {
            return Err(too_deep(path.at(), limits::NESTING));
        }
        self.namespace = path.words;
        Ok(())
    }
}

impl<'a> Body<'a> {
    pub fn add(&mut self, item: Item<'a>) -> Read<()> {
        match item {
            Item::Declarations(more) => self.declarations.extend(more),
            Item::Predicates(more) => self.predicates.extend(more),
            Item::Alphabet(at, _) if self.alphabet.is_some() => {
                return Err(invalid(at, "an automaton can have only one `alphabet`"));
            }
            Item::Monitor(at, _) if self.monitor.is_some() => {
                return Err(invalid(at, "an automaton can have only one `monitor`"));
            }
            Item::Alphabet(_, events) => self.alphabet = Some(events),
            Item::Monitor(_, events) => self.monitor = Some(events),
        }
        Ok(())
    }
}

pub fn parameters<'a>(names: Vec<Word<'a>>, kind: ParameterKind<'a>) -> Vec<Parameter<'a>> {
    let parameter = |name| Parameter {
        name,
        kind: kind.clone(),
    };
    names.into_iter().map(parameter).collect()
}

impl<'a> Invariant<'a> {
    pub fn new(kind: InvariantKind<'a>, condition: Expr<'a>) -> Self {
        Self {
            role: None,

            kind,
            condition,
        }
    }
}

pub fn invariants(role: Option<Role>, all: Vec<Invariant>) -> Vec<Predicate> {
    all.into_iter()
        .map(|invariant| Predicate::Invariant(Invariant { role, ..invariant }))
        .collect()
}

/// The events of an invariant, which are one name or a set of names.
pub fn event_paths(events: Expr) -> Read<Vec<Path>> {
    let members = match events.kind {
        ExprKind::Set(members) => members,
        _ => vec![events],
    };
    members
        .into_iter()
        .map(|member| match member.kind {
            ExprKind::Name(path) => Ok(path),
            _ => Err(invalid(member.at, "expected the name of an event")),
        })
        .collect()
}

pub fn number<'a>(at: usize, digits: &str) -> Read<ExprKind<'a>> {
    match digits.parse() {
        Ok(number) => Ok(ExprKind::Number(number)),
        Err(_) => Err(invalid(at, "this number is too large")),
    }
}

impl<'a> Expr<'a> {
    pub fn new(at: usize, kind: ExprKind<'a>) -> Read<Self> {
        let deepest = operands(&kind).iter().map(|operand| operand.depth).max();
        let depth = deepest.unwrap_or(0) + 1;
        if depth > limits::EXPRESSION_DEPTH {
            return Err(too_deep(at, limits::EXPRESSION_DEPTH as usize));
        }
        Ok(Self { at, depth, kind })
    }

    pub fn leaf(at: usize, kind: ExprKind<'a>) -> Self {
        Self { at, depth: 1, kind }
    }

    pub fn name(path: Path<'a>) -> Self {
        Self::leaf(path.at(), ExprKind::Name(path))
    }

    pub fn binary(left: Self, operator: Binary, right: Self) -> Read<Self> {
        let at = left.at;
        Self::new(at, ExprKind::Binary(left.into(), operator, right.into()))
    }

    /// The only one of `parts`, or else all of them joined.
    pub fn chain(mut parts: Vec<Self>, join: fn(Vec<Self>) -> ExprKind<'a>) -> Read<Self> {
        if parts.len() == 1 {
            return Ok(parts.remove(0));
        }
        Self::new(parts[0].at, join(parts))
    }

    pub fn moved_to(self, at: usize) -> Self {
        Self { at, ..self }
    }
}

fn operands<'e, 'a>(kind: &'e ExprKind<'a>) -> Vec<&'e Expr<'a>> {
    match kind {
        ExprKind::Bool(_)
        | ExprKind::Number(_)
        | ExprKind::Name(_)
        | ExprKind::OwnAutomaton
        | ExprKind::Received
        | ExprKind::Other(_) => Vec::new(),
        ExprKind::Not(operand) | ExprKind::Negate(operand) => vec![operand],
        ExprKind::Binary(left, _, right) => vec![left, right],
        ExprKind::And(all)
        | ExprKind::Or(all)
        | ExprKind::Call(_, all)
        | ExprKind::List(all)
        | ExprKind::Set(all)
        | ExprKind::Tuple(all) => all.iter().collect(),
        ExprKind::If {
            branches,
            otherwise,
        } => {
            let mut all = vec![&**otherwise];
            for branch in branches {
                all.extend(&branch.guards);
                all.push(&branch.then);
            }
            all
        }
        ExprKind::Switch {
            value,
            cases,
            otherwise,
        } => {
            let mut all = vec![&**value];
            all.extend(cases.iter().flat_map(|case| [&case.key, &case.value]));
            all.extend(otherwise.as_deref());
            all
        }
    }
}
