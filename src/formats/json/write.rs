//! Automata, supervisors and localizations as JSON.

use serde::Serialize;

use super::schema::{
    Accept, Automata, Automaton, Data, EventEntry, Localization, Rabin, Supervisor, VERSION,
};
use crate::automata::{Event, EventTable, StateId, StateSet};
use crate::formats::Named;

/// One automaton, or a list of them.
pub fn automata(name: &str, automata: &[Named], table: &EventTable) -> String {
    if let [only] = automata {
        return text(&Automaton::new(only, table));
    }
    let automata = automata
        .iter()
        .map(|one| Automaton::new(one, table))
        .collect();
    file("automata", name, Automata { automata })
}

pub fn supervisor(
    name: &str,
    safety: Automaton,
    liveness: Option<Automaton>,
    supremal: Option<Automaton>,
) -> String {
    let body = Supervisor {
        safety,
        liveness,
        supremal,
    };
    file("supervisor", name, body)
}

pub fn localization(name: &str, body: Localization) -> String {
    file("localization", name, body)
}

#[derive(Serialize)]
struct File<'a, Body> {
    format: &'a str,
    #[serde(rename = "type")]
    kind: &'a str,
    name: &'a str,
    #[serde(flatten)]
    body: Body,
}

fn file(kind: &str, name: &str, body: impl Serialize) -> String {
    text(&File {
        format: VERSION,
        kind,
        name,
        body,
    })
}

fn text(value: &impl Serialize) -> String {
    // These types have only strings for keys, so serializing them cannot fail.
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

impl Automaton {
    pub fn new(named: &Named, table: &EventTable) -> Self {
        let automaton = &named.automaton;
        let graph = &automaton.graph;
        let place = |event: Event| automaton.alphabet.partition_point(|&other| other < event);

        let events = automaton.alphabet.iter().map(|&event| EventEntry {
            name: if event == Event::FOREIGN {
                String::new()
            } else {
                table.name(event).into()
            },
            foreign: event == Event::FOREIGN,
            controllable: event.is_controllable(),
            unobservable: !table.is_observable(event),
        });
        let states = graph
            .states()
            .map(|state| automaton.state_name(state).into());
        let transitions = graph
            .transitions()
            .map(|(source, edge)| (source, place(edge.event), edge.target));
        let accept = automaton.acceptance.buchi.iter().map(|set| Accept {
            states: listed(&set.states),
            events: set.events.iter().copied().map(place).collect(),
        });
        let rabin = automaton.acceptance.rabin.iter().map(|pair| Rabin {
            visit: listed(&pair.visit[0]),
            within: listed(&pair.within),
        });

        Self {
            format: VERSION.into(),
            kind: "automaton".into(),
            name: named.name.clone(),
            role: named.role.map(|role| role.keyword().into()),
            events: events.collect(),
            states: states.collect(),
            initial: named.first_states().first().copied(),
            marked: listed(&automaton.marked),
            transitions: transitions.collect(),
            accept: accept.collect(),
            rabin: rabin.collect(),
            spontaneous: automaton
                .acceptance
                .spontaneous
                .iter()
                .map(|&event| table.name(event).into())
                .collect(),
            data: named.data.as_deref().map(Data::new),
        }
    }
}

fn listed(set: &StateSet) -> Vec<StateId> {
    set.ones().map(|state| state as StateId).collect()
}
