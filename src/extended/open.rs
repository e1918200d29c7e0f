//! Automata that also move on events which they do not name.
//!
//! Such an automaton speaks of each step of whatever system it is used with. It gets its whole
//! alphabet only when that system is known.

use std::sync::Arc;

use super::automaton::{Extended, GuardedEdge, Rule};
use super::member::Member;
use super::slot::Slot;
use super::term::Term;
use crate::automata::{
    Automaton, Event, Graph, Numbering, Part, StateId, StateNames, joint_alphabet,
};

/// Which foreign events an automaton has to hear.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hearing {
    /// Those of the automata that it reads, since a step that changes nothing of these tells it nothing.
    Changes,
    Everything,
}

#[derive(Clone, Debug)]
pub struct Open {
    /// With its own events only.
    pub own: Extended,
    /// What it does on each foreign event. Their own event means nothing.
    pub otherwise: Vec<GuardedEdge>,
    pub hearing: Hearing,
}

impl Open {
    /// Whenever `p` holds, `q` holds then or later. Its state says whether `q` was owed before the last step.
    pub fn leads_to(p: &Term, q: &Term) -> Self {
        const SERVED: StateId = 0;
        const WAITING: StateId = 1;
        let mut names = Numbering::starting_with("Served".to_owned());
        names.number("Waiting".to_owned());
        let skeleton = Automaton::plain(Vec::new(), Graph::from_edges(2, Vec::new()));
        let location = Slot::location(Part::new(Automaton {
            names: StateNames::Given(Arc::new(names)),
            ..skeleton
        }));
        let mut otherwise = Vec::new();
        for (source, owed) in [
            (SERVED, Term::all([p.clone(), q.negated()])),
            (WAITING, q.negated()),
        ] {
            for (guard, target) in [(owed.negated(), SERVED), (owed, WAITING)] {
                otherwise.push(GuardedEdge {
                    guard,
                    ..GuardedEdge::bare(source, Event::REST, target)
                });
            }
        }
        let condition = Term::any([
            q.clone(),
            Term::all([Term::is_in(&location, SERVED), p.negated()]),
        ]);
        let own = Extended {
            accept_when: vec![Rule {
                condition,
                span: None,
            }],
            ..Extended::at(location)
        };
        Self {
            own,
            otherwise,
            hearing: Hearing::Changes,
        }
    }

    /// The automaton as it is in a product with `context`. It keeps its id.
    pub fn completed(&self, context: &[Member]) -> Member {
        let read = Term::reads(
            self.own
                .terms()
                .chain(self.otherwise.iter().flat_map(GuardedEdge::terms)),
        );

        let is_heard = |member: &&Member| {
            self.hearing == Hearing::Everything || read.iter().any(|slot| member.holds(slot))
        };
        let own = self.own.location.part();
        let alphabet = joint_alphabet(
            context
                .iter()
                .filter(is_heard)
                .map(Member::location)
                .chain([own]),
        );
        let mut edges = self.own.edges.clone();
        for &event in alphabet.iter().filter(|&&event| !own.has(event)) {
            edges.extend(self.otherwise.iter().map(|edge| GuardedEdge {
                event,
                ..edge.clone()
            }));
        }
        edges.sort_by_key(|edge| (edge.source, edge.event));
        if read.is_empty() && self.own.rules().next().is_none() {
            let graph = Graph::from_edges(
                own.len(),
                edges
                    .iter()
                    .map(|edge| (edge.source, edge.event, edge.target))
                    .collect(),
            );
            return own
                .altered(|part| {
                    part.alphabet = alphabet;
                    part.graph = graph;
                })
                .into();
        }
        let location = Slot::location(own.altered(|part| part.alphabet = alphabet));

        Extended {
            location,
            edges,
            ..self.own.clone()
        }
        .into()
    }
}
