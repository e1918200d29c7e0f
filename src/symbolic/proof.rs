//! The proof that plant and controllers equal a supervisor that is not listed. It has the three
//! steps of `localization::proof`, on sets.
//!
//! For an automaton it needs to know, for each of its states (its cells), the tuples that the
//! supervisor may then be in. The quotient suggests these sets, but is not trusted: they are
//! checked to hold at the start and after every event. That costs one image for each cell and
//! event. The controllers are never multiplied with each other.

use super::controller::{Candidate, Form, Quotient};
use super::forest::{EMPTY, FULL, Forest, Node, Step};
use super::guard::{Guard, Rule};
use super::moves::Relation;
use super::space::Space;
use super::subject::{Answers, Subject};
use crate::automata::{Automaton, Event, Numbering, StateId};
use itertools::Itertools;

/// The tuples in which the two sides may differ, on an event or else on marking.
pub struct Flaw {
    pub tuples: Node,
    pub event: Option<Event>,
}

impl Flaw {
    const AT_START: Self = Self {
        tuples: FULL,
        event: None,
    };
}

/// What one controller may do about an event, or, for `None`, about marking.
struct Verdict {
    event: Option<Event>,
    may_refuse: Node,
    may_allow: Node,
}

/// `None` if the controllers are right.
pub fn flaw(subject: &mut Subject, candidates: &[Candidate]) -> Step<Option<Flaw>> {
    // A tuple leaves a `no` once some controller is sure to refuse there.
    let mut owed = obligations(subject)?;
    for candidate in candidates {
        let verdicts = match (&candidate.local.form, &candidate.quotient) {
            (Form::Guard(guard), _) => guard_verdicts(&mut subject.space, guard)?,
            (Form::Automaton(_), None) => return Ok(Some(Flaw::AT_START)),
            (Form::Automaton(controller), Some(quotient)) => {
                let claim = Claim::suggested(&mut subject.space.forest, controller, quotient)?;
                match claim.verdicts(subject)? {
                    Ok(verdicts) => verdicts,
                    Err(flaw) => return Ok(Some(flaw)),
                }
            }
        };

        let space = &mut subject.space;
        for Verdict {
            event,
            may_refuse,
            may_allow,
        } in verdicts
        {
            let at = event.map_or(space.events.len(), |event| space.position(event));
            let tuples = space.forest.meet(owed[at].yes, may_refuse)?;
            if tuples != EMPTY {
                return Ok(Some(Flaw { tuples, event }));
            }
            owed[at].no = space.forest.meet(owed[at].no, may_allow)?;
        }
    }

    let unmet = owed.iter().position(|answers| answers.no != EMPTY);
    Ok(unmet.map(|at| Flaw {
        tuples: owed[at].no,
        event: subject.space.events.get(at).copied(),
    }))
}

/// For each event and then for marking: what all controllers must allow, and some must refuse.
fn obligations(subject: &mut Subject) -> Step<Vec<Answers>> {
    let marking = if subject.with_marking {
        subject.marking()?
    } else {
        Answers {
            yes: subject.closed_loop.region,
            no: EMPTY,
        }
    };
    let mut all = Vec::new();
    for position in 0..subject.space.events.len() {
        all.push(subject.enablement(position)?);
    }
    all.push(marking);
    Ok(all)
}

fn guard_verdicts(space: &mut Space, guard: &Guard) -> Step<Vec<Verdict>> {
    let sets = space.adopt(guard)?;
    let Rule::Events { allowed, marked } = &guard.rule else {
        return Ok(Vec::new());
    };
    let on_events = allowed.iter().map(|&(event, root)| (Some(event), root));

    let mut verdicts = Vec::new();
    for (event, root) in on_events.chain([(None, *marked)]) {
        let may_allow = sets[root as usize];
        if may_allow != FULL {
            let may_refuse = space.forest.minus(FULL, may_allow)?;
            verdicts.push(Verdict {
                event,
                may_refuse,
                may_allow,
            });
        }
    }
    Ok(verdicts)
}

/// That whenever `controller` is in a cell, the supervisor is in that cell's set.
struct Claim<'a> {
    controller: &'a Automaton,
    /// The only levels that the sets ask.
    levels: &'a [usize],
    sets: Vec<Node>,
}

impl<'a> Claim<'a> {
    /// Runs the controller beside the quotient, and notes which tuples meet each cell.
    fn suggested(
        forest: &mut Forest,
        controller: &'a Automaton,
        quotient: &'a Quotient,
    ) -> Step<Self> {
        let mut tuples_of_cell = vec![Vec::new(); controller.len()];
        let mut pairs = Numbering::starting_with((0, 0));
        let mut done = 0;
        while let Some(&(state, cell)) = pairs.get(done) {
            done += 1;
            tuples_of_cell[cell as usize].push(&quotient.tuples[state as usize][..]);
            for edge in quotient.graph.edges(state) {
                if let Some(next) = controller.follow(cell, edge.event) {
                    pairs.number((edge.target, next));
                }
            }
        }

        let mut sets = Vec::new();
        for mut tuples in tuples_of_cell {
            tuples.sort_unstable();
            sets.push(set_of(forest, &quotient.levels, &tuples, 0)?);
        }
        Ok(Self {
            controller,
            levels: &quotient.levels,
            sets,
        })
    }

    /// Checks the claim by induction, and says what follows from it.
    fn verdicts(&self, subject: &mut Subject) -> Step<Result<Vec<Verdict>, Flaw>> {
        if !self.holds_at_start(subject) {
            return Ok(Err(Flaw::AT_START));
        }
        let space = &mut subject.space;
        // Any other event changes neither the controller nor the levels that the sets ask.
        let of_levels = self
            .levels
            .iter()
            .flat_map(|&level| &subject.parts[level].alphabet);
        let events: Vec<Event> = of_levels
            .chain(&self.controller.alphabet)
            .copied()
            .sorted()
            .dedup()
            .collect();

        let mut kept = vec![false; space.parts.len()];
        self.levels.iter().for_each(|&level| kept[level] = true);
        let relation = |&event: &Event| subject.closed_loop.relations[space.position(event)];
        let relations: Vec<Relation> = events.iter().map(relation).collect();
        let relations = space.forest.seen_on(&relations, &kept)?;

        let mut verdicts = Vec::new();
        for (event, relation) in events.into_iter().zip(relations) {
            verdicts.extend(self.verdict(&mut space.forest, Some(event))?);
            let position = space.position(event);
            let straying = self.straying(&mut space.forest, event, relation)?;
            let tuples = space.forest.meet(straying, subject.sources[position])?;
            if tuples != EMPTY {
                return Ok(Err(Flaw {
                    tuples,
                    event: Some(event),
                }));
            }
        }
        verdicts.extend(self.verdict(&mut space.forest, None)?);
        Ok(Ok(verdicts))
    }

    /// Whether the start is in its cell's set, and the controller brings no event of its own.
    fn holds_at_start(&self, subject: &Subject) -> bool {
        let space = &subject.space;
        let is_known = |event| space.events.binary_search(event).is_ok();
        let holds_start = |cell: StateId| {
            space
                .forest
                .contains(self.sets[cell as usize], |level| subject.start[level])
        };
        self.controller.initial.is_some_and(holds_start)
            && self.controller.alphabet.iter().all(is_known)
    }

    /// `None` if no cell refuses.
    fn verdict(&self, forest: &mut Forest, event: Option<Event>) -> Step<Option<Verdict>> {
        let mut allowing = Vec::new();
        let mut refusing = Vec::new();
        for (cell, &set) in self.controller.graph.states().zip(&self.sets) {
            let allows = match event {
                Some(event) => self.controller.follow(cell, event).is_some(),
                None => self.controller.is_marked(cell),
            };
            if allows {
                allowing.push(set);
            } else {
                refusing.push(set);
            }
        }
        if refusing.is_empty() {
            return Ok(None);
        }
        Ok(Some(Verdict {
            event,
            may_refuse: forest.union_of(refusing)?,
            may_allow: forest.union_of(allowing)?,
        }))
    }

    /// The tuples of some cell that `event` may take outside the set of the next cell.
    fn straying(&self, forest: &mut Forest, event: Event, relation: Relation) -> Step<Node> {
        let mut straying = Vec::new();
        for (cell, &set) in self.controller.graph.states().zip(&self.sets) {
            if let Some(next) = self.controller.follow(cell, event) {
                let outside = forest.minus(FULL, self.sets[next as usize])?;
                straying.push(forest.preimage(relation, outside, set)?);
            }
        }
        forest.union_of(straying)
    }
}

/// The set of `tuples` over `levels`. They are sorted, and agree before the place `from`.
fn set_of(forest: &mut Forest, levels: &[usize], tuples: &[&[StateId]], from: usize) -> Step<Node> {
    if tuples.is_empty() {
        return Ok(EMPTY);
    }
    let Some(&level) = levels.get(from) else {
        return Ok(FULL);
    };
    let first_with = |state: usize| tuples.partition_point(|tuple| (tuple[from] as usize) < state);
    forest.node(level, |forest, state| {
        let in_state = &tuples[first_with(state)..first_with(state + 1)];
        set_of(forest, levels, in_state, from + 1)
    })
}
