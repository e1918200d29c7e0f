//! An agent's controllers as tables, which the generators of code only have to spell.

use crate::automata::{Event, Part, joint_alphabet};
use crate::eval::{Localization, Words};
use crate::formats::UniqueNames;
use indexmap::IndexMap;

/// Tables and automata are named by their places in `Unit::tables` and `Unit::initial`.
pub enum Test {
    /// `table[state of automaton]` is not 0.
    Lookup { table: usize, automaton: usize },
    /// From `root`, while `node > 1`: `node = table[node + 1 + state of automaton table[node]]`. It ends in 1.
    Guard { table: usize, root: u32 },
}

pub struct Unit {
    pub name: String,
    pub identifier: String,
    /// For each automaton that the unit follows, its first state.
    pub initial: Vec<u32>,
    pub tables: Vec<Vec<u32>>,
    /// For each event that it must be sent: the automata that it moves, each with its table of next states.
    pub moves: IndexMap<Event, Vec<(usize, usize)>>,
    /// For each event that it controls: what has to hold for it to be enabled.
    pub tests: IndexMap<Event, Vec<Test>>,
    pub largest_state: u32,
}

pub struct Program {
    /// The plant's events, each with its identifier and its name. An event's number is its place here.
    pub events: IndexMap<Event, (String, String)>,
    pub units: Vec<Unit>,
}

/// Text that cannot end a comment, start one, or form a trigraph.
pub fn comment_text(name: &str) -> String {
    name.chars()
        .take(200)
        .map(|c| {
            if c.is_ascii_alphanumeric() || " _[],.:+-".contains(c) {
                c
            } else {
                '_'
            }
        })
        .collect()
}

impl Unit {
    fn table(&mut self, values: Vec<u32>) -> usize {
        self.tables.push(values);
        self.tables.len() - 1
    }

    fn follow(&mut self, followed: &mut Vec<Part>, part: &Part) -> usize {
        followed
            .iter()
            .position(|known| known.id() == part.id())
            .unwrap_or_else(|| {
                for &event in &part.alphabet {
                    let next: Vec<u32> = part
                        .graph
                        .states()
                        .map(|state| part.graph.step(state, event).unwrap_or(state))
                        .collect();
                    if !next.iter().copied().eq(part.graph.states()) {
                        let table = self.table(next);
                        self.moves
                            .entry(event)
                            .or_default()
                            .push((followed.len(), table));
                    }
                }
                self.initial.push(part.initial.unwrap_or(0));
                self.largest_state = self.largest_state.max(part.len() as u32 - 1);
                followed.push(part.clone());
                followed.len() - 1
            })
    }

    fn new(localization: &Localization, agent: usize, identifier: String) -> Self {
        let (name, mut followed) = (localization.agents[agent].name.to_string(), Vec::new());
        let mut unit = Self {
            name,
            identifier,
            initial: Vec::new(),
            tables: Vec::new(),
            moves: IndexMap::new(),
            tests: IndexMap::new(),
            largest_state: 0,
        };
        for controller in localization.controllers_of(agent) {
            let controls = &controller.machine.controls;
            controls
                .iter()
                .for_each(|&event| _ = unit.tests.entry(event).or_default());
            if let Some(part) = controller.automaton() {
                for &event in controls {
                    let allowed: Vec<u32> = part
                        .graph
                        .states()
                        .map(|state| part.follow(state, event).is_some().into())
                        .collect();
                    if allowed.contains(&0) {
                        let test = Test::Lookup {
                            automaton: unit.follow(&mut followed, part),
                            table: unit.table(allowed),
                        };
                        unit.tests[&event].push(test);
                    }
                }
            }
            if let Some(guard) = controller.guard() {
                let (mut flat, mut offsets) = (vec![0, 0], vec![0, 1]);
                for (watched, children) in &guard.nodes {
                    offsets.push(flat.len() as u32);
                    flat.push(unit.follow(&mut followed, &guard.watched[*watched]) as u32);
                    flat.extend(children.iter().map(|&child| offsets[child as usize]));
                }
                let table = unit.table(flat);
                controls
                    .iter()
                    .zip(guard.roots().0)
                    .for_each(|(event, root)| {
                        unit.tests[event].push(Test::Guard {
                            table,
                            root: offsets[root as usize],
                        })
                    });
            }
        }
        unit.moves.sort_keys();
        unit
    }

    pub fn has_guard(&self) -> bool {
        self.tests
            .values()
            .flatten()
            .any(|test| matches!(test, Test::Guard { .. }))
    }
}

impl Program {
    pub fn new(localization: &Localization, words: Words) -> Self {
        let (mut event_names, mut agent_names) =
            (UniqueNames::ignoring_case(), UniqueNames::ignoring_case());
        let named = |event: Event| {
            (
                event,
                (
                    event_names.identifier(words.0.name(event)),
                    words.0.name(event).to_owned(),
                ),
            )
        };
        let events = joint_alphabet(localization.plant.iter().map(|factor| &factor.part))
            .into_iter()
            .map(named)
            .collect();
        let agents = (0..localization.agents.len())
            .filter(|&agent| localization.controllers_of(agent).next().is_some());
        Self {
            events,
            units: agents
                .map(|agent| {
                    Unit::new(
                        localization,
                        agent,
                        agent_names.identifier(&localization.agents[agent].name),
                    )
                })
                .collect(),
        }
    }
}

/// Numbers with commas, sixteen to a line.
pub fn numbers(values: &[u32], indent: &str) -> String {
    itertools::join(
        values.chunks(16).map(|line| itertools::join(line, ", ")),
        &format!(",\n{indent}"),
    )
}
