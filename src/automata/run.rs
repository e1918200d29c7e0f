//! The strings and runs that serve as witnesses.

use super::Event;

/// A finite string, or, with a `cycle`, the infinite run that repeats it after the `stem`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Run {
    pub stem: Vec<Event>,
    pub cycle: Vec<Event>,
}

impl Run {
    /// The run as the plant's events show it.
    pub fn without_rests(mut self) -> Self {
        self.stem.retain(|&event| event != Event::REST);
        self.cycle.retain(|&event| event != Event::REST);
        self
    }

    pub fn finite(stem: Vec<Event>) -> Self {
        Self {
            stem,
            cycle: Vec::new(),
        }
    }
}
