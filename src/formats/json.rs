//! The `desloc/1` format.

use super::{Document, Draft, GuardDraft, Named, Read, Shape, invalid};
use crate::automata::{Event, EventTable, StateId, StateSet};
use crate::localization::Stage;
use crate::syntax::ast::Role;
use serde::{Deserialize, Serialize};
use std::cell::Cell;

const VERSION: &str = "desloc/1";

#[derive(Serialize, Deserialize)]
pub struct EventEntry {
    name: String,
    controllable: bool,
}

#[derive(Serialize, Deserialize)]
struct Accept {
    #[serde(default)]
    states: Vec<StateId>,
    #[serde(default)]
    events: Vec<usize>,
}

#[derive(Serialize, Deserialize)]
struct Rabin {
    visit: Vec<StateId>,
    within: Vec<StateId>,
}

#[derive(Serialize, Deserialize)]
pub struct Automaton {
    #[serde(default)]
    format: String,
    #[serde(default, rename = "type")]
    kind: String,
    name: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    role: Option<String>,
    events: Vec<EventEntry>,
    states: Vec<String>,
    #[serde(deserialize_with = "Option::deserialize")]
    initial: Option<StateId>,
    marked: Vec<StateId>,
    transitions: Vec<(StateId, usize, StateId)>,
    #[serde(default)]
    accept: Vec<Accept>,
    #[serde(default)]
    rabin: Vec<Rabin>,
}

/// A decision diagram over the states of some automata, for each controlled event.
#[derive(Serialize, Deserialize)]
pub struct Guard {
    pub watches: Vec<Automaton>,
    /// Node `k + 2`: the watched automaton that it asks, and the next node for each of its states. 0 is no, 1 is yes.
    pub nodes: Vec<(usize, Vec<u32>)>,
    /// For each of `controls`, the node that says whether it is allowed.
    pub roots: Vec<u32>,
    /// The node that says whether the controller is marked.
    pub marked: u32,
}

#[derive(Serialize, Deserialize)]
pub struct Controller {
    pub controls: Vec<String>,
    pub agent: String,
    pub stage: String,
    pub automaton: Option<Automaton>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guard: Option<Guard>,
}

#[derive(Serialize, Deserialize)]
struct Supervisor {
    safety: Automaton,
    liveness: Option<Automaton>,
    supremal: Option<Automaton>,
}

#[derive(Serialize, Deserialize)]
struct Localization {
    controllers: Vec<Controller>,
}

#[derive(Serialize, Deserialize)]
struct Automata {
    automata: Vec<Automaton>,
}

#[derive(Serialize)]
struct File<'a, T> {
    format: &'a str,
    #[serde(rename = "type")]
    kind: &'a str,
    name: &'a str,
    #[serde(flatten)]
    body: T,
}

fn text(value: &impl Serialize) -> String {
    // These types have only strings for keys, so serializing them cannot fail.
    serde_json::to_string(value).unwrap_or_default() + "\n"
}

impl Automaton {
    pub fn new(
        Named {
            name,
            role,
            automaton,
        }: &Named,
        table: &EventTable,
    ) -> Self {
        let place = |event: Event| automaton.alphabet.partition_point(|&other| other < event);
        let list = |set: &StateSet| set.ones().map(|state| state as StateId).collect();
        let acceptance = &automaton.acceptance;
        Self {
            format: VERSION.into(),
            kind: "automaton".into(),
            name: name.clone(),
            role: role.map(|role| role.keyword().into()),
            events: automaton
                .alphabet
                .iter()
                .map(|&event| EventEntry {
                    name: table.name(event).into(),
                    controllable: event.is_controllable(),
                })
                .collect(),
            states: automaton
                .graph
                .states()
                .map(|state| automaton.state_name(state).into())
                .collect(),
            initial: automaton.initial,
            marked: list(&automaton.marked),
            transitions: automaton
                .graph
                .transitions()
                .map(|(source, edge)| (source, place(edge.event), edge.target))
                .collect(),
            accept: acceptance
                .buchi
                .iter()
                .map(|set| Accept {
                    states: list(&set.states),
                    events: set.events.iter().map(|&event| place(event)).collect(),
                })
                .collect(),
            rabin: acceptance
                .rabin
                .iter()
                .map(|pair| Rabin {
                    visit: list(&pair.visit[0]),
                    within: list(&pair.within),
                })
                .collect(),
        }
    }

    fn into_draft(self, document: &mut Document, text: &str, from: &Cell<usize>) -> Read<Draft> {
        // The parser keeps no positions, so faults are put at the automaton's list of states, or at the key after it.
        let at = text[from.get()..]
            .find("\"states\"")
            .map_or(from.get(), |found| from.get() + found);
        from.set(
            text[at..]
                .find("\"transitions\"")
                .map_or(at, |found| at + found),
        );
        let role = [Role::Plant, Role::Spec]
            .into_iter()
            .find(|role| self.role.as_deref() == Some(role.keyword()));
        let mut draft = Draft::new(&self.name, at, role);
        for event in &self.events {
            draft
                .alphabet
                .push(document.event(&event.name, Some(event.controllable), at)?);
        }
        self.states
            .iter()
            .try_for_each(|name| draft.add_state(name, at).map(drop))?;
        let outside = |key: &str, what: &str, place: usize| {
            let at = text[at..]
                .find(&format!("\"{key}\""))
                .map_or(at, |found| at + found);
            invalid(
                at,
                format!(
                    "`{key}` of `{}` refers to {what} {place}, which is not in the list",
                    self.name
                ),
            )
        };
        let state = |key: &str, state: StateId| {
            if (state as usize) < self.states.len() {
                Ok(state)
            } else {
                Err(outside(key, "state", state as usize))
            }
        };
        let states = |key: &str, list: &[StateId]| {
            list.iter()
                .map(|&one| state(key, one))
                .collect::<Read<Vec<_>>>()
        };
        let event = |key: &str, place: usize| {
            draft
                .alphabet
                .get(place)
                .copied()
                .ok_or_else(|| outside(key, "event", place))
        };
        let edge = |&(source, on, target): &(StateId, usize, StateId)| {
            Ok((
                state("transitions", source)?,
                event("transitions", on)?,
                state("transitions", target)?,
                from.get(),
            ))
        };
        let accept = |set: &Accept| {
            Ok((
                states("accept", &set.states)?,
                set.events
                    .iter()
                    .map(|&on| event("accept", on))
                    .collect::<Read<_>>()?,
            ))
        };
        Ok(Draft {
            initial: self
                .initial
                .map(|initial| state("initial", initial))
                .transpose()?,
            marked: states("marked", &self.marked)?,
            edges: self.transitions.iter().map(edge).collect::<Read<_>>()?,
            accept: self.accept.iter().map(accept).collect::<Read<_>>()?,
            rabin: self
                .rabin
                .iter()
                .map(|pair| {
                    Ok((
                        vec![states("rabin", &pair.visit)?],
                        states("rabin", &pair.within)?,
                    ))
                })
                .collect::<Read<_>>()?,
            ..draft
        })
    }
}

impl Guard {
    fn into_draft(
        self,
        controls: usize,
        document: &mut Document,
        text: &str,
        from: &Cell<usize>,
    ) -> Read<GuardDraft> {
        let Self {
            watches,
            nodes,
            roots,
            marked,
        } = self;
        let watches: Vec<Draft> = watches
            .into_iter()
            .map(|one| one.into_draft(document, text, from))
            .collect::<Read<_>>()?;
        let is_sound = |(index, (watched, children)): (usize, &(usize, Vec<u32>))| {
            watches
                .get(*watched)
                .is_some_and(|one| one.states.len() == children.len())
                && children.iter().all(|&child| (child as usize) < index + 2)
        };
        let has_roots = roots.len() == controls
            && roots
                .iter()
                .chain([&marked])
                .all(|&root| (root as usize) < nodes.len() + 2);
        match has_roots
            && nodes.iter().enumerate().all(is_sound)
            && watches.iter().all(|one| one.initial.is_some())
        {
            true => Ok(GuardDraft {
                watches,
                nodes,
                roots,
                marked,
            }),
            false => Err(invalid(
                from.get(),
                "the `nodes` and `roots` of this guard do not fit what it watches and controls",
            )),
        }
    }
}

/// One automaton, or a list of them.
pub fn automata(name: &str, automata: &[Named], table: &EventTable) -> String {
    match automata {
        [only] => text(&Automaton::new(only, table)),
        _ => text(&File {
            format: VERSION,
            kind: "automata",
            name,
            body: Automata {
                automata: automata
                    .iter()
                    .map(|one| Automaton::new(one, table))
                    .collect(),
            },
        }),
    }
}

pub fn supervisor(
    name: &str,
    safety: Automaton,
    liveness: Option<Automaton>,
    supremal: Option<Automaton>,
) -> String {
    text(&File {
        format: VERSION,
        kind: "supervisor",
        name,
        body: Supervisor {
            safety,
            liveness,
            supremal,
        },
    })
}

pub fn localization(name: &str, controllers: Vec<Controller>) -> String {
    text(&File {
        format: VERSION,
        kind: "localization",
        name,
        body: Localization { controllers },
    })
}

fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Read<T> {
    serde_json::from_str(text).map_err(|error| {
        let line_start: usize = text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let message = error.to_string();
        invalid(
            line_start + error.column().saturating_sub(1),
            message
                .rsplit_once(" at line ")
                .map_or(&*message, |(message, _)| message),
        )
    })
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    #[derive(Deserialize)]
    struct Head {
        format: String,
        #[serde(rename = "type")]
        kind: String,
    }
    let Head { format, kind } = parse(text)?;
    if format != VERSION {
        return Err(invalid(
            text.find("\"format\"").unwrap_or(0),
            format!("the format is `{format}`, and this release reads `{VERSION}`"),
        ));
    }
    let from = Cell::new(0);
    let add = |document: &mut Document, automaton: Automaton| {
        automaton
            .into_draft(document, text, &from)
            .map(|draft| document.drafts.push(draft))
    };
    match kind.as_str() {
        "automaton" => add(document, parse(text)?)?,
        "automata" => {
            document.shape = Shape::Several;
            parse::<Automata>(text)?
                .automata
                .into_iter()
                .try_for_each(|one| add(document, one))?;
        }
        "supervisor" => {
            document.shape = Shape::Supervisor;
            let Supervisor {
                safety,
                liveness,
                supremal,
            } = parse(text)?;
            for (name, member) in [
                ("safety", Some(safety)),
                ("supremal", supremal),
                ("liveness", liveness),
            ] {
                member.map_or(Ok(()), |member| {
                    add(
                        document,
                        Automaton {
                            name: name.into(),
                            ..member
                        },
                    )
                })?;
            }
        }
        "localization" => {
            document.shape = Shape::Localization;
            for (index, controller) in parse::<Localization>(text)?
                .controllers
                .into_iter()
                .enumerate()
            {
                let stage = Stage::ALL
                    .into_iter()
                    .find(|stage| stage.name() == controller.stage);
                let stage = stage.ok_or_else(|| {
                    invalid(
                        0,
                        format!(
                            "controller {} has the unknown stage `{}`",
                            index + 1,
                            controller.stage
                        ),
                    )
                })?;
                match (controller.automaton, controller.guard) {
                    (Some(automaton), _) => add(document, automaton)?,
                    (None, Some(guard)) => {
                        let guard = Some(guard.into_draft(
                            controller.controls.len(),
                            document,
                            text,
                            &from,
                        )?);
                        let name =
                            format!("{}[{}]", controller.stage, controller.controls.join(","));
                        document.drafts.push(Draft {
                            guard,
                            ..Draft::new(&name, from.get(), None)
                        });
                    }
                    (None, None) => {
                        return Err(invalid(
                            from.get(),
                            format!(
                                "controller {} has neither an `automaton` nor a `guard`",
                                index + 1
                            ),
                        ));
                    }
                }
                let controls = controller
                    .controls
                    .iter()
                    .map(|name| document.event(name, Some(true), 0))
                    .collect::<Read<_>>()?;
                document.drafts[index].duty =
                    Some((crate::syntax::normalize(&controller.agent), stage, controls));
            }
        }
        _ => {
            return Err(invalid(
                text.find("\"type\"").unwrap_or(0),
                format!("`{kind}` is not a type of this format"),
            ));
        }
    }
    Ok(())
}
