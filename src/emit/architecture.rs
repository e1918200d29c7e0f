//! A localization as a picture: the agents, and what they hear from each other.

use super::picture::{AGENT, PLAIN, Picture, Shape, event_label};
use crate::automata::Event;
use crate::diagnostics::count;
use crate::explain::{Words, summary};
use crate::model::{Controller, Localization};
use foldhash::{HashMap, HashSet};
use std::collections::{BTreeMap, BTreeSet};

const LEGEND: &str = "arrows: events heard from another agent; !e and dashes: uncontrollable";

/// Two agents, by their places in the localization.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Channel {
    speaker: usize,
    listener: usize,
}

impl Picture {
    /// Each agent with its controllers, and an arrow for the events that it hears from another.
    pub fn architecture(localization: &Localization, words: Words) -> Self {
        let channels = channels(localization);
        let readings = readings(localization);
        let speakers: HashSet<usize> = channels
            .keys()
            .chain(&readings)
            .map(|channel| channel.speaker)
            .collect();

        let mut picture = Self::default();
        let mut node_of = vec![0; localization.agents.iter().count()];
        for (index, agent) in localization.agents.iter().enumerate() {
            let mut lines = vec![agent.name.to_string()];
            for controller in localization.controllers_of(agent) {
                lines.push(describe(controller, words));
            }

            let has_controllers = lines.len() > 1;
            let takes_part = has_controllers || speakers.contains(&index);
            if takes_part || localization.controllers.is_empty() {
                let fill = if has_controllers { AGENT } else { PLAIN };
                node_of[index] = picture.add_node(Shape::Box, lines, fill);
            }
        }

        for (channel, events) in channels {
            let from = node_of[channel.speaker];
            let to = node_of[channel.listener];
            let events = Vec::from_iter(events);
            picture.add_event_arrow(from, to, &events, |event| event_label(event, words));
        }

        picture.caption = vec![LEGEND.into()];
        for reading in &readings {
            picture.add_arrow(
                node_of[reading.speaker],
                node_of[reading.listener],
                vec!["state".into()],
            );
        }
        if !readings.is_empty() {
            picture
                .caption
                .push("state: a condition reads the other agent".into());
        }
        picture
    }
}

/// The events that each agent hears from each other.
fn channels(localization: &Localization) -> BTreeMap<Channel, BTreeSet<Event>> {
    let mut owners = HashMap::default();
    for (index, agent) in localization.agents.iter().enumerate() {
        for &event in &agent.owned {
            owners.insert(event, index);
        }
    }

    let mut channels: BTreeMap<Channel, BTreeSet<Event>> = BTreeMap::new();
    for controller in &localization.controllers {
        for event in localization.heard(controller) {
            let channel = Channel {
                speaker: owners[&event],
                listener: localization.agent_place(controller),
            };
            channels.entry(channel).or_default().insert(event);
        }
    }
    channels
}

/// The agents whose states or variables the conditions of another read.
fn readings(localization: &Localization) -> BTreeSet<Channel> {
    let mut readings = BTreeSet::new();
    for controller in &localization.controllers {
        let listener = localization.agent_place(controller);
        for read in localization.read(controller) {
            let speaker = localization
                .agents
                .iter()
                .position(|agent| agent.name == read.owner.name);
            readings.extend(speaker.map(|speaker| Channel { speaker, listener }));
        }
    }
    readings
}

fn describe(controller: &Controller, words: Words) -> String {
    let controls = words.names(&controller.controls);
    let size = match controller.automaton() {
        Some(automaton) => count(automaton.len(), "state"),
        None if controller.conditions().is_some() => "condition".into(),
        None => summary::controller_size(controller),
    };
    let stage = controller.stage.name();
    match controller.controls.len() {
        1 => format!("{controls} {stage}: {size}"),
        events => format!("{stage}: {size}, for {events} events"),
    }
}
