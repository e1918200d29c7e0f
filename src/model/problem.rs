//! What `synthesize` is asked.

use super::component::{Component, members};
use crate::automata::Event;
use crate::diagnostics::Span;
use crate::extended::Usage;

/// A component, and where a clause lists it.
#[derive(Clone, Debug)]
pub struct Listed {
    pub component: Component,
    pub span: Span,
}

impl Listed {
    pub fn components(listed: &[Self]) -> Vec<Component> {
        listed.iter().map(|one| one.component.clone()).collect()
    }
}

/// The components of each clause are composed. Specs have only events of the plant.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub plant: Vec<Listed>,
    pub safety: Vec<Listed>,
    /// `None` for the finite problem, whose supervisor is nonblocking.
    pub liveness: Option<Liveness>,
    /// The events that the supervisor neither sees nor disables. Sorted.
    pub unobservable: Vec<Event>,
}

/// What a problem demands of infinite runs. Marking plays no part in such a problem.
#[derive(Clone, Debug, Default)]
pub struct Liveness {
    pub specs: Vec<Listed>,
    /// The runs that have to stay possible. Empty where none is demanded.
    pub minimum: Vec<Listed>,
    pub patience: u32,
    pub is_permissive: bool,
}

impl Problem {
    /// Has the automata that move on foreign events hear those of the plant.
    pub fn complete(&mut self) {
        let context = members(&Listed::components(
            &[&self.plant[..], &self.safety].concat(),
        ));
        let plant = self
            .plant
            .iter_mut()
            .map(|listed| (listed, Usage::Assumption));
        let safety = self.safety.iter_mut().map(|listed| (listed, Usage::Safety));
        let live = self
            .liveness
            .iter_mut()
            .flat_map(|own| own.specs.iter_mut().chain(&mut own.minimum));
        for (listed, usage) in plant
            .chain(safety)
            .chain(live.map(|listed| (listed, Usage::Demand)))
        {
            listed.component.use_as(usage);
            listed.component.complete(&context);
        }
    }

    pub fn is_infinite(&self) -> bool {
        self.liveness.is_some()
    }

    pub fn liveness_specs(&self) -> &[Listed] {
        self.liveness
            .as_ref()
            .map_or(&[], |liveness| &liveness.specs)
    }

    pub fn minimum(&self) -> &[Listed] {
        self.liveness
            .as_ref()
            .map_or(&[], |liveness| &liveness.minimum)
    }

    /// The safety specs, then the liveness specs. The engines name a spec by its place here.
    pub fn specs(&self) -> Vec<Listed> {
        [&self.safety, self.liveness_specs()].concat()
    }

    /// Each clause but the plant, with its word.
    pub fn demands(&self) -> [(&'static str, &[Listed]); 3] {
        [
            ("safety", &self.safety),
            ("liveness", self.liveness_specs()),
            ("minimum", self.minimum()),
        ]
    }
}
