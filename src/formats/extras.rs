//! What another tool's file holds beside its plants and specs.

use crate::automata::Event;
use crate::automata::PartId;
use crate::automata::StateId;
use crate::model::Component;
use itertools::Itertools;

#[derive(Clone, Default)]
pub struct Extras {
    /// A problem that has all of these is the file's own.
    pub plants: Vec<Component>,
    pub properties: Vec<Property>,
    /// The results of earlier syntheses.
    pub supervisors: Vec<Component>,
    pub bans: Vec<Ban>,
    pub unobservable: Vec<Event>,
    /// Whether its own tool takes it to refuse all events that it does not name.
    pub lacks_empty_letter: bool,
    /// All automata of the file.
    pub automata: Vec<PartId>,
}

impl Extras {
    /// The events that are unobservable in the files which `components` come from, sorted.
    pub fn unobservable_of(files: &[Self], components: &[Component]) -> Vec<Event> {
        let has_one = |file: &&Self| {
            !file.unobservable.is_empty()
                && components
                    .iter()
                    .any(|one| file.automata.contains(&one.member.id()))
        };
        let events = files
            .iter()
            .filter(has_one)
            .flat_map(|file| &file.unobservable);
        events.copied().sorted().dedup().collect()
    }
}

/// A claim about the closed loop, which synthesis does not enforce.
#[derive(Clone)]
pub struct Property {
    pub stored: Component,
    /// The stored automaton without its forbidden states.
    pub claim: Component,
}

/// A spec that was made to keep an automaton out of its forbidden states.
#[derive(Clone)]
pub struct Ban {
    pub spec: Component,
    pub automaton: Component,
    pub states: Vec<StateId>,
    /// Whether the automaton can only start in them.
    pub is_hopeless: bool,
}
