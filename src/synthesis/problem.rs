//! A synthesis problem, as the algorithms see it: automata by role, without names.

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
        Self {
            plant: resume(&self.plant),
            safety: resume(&self.safety),
            liveness: resume(&self.liveness),
            minimum: Vec::new(),
            ..self.clone()
        }
    }

    /// The problem with only these (sorted) of its specs.
    pub fn with_specs(&self, kept: &[usize]) -> Self {
        let specs = self.specs();
        let pick = |places: &[usize]| places.iter().map(|&spec| specs[spec].clone()).collect();
        let first_liveness = kept.partition_point(|&spec| spec < self.safety.len());
        Self {
            safety: pick(&kept[..first_liveness]),
            liveness: pick(&kept[first_liveness..]),
            ..self.clone()
        }
    }
}
