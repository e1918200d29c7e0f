//! An agent's controllers as tables, which the generators of code only have to spell.

use super::followers::Follower;
use super::machine::Machine;
use crate::automata::{Event, Part};
use crate::explain::Words;
use crate::formats::UniqueNames;
use crate::model::{Agent, Localization};
use crate::symbolic::Guard;
use indexmap::IndexMap;
use itertools::Itertools;

const LONGEST_COMMENT: usize = 200;
const NUMBERS_PER_LINE: usize = 16;

/// Tables and automata are named by their places in `Unit::tables` and `Unit::initial`.
pub enum Test {
    /// `table[state of automaton]` is not 0.
    Lookup { table: usize, automaton: usize },
    /// From `root`, while `node > 1`: `node = table[node + 1 + state of automaton table[node]]`.
    /// The test holds if that ends in 1.
    Guard { table: usize, root: u32 },
}

/// What an event does to one automaton: its state becomes `table[state]`.
pub struct Move {
    pub automaton: usize,
    pub table: usize,
}

/// All the controllers of one agent.
#[derive(Default)]
pub struct Unit<'a> {
    /// Where it has conditions. It has no tables then, and only the keys of `moves` and `tests`.
    pub follower: Option<Follower<'a>>,
    pub name: String,
    pub identifier: String,
    /// For each automaton that the unit follows, its first state.
    pub initial: Vec<u32>,
    pub tables: Vec<Vec<u32>>,
    /// For each event that it must be sent: the automata that it moves.
    pub moves: IndexMap<Event, Vec<Move>>,
    /// For each event that it controls: what has to hold for it to be enabled.
    pub tests: IndexMap<Event, Vec<Test>>,
    pub largest_state: u32,
    /// The automata that it follows, in the order of `initial`.
    followed: Vec<Part>,
}

pub struct EventName {
    /// As generated code may spell it.
    pub identifier: String,
    /// As the user wrote it.
    pub name: String,
}

pub struct Program<'a> {
    pub machine: &'a Machine,
    /// The plant's events. An event's number is its place here.
    pub events: IndexMap<Event, EventName>,
    pub units: Vec<Unit<'a>>,
}

impl<'a> Unit<'a> {
    fn new(
        localization: &Localization,
        agent: &Agent,
        machine: &'a Machine,
        identifier: String,
    ) -> Self {
        let mut unit = Self {
            name: agent.name.to_string(),
            identifier,
            ..Self::default()
        };

        if let Some(follower) = Follower::of(agent, localization, machine) {
            unit.moves = follower
                .moves
                .keys()
                .map(|&event| (event, Vec::new()))
                .collect();
            unit.tests = follower
                .allowed
                .keys()
                .map(|&event| (event, Vec::new()))
                .collect();
            unit.follower = Some(follower);
            return unit;
        }

        for controller in localization.controllers_of(agent) {
            let controls = &controller.controls;
            for &event in controls {
                unit.tests.entry(event).or_default();
            }
            if let Some(part) = controller.automaton() {
                unit.add_lookups(part, controls);
            }
            if let Some(guard) = controller.guard() {
                unit.add_guard(guard, controls);
            }
        }

        unit.moves.sort_keys();
        unit
    }

    fn add_table(&mut self, values: Vec<u32>) -> usize {
        self.tables.push(values);
        self.tables.len() - 1
    }

    /// Has the unit keep track of an automaton's state, and returns the automaton's place.
    fn follow(&mut self, part: &Part) -> usize {
        let is_same = |known: &Part| known.id() == part.id();
        if let Some(place) = self.followed.iter().position(is_same) {
            return place;
        }

        let automaton = self.followed.len();
        let graph = &part.graph;
        for &event in &part.alphabet {
            let next_state = |state| graph.step(state, event).unwrap_or(state);
            if graph.states().all(|state| next_state(state) == state) {
                continue;
            }
            let table = self.add_table(graph.states().map(next_state).collect());
            let moves = self.moves.entry(event).or_default();
            moves.push(Move { automaton, table });
        }

        self.initial.push(part.initial.unwrap_or(0));
        self.largest_state = self.largest_state.max(part.len() as u32 - 1);
        self.followed.push(part.clone());
        automaton
    }

    /// A test for each event that the automaton disables somewhere.
    fn add_lookups(&mut self, part: &Part, controls: &[Event]) {
        for &event in controls {
            let allows = |state| u32::from(part.follow(state, event).is_some());
            let allowed: Vec<u32> = part.graph.states().map(allows).collect();
            if allowed.contains(&0) {
                let automaton = self.follow(part);
                let table = self.add_table(allowed);
                self.tests[&event].push(Test::Lookup { table, automaton });
            }
        }
    }

    /// One table for all of the guard's nodes, and a test for each event.
    fn add_guard(&mut self, guard: &Guard, controls: &[Event]) {
        // The answers "no" and "yes" take the first two places, so they keep the numbers 0 and 1.
        let mut values = vec![0, 0];
        let mut offsets = vec![0, 1];
        for (watched, children) in &guard.nodes {
            offsets.push(values.len() as u32);
            values.push(self.follow(&guard.watched[*watched]) as u32);
            values.extend(children.iter().map(|&child| offsets[child as usize]));
        }

        let table = self.add_table(values);
        for (event, root) in controls.iter().zip(guard.roots().0) {
            let root = offsets[root as usize];
            self.tests[event].push(Test::Guard { table, root });
        }
    }

    pub fn has_guard(&self) -> bool {
        let mut tests = self.tests.values().flatten();
        tests.any(|test| matches!(test, Test::Guard { .. }))
    }

    pub fn is_guard_table(&self, index: usize) -> bool {
        let mut tests = self.tests.values().flatten();
        tests.any(|test| matches!(test, Test::Guard { table, .. } if *table == index))
    }
}

impl<'a> Program<'a> {
    pub fn new(localization: &Localization, machine: &'a Machine, words: Words) -> Self {
        let mut event_names = UniqueNames::ignoring_case();
        let mut events = IndexMap::new();
        for &event in machine.steps.keys() {
            let name = words.table.name(event).to_owned();
            let identifier = event_names.identifier(&name);
            events.insert(event, EventName { identifier, name });
        }

        let mut agent_names = UniqueNames::ignoring_case();
        let mut units = Vec::new();
        for agent in localization.agents.iter() {
            if localization.controllers_of(agent).next().is_some() {
                let identifier = agent_names.identifier(&agent.name);
                units.push(Unit::new(localization, agent, machine, identifier));
            }
        }

        Self {
            machine,
            events,
            units,
        }
    }

    /// The event's name, fit to stand in a comment.
    pub fn comment_on(&self, event: &Event) -> String {
        comment_text(&self.events[event].name)
    }
}

/// Text that cannot end a comment, start one, or form a trigraph.
pub fn comment_text(name: &str) -> String {
    let is_harmless = |c: char| c.is_ascii_alphanumeric() || " _[],.:+-".contains(c);
    name.chars()
        .take(LONGEST_COMMENT)
        .map(|c| if is_harmless(c) { c } else { '_' })
        .collect()
}

/// Numbers with commas. Each line after the first starts with `indent`.
pub fn numbers(values: &[u32], indent: &str) -> String {
    values
        .chunks(NUMBERS_PER_LINE)
        .map(|line| line.iter().join(", "))
        .join(&format!(",\n{indent}"))
}
