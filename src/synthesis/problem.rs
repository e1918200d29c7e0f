//! A synthesis problem, as the algorithms see it: automata by role, without names.

use crate::automata::{Event, Part};
use crate::extended::Member;

/// The automata of each clause are composed synchronously. Specs use only events of the plant.
/// They are plain unless `A` is `Member`.
#[derive(Clone, Debug)]
pub struct Problem<A = Part> {
    pub plant: Vec<A>,
    pub safety: Vec<A>,
    /// Whether this is the problem of infinite behaviour, in which marking plays no part.
    pub infinite: bool,
    pub liveness: Vec<A>,
    /// Empty where no behaviour is demanded.
    pub minimum: Vec<A>,
    pub patience: u32,
}

impl<A> Default for Problem<A> {
    fn default() -> Self {
        Self {
            plant: Vec::new(),
            safety: Vec::new(),
            infinite: false,
            liveness: Vec::new(),
            minimum: Vec::new(),
            patience: 0,
        }
    }
}

impl Problem<Member> {
    /// The problem itself, if it has no variables or conditions.
    pub fn plain(&self) -> Option<Problem> {
        Some(self.with_automata(
            Member::all_plain(&self.plant)?,
            Member::all_plain(&self.safety)?,
            Member::all_plain(&self.liveness)?,
            Member::all_plain(&self.minimum)?,
        ))
    }

    /// Whether the plant assumes more than `accept` lines can say. Only listed states can solve such a problem.
    pub fn has_rabin_plant(&self) -> bool {
        self.infinite
            && self
                .plant
                .iter()
                .any(|member| !member.location().acceptance.rabin.is_empty())
    }
}

impl Problem {
    pub fn as_members(&self) -> Problem<Member> {
        let members = |parts: &[Part]| parts.iter().cloned().map(Member::Plain).collect();
        self.with_automata(
            members(&self.plant),
            members(&self.safety),
            members(&self.liveness),
            members(&self.minimum),
        )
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
}

impl<A: Clone> Problem<A> {
    /// The same question about other automata.
    pub fn with_automata<B>(
        &self,
        plant: Vec<B>,
        safety: Vec<B>,
        liveness: Vec<B>,
        minimum: Vec<B>,
    ) -> Problem<B> {
        Problem {
            plant,
            safety,
            infinite: self.infinite,
            liveness,
            minimum,
            patience: self.patience,
        }
    }

    /// The safety specs, then the liveness specs. Explanations name a spec by its place here.
    pub fn specs(&self) -> Vec<A> {
        [&self.safety[..], &self.liveness].concat()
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
