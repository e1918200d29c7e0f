//! The values that variables and terms have.

use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Datum {
    Truth(bool),
    Integer(i64),
    Text(Arc<str>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Truth,
    Integer,
    Text,
}

impl Type {
    pub fn described(self) -> &'static str {
        match self {
            Self::Truth => "a condition",
            Self::Integer => "an integer",
            Self::Text => "a string",
        }
    }
}

impl Datum {
    pub fn kind(&self) -> Type {
        match self {
            Self::Truth(_) => Type::Truth,
            Self::Integer(_) => Type::Integer,
            Self::Text(_) => Type::Text,
        }
    }

    pub fn is_true(&self) -> bool {
        *self == Self::Truth(true)
    }

    /// A truth value counts as 0 or 1, as it does in `count`. A string counts as 0.
    pub fn number(&self) -> i64 {
        match self {
            Self::Truth(truth) => i64::from(*truth),
            Self::Integer(integer) => *integer,
            Self::Text(_) => 0,
        }
    }
}

/// As source text.
impl fmt::Display for Datum {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Truth(truth) => write!(formatter, "{truth}"),
            Self::Integer(integer) => write!(formatter, "{integer}"),
            Self::Text(text) => {
                let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
                write!(formatter, "\"{}\"", escaped.replace('\n', "\\n"))
            }
        }
    }
}
