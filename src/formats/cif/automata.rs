//! The locations, edges and alphabet of one automaton.

use super::channels::{Events, Link, Meaning};
use super::scopes::ScopeId;
use super::tree::{Action, Edge, EdgeEvent, Predicate};
use super::value::Value;
use super::values::{NAMELESS, Values};
use crate::automata::StateId;
use crate::extended::Term;
use crate::formats::Draft;
use crate::formats::EdgeDraft;
use crate::formats::Read;
use crate::formats::cases::{Effect, is_false};
use crate::formats::data::DataDraft;
use crate::formats::data::Stated;
use crate::formats::invalid;
use crate::formats::unsupported;
use foldhash::HashSet;
use itertools::Itertools;

/// What a state costs of the file's allowance, counted in transitions.
const STATE_COST: usize = 8;

pub struct Builder<'b, 'm, 'a> {
    pub values: &'b mut Values<'m, 'a>,
    pub events: &'b Events<'a>,
    pub scope: ScopeId,
    pub draft: &'b mut Draft,
    pub data: &'b mut DataDraft,
}

impl<'a> Builder<'_, '_, 'a> {
    pub fn build(&mut self) -> Read<()> {
        let body = self.values.scopes[self.scope].body;
        self.values
            .spend(STATE_COST * body.locations.len(), self.draft.at)?;
        self.values.set_first_values(self.scope, self.data)?;
        for place in 0..body.locations.len() {
            self.add_state(place)?;
        }

        let declared = body
            .alphabet
            .as_ref()
            .map(|paths| self.events.listed(paths, self.scope, self.values))
            .transpose()?;
        self.draft.alphabet = declared.clone().unwrap_or_default();
        let declared: Option<HashSet<usize>> = declared.map(HashSet::from_iter);
        for (place, location) in body.locations.iter().enumerate() {
            for edge in &location.edges {
                self.add_edge(place, edge, declared.as_ref())?;
            }
        }
        self.draft.alphabet = self.draft.alphabet.iter().copied().unique().collect();
        self.data.merge_parallel_edges();
        self.add_monitoring()
    }

    /// A location is initial if it has `initial` predicates and all of them hold; marked likewise.
    fn add_state(&mut self, place: usize) -> Read<()> {
        let location = &self.values.scopes[self.scope].body.locations[place];
        let at = location.name.map_or(location.at, |name| name.at);
        let state = self
            .draft
            .add_state(location.name.map_or(NAMELESS, |name| name.text), at)?;

        let mut initial = Vec::new();
        let mut marked = Vec::new();
        for predicate in &location.predicates {
            match predicate {
                Predicate::Initial(value) => {
                    initial.push(self.values.condition(value, self.scope)?)
                }
                Predicate::Marked(value) => marked.push(self.values.condition(value, self.scope)?),
                Predicate::Invariant(_) | Predicate::Equation { .. } => {}
            }
        }

        let kinds = [
            (initial, &mut self.data.initial, &mut self.data.initial_when),
            (marked, &mut self.draft.marked, &mut self.data.marked_when),
        ];
        for (predicates, states, rules) in kinds {
            let condition = if predicates.is_empty() {
                Term::truth(false)
            } else {
                Term::all(predicates)
            };
            if is_false(&condition) {
                continue;
            }
            states.push(state);
            if !condition.is_true() {
                let elsewhere = self.values.is_in(self.scope, place).negated();
                rules.push(Stated {
                    condition: Term::any([elsewhere, condition]),
                    at,
                });
            }
        }
        Ok(())
    }

    fn add_edge(
        &mut self,
        place: usize,
        edge: &'a Edge,
        declared: Option<&HashSet<usize>>,
    ) -> Read<()> {
        if edge.events.is_empty() {
            return Err(unsupported(edge.at, "silent edges (an edge with no event)"));
        }
        let source = place as StateId;
        let target = match edge.target {
            Some(name) => self.draft.find_state(name.text, name.at)?,
            None => source,
        };
        let guard = Term::all(self.values.conditions(&edge.guards, self.scope)?);

        for label in &edge.events {
            let at = label.event.at();
            let meaning = self.events.meaning(&label.event, self.scope, self.values)?;
            for (event, received) in self.events_of(label, edge, meaning)? {
                if matches!(label.action, Action::Synchronize)
                    && declared.is_some_and(|alphabet| !alphabet.contains(&event))
                {
                    return Err(invalid(
                        at,
                        "this edge has an event that is not in the `alphabet`",
                    ));
                }
                self.draft.alphabet.push(event);
                self.values.received = received;
                for effect in self.values.effects(
                    vec![Effect::under(guard.clone())],
                    &edge.updates,
                    self.scope,
                )? {
                    self.data.add_edge(
                        EdgeDraft {
                            source,
                            event,
                            target,
                            at,
                        },
                        effect,
                    );
                }
            }
        }
        Ok(())
    }

    /// The events that a label stands for, each with the value that it brings.
    fn events_of(
        &mut self,
        label: &EdgeEvent,
        edge: &Edge,
        meaning: &Meaning<'a>,
    ) -> Read<Vec<(usize, Option<Value>)>> {
        let scope = self.scope;
        let sends = |link: &&Link| {
            meaning.sendings.iter().any(|one| {
                one.edge.at == edge.at && one.port == link.sender && one.port.automaton == scope
            })
        };
        match label.action {
            Action::Synchronize => Ok(meaning.events.iter().map(|&event| (event, None)).collect()),
            Action::Send(_) => Ok(meaning
                .links
                .iter()
                .filter(sends)
                .map(|link| (link.event, None))
                .collect()),
            Action::Receive => {
                let own = meaning.links.iter().filter(|link| link.receiver == scope);
                own.map(|link| Ok((link.event, self.sent(link, meaning)?)))
                    .collect()
            }
        }
    }

    fn sent(&mut self, link: &Link, meaning: &Meaning<'a>) -> Read<Option<Value>> {
        let sender = link.sender.automaton;
        let mut branches = Vec::new();
        for sending in meaning
            .sendings
            .iter()
            .filter(|one| one.port == link.sender)
        {
            let Some(value) = sending.value else {
                return Ok(None);
            };
            branches.push((
                self.values.is_in(sender, sending.location),
                self.values.value(value, sender)?,
            ));
        }
        Value::choice(branches, self.draft.at).map(Some)
    }

    fn add_monitoring(&mut self) -> Read<()> {
        let at = self.draft.at;
        let monitor = &self.values.scopes[self.scope].body.monitor;
        let listed_at = monitor.iter().flatten().next().map_or(at, |path| path.at());
        let monitored = match monitor {
            None => return Ok(()),
            Some(paths) if paths.is_empty() => self.synchronized()?,
            Some(paths) => self.events.listed(paths, self.scope, self.values)?,
        };
        for &event in &monitored {
            if !self.draft.alphabet.contains(&event) {
                let message = format!(
                    "`{}` monitors an event that is not in its alphabet, so the event is added",
                    self.draft.name
                );
                self.values.document.advise(listed_at, message);
                self.draft.alphabet.push(event);
            }
        }
        let states = self.draft.states.len();
        self.values.spend(monitored.len() * states, at)?;
        self.data
            .monitor(&monitored.into_iter().unique().collect_vec(), states, at);
        Ok(())
    }

    /// CIF's alphabet, which lacks what the automaton sends and receives.
    fn synchronized(&mut self) -> Read<Vec<usize>> {
        let body = self.values.scopes[self.scope].body;
        let labels = body
            .locations
            .iter()
            .flat_map(|location| &location.edges)
            .flat_map(|edge| &edge.events);
        let mut events = self.draft.alphabet.clone();
        for label in labels.filter(|label| !matches!(label.action, Action::Synchronize)) {
            let channel = self.events.meaning(&label.event, self.scope, self.values)?;
            events.retain(|event| !channel.events.contains(event));
        }
        Ok(events)
    }
}
