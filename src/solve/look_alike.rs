//! Strings that look alike to a supervisor, of which one is allowed and the other is not.

use super::engine::{Solved, Solver};
use crate::automata::language::Compare;
use crate::automata::{Automaton, Event, Graph, Numbering, Part, PartId, StateId, StateNames};
use crate::model::{Component, Composition, Restriction, members};
use crate::span::Span;
use crate::symbolic::Guard;
use crate::synthesis::with_data;
use foldhash::HashMap;
use itertools::Itertools;

/// The plant can do both. They have the same observable events, in the same order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LookAlike {
    pub allowed: Vec<Event>,
    pub refused: Vec<Event>,
}

/// The pair of states before another, and the event that each of the two strings has gained since.
type Parent = (usize, Option<Event>, Option<Event>);

/// In each question `hidden` is sorted.
impl Solver {
    /// Why `language` is not normal: a string of it, and one of the plant alone that looks the same.
    /// The observable events of both begin with `seen`, or are a beginning of it.
    ///
    /// The plant runs beside a twin of the closed loop, whose hidden events are its own. Only the
    /// components that have such events are doubled, so this costs little more than one comparison.
    pub fn abnormality(
        &self,
        language: &Composition,
        plant: &Composition,
        hidden: &[Event],
        seen: &[Event],
    ) -> Solved<Option<LookAlike>> {
        let mut closed_loop = Composition::product([plant, language]);
        let Some(span) = closed_loop.components().first().map(|one| one.span) else {
            return Ok(None);
        };
        if closed_loop.has_data() {
            closed_loop = Composition::anonymous("", span, self.list(&closed_loop)?);
        }
        let alphabet = closed_loop.alphabet();
        let mut twins = Twins::new(hidden, &alphabet);
        let guide = Composition::anonymous("", span, beginning_with(seen, &alphabet, hidden));
        let both = Composition::product([&twins.composition(&closed_loop), plant, &guide]);

        let Some(string) = self.difference(&both, language, Compare::Subset)? else {
            return Ok(None);
        };
        let of_twin = string
            .iter()
            .filter(|event| hidden.binary_search(event).is_err());
        Ok(Some(LookAlike {
            allowed: of_twin
                .map(|&event| twins.original(event).unwrap_or(event))
                .collect(),
            refused: string
                .iter()
                .copied()
                .filter(|&event| twins.original(event).is_none())
                .collect(),
        }))
    }

    /// Why `language` is not observable: two of its strings look alike, and it allows a controllable
    /// event after one and refuses it after the other. The search is over pairs of listed states.
    pub fn confusion(
        &self,
        language: &Composition,
        plant: &Composition,
        hidden: &[Event],
    ) -> Solved<Option<LookAlike>> {
        if self.abnormality(language, plant, hidden, &[])?.is_none() {
            return Ok(None);
        }
        let closed_loop = self.list(&Composition::product([plant, language]))?;
        let listed_plant = members(&self.components(plant, Span::default())?);
        let along = with_data::plant_along(&closed_loop, &listed_plant, &self.budget)?;
        let graph = &along.graph;
        let refusal = graph.len() as StateId - 1;
        let is_hidden = |event: Event| hidden.binary_search(&event).is_ok();

        let mut pairs = Numbering::starting_with((0, 0));
        // One for each pair but the first.
        let mut parents: Vec<Parent> = Vec::new();
        let mut next = 0;
        while let Some(&(one, other)) = pairs.get(next) {
            let allowed = graph
                .edges(one)
                .iter()
                .filter(|edge| edge.target != refusal);
            let mut steps = Vec::new();
            for edge in allowed {
                let event = edge.event;
                match graph.step(other, event) {
                    Some(target) if target == refusal && event.is_controllable() => {
                        return Ok(Some(strings_to(next, &parents, event)));
                    }
                    _ if is_hidden(event) => steps.push(((edge.target, other), Some(event), None)),
                    Some(target) if target != refusal => {
                        steps.push(((edge.target, target), Some(event), Some(event)))
                    }
                    _ => {}
                }
            }
            let unseen = graph
                .edges(other)
                .iter()
                .filter(|edge| edge.target != refusal && is_hidden(edge.event));
            steps.extend(unseen.map(|edge| ((one, edge.target), None, Some(edge.event))));
            for (pair, first, second) in steps {
                if pairs.number(pair) as usize > parents.len() {
                    parents.push((next, first, second));
                }
            }
            self.budget.admit(pairs.len(), size_of::<Parent>(), 0)?;
            next += 1;
        }
        Ok(None)
    }
}

/// The two strings that lead to a pair, each followed by `last`.
fn strings_to(mut pair: usize, parents: &[Parent], last: Event) -> LookAlike {
    let mut allowed = vec![last];
    let mut refused = vec![last];
    while pair > 0 {
        let (parent, first, second) = parents[pair - 1];
        allowed.extend(first);
        refused.extend(second);
        pair = parent;
    }
    allowed.reverse();
    refused.reverse();
    LookAlike { allowed, refused }
}

/// Allows the observable events of `seen` in their order, and then anything.
fn beginning_with(seen: &[Event], alphabet: &[Event], hidden: &[Event]) -> Automaton {
    let is_seen = |event: &&Event| hidden.binary_search(event).is_err() && !seen.is_empty();
    let observable = alphabet.iter().filter(is_seen).copied().collect_vec();
    let mut edges = (0..)
        .zip(seen.iter().filter(is_seen))
        .map(|(state, &event)| (state, event, state + 1))
        .collect_vec();
    let end = edges.len() as StateId;
    edges.extend(observable.iter().map(|&event| (end, event, end)));
    Automaton::plain(observable, Graph::from_edges(end as usize + 1, edges))
}

/// Copies of plain automata, in which a new event stands for each hidden one.
struct Twins<'a> {
    hidden: &'a [Event],
    /// The index of the first new event.
    first: usize,
    parts: HashMap<PartId, Part>,
}

impl<'a> Twins<'a> {
    fn new(hidden: &'a [Event], alphabet: &[Event]) -> Self {
        let last = alphabet
            .iter()
            .chain(hidden)
            .map(|event| event.index())
            .max();
        Self {
            hidden,
            first: last.map_or(0, |last| last + 1),
            parts: HashMap::default(),
        }
    }

    fn event(&self, event: Event) -> Event {
        let place = self.hidden.binary_search(&event);
        place.map_or(event, |place| {
            Event::new(self.first + place, event.is_controllable())
        })
    }

    fn original(&self, event: Event) -> Option<Event> {
        Some(self.hidden[event.index().checked_sub(self.first)?])
    }

    fn part(&mut self, part: &Part) -> Part {
        if !self.hidden.iter().any(|&event| part.has(event)) {
            return part.clone();
        }
        if let Some(twin) = self.parts.get(&part.id()) {
            return twin.clone();
        }
        let edges = part
            .graph
            .transitions()
            .map(|(source, edge)| (source, self.event(edge.event), edge.target));
        let alphabet = part
            .alphabet
            .iter()
            .map(|&event| self.event(event))
            .sorted()
            .collect();
        let twin = Automaton {
            initial: part.initial,
            names: StateNames::Numbered,
            ..Automaton::plain(alphabet, Graph::from_edges(part.len(), edges.collect()))
        };
        self.parts
            .entry(part.id())
            .or_insert(Part::new(twin))
            .clone()
    }

    fn guard(&mut self, guard: &Guard) -> Guard {
        let events = Self {
            parts: HashMap::default(),
            ..*self
        };
        guard.renamed(|part| self.part(part), |event| events.event(event))
    }

    fn composition(&mut self, composition: &Composition) -> Composition {
        let components = composition
            .components()
            .iter()
            .map(|one| Component::new(&one.name, one.span, self.part(one.location())))
            .collect();
        let restrictions = composition
            .restrictions()
            .iter()
            .map(|one| Restriction::new(one.name(), self.guard(&one.guard)));
        Composition::new(components, restrictions.collect())
    }
}
