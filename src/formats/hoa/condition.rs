//! The formula of the `Acceptance` header, multiplied out.

use super::tokens::Tokens;
use crate::formats::{Read, invalid, unsupported};

/// The largest `Condition::size`.
const LARGEST: usize = 20_000;

/// `Inf(3)`, `Fin(!0)` and the like.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom {
    pub is_inf: bool,
    pub set: u64,
    pub is_complement: bool,
}

/// A disjunction of conjunctions.
#[derive(Default)]
pub struct Condition {
    pub terms: Vec<Vec<Atom>>,
}

fn admit(size: usize, at: usize) -> Read<()> {
    if size > LARGEST {
        return Err(unsupported(at, "a condition with this many Rabin pairs"));
    }
    Ok(())
}

impl Condition {
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.terms.iter().flatten()
    }

    fn size(&self) -> usize {
        self.terms.iter().map(|term| term.len() + 1).sum()
    }

    /// It may name the sets below `sets`.
    pub fn read(tokens: &mut Tokens, sets: u64, depth: usize) -> Read<Self> {
        let at = tokens.at();
        let depth = tokens.deeper(depth)?;
        let mut condition = Self::conjunction(tokens, sets, depth)?;
        let mut size = condition.size();
        while tokens.eat("|") {
            let more = Self::conjunction(tokens, sets, depth)?;
            size += more.size();
            admit(size, at)?;
            condition.terms.extend(more.terms);
        }
        Ok(condition)
    }

    fn conjunction(tokens: &mut Tokens, sets: u64, depth: usize) -> Read<Self> {
        let at = tokens.at();
        let mut left = Self::factor(tokens, sets, depth)?;
        while tokens.eat("&") {
            let right = Self::factor(tokens, sets, depth)?;
            admit(
                left.size() * right.terms.len() + right.size() * left.terms.len(),
                at,
            )?;
            let pairs = itertools::iproduct!(&left.terms, &right.terms);
            left.terms = pairs
                .map(|(first, second)| [&first[..], second].concat())
                .collect();
        }
        Ok(left)
    }

    fn factor(tokens: &mut Tokens, sets: u64, depth: usize) -> Read<Self> {
        let terms = if tokens.eat("t") {
            vec![Vec::new()]
        } else if tokens.eat("f") {
            Vec::new()
        } else if tokens.eat("(") {
            let inner = Self::read(tokens, sets, depth)?;
            tokens.expect(")")?;
            inner.terms
        } else {
            vec![vec![Atom::read(tokens, sets)?]]
        };
        Ok(Self { terms })
    }
}

impl Atom {
    fn read(tokens: &mut Tokens, sets: u64) -> Read<Self> {
        let at = tokens.at();
        let is_inf = tokens.eat("Inf");
        if !is_inf && !tokens.eat("Fin") {
            return Err(tokens.expected("`Inf`, `Fin`, `t` or `f`"));
        }
        tokens.expect("(")?;
        let is_complement = tokens.eat("!");
        let set = tokens.number()?;
        if set >= sets {
            return Err(invalid(
                at,
                format!("there are only {sets} acceptance sets"),
            ));
        }
        tokens.expect(")")?;
        Ok(Self {
            is_inf,
            set,
            is_complement,
        })
    }
}
