//! What one automaton does, as sets and relations on the levels that it owns or reads.

use super::forest::{EMPTY, FULL, Forest, Node, Step};
use super::moves::{Move, Relation};
use super::terms::Translator;
use crate::automata::{Event, Part, StateId};
use crate::extended::{Extended, GuardedEdge, Member, Rule};
use itertools::Itertools;

#[derive(Clone)]
pub struct Conduct {
    /// One for each event of its alphabet, in that order.
    pub steps: Vec<Steps>,
    /// The first states and values, whatever its `initial when` rules say.
    pub first_values: Node,
    pub initial: Node,
    pub always: Node,
    pub marked: Node,
}

/// What it does on one event. The `always` rules play no part here.
#[derive(Clone, Copy)]
pub struct Steps {
    pub relation: Relation,
    /// Where it can take an edge that assigns a value which the variable cannot have.
    pub out_of_range: Node,
}

impl Steps {
    fn of(relation: Relation) -> Self {
        Self {
            relation,
            out_of_range: EMPTY,
        }
    }

    /// The relation in which an assignment out of range is a step that changes nothing.
    pub fn attempted(self, forest: &mut Forest) -> Step<Relation> {
        let staying = forest.staying_in(self.out_of_range)?;
        forest.either(self.relation, staying)
    }

    /// The relation that stays put where the automaton would refuse.
    pub fn followed(self, forest: &mut Forest) -> Step<Relation> {
        let possible = forest.domain(self.relation)?;
        let refused = forest.minus(FULL, possible)?;
        let staying = forest.staying_in(refused)?;
        forest.either(self.relation, staying)
    }
}

impl Conduct {
    pub fn of(member: &Member, translator: &mut Translator) -> Step<Self> {
        match member {
            Member::Plain(part) => Self::of_plain(part, translator),
            Member::Extended(extended) => Self::of_extended(extended, translator),
        }
    }

    fn of_plain(part: &Part, translator: &mut Translator) -> Step<Self> {
        let level = translator.level(part.id());
        let mut moves = vec![Vec::new(); part.alphabet.len()];
        for (source, edge) in part.graph.transitions() {
            moves[place_of(edge.event, &part.alphabet)].push(Move::alone(source, edge.target));
        }

        let forest = &mut *translator.forest;
        let steps = moves
            .into_iter()
            .map(|moves| forest.relation(level, moves).map(Steps::of));
        let steps = steps.try_collect()?;
        let initial = forest.on_level(level, |state| part.initial == Some(state))?;
        Ok(Self {
            steps,
            first_values: initial,
            initial,
            always: FULL,
            marked: forest.on_level(level, |state| part.is_marked(state))?,
        })
    }

    fn of_extended(extended: &Extended, translator: &mut Translator) -> Step<Self> {
        let alphabet = extended.alphabet();
        let mut edges = vec![Vec::new(); alphabet.len()];
        for edge in &extended.edges {
            edges[place_of(edge.event, alphabet)].push(edge);
        }
        let mut needs = vec![Vec::new(); alphabet.len()];
        for need in &extended.needs {
            needs[place_of(need.event, alphabet)].push(&need.rule);
        }

        let level = translator.level(extended.location.id());
        let mut steps = Vec::new();
        for (&event, edges, needs) in itertools::izip!(alphabet, edges, needs) {
            let moving = if extended.moves_on(event) {
                of_edges(&edges, level, translator)?
            } else {
                Steps::of(Relation::STAY)
            };
            let needed = holding(needs, translator)?;
            steps.push(Steps {
                relation: translator.forest.restricted(moving.relation, needed)?,
                out_of_range: translator.forest.meet(moving.out_of_range, needed)?,
            });
        }

        let is_marked = |state| extended.location.part().is_marked(state);
        let marked_states = translator.forest.on_level(level, is_marked)?;
        let marked_when = holding(&extended.marked_when, translator)?;
        let first_values = first_values(extended, translator)?;
        let initial_when = holding(&extended.initial_when, translator)?;
        Ok(Self {
            steps,
            first_values,
            initial: translator.forest.meet(first_values, initial_when)?,
            always: holding(&extended.always, translator)?,
            marked: translator.forest.meet(marked_states, marked_when)?,
        })
    }
}

fn place_of(event: Event, alphabet: &[Event]) -> usize {
    alphabet.partition_point(|&other| other < event)
}

/// Where all the rules hold.
fn holding<'r>(
    rules: impl IntoIterator<Item = &'r Rule>,
    translator: &mut Translator,
) -> Step<Node> {
    let sets = translator.sets(rules.into_iter().map(|rule| &rule.condition))?;
    translator.forest.meet_of(sets)
}

fn first_values(extended: &Extended, translator: &mut Translator) -> Step<Node> {
    let variables = extended.variables.iter();
    let of_variables = variables.map(|variable| (&variable.slot, &variable.initial));
    let mut sets = Vec::new();
    for (slot, states) in of_variables.chain([(&extended.location, &extended.initial)]) {
        let level = translator.level(slot.id());
        let states: Vec<StateId> = states.iter().copied().sorted_unstable().collect();
        let is_first = |state| states.binary_search(&state).is_ok();
        sets.push(translator.forest.on_level(level, is_first)?);
    }
    translator.forest.meet_of(sets)
}

/// The steps by any of the edges, for a location on `level`.
fn of_edges(edges: &[&GuardedEdge], level: usize, translator: &mut Translator) -> Step<Steps> {
    let mut bare_moves = Vec::new();
    let mut relations = Vec::new();
    let mut out_of_range = Vec::new();
    for edge in edges {
        let step = Move::alone(edge.source, edge.target);
        if edge.guard.is_true() && edge.updates.is_empty() {
            bare_moves.push(step);
            continue;
        }

        let guard = translator.set(&edge.guard)?;
        let mut factors = vec![
            translator.forest.relation(level, vec![step])?,
            translator.forest.staying_in(guard)?,
        ];
        for update in &edge.updates {
            factors.push(translator.assignment(update)?);
            let outside = translator.out_of_range(update)?;
            if outside != EMPTY {
                let forest = &mut *translator.forest;
                let at_source = forest.on_level(level, |state| state == edge.source)?;
                out_of_range.push(forest.meet_of(vec![at_source, guard, outside])?);
            }
        }
        relations.push(translator.forest.all_of(factors)?);
    }

    let forest = &mut *translator.forest;
    relations.push(forest.relation(level, bare_moves)?);
    Ok(Steps {
        relation: forest.any_of(relations)?,
        out_of_range: forest.union_of(out_of_range)?,
    })
}
