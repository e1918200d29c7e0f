//! The automaton of a formula that has no strong operator inside a weak one.
//!
//! A state is what is left of the formula, and a *promise*: those of its alternatives that had only weak
//! operators when the promise was made. A run satisfies the formula just if from some point on the
//! promise is never broken. This is Miyano and Hayashi's breakpoint construction (1984).

use super::store::{Id, Node, Store};
use super::table::{Effort, Marks, Table, Way};
use crate::automata::Halt;
use foldhash::HashMap;
use itertools::Itertools;

/// A disjunction of conjunctions of formulas. It is sorted, and no conjunction is part of another.
type Choices = Vec<Vec<Id>>;

/// Making a conjunction costs as much as looking at this many.
const CLAUSE_COST: usize = 8;

pub fn table(store: &Store, formula: Id, letters: usize, effort: &Effort) -> Result<Table, Halt> {
    let mut unroller = Unroller {
        store,
        effort,
        steps: HashMap::default(),
    };
    let promised = |left: &Choices| {
        let is_safe = |clause: &&Vec<Id>| clause.iter().all(|&id| !store.shape(id).has_strong);
        left.iter().filter(is_safe).cloned().collect_vec()
    };
    let start = unroller.choices(formula)?;
    // What is left of `F G` is as good as the whole.
    let lasting = match *store.node(formula) {
        Node::Temporal(own)
            if store.is_about_the_limit(formula) && store.under_globally(own.right).is_some() =>
        {
            Some(vec![vec![own.right]]).filter(|inner| promised(inner) == *inner)
        }
        _ => None,
    };
    let step = |(left, promise): &(Choices, Choices), letter| {
        let left = match &lasting {
            Some(inner) => inner.clone(),
            None => unroller.after(left, letter)?,
        };
        let promise = unroller.after(promise, letter)?;
        let is_broken = promise.is_empty();
        let promise = if is_broken { promised(&left) } else { promise };
        Ok(((left, promise), Marks::from(is_broken)))
    };
    let start = lasting.clone().unwrap_or(start);
    let promise = promised(&start);
    Ok(Table::explore([(start, promise)], letters, vec![Way::CO_BUCHI], step)?.0)
}

struct Unroller<'a> {
    store: &'a Store,
    effort: &'a Effort<'a>,
    steps: HashMap<(Id, usize), Choices>,
}

fn constant(holds: bool) -> Choices {
    if holds { vec![Vec::new()] } else { Vec::new() }
}

impl Unroller<'_> {
    fn choices(&self, id: Id) -> Result<Choices, Halt> {
        match *self.store.node(id) {
            Node::Now(ref truths) if truths.iter().all_equal() => Ok(constant(truths[0])),
            Node::And(left, right) => self.and(&self.choices(left)?, &self.choices(right)?),
            Node::Or(left, right) => self.or(&self.choices(left)?, &self.choices(right)?),
            _ => Ok(vec![vec![id]]),
        }
    }

    fn after(&mut self, choices: &Choices, letter: usize) -> Result<Choices, Halt> {
        let mut any = Vec::new();
        for clause in choices {
            let mut all = constant(true);
            for &id in clause {
                let next = self.step(id, letter)?;
                all = self.and(&all, &next)?;
            }
            any.extend(all);
        }
        self.minimal(any)
    }

    /// What has to hold after the letter.
    fn step(&mut self, id: Id, letter: usize) -> Result<Choices, Halt> {
        if let Some(known) = self.steps.get(&(id, letter)) {
            return Ok(known.clone());
        }
        let store = self.store;
        let mut both =
            |left, right| Ok::<_, Halt>((self.step(left, letter)?, self.step(right, letter)?));
        let next = match *store.node(id) {
            Node::Now(ref truths) => constant(truths[letter]),
            Node::Next(inner) => self.choices(inner)?,
            Node::And(left, right) => {
                both(left, right).and_then(|(left, right)| self.and(&left, &right))?
            }
            Node::Or(left, right) => {
                both(left, right).and_then(|(left, right)| self.or(&left, &right))?
            }
            Node::Temporal(own) => {
                let (left, right) = both(own.left, own.right)?;
                let again = vec![vec![id]];
                match own.is_release {
                    true => self.and(&right, &self.or(&left, &again)?)?,
                    false => self.or(&right, &self.and(&left, &again)?)?,
                }
            }
        };
        self.steps.insert((id, letter), next.clone());
        Ok(next)
    }

    fn and(&self, left: &Choices, right: &Choices) -> Result<Choices, Halt> {
        self.effort.spend(CLAUSE_COST * left.len() * right.len())?;
        let both = |(a, b): (&Vec<Id>, &Vec<Id>)| a.iter().merge(b).dedup().copied().collect();
        self.minimal(itertools::iproduct!(left, right).map(both).collect())
    }

    fn or(&self, left: &Choices, right: &Choices) -> Result<Choices, Halt> {
        self.minimal([&left[..], right].concat())
    }

    fn minimal(&self, mut choices: Choices) -> Result<Choices, Halt> {
        self.effort
            .spend(CLAUSE_COST + choices.len() * choices.len())?;
        choices.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let mut kept: Choices = Vec::new();
        for clause in choices {
            if !kept
                .iter()
                .any(|shorter| shorter.iter().all(|id| clause.binary_search(id).is_ok()))
            {
                kept.push(clause);
            }
        }
        Ok(kept)
    }
}
