//! Says with guards alone what a module has no words for.
//!
//! A `needs` joins the guards of its event. A step that leaves a variable's range stays possible
//! without its actions, and a spec forbids it. A spec's `always` becomes an uncontrollable event
//! that the plant can always do, and that the spec allows only where the condition holds.

use crate::automata::Event;
use crate::automata::PartId;
use crate::automata::StateId;
use crate::diagnostics::tick;
use crate::extended::{Extended, GuardedEdge, Slot, Term};
use crate::formats::Named;
use crate::formats::cases::is_false;
use crate::formats::cases::stays_in_range;
use crate::syntax::ast::Role;
use foldhash::HashMap;
use indexmap::IndexMap;
use itertools::Itertools;

/// A term of more nodes than this, with nothing shared, is too long to write.
const LARGEST_TERM: u32 = 1_000_000;

/// What the automata of a model state about each other.
#[derive(Default)]
pub struct Demands {
    /// What a spec has to ask of each event, so that no variable leaves its range.
    pub in_range: IndexMap<Event, Vec<Term>>,
    pub always: Vec<Term>,
    pub initial: HashMap<PartId, Vec<Term>>,
    pub marked: HashMap<PartId, Vec<Term>>,
}

impl Demands {
    pub fn of(automata: &[Named]) -> Result<Self, String> {
        let mut demands = Self::default();
        for named in automata {
            let Some(own) = &named.data else {
                continue;
            };
            let refusal = |what: &str| {
                format!(
                    "a Waters module cannot hold {what}, as {} has; CIF and JSON can",
                    tick(&named.name)
                )
            };
            if named.role == Some(Role::Plant) && !own.always.is_empty() {
                return Err(refusal("a plant's `always`"));
            }
            if own.terms().any(|term| term.size() > LARGEST_TERM) {
                return Err(refusal("so long a condition"));
            }
            demands
                .always
                .extend(own.always.iter().map(|rule| rule.condition.clone()));

            for (rules, by_slot) in [
                (&own.initial_when, &mut demands.initial),
                (&own.marked_when, &mut demands.marked),
            ] {
                for conjunct in rules.iter().flat_map(|rule| rule.condition.conjuncts()) {
                    let slot = match &Term::reads([conjunct])[..] {
                        [] => own.location.id(),
                        [only] => only.id(),
                        _ => {
                            return Err(refusal(
                                "an `initial when` or `marked when` that ties several states or variables together",
                            ));
                        }
                    };
                    by_slot.entry(slot).or_default().push(conjunct.clone());
                }
            }
            for edge in &own.edges {
                let fits = stays_in_range(edge);
                if !fits.is_true() {
                    let is_taken =
                        Term::all([Term::is_in(&own.location, edge.source), edge.guard.clone()]);
                    demands
                        .in_range
                        .entry(edge.event)
                        .or_default()
                        .push(Term::any([is_taken.negated(), fits]));
                }
            }
        }
        Ok(demands)
    }
}

/// Whether the conditions on one slot let it hold this state.
pub fn permits(by_slot: &HashMap<PartId, Vec<Term>>, slot: PartId, state: StateId) -> bool {
    let mut conditions = by_slot.get(&slot).into_iter().flatten();
    conditions.all(|condition| condition.holds(&|_: &Slot| state).is_ok_and(|holds| holds))
}

pub fn edges(own: &Extended) -> Vec<GuardedEdge> {
    let mut edges = Vec::new();
    for edge in &own.edges {
        let fits = stays_in_range(edge);
        edges.push(GuardedEdge {
            guard: Term::all([edge.guard.clone(), fits.clone()]),
            ..edge.clone()
        });
        edges.push(GuardedEdge {
            guard: Term::all([edge.guard.clone(), fits.negated()]),
            updates: Vec::new(),
            ..edge.clone()
        });
    }
    for (state, &event) in own
        .location
        .part()
        .graph
        .states()
        .cartesian_product(&own.unmoved_by)
    {
        edges.push(GuardedEdge::bare(state, event, state));
    }

    for edge in &mut edges {
        let needs = own
            .needs
            .iter()
            .filter(|need| need.event == edge.event)
            .map(|need| need.rule.condition.clone());
        edge.guard = Term::all(std::iter::once(edge.guard.clone()).chain(needs));
    }
    edges.retain(|edge| !is_false(&edge.guard));
    edges
}
