//! Reads a JSON file, and checks that its numbers are places in its lists.

use crate::formats::draft::FOREIGN;
use indexmap::IndexSet;
use itertools::Itertools;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_ignored::Path;

use super::schema::{
    Automata, Automaton, Controller, Data, Guard, Localization, Supervisor, VERSION,
};
use crate::automata::StateId;
use crate::diagnostics::tick;
use crate::formats::data::Stated;
use crate::formats::source_terms::SourceTerms;
use crate::formats::{
    AcceptDraft, DataDraft, Document, Draft, Duty, GuardDraft, PairDraft, Read, Remark, Shape,
    invalid,
};
use crate::localization::Stage;
use crate::syntax::ast::Role;
use crate::syntax::normalize;

/// The nodes "no" and "yes" of a guard, which its list leaves out.
const TERMINALS: usize = 2;
/// Each one that is reported costs a search of the text.
const UNKNOWN_KEYS_SHOWN: usize = 10;

#[derive(Deserialize)]
struct Head {
    format: String,
    #[serde(rename = "type")]
    kind: String,
}

/// The parser keeps no positions, so faults are placed by searching the text for keys.
struct Reader<'a> {
    text: &'a str,
    document: &'a mut Document,
    /// The `transitions` of the last automaton that was read.
    at: usize,
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let head: Head = serde_json::from_str(text).map_err(|error| located(text, &error))?;
    if head.format != VERSION {
        let format = head.format;
        let message = format!("the format is `{format}`, and this release reads `{VERSION}`");
        return Err(invalid(find_key(text, "format", 0), message));
    }

    let mut reader = Reader {
        text,
        document,
        at: 0,
    };
    match head.kind.as_str() {
        "automaton" => {
            let only = reader.parse()?;
            reader.add(only)
        }
        "automata" => reader.automata(),
        "supervisor" => reader.supervisor(),
        "localization" => reader.localization(),
        other => {
            let message = format!("`{other}` is not a type of this format");
            Err(invalid(find_key(text, "type", 0), message))
        }
    }
}

/// Where `key` first stands after `from`, or else `from`.
fn find_key(text: &str, key: &str, from: usize) -> usize {
    from + text[from..].find(&format!("\"{key}\"")).unwrap_or(0)
}

fn located(text: &str, error: &serde_json::Error) -> Remark {
    let lines_before = text
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let line_start: usize = lines_before.map(str::len).sum();

    let full = error.to_string();
    let message = full
        .rsplit_once(" at line ")
        .map_or(&*full, |parts| parts.0);
    invalid(line_start + error.column().saturating_sub(1), message)
}

impl Reader<'_> {
    /// A key that is not known may be mistyped, or from a later release, so it gets advice.
    fn parse<Body: DeserializeOwned>(&mut self) -> Read<Body> {
        let mut unknown = IndexSet::new();
        let note = |path: Path| {
            if let Path::Map { parent, key } = path {
                let is_head = matches!(parent, Path::Root)
                    && matches!(key.as_str(), "format" | "type" | "name");
                if !is_head {
                    unknown.insert(key);
                }
            }
        };
        let mut parser = serde_json::Deserializer::from_str(self.text);
        let body = serde_ignored::deserialize(&mut parser, note)
            .map_err(|error| located(self.text, &error))?;

        for key in unknown.iter().take(UNKNOWN_KEYS_SHOWN) {
            let message = format!("the key {} is not known, and is ignored", tick(key));
            self.document.advise(find_key(self.text, key, 0), message);
        }
        Ok(body)
    }

    fn automata(&mut self) -> Read<()> {
        self.document.shape = Shape::Several;
        let Automata { automata } = self.parse()?;
        automata.into_iter().try_for_each(|one| self.add(one))
    }

    fn supervisor(&mut self) -> Read<()> {
        self.document.shape = Shape::Supervisor;
        let supervisor: Supervisor = self.parse()?;
        let members = [
            ("safety", Some(supervisor.safety)),
            ("supremal", supervisor.supremal),
            ("liveness", supervisor.liveness),
        ];
        for (name, member) in members {
            if let Some(mut member) = member {
                member.name = name.into();
                self.add(member)?;
            }
        }
        Ok(())
    }

    fn localization(&mut self) -> Read<()> {
        self.document.shape = Shape::Localization;
        let Localization {
            controllers,
            observers,
            initial,
            initial_lets,
        } = self.parse()?;
        for (number, controller) in (1..).zip(controllers) {
            let draft = self.controller(controller, number)?;
            self.document.drafts.push(draft);
        }
        for observer in observers.into_iter().flatten() {
            self.add(observer)?;
        }
        if let Some(initial) = initial.filter(|text| text != "true") {
            let at = self.text.rfind("\"initial\"").unwrap_or(0);
            let condition = SourceTerms::new(self.document, &initial_lets, at)?.term(&initial)?;
            let data = DataDraft {
                initial_when: vec![Stated { condition, at }],
                ..DataDraft::default()
            };
            self.document
                .drafts
                .push(Draft::of_rules("initial", at, None, data));
        }
        Ok(())
    }

    fn conditions(&mut self, controller: &Controller) -> Read<Draft> {
        self.at = find_key(self.text, "lets", self.text.ceil_char_boundary(self.at + 1));
        let at = self.at;
        let texts = controller
            .condition
            .iter()
            .chain(controller.conditions.iter().flatten())
            .collect_vec();
        if texts.len() != controller.controls.len() {
            return Err(invalid(
                at,
                "a controller has one condition for each event that it controls",
            ));
        }
        let mut data = DataDraft::default();
        for name in &controller.controls {
            data.unmoved_by
                .push(self.document.event(name, Some(true), at)?);
        }
        let mut source = SourceTerms::new(
            self.document,
            controller.lets.as_deref().unwrap_or_default(),
            at,
        )?;
        for (&event, text) in data.unmoved_by.iter().zip(texts) {
            data.needs.push((
                event,
                Stated {
                    condition: source.term(text)?,
                    at,
                },
            ));
        }
        if let Some(marked) = &controller.marked {
            data.marked_when.push(Stated {
                condition: source.term(marked)?,
                at,
            });
        }
        Ok(Draft::of_rules(
            &format!("{}[{}]", controller.stage, controller.controls.join(",")),
            at,
            None,
            data,
        ))
    }

    fn controller(&mut self, controller: Controller, number: usize) -> Read<Draft> {
        let written = &controller.stage;
        let Some(stage) = Stage::ALL.into_iter().find(|stage| stage.name() == written) else {
            let message = format!("controller {number} has the unknown stage `{written}`");
            return Err(invalid(find_key(self.text, "stage", self.at), message));
        };
        if controller.automaton.is_some() && controller.guard.is_some() {
            let message =
                format!("controller {number} has an `automaton`, so its `guard` is ignored");
            let at = find_key(self.text, "guard", self.at);
            self.document.advise(at, message);
        }

        let mut draft = if controller.automaton.is_none()
            && (controller.condition.is_some() || controller.conditions.is_some())
        {
            self.conditions(&controller)?
        } else if let Some(automaton) = controller.automaton {
            self.automaton(automaton)?
        } else if let Some(guard) = controller.guard {
            let guard = self.guard(guard, controller.controls.len())?;
            let name = format!("{written}[{}]", controller.controls.join(","));
            Draft {
                guard: Some(guard),
                ..Draft::new(&name, self.at, None)
            }
        } else {
            let message = format!("controller {number} has no `automaton`, `condition` or `guard`");
            return Err(invalid(self.at, message));
        };

        let mut controls = Vec::new();
        for name in &controller.controls {
            controls.push(self.document.event(name, Some(true), 0)?);
        }
        draft.duty = Some(Duty {
            agent: normalize(&controller.agent),
            stage,
            controls,
        });
        Ok(draft)
    }

    fn guard(&mut self, guard: Guard, controls: usize) -> Read<GuardDraft> {
        let mut watches = Vec::new();
        for watched in guard.watches {
            watches.push(self.automaton(watched)?);
        }
        let draft = GuardDraft {
            watches,
            nodes: guard.nodes,
            roots: guard.roots,
            marked: guard.marked,
        };
        if draft.roots.len() != controls || !is_sound(&draft) {
            let message =
                "the `nodes` and `roots` of this guard do not fit what it watches and controls";
            return Err(invalid(self.at, message));
        }
        Ok(draft)
    }

    fn add(&mut self, automaton: Automaton) -> Read<()> {
        let draft = self.automaton(automaton)?;
        self.document.drafts.push(draft);
        Ok(())
    }

    fn automaton(&mut self, stored: Automaton) -> Read<Draft> {
        let role = self.role(&stored);
        let at = find_key(self.text, "states", self.at);
        self.at = find_key(self.text, "transitions", at);
        self.check_places(&stored, at)?;

        let mut draft = Draft::new(&stored.name, at, role);
        let mut events = Vec::new();
        for event in &stored.events {
            if event.foreign {
                if stored.data.is_some() {
                    return Err(invalid(
                        at,
                        "only a plain automaton can have a foreign event",
                    ));
                }
                events.push(FOREIGN);
                continue;
            }
            let controllable = Some(event.controllable);
            let place = self.document.event(&event.name, controllable, at)?;
            if event.unobservable {
                self.document.note_unobservable(place);
            }
            events.push(place);
        }
        for name in &stored.states {
            draft.add_state(name, at)?;
        }
        for (source, event, target) in stored.transitions {
            draft.add_edge(source, events[event], target, self.at);
        }
        for set in stored.accept {
            draft.accept.push(AcceptDraft {
                states: set.states,
                events: set.events.iter().map(|&event| events[event]).collect(),
            });
        }
        for pair in stored.rabin {
            draft.rabin.push(PairDraft {
                visit: vec![pair.visit],
                within: pair.within,
            });
        }
        for name in &stored.spontaneous {
            draft
                .spontaneous
                .push(self.document.event(name, Some(false), at)?);
        }
        if let Some(data) = stored.data {
            data.read(&mut draft, &events, self.document)?;
        }
        draft.initial = stored.initial;
        draft.marked = stored.marked;
        draft.alphabet = events;
        Ok(draft)
    }

    fn role(&mut self, stored: &Automaton) -> Option<Role> {
        let written = stored.role.as_deref()?;
        let mut roles = [Role::Plant, Role::Spec].into_iter();
        let role = roles.find(|role| role.keyword() == written);
        if role.is_none() {
            let message = format!(
                "the role {} is neither `plant` nor `spec`, so {} has none",
                tick(written),
                tick(&stored.name)
            );
            let at = find_key(self.text, "role", self.at);
            self.document.advise(at, message);
        }
        role
    }

    fn check_places(&self, stored: &Automaton, at: usize) -> Read<()> {
        let check = |key: &str, what: &str, place: usize, count: usize| {
            if place < count {
                return Ok(());
            }
            let name = &stored.name;
            let message =
                format!("`{key}` of `{name}` refers to {what} {place}, which is not in the list");
            Err(invalid(find_key(self.text, key, at), message))
        };
        let states = |key: &str, states: &[StateId]| {
            let mut places = states.iter().map(|&state| state as usize);
            places.try_for_each(|place| check(key, "state", place, stored.states.len()))
        };
        let events = |key: &str, events: &[usize]| {
            let mut places = events.iter();
            places.try_for_each(|&place| check(key, "event", place, stored.events.len()))
        };

        states("initial", stored.initial.as_slice())?;
        states("marked", &stored.marked)?;
        for &(source, event, target) in &stored.transitions {
            states("transitions", &[source, target])?;
            events("transitions", &[event])?;
        }
        if let Some((of_states, of_events)) = stored.data.as_ref().map(Data::places) {
            states("data", &of_states)?;
            events("data", &of_events)?;
        }
        for set in &stored.accept {
            states("accept", &set.states)?;
            events("accept", &set.events)?;
        }
        for pair in &stored.rabin {
            states("rabin", &pair.visit)?;
            states("rabin", &pair.within)?;
        }
        Ok(())
    }
}

/// Whether the invariant of `GuardDraft` holds.
fn is_sound(guard: &GuardDraft) -> bool {
    let are_below = |nodes: &[u32], end: usize| nodes.iter().all(|&node| (node as usize) < end);

    for (node, (watched, children)) in (TERMINALS..).zip(&guard.nodes) {
        let states = guard.watches.get(*watched).map(|one| one.states.len());
        if states != Some(children.len()) || !are_below(children, node) {
            return false;
        }
    }
    let end = TERMINALS + guard.nodes.len();
    are_below(&guard.roots, end)
        && are_below(&[guard.marked], end)
        && guard.watches.iter().all(|one| one.initial.is_some())
}
