//! A guard as a picture: the questions that it asks of the components, down to its answer.

use super::picture::{ACCEPTING, DISABLING, PLAIN, Picture, Shape};
use crate::automata::Event;
use crate::explain::Words;
use crate::symbolic::Guard;
use crate::syntax::quote_state;
use std::collections::BTreeMap;
use std::sync::Arc;

impl Picture {
    pub fn add_guard(
        &mut self,
        guard: &Guard,
        names: &[Arc<str>],
        controls: &[Event],
        words: Words,
    ) {
        // The nodes are added in the order of the guard's own numbers, which start with its answers.
        let first = self.add_node(Shape::Box, vec!["disabled".into()], DISABLING);
        self.add_node(Shape::Box, vec!["enabled".into()], ACCEPTING);

        for (watched, children) in &guard.nodes {
            let component = names[*watched].to_string();
            let question = self.add_node(Shape::State, vec![component], PLAIN);

            let mut states_by_child: BTreeMap<_, Vec<String>> = BTreeMap::new();
            for (&child, state) in children.iter().zip(0..) {
                let name = quote_state(&guard.watched[*watched].state_name(state));
                states_by_child.entry(child).or_default().push(name);
            }
            for (child, states) in states_by_child {
                self.add_arrow(question, first + child as usize, states);
            }
        }

        for (&event, root) in controls.iter().zip(guard.roots().0) {
            let start = self.add_node(Shape::Start, vec![words.table.name(event).into()], PLAIN);
            self.add_arrow(start, first + root as usize, Vec::new());
        }
    }
}
