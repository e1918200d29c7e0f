//! Automata, guards and architectures as nodes and arrows, and those as DOT.

use crate::automata::{Automaton, Event, StateId};
use crate::diagnostics::count;
use crate::eval::{Controller, Localization, Machine, Words, summary};
use crate::symbolic::Guard;
use crate::syntax::quote_state;
use indexmap::IndexMap;
use itertools::Itertools;

const LEGEND: &str = "!e and dashes: uncontrollable; double circle: marked";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Where the arrow into an initial state comes from.
    Start,
    State,
    Marked,
    Box,
}

pub struct Node {
    pub shape: Shape,
    pub lines: Vec<String>,
    pub fill: &'static str,
    /// The state that it shows, for the report's simulator.
    pub state: Option<StateId>,
}

pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub lines: Vec<String>,
    pub is_dashed: bool,
}

#[derive(Default)]
pub struct Picture {
    pub nodes: Vec<Node>,
    pub arrows: Vec<Arrow>,
    pub caption: Vec<String>,
}

const PLAIN: &str = "#ffffff";
const ACCEPTING: &str = "#d9ecd9";
const DISABLING: &str = "#fbdcd6";
const AGENT: &str = "#eef2f8";

/// At most a few lines of limited length, since no picture has room for more.
fn lines(items: impl IntoIterator<Item = String>) -> Vec<String> {
    const SHOWN: usize = 8;
    let short = |item: String| {
        if item.chars().count() > 60 {
            item.chars().take(59).chain(['…']).collect()
        } else {
            item
        }
    };
    let mut lines: Vec<String> = items.into_iter().map(short).collect();
    if lines.len() > SHOWN {
        let more = lines.drain(SHOWN - 1..).count();
        lines.push(format!("and {more} more"));
    }
    lines
}

/// The name of a state of a product is broken after commas, to keep its node round.
fn wrapped(name: &str) -> Vec<String> {
    let join = |line: String, more: String| {
        if line.len() + more.len() <= 20 {
            Ok(line + &more)
        } else {
            Err((line, more))
        }
    };
    name.split_inclusive(',')
        .map(String::from)
        .coalesce(join)
        .collect()
}

fn event_label(event: Event, words: Words) -> String {
    format!(
        "{}{}",
        if event.is_controllable() { "" } else { "!" },
        words.0.name(event)
    )
}

impl Picture {
    /// Nodes and arrows together.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.arrows.len()
    }

    fn node(&mut self, shape: Shape, lines: Vec<String>, fill: &'static str) -> usize {
        self.nodes.push(Node {
            shape,
            lines,
            fill,
            state: None,
        });
        self.nodes.len() - 1
    }

    fn events(
        &mut self,
        from: usize,
        to: usize,
        events: &[Event],
        label: impl Fn(Event) -> String,
    ) {
        let is_dashed = events.iter().all(|event| !event.is_controllable());
        self.arrows.push(Arrow {
            from,
            to,
            lines: lines(events.iter().map(|&event| label(event))),
            is_dashed,
        });
    }

    /// A controller, which `controls` some events, shows where it disables them in place of its self-loops.
    pub fn add_automaton(
        &mut self,
        name: &str,
        automaton: &Automaton,
        controls: &[Event],
        words: Words,
    ) {
        let (first, acceptance) = (self.nodes.len(), &automaton.acceptance);
        let numbered = |word: &str, index: usize, all: usize| {
            if all > 1 {
                format!("{word} {}", index + 1)
            } else {
                word.into()
            }
        };
        for state in automaton.graph.states() {
            let accepted = acceptance
                .buchi
                .iter()
                .positions(|set| set.states.contains(state as usize))
                .map(|at| numbered("accept", at, acceptance.buchi.len()));
            let pairs = acceptance.rabin.iter().enumerate().flat_map(|(at, pair)| {
                let sets = [
                    ("visit", pair.visit[0].contains(state as usize)),
                    (
                        "within",
                        pair.within.contains(state as usize) && !pair.within.is_full(),
                    ),
                ];
                sets.into_iter()
                    .filter(|set| set.1)
                    .map(move |set| numbered(set.0, at, acceptance.rabin.len()))
            });
            let notes: Vec<String> = accepted
                .chain(pairs)
                .map(|note| format!("{{{note}}}"))
                .collect();
            let disabled = controls
                .iter()
                .filter(|&&event| automaton.follow(state, event).is_none());
            let disabled: Vec<String> = disabled
                .map(|&event| format!("disables {}", words.0.name(event)))
                .collect();
            let fill = if !disabled.is_empty() {
                DISABLING
            } else if notes.is_empty() {
                PLAIN
            } else {
                ACCEPTING
            };
            let shape = if automaton.is_marked(state) {
                Shape::Marked
            } else {
                Shape::State
            };
            let node = self.node(
                shape,
                lines(
                    wrapped(&automaton.state_name(state))
                        .into_iter()
                        .chain(notes)
                        .chain(disabled),
                ),
                fill,
            );
            self.nodes[node].state = Some(state);
        }
        let start = self.node(
            Shape::Start,
            lines([if automaton.initial.is_some() {
                name.into()
            } else {
                format!("{name} (empty)")
            }]),
            PLAIN,
        );
        self.arrows.extend(automaton.initial.map(|initial| Arrow {
            from: start,
            to: first + initial as usize,
            lines: Vec::new(),
            is_dashed: false,
        }));
        let mut parallel: IndexMap<(StateId, StateId), Vec<Event>> = IndexMap::new();
        let telling = automaton
            .graph
            .transitions()
            .filter(|(source, edge)| controls.is_empty() || *source != edge.target);
        telling.for_each(|(source, edge)| {
            parallel
                .entry((source, edge.target))
                .or_default()
                .push(edge.event)
        });
        let label = |event: Event| {
            let sets = acceptance
                .buchi
                .iter()
                .positions(|set| set.events.contains(&event));
            event_label(event, words)
                + &sets
                    .map(|at| format!(" {{{}}}", numbered("accept", at, acceptance.buchi.len())))
                    .join("")
        };
        parallel.iter().for_each(|(&(source, target), events)| {
            self.events(
                first + source as usize,
                first + target as usize,
                events,
                label,
            )
        });
        let used = automaton.graph.events();
        let blocked: Vec<Event> = automaton
            .alphabet
            .iter()
            .copied()
            .filter(|event| used.binary_search(event).is_err() && !controls.contains(event))
            .collect();
        self.caption
            .extend(lines((!blocked.is_empty()).then(|| {
                format!("{name} always blocks {}", words.names(&blocked))
            })));
        self.caption.retain(|line| line != LEGEND);
        self.caption.push(LEGEND.into());
    }

    /// The questions that a guard asks of the components, down to its answer.
    pub fn add_guard(&mut self, controller: &Machine, guard: &Guard, words: Words) {
        let first = self.node(Shape::Box, vec!["disabled".into()], DISABLING);
        self.node(Shape::Box, vec!["enabled".into()], ACCEPTING);
        for (watched, children) in &guard.nodes {
            let from = self.node(
                Shape::State,
                lines([controller.watched[*watched].to_string()]),
                PLAIN,
            );
            for (&child, states) in children
                .iter()
                .zip(0..)
                .into_group_map()
                .into_iter()
                .sorted()
            {
                let names = states
                    .into_iter()
                    .map(|state| quote_state(&guard.watched[*watched].state_name(state)));
                self.arrows.push(Arrow {
                    from,
                    to: first + child as usize,
                    lines: lines(names),
                    is_dashed: false,
                });
            }
        }
        for (&event, root) in controller.controls.iter().zip(guard.roots().0) {
            let from = self.node(Shape::Start, lines([words.0.name(event).into()]), PLAIN);
            self.arrows.push(Arrow {
                from,
                to: first + root as usize,
                lines: Vec::new(),
                is_dashed: false,
            });
        }
    }

    /// Each agent with its controllers, and an arrow for the events that it hears from another.
    pub fn architecture(localization: &Localization, words: Words) -> Self {
        let owners: foldhash::HashMap<Event, usize> = localization
            .agents
            .iter()
            .enumerate()
            .flat_map(|(index, agent)| agent.owned.iter().map(move |&event| (event, index)))
            .collect();
        let heard = localization.controllers.iter().flat_map(|controller| {
            localization
                .heard(controller)
                .into_iter()
                .map(|event| ((owners[&event], controller.agent), event))
        });
        let messages = heard
            .sorted()
            .dedup()
            .into_group_map()
            .into_iter()
            .sorted()
            .collect_vec();
        let speakers: foldhash::HashSet<usize> =
            messages.iter().map(|((from, _), _)| *from).collect();
        let (mut picture, mut nodes) = (Self::default(), vec![0; localization.agents.len()]);
        for (index, agent) in localization.agents.iter().enumerate() {
            let describe = |controller: &Controller| {
                let size = controller.automaton().map_or_else(
                    || summary::controller_size(controller),
                    |automaton| count(automaton.len(), "state"),
                );
                format!(
                    "{} {}: {size}",
                    words.names(&controller.machine.controls),
                    controller.stage.name()
                )
            };
            let own: Vec<String> = localization.controllers_of(index).map(describe).collect();
            if !own.is_empty() || speakers.contains(&index) || localization.controllers.is_empty() {
                let fill = if own.is_empty() { PLAIN } else { AGENT };
                nodes[index] = picture.node(
                    Shape::Box,
                    lines([agent.name.to_string()].into_iter().chain(own)),
                    fill,
                );
            }
        }
        messages.iter().for_each(|((from, to), events)| {
            picture.events(nodes[*from], nodes[*to], events, |event| {
                event_label(event, words)
            })
        });
        picture.caption =
            vec!["arrows: events heard from another agent; !e and dashes: uncontrollable".into()];
        picture
    }

    pub fn dot(&self) -> String {
        // Graphviz reads escapes and entities in labels.
        let label = |lines: &[String]| {
            lines
                .iter()
                .map(|line| {
                    line.replace('\\', "\\\\")
                        .replace('"', "\\\"")
                        .replace('&', "&amp;")
                })
                .join("\\n")
        };
        let font = "fontname=\"Helvetica\", fontsize";
        let mut text = format!(
            "digraph {{\n  graph [rankdir=LR, {font}=9, fontcolor=\"#555555\", pad=0.2, nodesep=0.45, label=\"\\n{}\"];\n",
            label(&self.caption)
        );
        text += &format!("  node [{font}=11, style=filled];\n  edge [{font}=10];\n");
        for (
            index,
            Node {
                shape,
                lines,
                fill,
                state,
            },
        ) in self.nodes.iter().enumerate()
        {
            let is_round = matches!(&lines[..], [only] if only.chars().count() <= 8);
            let shape = match shape {
                Shape::Start => "plaintext",
                Shape::State if is_round => "circle",
                Shape::Marked if is_round => "doublecircle",
                Shape::State => "ellipse",
                Shape::Marked => "ellipse, peripheries=2",
                Shape::Box => "box, style=\"filled,rounded\", margin=0.15",
            };
            let class = state.map_or(String::new(), |state| format!(", class=\"s{state}\""));
            text += &format!(
                "  n{index} [shape={shape}, fillcolor=\"{fill}\", label=\"{}\"{class}];\n",
                label(lines)
            );
        }
        for Arrow {
            from,
            to,
            lines,
            is_dashed,
        } in &self.arrows
        {
            text += &format!(
                "  n{from} -> n{to} [label=\"{}\"{}];\n",
                label(lines),
                if *is_dashed { ", style=dashed" } else { "" }
            );
        }
        text + "}\n"
    }

    /// Laid out by `graphviz`, if that gives an answer.
    pub fn svg(&self, graphviz: impl FnOnce(&str) -> Option<String>) -> String {
        let drawn = graphviz(&self.dot()).and_then(|svg| Some(svg[svg.find("<svg")?..].to_owned()));
        drawn.unwrap_or_else(|| super::layout::svg(self))
    }
}
