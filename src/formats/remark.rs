//! What a reader has to say about a place in a file.

use crate::diagnostics::Code;
use std::fmt::Display;

/// An error, a warning or advice about the byte `at` of a file.
#[derive(Debug)]
pub struct Remark {
    pub code: Code,
    pub at: usize,
    pub message: String,
    pub help: Option<&'static str>,
}

pub type Read<T> = Result<T, Remark>;

/// The file breaks the rules of its format.
pub fn invalid(at: usize, message: impl Into<String>) -> Remark {
    Remark {
        code: Code::InvalidFile,
        at,
        message: message.into(),
        help: None,
    }
}

/// The file is sound, but says something that desloc cannot.
pub fn unsupported(at: usize, feature: impl Display) -> Remark {
    Remark {
        code: Code::UnsupportedFeature,
        at,
        message: format!("{feature} cannot be imported"),
        help: Some(
            "desloc takes finite models in which only uncontrollable events have several outcomes: \
             have the file's own tool simplify the model first",
        ),
    }
}

/// Where `part`, a slice of `text`, starts in it.
pub fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}
