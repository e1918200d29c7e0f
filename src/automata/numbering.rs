//! Consecutive numbers for the states of an automaton that is being built.

use super::StateId;
use std::hash::Hash;

/// Numbers values in the order in which they are first seen.
#[derive(Clone, Debug)]
pub struct Numbering<T>(indexmap::IndexSet<T, foldhash::fast::FixedState>);

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self(indexmap::IndexSet::default())
    }
}

impl<T: Hash + Eq> Numbering<T> {
    pub fn starting_with(value: T) -> Self {
        Self(indexmap::IndexSet::from_iter([value]))
    }

    pub fn number(&mut self, value: T) -> StateId {
        self.0.insert_full(value).0 as StateId
    }

    pub fn find<Q: Hash + indexmap::Equivalent<T> + ?Sized>(&self, value: &Q) -> Option<StateId> {
        self.0.get_index_of(value).map(|index| index as StateId)
    }

    pub fn get(&self, number: usize) -> Option<&T> {
        self.0.get_index(number)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.iter()
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0.into_iter().collect()
    }
}
