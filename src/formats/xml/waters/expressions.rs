//! What the expressions of a module mean.

use crate::diagnostics::tick;
use crate::extended::{Arithmetic, Comparison, Datum, Slot, Term, Type};
use crate::formats::Document;
use crate::formats::Read;
use crate::formats::cases::Cases;
use crate::formats::data::{integers, too_deep};
use crate::formats::invalid;
use crate::formats::unsupported;
use crate::formats::xml::elements::listed;
use crate::formats::xml::elements::{at, attribute, children, tag, unsupported_element};
use crate::limits;
use foldhash::HashMap;
use foldhash::HashSet;
use indexmap::IndexMap;
use itertools::Itertools;
use roxmltree::Node;
use std::rc::Rc;

/// The constants, and the variables of the `Foreach` blocks around a place.
pub type Bindings = HashMap<String, Datum>;

/// An element, with what the names in it stand for.
#[derive(Clone)]
pub struct Bound<'a, 'x> {
    pub node: Node<'a, 'x>,
    pub bindings: Rc<Bindings>,
}

/// What expressions can read. Any other name is a value of an enumeration.
#[derive(Default)]
pub struct Names {
    pub variables: IndexMap<String, Slot>,
    /// The states of each automaton.
    pub automata: HashMap<String, Vec<String>>,
    /// The values of all enumerations.
    pub atoms: HashSet<Datum>,
    /// What a primed variable stands for.
    pub next: HashMap<String, Cases>,
}

impl<'a, 'x> Bound<'a, 'x> {
    pub fn inner(&self, node: Node<'a, 'x>) -> Self {
        Self {
            node,
            bindings: self.bindings.clone(),
        }
    }

    pub fn children(&self) -> Vec<Self> {
        children(self.node).map(|node| self.inner(node)).collect()
    }

    /// The children of the children with this tag.
    pub fn listed(&self, list: &'static str) -> Vec<Self> {
        listed(self.node, list)
            .map(|node| self.inner(node))
            .collect()
    }

    pub fn at(&self) -> usize {
        at(self.node)
    }

    pub fn operator(&self) -> &'a str {
        self.node.attribute("Operator").unwrap_or_default()
    }

    pub fn operands<const N: usize>(&self) -> Read<[Self; N]> {
        self.children().try_into().map_err(|_| {
            invalid(
                self.at(),
                format!("`{}` needs {N} parts here", tag(self.node)),
            )
        })
    }

    pub fn is_identifier(&self) -> bool {
        tag(self.node).ends_with("Identifier")
    }

    /// An identifier with its indices worked out, such as `put[2]`.
    pub fn name(&self) -> Read<String> {
        if tag(self.node) == "QualifiedIdentifier" {
            return Ok(self
                .children()
                .iter()
                .map(Self::name)
                .try_collect::<_, Vec<_>, _>()?
                .join("."));
        }
        if !self.is_identifier() {
            return Err(unsupported_element(self.node));
        }
        let mut name = attribute(self.node, "Name")?.to_owned();
        for index in self.children() {
            name += &indexed(&index.constant()?);
        }
        Ok(name)
    }

    /// The name of a declaration, which is an attribute or an identifier within it.
    pub fn declared_name(&self) -> Read<String> {
        match self.children().first() {
            Some(identifier) if identifier.is_identifier() && !self.node.has_attribute("Name") => {
                identifier.name()
            }
            _ => Ok(attribute(self.node, "Name")?.into()),
        }
    }

    pub fn constant(&self) -> Read<Datum> {
        let value = Reader {
            names: &Names::default(),
            document: None,
        }
        .value(self)?;
        let constant = value
            .as_constant()
            .ok_or_else(|| invalid(self.at(), "this has no value"))?;
        Ok(match constant {
            Datum::Truth(_) => Datum::Integer(constant.number()),
            _ => constant.clone(),
        })
    }

    /// The values of `a..b`, or of an enumeration. `owner` is for messages.
    pub fn range(&self, owner: &str) -> Read<Vec<Datum>> {
        if tag(self.node) == "EnumSetExpression" {
            let atom = |one: &Self| Ok(Datum::Text(one.name()?.into()));
            return self.children().iter().map(atom).collect();
        }
        if self.is_identifier()
            && let Some(range) = self.constant_alias(&self.name()?)
            && !range.is_identifier()
        {
            return range.range(owner);
        }
        if self.operator() != ".." {
            return Err(invalid(self.at(), "expected a range, or a set of names"));
        }
        let [low, high] = self.operands()?;
        let (Datum::Integer(low), Datum::Integer(high)) = (low.constant()?, high.constant()?)
        else {
            return Err(invalid(
                self.at(),
                "the bounds of a range have to be constant integers",
            ));
        };
        integers(low, high, owner, self.at())
    }

    fn constant_alias(&self, name: &str) -> Option<Self> {
        let module = self.inner(self.node.document().root_element());
        let mut aliases = module.listed("ConstantAliasList").into_iter();
        aliases
            .find(|alias| alias.declared_name().is_ok_and(|own| own == name))?
            .aliased()
    }

    /// The expression of a `ConstantAlias`.
    pub fn aliased(&self) -> Option<Self> {
        self.listed("ConstantAliasExpression").pop()
    }

    pub fn is_range(&self) -> bool {
        self.operator() == ".." || tag(self.node) == "EnumSetExpression"
    }
}

pub fn indexed(index: &Datum) -> String {
    match index {
        Datum::Text(text) => format!("[{text}]"),
        _ => format!("[{index}]"),
    }
}

/// Reads expressions. Without a document they cannot read states, and any name is an atom.
pub struct Reader<'r> {
    pub names: &'r Names,
    pub document: Option<&'r mut Document>,
}

impl Reader<'_> {
    /// Supremica takes any integer but 0 as true.
    pub fn condition(&mut self, expression: &Bound) -> Read<Term> {
        let value = self.value(expression)?;
        match value.kind {
            Type::Truth => Ok(value.holds()),
            Type::Integer => Ok(value.compared(Comparison::Unequal, &Cases::integer(0))),
            Type::Text => Err(invalid(expression.at(), "expected a condition")),
        }
    }

    /// Truth values are the integers 0 and 1.
    pub fn typed(&mut self, expression: &Bound, kind: Type) -> Read<Cases> {
        let value = as_number(self.value(expression)?);
        if value.kind == kind {
            return Ok(value);
        }
        let wanted = if kind == Type::Text {
            "a value of an enumeration"
        } else {
            "an integer"
        };
        Err(invalid(expression.at(), format!("expected {wanted}")))
    }

    fn value(&mut self, expression: &Bound) -> Read<Cases> {
        let value = match tag(expression.node) {
            "IntConstant" => {
                let number = attribute(expression.node, "Value")?.trim().parse();
                Cases::integer(
                    number.map_err(|_| invalid(expression.at(), "this is not an integer"))?,
                )
            }
            "UnaryExpression" => self.unary(expression)?,
            "BinaryExpression" => self.binary(expression)?,
            "FunctionCallExpression" => self.call(expression)?,
            _ => self.named(expression)?,
        };
        if value.depth() > limits::CONDITION_DEPTH {
            return Err(too_deep(expression.at()));
        }
        Ok(value)
    }

    fn named(&mut self, identifier: &Bound) -> Read<Cases> {
        let name = identifier.name()?;
        if let Some(value) = identifier.bindings.get(&name) {
            return Ok(Cases::constant(value.clone()));
        }
        if let Some(slot) = self.names.variables.get(&name) {
            return Ok(Cases::variable(slot));
        }

        let atom = Datum::Text(name.as_str().into());
        match name.as_str() {
            _ if self.names.atoms.contains(&atom) => Ok(Cases::constant(atom)),
            "true" | "\\true" => Ok(Cases::integer(1)),
            "false" | "\\false" => Ok(Cases::integer(0)),
            _ if self.document.is_none() => Ok(Cases::constant(atom)),
            _ => match name.rsplit_once('.') {
                Some((automaton, state)) if self.names.automata.contains_key(automaton) => self
                    .is_in(automaton, state, identifier.at())
                    .map(Cases::condition),
                _ => Err(invalid(
                    identifier.at(),
                    format!("{} is not declared", tick(&name)),
                )),
            },
        }
    }

    fn is_in(&mut self, automaton: &str, state: &str, at: usize) -> Read<Term> {
        match &mut self.document {
            Some(document)
                if self.names.automata[automaton]
                    .iter()
                    .any(|own| own == state) =>
            {
                Ok(document.read(automaton, state, at))
            }
            _ => Err(invalid(
                at,
                format!("{} has no state {}", tick(automaton), tick(state)),
            )),
        }
    }

    fn unary(&mut self, expression: &Bound) -> Read<Cases> {
        let [operand] = expression.operands()?;
        match expression.operator() {
            "!" => Ok(Cases::condition(self.condition(&operand)?.negated())),
            "-" => Ok(self.typed(&operand, Type::Integer)?.negative()),
            "'" => {
                let next = self.names.next.get(&operand.name()?).cloned();
                next.ok_or_else(|| {
                    unsupported(
                        expression.at(),
                        "a prime on anything but a variable in a guard",
                    )
                })
            }
            other => Err(unsupported(
                expression.at(),
                format!("the operator {}", tick(other)),
            )),
        }
    }

    fn binary(&mut self, expression: &Bound) -> Read<Cases> {
        let [left, right] = expression.operands()?;
        let operator = expression.operator();
        let condition = match operator {
            "&" | "&&" => Term::all([self.condition(&left)?, self.condition(&right)?]),
            "|" | "||" => Term::any([self.condition(&left)?, self.condition(&right)?]),
            "==" => self.equality(&left, &right)?,
            "!=" => self.equality(&left, &right)?.negated(),
            _ => {
                let left = self.typed(&left, Type::Integer)?;
                let right = self.typed(&right, Type::Integer)?;
                if let Some(operation) = arithmetic(operator) {
                    return Ok(left.calculated(operation, &right));
                }
                let orders = [
                    Comparison::Less,
                    Comparison::AtMost,
                    Comparison::Greater,
                    Comparison::AtLeast,
                ];
                let order = orders.into_iter().find(|one| one.symbol() == operator);
                left.compared(
                    order.ok_or_else(|| {
                        unsupported(expression.at(), format!("the operator {}", tick(operator)))
                    })?,
                    &right,
                )
            }
        };
        Ok(Cases::condition(condition))
    }

    /// An automaton equals its state.
    fn equality(&mut self, left: &Bound, right: &Bound) -> Read<Term> {
        for (automaton, state) in [(left, right), (right, left)] {
            if automaton.is_identifier() && state.is_identifier() {
                let name = automaton.name()?;
                if self.names.automata.contains_key(&name)
                    && !self.names.variables.contains_key(&name)
                {
                    return self.is_in(&name, &state.name()?, state.at());
                }
            }
        }
        let left = as_number(self.value(left)?);
        Ok(left.compared(Comparison::Equal, &self.typed(right, left.kind)?))
    }

    fn call(&mut self, call: &Bound) -> Read<Cases> {
        let name = attribute(call.node, "FunctionName")?;
        if name == "\\ite" {
            let [test, then, otherwise] = call.operands()?;
            let then = as_number(self.value(&then)?);
            let otherwise = self.typed(&otherwise, then.kind)?;
            return Ok(Cases::either(self.condition(&test)?, then, otherwise));
        }
        let order = match name {
            "\\min" => Comparison::Less,
            "\\max" => Comparison::Greater,
            _ => {
                return Err(unsupported(
                    call.at(),
                    format!("the function {}", tick(name)),
                ));
            }
        };
        let values: Vec<Cases> = call
            .children()
            .iter()
            .map(|one| self.typed(one, Type::Integer))
            .try_collect()?;
        let best = values
            .into_iter()
            .reduce(|one, other| Cases::either(one.compared(order, &other), one, other));
        best.ok_or_else(|| invalid(call.at(), "this call has no argument"))
    }
}

pub fn arithmetic(operator: &str) -> Option<Arithmetic> {
    let all = [
        Arithmetic::Add,
        Arithmetic::Subtract,
        Arithmetic::Multiply,
        Arithmetic::Divide,
        Arithmetic::Remainder,
    ];
    all.into_iter().find(|one| one.symbol() == operator)
}

fn as_number(value: Cases) -> Cases {
    if value.kind != Type::Truth {
        return value;
    }
    Cases::either(value.holds(), Cases::integer(1), Cases::integer(0))
}
