//! Copies of automata that only follow the events, so that conditions can read their states.

use foldhash::HashMap;
use itertools::Itertools;

use super::automaton::{Extended, GuardedEdge, Update, Variable};
use super::datum::Datum;
use super::member::Member;
use super::slot::Slot;
use super::term::{Kind, Term};
use crate::automata::{Automaton, Graph, Part, PartId, StateNames};

/// Some observers, and the slots that they stand in for.
#[derive(Default)]
pub struct Observers {
    pub members: Vec<Member>,
    slots: HashMap<PartId, Slot>,
}

impl Observers {
    /// One for each of the named automata. It moves as that does, but refuses nothing, has no
    /// rules, marks every state and accepts every run.
    pub fn of(named: &[(String, &Member)]) -> Self {
        let mut observers = Self::default();
        for (name, member) in named {
            observers.slots.insert(
                member.id(),
                Slot::location(following_location(member)).owned_by(name),
            );
            for Variable { slot, .. } in member.as_extended().iter().flat_map(|own| &own.variables)
            {
                let copy = Slot::variable(
                    slot.variable_name().unwrap_or_default(),
                    slot.values().cloned(),
                );
                observers.slots.insert(slot.id(), copy.owned_by(name));
            }
        }
        for (_, member) in named {
            let location = observers.slots[&member.id()].clone();
            let observer = match member.as_extended() {
                Some(own) => observers.following(own, location).into(),
                None => location.part().clone().into(),
            };
            observers.members.push(observer);
        }
        observers
    }

    /// The term, reading the observers in place of what they follow.
    pub fn redirected(&self, term: &Term) -> Term {
        term.rewritten(|read| {
            let copy = self.slots.get(&read.kind().slot()?.id())?;
            Some(match read.kind() {
                Kind::In(_, state) => Term::is_in(copy, *state),
                _ => Term::value(copy),
            })
        })
    }

    fn following(&self, own: &Extended, location: Slot) -> Extended {
        let update = |update: &Update| Update {
            variable: self.slots[&update.variable.id()].clone(),
            value: self.redirected(&update.value),
        };
        let mut edges = Vec::new();
        for (source, &event) in location
            .part()
            .graph
            .states()
            .cartesian_product(&location.part().alphabet)
        {
            let first = edges.len();
            edges.extend(
                own.edges_from(source, event)
                    .iter()
                    .map(|edge| GuardedEdge {
                        guard: self.redirected(&edge.guard),
                        updates: edge.updates.iter().map(update).collect(),
                        ..edge.clone()
                    }),
            );
            let guard = Term::any(edges[first..].iter().map(|edge| edge.guard.clone())).negated();
            if guard.as_constant().is_none_or(Datum::is_true) {
                edges.push(GuardedEdge {
                    guard,
                    ..GuardedEdge::bare(source, event, source)
                });
            }
        }
        let variable = |variable: &Variable| Variable {
            slot: self.slots[&variable.slot.id()].clone(),
            ..variable.clone()
        };
        Extended {
            initial: own.initial.clone(),
            variables: own.variables.iter().map(variable).collect(),
            edges,
            ..Extended::at(location)
        }
    }
}

fn following_location(member: &Member) -> Part {
    let part = member.location();
    let mut alphabet = part.alphabet.clone();
    let mut edges = Vec::new();
    match member.as_extended() {
        Some(own) => alphabet.retain(|&event| own.moves_on(event)),
        None => {
            let steps = part.graph.states().cartesian_product(&alphabet);
            edges.extend(steps.map(|(state, &event)| {
                (state, event, part.graph.step(state, event).unwrap_or(state))
            }));
        }
    }
    // The states of a product are numbered, since their tuples make no names to read.
    let names = match &part.names {
        StateNames::Numbered | StateNames::Given(_) => part.names.clone(),
        _ => StateNames::Numbered,
    };
    Part::new(Automaton {
        initial: part.initial,
        names,
        ..Automaton::plain(alphabet, Graph::from_edges(part.len(), edges))
    })
}
