//! Automata that also move on events which they do not name.
//!
//! Such an automaton speaks of each step of whatever system it is used with. It gets its whole
//! alphabet only when that system is known.

use crate::automata::StateSet;
use itertools::Itertools;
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
    /// What stands in for it in a system that rests, where it would judge a rest wrongly itself.
    pub resting: Option<Box<Open>>,
    /// Only a formula has them.
    pub verdicts: Option<Verdicts>,
    pub usage: Usage,
}

/// What finite strings tell of a formula.
#[derive(Clone, Debug)]
pub struct Verdicts {
    /// The states from which no run is accepted.
    pub refuted: StateSet,
    /// Whether each run that is not accepted comes to such a state.
    pub is_safety: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    /// A formula refuses the step that refutes it.
    Demand,
    /// Likewise, and infinite runs are not judged.
    Safety,
    /// A formula blocks nothing.
    Assumption,
}

impl Open {
    /// It has no edges, and hears everything.
    pub fn blank(location: Slot) -> Self {
        Self {
            own: Extended::at(location),
            otherwise: Vec::new(),
            hearing: Hearing::Everything,
            resting: None,
            verdicts: None,
            usage: Usage::Demand,
        }
    }

    /// From an automaton whose last event is `Event::FOREIGN`.
    pub fn of_complete(automaton: &Automaton) -> Self {
        let mut skeleton = Automaton {
            graph: Graph::from_edges(automaton.len(), Vec::new()),
            ..automaton.clone()
        };
        skeleton.alphabet.pop();
        let mut open = Self::blank(Slot::location(Part::new(skeleton)));
        open.own.initial = Vec::from_iter(automaton.initial);
        let edges = automaton
            .graph
            .transitions()
            .map(|(source, edge)| GuardedEdge::bare(source, edge.event, edge.target));
        (open.otherwise, open.own.edges) = edges.partition(|edge| edge.event == Event::FOREIGN);
        open
    }

    /// The reverse of `of_complete`. `None` if it has conditions.
    pub fn as_complete(&self) -> Option<Automaton> {
        let edges = self.own.edges.iter().chain(&self.otherwise);
        if self.own.rules().next().is_some() || !edges.clone().all(|edge| edge.guard.is_true()) {
            return None;
        }
        let mut complete = Automaton::clone(self.own.location.part());
        complete.alphabet.push(Event::FOREIGN);
        complete.graph = Graph::from_edges(
            complete.len(),
            edges
                .map(|edge| (edge.source, edge.event, edge.target))
                .collect(),
        );
        Some(complete)
    }

    /// Its variables and states, and those of what may stand in for it.
    pub fn slots(&self) -> impl Iterator<Item = &Slot> {
        self.own
            .slots()
            .chain(self.resting.iter().flat_map(|resting| resting.own.slots()))
    }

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
                    ..GuardedEdge::bare(source, Event::FOREIGN, target)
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
            ..Extended::at(location.clone())
        };
        Self {
            own,
            otherwise,
            hearing: Hearing::Changes,
            ..Self::blank(location)
        }
    }

    /// The automaton as it is in a product with `context`. It keeps its id.
    pub fn completed(&self, context: &[Member]) -> Member {
        let rests = context
            .iter()
            .any(|member| !member.location().acceptance.spontaneous.is_empty());
        match &self.resting {
            Some(resting) if rests && self.usage != Usage::Safety => {
                resting.beside(context, self.usage)
            }
            _ => self.beside(context, self.usage),
        }
    }

    fn beside(&self, context: &[Member], usage: Usage) -> Member {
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
        if let Some(verdicts) = self
            .verdicts
            .as_ref()
            .filter(|_| usage != Usage::Assumption)
        {
            edges.retain(|edge| !verdicts.refuted.contains(edge.target as usize));
        }
        let foreign = alphabet
            .iter()
            .copied()
            .filter(|&event| !own.has(event))
            .collect_vec();
        let own = own.altered(|part| {
            part.alphabet = alphabet;
            for line in &mut part.acceptance.buchi {
                if line
                    .events
                    .pop_if(|event| *event == Event::FOREIGN)
                    .is_some()
                {
                    line.events.extend(&foreign);
                    line.events.sort_unstable();
                }
            }
        });
        let member = self.with_edges(own, edges, read.is_empty());
        if usage == Usage::Safety && self.verdicts.is_some() {
            member.without_acceptance()
        } else {
            member
        }
    }

    fn with_edges(&self, own: Part, edges: Vec<GuardedEdge>, reads_nothing: bool) -> Member {
        if reads_nothing && self.own.rules().next().is_none() {
            let graph = Graph::from_edges(
                own.len(),
                edges
                    .iter()
                    .map(|edge| (edge.source, edge.event, edge.target))
                    .collect(),
            );
            return own.altered(|part| part.graph = graph).into();
        }
        let location = Slot::location(own);

        Extended {
            location,
            edges,
            ..self.own.clone()
        }
        .into()
    }
}
