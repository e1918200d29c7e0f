//! Terms from the model itself that may be part of a condition. Their author knows them, and they
//! are often far shorter than anything that a diagram gives, as a sum is. None of them is trusted.

use crate::automata::{Event, PartId, StateId};
use crate::extended::{Comparison, Datum, Extended, GuardedEdge, Kind, Member, Slot, Term};

use foldhash::{HashMap, HashSet};
use itertools::Itertools;

/// An automaton with more edges than this on an event gives no hints for it.
const MAX_EDGES: usize = 64;

pub struct Hints<'m> {
    /// For each event, the members that have it.
    takers: HashMap<Event, Vec<&'m Member>>,
    specs: Vec<&'m Extended>,
    is_spec: HashSet<PartId>,
    /// The conjuncts of the specs' `always` rules, and for each slot the places of those that read it.
    invariants: Vec<&'m Term>,
    readers: HashMap<PartId, Vec<usize>>,
}

impl<'m> Hints<'m> {
    pub fn new(members: &'m [Member], is_plant: impl Fn(PartId) -> bool) -> Self {
        let mut takers: HashMap<Event, Vec<&Member>> = HashMap::default();
        for member in members {
            for &event in member.alphabet() {
                takers.entry(event).or_default().push(member);
            }
        }

        let specs = members.iter().filter(|member| !is_plant(member.id()));
        let specs = specs.filter_map(Member::as_extended).collect_vec();
        let rules = specs.iter().flat_map(|spec| &spec.always);
        let invariants = rules
            .flat_map(|rule| rule.condition.conjuncts())
            .collect_vec();
        let mut readers: HashMap<PartId, Vec<usize>> = HashMap::default();
        for (place, &invariant) in invariants.iter().enumerate() {
            for slot in Term::reads([invariant]) {
                readers.entry(slot.id()).or_default().push(place);
            }
        }
        Self {
            takers,
            is_spec: specs.iter().map(|spec| spec.location.id()).collect(),
            specs,
            invariants,
            readers,
        }
    }

    pub fn takers(&self, event: Event) -> &[&'m Member] {
        self.takers.get(&event).map_or(&[], Vec::as_slice)
    }

    /// What the specs ask before an event, that its values fit, and that the `always` rules hold
    /// after it.
    pub fn for_event(&self, event: Event) -> Vec<Term> {
        let mut hints = Vec::new();
        let mut effects = HashMap::default();
        for &member in self.takers(event) {
            let edges = edges_on(member, event);
            if let Some(spec) = member
                .as_extended()
                .filter(|_| self.is_spec.contains(&member.id()))
            {
                let needs = spec.needs.iter().filter(|need| need.event == event);
                hints.extend(needs.map(|need| need.rule.condition.clone()));
                if edges.iter().any(|edge| !edge.guard.is_true()) {
                    hints.push(Term::any(
                        edges.iter().map(|edge| is_taken(&spec.location, edge)),
                    ));
                }
            }
            if let [only] = &edges[..] {
                hints.extend(
                    only.updates
                        .iter()
                        .flat_map(|update| fits(&update.variable, &update.value)),
                );
            }
            let assigned = edges
                .iter()
                .flat_map(|edge| &edge.updates)
                .map(|update| update.variable.id());
            for slot in assigned.chain(edges.first().map(|_| member.id())) {
                effects.entry(slot).or_insert_with(|| edges.clone());
            }
        }

        let touched = effects.keys().filter_map(|slot| self.readers.get(slot));
        for &place in touched.flatten().sorted_unstable().dedup() {
            let after = |read: &Term| after(read, effects.get(&read.kind().slot()?.id())?);
            hints.push(self.invariants[place].rewritten(after));
        }
        hints
    }

    pub fn for_start(&self) -> Vec<Term> {
        let rules = self.specs.iter().flat_map(|spec| &spec.initial_when);
        let conditions = rules.map(|rule| &rule.condition);
        conditions
            .chain(self.invariants.iter().copied())
            .cloned()
            .collect()
    }

    pub fn for_marking(&self) -> Vec<Term> {
        let rules = self.specs.iter().flat_map(|spec| &spec.marked_when);
        rules.map(|rule| rule.condition.clone()).collect()
    }
}

/// None if there are too many.
fn edges_on(member: &Member, event: Event) -> Vec<GuardedEdge> {
    let edges: Vec<GuardedEdge> = match member {
        Member::Extended(extended) => {
            let edges = extended.edges.iter().filter(|edge| edge.event == event);
            edges.take(MAX_EDGES + 1).cloned().collect()
        }
        Member::Plain(part) => {
            let edge = |source| {
                Some(GuardedEdge::bare(
                    source,
                    event,
                    part.graph.step(source, event)?,
                ))
            };
            part.graph
                .states()
                .filter_map(edge)
                .take(MAX_EDGES + 1)
                .collect()
        }
    };
    if edges.len() > MAX_EDGES {
        Vec::new()
    } else {
        edges
    }
}

fn is_taken(location: &Slot, edge: &GuardedEdge) -> Term {
    let at_source = (location.size() > 1).then(|| Term::is_in(location, edge.source));
    Term::all(at_source.into_iter().chain([edge.guard.clone()]))
}

/// That `value` is neither below nor above all that a variable of integers can hold.
fn fits(variable: &Slot, value: &Term) -> Vec<Term> {
    let extremes = variable.values().minmax().into_option();
    let Some((&Datum::Integer(least), &Datum::Integer(most))) = extremes else {
        return Vec::new();
    };
    if Term::reads([value]).len() < 2 {
        return Vec::new();
    }
    vec![
        Term::compare(Comparison::AtLeast, value.clone(), Term::integer(least)),
        Term::compare(Comparison::AtMost, value.clone(), Term::integer(most)),
    ]
}

/// What a read gives after one of `edges`, in terms of the state before, where that is plain to see.
fn after(read: &Term, edges: &[GuardedEdge]) -> Option<Term> {
    match read.kind() {
        Kind::In(location, state) => Some(arrives(location, *state, edges)),
        Kind::Value(variable) => {
            let values = edges.iter().map(|edge| {
                let update = edge
                    .updates
                    .iter()
                    .find(|update| update.variable == *variable);
                update.map(|update| &update.value)
            });
            values
                .dedup_by(|a, b| a.map(Term::id) == b.map(Term::id))
                .exactly_one()
                .ok()?
                .cloned()
        }
        _ => None,
    }
}

fn arrives(location: &Slot, state: StateId, edges: &[GuardedEdge]) -> Term {
    if edges.iter().all(|edge| edge.target == state) {
        return Term::truth(true);
    }
    let arriving = edges.iter().filter(|edge| edge.target == state);
    Term::any(arriving.map(|edge| is_taken(location, edge)))
}
