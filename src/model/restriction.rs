//! A factor that has no states of its own.

use super::component::Owner;
use crate::symbolic::Guard;
use std::sync::Arc;

/// It allows events by the states of other automata.
#[derive(Clone, Debug)]
pub struct Restriction {
    /// A supervisor's region has the owner of the components that it supervises.
    pub owner: Owner,
    pub guard: Arc<Guard>,
}

impl Restriction {
    pub fn new(name: &str, guard: Guard) -> Self {
        Self {
            owner: Owner::new(name),
            guard: Arc::new(guard),
        }
    }

    pub fn name(&self) -> &str {
        &self.owner.name
    }
}
