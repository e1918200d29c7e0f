//! Terms with their reads replaced, and what has become constant folded away.

use super::datum::Datum;
use super::term::{Kind, Term, TermId};
use foldhash::HashMap;

impl Term {
    /// The term with `replacement(read)` for each state or variable that it reads, where there is
    /// one. A part in which nothing is replaced stays the same node.
    pub fn rewritten(&self, mut replacement: impl FnMut(&Term) -> Option<Term>) -> Term {
        let mut changed: HashMap<TermId, Term> = HashMap::default();
        for node in Term::nodes([self]) {
            let is_changed = |operand: &Term| changed.contains_key(&operand.id());
            let new = if node.kind().slot().is_some() {
                replacement(node)
            } else if node.kind().operands().any(is_changed) {
                let current =
                    |operand: &Term| changed.get(&operand.id()).unwrap_or(operand).clone();
                Some(rebuilt(node, node.kind().operands().map(current).collect()))
            } else {
                None
            };
            changed.extend(new.map(|new| (node.id(), new)));
        }
        changed.remove(&self.id()).unwrap_or_else(|| self.clone())
    }
}

fn rebuilt(node: &Term, operands: Vec<Term>) -> Term {
    match (node.kind(), &operands[..]) {
        (Kind::Not(_), [inner]) => inner.negated(),
        (Kind::All(_), _) => Term::all(operands),
        (Kind::Any(_), _) => Term::any(operands),
        (Kind::Count(_), _) => Term::new(Kind::Count(operands)),
        (&Kind::Compare(comparison, ..), [left, right]) => {
            let (left, right) = without_constant_counts(left, right);
            match left.as_constant().zip(right.as_constant()) {
                Some((left, right)) => Term::truth(comparison.holds(left, right)),
                None => Term::compare(comparison, left, right),
            }
        }
        (&Kind::Arithmetic(operation, _, _, span), [left, right]) => {
            let constants = left.as_constant().zip(right.as_constant());
            match constants.map(|(left, right)| operation.apply(left.number(), right.number())) {
                Some(Ok(result)) => Term::integer(result),
                _ => Term::new(Kind::Arithmetic(
                    operation,
                    left.clone(),
                    right.clone(),
                    span,
                )),
            }
        }
        _ => node.clone(),
    }
}

/// The two sides of a comparison. `count(true, a, b) <= 2` becomes `count(a, b) <= 1`.
fn without_constant_counts(left: &Term, right: &Term) -> (Term, Term) {
    if let (Kind::Count(terms), Some(&Datum::Integer(bound))) = (left.kind(), right.as_constant())
        && let holding = terms.iter().filter(|term| term.is_true()).count()
        && let Some(bound) = bound.checked_sub(holding as i64)
    {
        let open = terms.iter().filter(|term| term.as_constant().is_none());
        let count = match open.cloned().collect::<Vec<_>>() {
            open if open.is_empty() => Term::integer(0),
            open => Term::new(Kind::Count(open)),
        };
        return (count, Term::integer(bound));
    }
    (left.clone(), right.clone())
}
