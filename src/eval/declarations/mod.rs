//! Constants, events and components, and the bodies that describe automata.

mod bindings;
mod bodies;
mod body_lints;
mod buffers;
mod builder;
mod components;
mod data_lines;
mod events;
mod families;
mod finish;
mod states;
mod typos;
mod with_data;

pub use builder::Builder;
