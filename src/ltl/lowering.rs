//! From a formula, or a complete automaton of another tool, to an automaton of a model.

use super::formula::Formula;
use super::letters::{Atom, Letters};
use super::stated::{Stated, common};
use super::store::Store;
use super::table::{Effort, Marks, Table, Way, each};
use super::translate::Translator;
use crate::automata::Numbering;
use crate::automata::StateNames;
use crate::automata::{
    Acceptance, Automaton, Budget, Event, Graph, Halt, Part, RabinPair, StateId, StateSet, StepSet,
    state_set,
};
use crate::extended::{Extended, GuardedEdge, Hearing, Open, Rule, Slot, Term, Verdicts};
use foldhash::HashMap;
use itertools::Itertools;
use std::sync::Arc;

/// `is_possible` says whether a condition can hold at all.
pub fn automaton(
    formula: &Formula,
    atoms: &[Atom],
    is_possible: impl Fn(&Term) -> Result<bool, Halt>,
    budget: &Budget,
) -> Result<Open, Halt> {
    let letters = Letters::new(atoms, is_possible)?;
    let effort = &Effort::new(budget);
    let mut store = Store::new(letters.len());
    let root = store.of(formula, &letters.truths);
    let table = Translator {
        store,
        letters: letters.len(),
        effort,
        known: HashMap::default(),
    }
    .table(root)?;
    let stated = Stated::of(table, &letters, effort)?;
    let mut open = lowered(&stated, &letters, effort)?;
    if !stated.rests_right(&letters) {
        open.resting = Some(Box::new(lowered(
            &stated.for_rests(&letters)?,
            &letters,
            effort,
        )?));
    }
    Ok(open)
}

/// An automaton whose last event is `Event::FOREIGN`. It keeps its states, and what it refuses.
pub fn of_complete(automaton: &Automaton, budget: &Budget) -> Result<Open, Halt> {
    let letters = Letters::of_events(&automaton.alphabet);
    let mut open = Open::of_complete(automaton);
    let Some(stated) = as_stated(automaton) else {
        return Ok(open);
    };
    if stated.may_be_deaf(&letters) {
        open.hearing = Hearing::Changes;
    }
    if !stated.rests_right(&letters) {
        open.resting = Some(Box::new(lowered(
            &stated.for_rests(&letters)?,
            &letters,
            &Effort::new(budget),
        )?));
    }
    Ok(open)
}

/// The reachable part, with one more state for all that it refuses. `None` if it is empty or too large.
fn as_stated(automaton: &Automaton) -> Option<Stated> {
    let Acceptance { buchi, rabin, .. } = &automaton.acceptance;
    let mut sets = vec![state_set(automaton.len(), |_| true)];
    sets.extend(buchi.iter().map(|line| line.states.clone()));
    let mark = |place: usize| {
        Marks::checked_shl(1, place as u32).filter(|_| place + 8 < Marks::BITS as usize)
    };
    let lines = mark(sets.len())? - 1;
    let mut ways = Vec::new();
    for pair in rabin {
        let seldom = mark(sets.len())?;
        sets.push(state_set(automaton.len(), |state| {
            !pair.within.contains(state as usize)
        }));
        sets.extend(pair.visit.iter().cloned());
        ways.push(Way {
            often: lines | (mark(sets.len())? - 2 * seldom),
            seldom,
        });
    }
    ways.extend(rabin.is_empty().then_some(Way {
        often: lines,
        seldom: 0,
    }));

    let in_state = |state: Option<StateId>| -> Marks {
        sets.iter()
            .positions(|set| state.is_some_and(|state| set.contains(state as usize)))
            .map(|place| 1 << place)
            .sum()
    };
    let on_event = |event: &Event| -> Marks {
        buchi
            .iter()
            .positions(|line| line.events.contains(event))
            .map(|place| 2 << place)
            .sum()
    };
    let on_classes = automaton.alphabet.iter().map(on_event).collect_vec();
    let step = |&state: &Option<StateId>, letter: usize| {
        let target =
            state.and_then(|state| automaton.graph.step(state, automaton.alphabet[letter]));
        Ok((target, in_state(state) | on_classes[letter]))
    };
    let (table, states) =
        Table::explore([Some(automaton.initial?)], on_classes.len(), ways, step).ok()?;
    Some(Stated {
        table,
        on_classes,
        in_places: states
            .into_iter()
            .map(|state| vec![in_state(state)])
            .collect(),
    })
}

fn lowered(stated: &Stated, letters: &Letters, effort: &Effort) -> Result<Open, Halt> {
    let table = &stated.table;
    let may_accept = table.reaching(&table.edges_between(&table.ways, &[], effort)?);
    let is_by_state = |mark: Marks| {
        stated
            .in_places
            .iter()
            .all(|row| row.iter().map(|marks| marks & mark).all_equal())
    };
    let (by_state, by_condition): (Vec<Marks>, Vec<Marks>) =
        each(common(&table.ways)).partition(|&mark| is_by_state(mark));
    let (foreign, named) = letters
        .classes
        .split_last()
        .expect("the last class is that of foreign events");
    let alphabet = named.iter().flatten().copied().sorted().collect();
    let skeleton = Automaton {
        acceptance: acceptance(stated, letters, &by_state),
        names: names(stated, letters, &may_accept),
        ..Automaton::plain(alphabet, Graph::from_edges(table.len(), Vec::new()))
    };
    let location = Slot::location(Part::new(skeleton));

    let mut edges = Vec::new();
    for (state, (class, events)) in
        itertools::iproduct!(table.states(), letters.classes.iter().enumerate())
    {
        let target_under = |valuation| table.step(state, letters.letter(valuation, class)).0;
        for target in letters.valuations().map(target_under).unique() {
            let guard = letters.condition(|valuation| target_under(valuation) == target);
            edges.extend(events.iter().map(|&event| GuardedEdge {
                guard: guard.clone(),
                ..GuardedEdge::bare(state, event, target)
            }));
        }
    }
    edges.sort_by_key(|edge| (edge.source, edge.event));
    let (otherwise, edges) = edges.into_iter().partition(|edge| edge.event == foreign[0]);
    let rule = |mark: Marks| {
        let in_state = |(state, row): (StateId, &Vec<Marks>)| {
            let holding = letters.condition(|valuation| row[valuation] & mark != 0);
            if table.len() == 1 {
                holding
            } else {
                Term::all([Term::is_in(&location, state), holding])
            }
        };
        Rule {
            condition: Term::any((0..).zip(&stated.in_places).map(in_state)),
            span: None,
        }
    };
    let own = Extended {
        edges,
        accept_when: by_condition.into_iter().map(rule).collect(),
        ..Extended::at(location.clone())
    };

    let rejecting = table.edges_between(&[Way::ANY], &table.ways, effort)?;
    let verdicts = Verdicts {
        refuted: state_set(table.len(), |state| !may_accept[state as usize]),
        is_safety: table
            .edges()
            .all(|edge| !rejecting[edge] || !may_accept[table.source(edge) as usize]),
    };
    let hearing = if stated.may_be_deaf(letters) {
        Hearing::Changes
    } else {
        Hearing::Everything
    };
    Ok(Open {
        own,
        otherwise,
        hearing,
        verdicts: Some(verdicts),
        ..Open::blank(location)
    })
}

/// The Rabin pairs, and an `accept` line for each of `lines`.
fn acceptance(stated: &Stated, letters: &Letters, lines: &[Marks]) -> Acceptance {
    let table = &stated.table;
    let having = |marks: Marks| {
        state_set(table.len(), |state| {
            stated.in_places[state as usize][0] & marks != 0
        })
    };
    let line = |&mark: &Marks| {
        let classes = letters
            .classes
            .iter()
            .zip(&stated.on_classes)
            .filter(|(_, marks)| *marks & mark != 0);
        StepSet {
            states: having(mark),
            events: classes
                .flat_map(|(events, _)| events)
                .copied()
                .sorted()
                .collect(),
        }
    };
    let mut acceptance = Acceptance {
        buchi: lines.iter().map(line).collect(),
        ..Acceptance::default()
    };
    acceptance.buchi.retain(|line| !line.states.is_full());
    if table.ways.is_empty() {
        acceptance
            .buchi
            .push(StepSet::of_states(StateSet::with_capacity(table.len())));
    }

    let shared = common(&table.ways);
    let pair = |way: &Way| {
        let mut within = having(way.seldom);
        within.toggle_range(..);
        let mut visit = each(way.often & !shared).map(having).collect_vec();
        if visit.is_empty() {
            visit.push(within.clone());
        }
        RabinPair { visit, within }
    };
    if table
        .ways
        .iter()
        .all(|way| way.seldom != 0 || way.often != shared)
    {
        acceptance.rabin = table.ways.iter().map(pair).collect();
    }
    acceptance
}

/// A state is `Served` if the formula holds should nothing more happen, and else `Waiting` or `Broken`.
fn names(stated: &Stated, letters: &Letters, may_accept: &[bool]) -> StateNames {
    let mut names = Numbering::default();
    let mut counts: HashMap<&str, usize> = HashMap::default();
    for state in stated.table.states() {
        let word = match (
            may_accept[state as usize],
            stated.may_rest(state, 0, letters),
        ) {
            (false, _) => "Broken",
            (true, true) => "Served",
            (true, false) => "Waiting",
        };
        let count = counts
            .entry(word)
            .and_modify(|count| *count += 1)
            .or_insert(1);
        names.number(if *count == 1 {
            word.to_owned()
        } else {
            format!("{word}{count}")
        });
    }
    StateNames::Given(Arc::new(names))
}
