//! Supervisor synthesis: the safety stage, the liveness game and its strategy, and why a problem has no solution.

pub mod explain;
mod game;
pub mod liveness;
pub mod safety;
mod strategy;
#[cfg(test)]
pub mod tests;
mod windows;

use crate::automata::{Event, Part};

/// The automata of each clause are composed synchronously. Specs use only events of the plant.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub plant: Vec<Part>,
    pub safety: Vec<Part>,
    /// Whether this is the problem of infinite behaviour, in which marking plays no part.
    pub infinite: bool,
    pub liveness: Vec<Part>,
    /// Empty where no behaviour is demanded.
    pub minimum: Vec<Part>,
    pub patience: u32,
}

impl Problem {
    /// The safety specs, then the liveness specs. Explanations name a spec by its place here.
    pub fn specs(&self) -> Vec<Part> {
        [&self.safety[..], &self.liveness].concat()
    }

    /// The problem that is left after `string`, without its minimum.
    pub fn after(&self, string: &[Event]) -> Self {
        let resume = |parts: &[Part]| parts.iter().map(|part| part.resumed(string)).collect();
        let (plant, safety, liveness) = (
            resume(&self.plant),
            resume(&self.safety),
            resume(&self.liveness),
        );
        Self {
            plant,
            safety,
            liveness,
            minimum: Vec::new(),
            ..*self
        }
    }

    /// The problem with only these (sorted) of its specs.
    pub fn with_specs(&self, kept: &[usize]) -> Self {
        let (specs, safety) = (
            self.specs(),
            kept.partition_point(|&spec| spec < self.safety.len()),
        );
        let pick = |indices: &[usize]| indices.iter().map(|&spec| specs[spec].clone()).collect();
        Self {
            safety: pick(&kept[..safety]),
            liveness: pick(&kept[safety..]),
            ..self.clone()
        }
    }
}
