//! The conditions of one stage of a supervisor, each with its proof.
//!
//! For an event, the levels near it are taken first, and more of them until they tell yes from no.
//! Those that can be spared are dropped again, far components before near ones and the agent's own
//! last. The term that is found for the rest is translated back into a set, which is checked against
//! every reached tuple, so nothing in between is trusted.

use super::boxes::Boxes;
use crate::synthesis::hidden::Hidden;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;
use itertools::Itertools;

use super::control::Control;
use super::formula::{Formula, Writer};
use super::hints::Hints;
use super::literal::length;
use super::narrow::Demand;
use crate::automata::{Budget, Event, PartId};
use crate::extended::{Member, Slot, Term};
use crate::symbolic::Guard;
use crate::symbolic::behaviour::{Behaviour, Plant};
use crate::symbolic::forest::{EMPTY, FULL, Node, Step};
use crate::symbolic::space::Space;
use crate::symbolic::system::{System, owned_parts};

/// Where some components do not tell yes from no, this many times as many are tried.
const WIDENING: usize = 3;
/// A copy of the diagrams is worth making for so many requests.
const REQUESTS_PER_THREAD: usize = 8;
/// The budget leaves room for so many times the tables of one forest.
const MAX_COPIES: usize = 4;

/// A closed loop, and what it controls.
pub struct Stage<'s> {
    pub closed_loop: &'s System,
    /// The plant, or the closed loop of the stage before. Its members are among this one's.
    pub plant: &'s System,
    /// The tuples that the prefixes of the minimum lead to.
    pub inside: Option<&'s Guard>,
    /// Whether the region of the closed loop holds only tuples that it reaches.
    pub is_tight: bool,
    pub with_marking: bool,
    /// Those of all members, with their names.
    pub slots: &'s [Slot],
    pub hidden: &'s Hidden,
}

/// A controllable event, and the members that make up its agent.
pub struct Request {
    pub event: Event,
    pub own: Vec<PartId>,
    /// Whether it has to be disabled only inside the minimum.
    pub is_inside: bool,
}

pub struct Conditions {
    /// One for each request.
    pub of_events: Vec<Term>,
    /// Which first states of the plant and the specs the closed loop has. Their `initial when` rules
    /// are part of it.
    pub initial: Term,
    /// Which of the plant's marked states it marks, if that was asked.
    pub marked: Term,
}

/// The proof has failed: on an event, or else on the first or the marked states.
pub struct Unproven(pub Option<Event>);

pub fn conditions(
    stage: &Stage,
    requests: &[Request],
    budget: &Budget,
) -> Step<Result<Conditions, Unproven>> {
    let mut search = Search::new(stage, budget)?;
    let hints = Hints::new(&stage.closed_loop.members, |member| {
        search.plant.has(member)
    });
    let cuts = search.space.forest.cuts(search.closed_loop.region);
    if let Some(event) = search.refused_uncontrollable(&cuts)? {
        return Ok(Err(Unproven(Some(event))));
    }

    let mut of_events = Vec::new();
    for (request, term) in requests
        .iter()
        .zip(search.of_events(requests, &hints, &cuts)?)
    {
        match term {
            Some(term) => of_events.push(term),
            None => return Ok(Err(Unproven(Some(request.event)))),
        }
    }

    let marked = if stage.with_marking {
        search.marked(&hints)?
    } else {
        Some(Term::truth(true))
    };
    let found = search.initial(&hints)?.zip(marked);
    let conditions = found.map(|(initial, marked)| Conditions {
        of_events,
        initial,
        marked,
    });
    Ok(conditions.ok_or(Unproven(None)))
}

#[derive(Clone)]
struct Search<'a> {
    space: Space<'a>,
    /// Its region holds just the tuples that it reaches.
    closed_loop: Behaviour,
    plant: Plant,
    /// The behaviour of the plant, if it is under control itself.
    earlier: Option<Behaviour>,
    /// The slot of each level.
    slots: Vec<Slot>,
    /// For each level, the place of its slot among the declarations.
    declared: Vec<usize>,
    components: Vec<Component>,
    /// For each level, whether conditions may read it.
    seen: Vec<bool>,
    /// The tuples that the prefixes of the minimum lead to.
    inside: Node,
    /// The region again, if it is shorter that way.
    boxes: Option<Boxes>,
}

/// A member that has more than one state.
#[derive(Clone)]
struct Component {
    id: PartId,
    levels: Vec<usize>,
}

/// The components that a condition may read, the least wanted first.
struct Ranking {
    levels: Vec<Vec<usize>>,
    /// How many of the last are its agent's, or take part in its event, or are read by its hints.
    near: usize,
}

impl<'a> Search<'a> {
    fn new(stage: &Stage, budget: &'a Budget) -> Step<Self> {
        let mut space = Space::new(&[stage.closed_loop], budget)?;
        let mut closed_loop = space.behaviour(stage.closed_loop)?;
        if !stage.is_tight {
            closed_loop.region = space.reachable(&closed_loop)?;
        }
        let is_controlled = !stage.plant.guards.is_empty();
        let earlier = is_controlled
            .then(|| space.behaviour(stage.plant))
            .transpose()?;

        let places: HashMap<PartId, usize> = stage.slots.iter().map(Slot::id).zip(0..).collect();
        let declared = space
            .parts
            .iter()
            .map(|part| places[&part.id()])
            .collect_vec();
        let component = |member: &Member| {
            let parts = owned_parts(member)
                .filter(|part| part.len() > 1 && !stage.hidden.conceals(part.id()));
            let levels = parts.map(|part| space.level_of(part.id())).collect_vec();
            (!levels.is_empty()).then(|| Component {
                id: member.id(),
                levels,
            })
        };
        Ok(Self {
            slots: declared.iter().map(|&at| stage.slots[at].clone()).collect(),
            declared,
            components: space.members.iter().filter_map(component).collect(),
            plant: space.plant(&stage.plant.members)?,
            seen: space.seen_levels(stage.hidden),
            inside: stage
                .inside
                .map_or(Ok(FULL), |guard| space.adopt_region(guard))?,
            boxes: Boxes::of(&mut space.forest, closed_loop.region, closed_loop.marked)?,
            space,
            closed_loop,
            earlier,
        })
    }

    /// One for each request, or `None` where its proof fails. Each thread has a copy of the diagrams,
    /// and takes the next request that is left.
    fn of_events(
        &mut self,
        requests: &[Request],
        hints: &Hints,
        cuts: &[Vec<Node>],
    ) -> Step<Vec<Option<Term>>> {
        let threads = rayon::current_num_threads()
            .min(requests.len().div_ceil(REQUESTS_PER_THREAD))
            .min(MAX_COPIES);
        let mut copies = (1..threads).map(|_| self.clone()).collect_vec();
        let next = AtomicUsize::new(0);
        let found: Vec<OnceLock<Option<Term>>> = vec![OnceLock::new(); requests.len()];
        let work_through = |search: &mut Self| -> Step<()> {
            let mark = search.space.forest.mark();
            loop {
                let at = next.fetch_add(1, Ordering::Relaxed);
                let Some(request) = requests.get(at) else {
                    return Ok(());
                };
                _ = found[at].set(search.of_event(request, hints, cuts)?);
                search.space.forest.free_since(mark);
            }
        };
        let searches = copies.iter_mut().chain([self]).collect_vec();
        searches.into_par_iter().try_for_each(work_through)?;
        Ok(found
            .into_iter()
            .map(|term| term.into_inner().flatten())
            .collect())
    }

    fn of_event(
        &mut self,
        request: &Request,
        hints: &Hints,
        cuts: &[Vec<Node>],
    ) -> Step<Option<Term>> {
        let mut control = self.control(self.space.position(request.event), cuts)?;
        if request.is_inside {
            let allowed = self
                .space
                .leading_into(control.relation, self.closed_loop.region)?;
            let answerable = self.space.forest.union(self.inside, allowed)?;
            control.possible = self.space.forest.meet(control.possible, answerable)?;
        }
        let takers = hints
            .takers(request.event)
            .iter()
            .map(|member| member.id())
            .collect_vec();
        self.proven(
            control,
            &request.own,
            &takers,
            hints.for_event(request.event),
        )
    }

    fn control<'c>(&mut self, position: usize, among: &'c [Vec<Node>]) -> Step<Control<'c>> {
        let possible = match &self.earlier {
            Some(earlier) => self
                .space
                .leading_into(earlier.relations[position], earlier.region)?,
            None => self.space.possible(&self.plant, position)?,
        };
        Ok(Control {
            among,
            possible,
            relation: self.closed_loop.relations[position],
        })
    }

    /// An uncontrollable event that takes the plant somewhere that the closed loop does not follow.
    fn refused_uncontrollable(&mut self, cuts: &[Vec<Node>]) -> Step<Option<Event>> {
        let region = self.closed_loop.region;
        let existing = self
            .earlier
            .as_ref()
            .map_or(self.plant.region, |earlier| earlier.region);

        for position in 0..self.space.events.len() {
            let event = self.space.events[position];
            if event.is_controllable() {
                continue;
            }
            let control = self.control(position, cuts)?;
            let breaking = self.space.breaking(&self.plant, position)?;
            let forest = &mut self.space.forest;
            let mut is_refused =
                forest.intersects(breaking, region) || !control.is_met_by(forest, FULL)?;
            if forest.relations.may_choose(control.relation) {
                let reached = forest.image(control.relation, region, existing)?;
                is_refused |= forest.exceeds(reached, region);
            }
            if is_refused {
                return Ok(Some(event));
            }
        }
        Ok(None)
    }

    fn initial(&mut self, hints: &Hints) -> Step<Option<Term>> {
        let existing = self
            .earlier
            .as_ref()
            .map_or(self.plant.region, |earlier| earlier.region);
        let of_slots = self
            .space
            .conducts
            .values()
            .map(|conduct| conduct.first_values);
        let limits = of_slots.chain([self.plant.initial, existing]).collect();
        let possible = self.space.forest.meet_of(limits)?;
        let kept = self
            .space
            .forest
            .meet(self.closed_loop.initial, self.closed_loop.region)?;
        self.separating(kept, possible, hints.for_start())
    }

    fn marked(&mut self, hints: &Hints) -> Step<Option<Term>> {
        let possible = self
            .space
            .forest
            .meet(self.closed_loop.region, self.plant.marked)?;
        self.separating(self.closed_loop.marked, possible, hints.for_marking())
    }

    /// A condition that says which tuples of `among` are in `set`.
    fn separating(&mut self, set: Node, among: Node, hints: Vec<Term>) -> Step<Option<Term>> {
        let forest = &mut self.space.forest;
        if !forest.exceeds(among, set) {
            return Ok(Some(Term::truth(true)));
        }
        let control = Control {
            relation: forest.staying_in(set)?,
            among: &forest.cuts(among),
            possible: FULL,
        };
        self.proven(control, &[], &[], hints)
    }

    /// `None` if the proof fails.
    fn proven(
        &mut self,
        control: Control,
        own: &[PartId],
        takers: &[PartId],
        hints: Vec<Term>,
    ) -> Step<Option<Term>> {
        if control.is_met_by(&mut self.space.forest, FULL)? {
            return Ok(Some(Term::truth(true)));
        }

        if let Some(term) = self.of_boxes(control)?
            && self.is_right(&term, control)?
        {
            return Ok(Some(term));
        }
        let mut hints = self.formulas(&hints)?;
        hints.retain(|hint| self.is_seen(&hint.term));
        let ranking = self.ranking(own, takers, &hints);
        let Some(demand) = self.nearest_demand(control, &ranking)? else {
            return Ok(None);
        };
        let term = self.written(demand, &ranking, hints)?;
        Ok(self.is_right(&term, control)?.then_some(term))
    }

    fn is_right(&mut self, term: &Term, control: Control) -> Step<bool> {
        let mut translator = self.space.translator();
        let set = translator.set(term)?;
        let has_value = translator.faults(term)? == EMPTY;
        Ok(has_value && control.is_met_by(&mut self.space.forest, set)?)
    }

    /// A condition from the boxes of the region, for one that has to read most of what they do.
    fn of_boxes(&mut self, control: Control) -> Step<Option<Term>> {
        let Some(boxes) = &self.boxes else {
            return Ok(None);
        };
        let forest = &mut self.space.forest;
        let whole = control.whole(forest)?;
        let needed = forest.deciding_levels(whole.yes, whole.no)?.count_ones(..);
        if 2 * needed < boxes.levels() {
            return Ok(None);
        }
        let term = boxes.entered(forest, &self.slots, control)?;
        Ok(self.is_seen(&term).then_some(term))
    }

    /// The conjuncts of the hints. One that has no value somewhere stays with those that guard it.
    fn formulas(&mut self, hints: &[Term]) -> Step<Vec<Formula>> {
        let mut translator = self.space.translator();
        let mut formulas = Vec::new();
        for hint in hints {
            let mut terms = hint.conjuncts();
            let faults: Vec<Node> = terms
                .iter()
                .map(|term| translator.faults(term))
                .try_collect()?;
            if faults.iter().any(|&set| set != EMPTY) {
                terms = vec![hint];
            } else {
                terms.extend(labelled_conjunctions(hint));
            }
            for term in terms {
                let set = translator.set(term)?;
                if set != FULL && translator.faults(term)? == EMPTY {
                    formulas.push(Formula {
                        term: term.clone(),
                        set,
                    });
                }
            }
        }
        Ok(formulas)
    }

    fn is_seen(&self, term: &Term) -> bool {
        Term::reads([term])
            .iter()
            .all(|slot| self.seen[self.space.level_of(slot.id())])
    }

    fn ranking(&self, own: &[PartId], takers: &[PartId], hints: &[Formula]) -> Ranking {
        let sets = hints.iter().map(|hint| hint.set).collect_vec();
        let hinted = self.space.forest.levels_asked(&sets);
        let is_hinted = |one: &Component| {
            one.levels
                .iter()
                .any(|level| hinted.binary_search(level).is_ok())
        };
        let is_near =
            |one: &Component| own.contains(&one.id) || takers.contains(&one.id) || is_hinted(one);

        // The order of the levels keeps together what belongs together, so it serves as a measure.
        let home = self
            .components
            .iter()
            .find(|one| own.contains(&one.id) || takers.contains(&one.id));
        let home = home.map_or(0, |one| one.levels[0]);
        let remoteness = |one: &&Component| {
            let distance = one.levels[0].abs_diff(home);
            // A product such as `never` repeats the states of others, under names that nobody wrote.
            let is_product = self.space.parts[one.levels[0]].tuples().is_some();
            Reverse((!own.contains(&one.id), is_product, !is_near(one), distance))
        };
        let ranked = self.components.iter().sorted_by_cached_key(remoteness);
        Ranking {
            levels: ranked.map(|one| one.levels.clone()).collect(),
            near: self.components.iter().filter(|one| is_near(one)).count(),
        }
    }

    /// The demand on enough of the nearest components.
    fn nearest_demand(&mut self, control: Control, ranking: &Ranking) -> Step<Option<Demand>> {
        let forest = &mut self.space.forest;
        let mut kept = vec![false; forest.levels()];
        let mut count = ranking.near.max(1);
        loop {
            for &level in ranking.levels.iter().rev().take(count).flatten() {
                kept[level] = true;
            }
            let demand = control.seen_on(forest, &kept)?;
            if demand.is_some() || count >= ranking.levels.len() {
                return Ok(demand);
            }
            count *= WIDENING;
        }
    }

    fn written(
        &mut self,
        demand: Demand,
        ranking: &Ranking,
        mut hints: Vec<Formula>,
    ) -> Step<Term> {
        let forest = &mut self.space.forest;
        hints.retain(|hint| !forest.exceeds(demand.yes, hint.set));
        let narrow = demand.narrowed(forest, &ranking.levels)?;
        let kept = forest.levels_asked(&[narrow.yes, narrow.no]);
        let is_usable = |hint: &&Formula| {
            let asked = forest.levels_asked(&[hint.set]);
            asked.iter().all(|level| kept.binary_search(level).is_ok())
        };
        let usable = hints.iter().filter(is_usable).cloned().collect_vec();

        let mut writer = Writer {
            forest,
            slots: &self.slots,
            declared: &self.declared,
            components: &ranking.levels,
        };
        let found = writer.formula(narrow, &usable)?.term;

        // Reading fewer components is not worth a condition that is longer than the rules.
        let of_rules: usize = hints.iter().map(|hint| 1 + length(&hint.term)).sum();
        if usable.len() < hints.len()
            && length(&found) > of_rules
            && let Some(by_rules) = writer.of_hints(demand, &hints)?
        {
            return Ok(by_rules.term);
        }
        Ok(found)
    }
}

/// The conjunctions with a label among those that `term` is made of. Each says in one word what
/// several of its conjuncts do.
fn labelled_conjunctions(term: &Term) -> Vec<&Term> {
    let conjuncts = term.conjuncts().into_iter().map(Term::id).collect();
    let mut conjunctions = Term::nodes_outside([term], conjuncts);
    conjunctions.retain(|one| one.label().is_some());
    conjunctions
}
