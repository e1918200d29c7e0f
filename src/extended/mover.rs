//! One step of a product whose members may have variables, guards and rules.
//!
//! A step is first tested, which most events fail at their first guard, and only then taken. It
//! costs the evaluation of the guards and rules that concern its event, and of the `always` rules
//! that read what it may change.

use super::automaton::{Extended, GuardedEdge, Rule};
use super::datum::Datum;
use super::evaluate::Fault;
use super::frame::Frame;
use super::member::Member;
use super::slot::Slot;
use super::term::Term;
use crate::automata::{Event, EventPositions, Halt, joint_alphabet};

/// A member that does not let a step happen.
#[derive(Clone, Debug)]
pub struct Refusal {
    /// Its place among the members.
    pub member: usize,
    pub cause: Cause,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// It has no edge for the event, or none whose guard holds.
    NoEdge,
    Need(Rule),
    /// The rule would not hold after the step.
    Always(Rule),
    OutOfRange {
        variable: Slot,
        value: Datum,
    },
}

#[derive(Clone, Debug)]
pub enum Step {
    Taken,
    /// The plant cannot do it.
    Impossible(Refusal),
    /// The plant can do it, and in at least one way that breaks a spec or leaves a range.
    Breaks(Refusal),
}

/// A rule, and the member that states it.
#[derive(Clone)]
struct Stated {
    member: usize,
    rule: Rule,
}

/// What concerns one event, in the order of the members.
#[derive(Clone, Default)]
struct Concern {
    movers: Vec<usize>,
    needs: Vec<Stated>,
    always: Vec<Stated>,
}

/// One way in which a step may go.
#[derive(Clone)]
struct Branch {
    target: Vec<u64>,
    breach: Option<Refusal>,
}

/// Steps the product of some plants and, after them, some specs.
pub struct Mover {
    pub frame: Frame,
    /// How many of the members, from the first on, are plants.
    pub plants: usize,
    pub alphabet: Vec<Event>,
    positions: EventPositions,
    concerns: Vec<Concern>,
}

impl Mover {
    pub fn new(plant: &[Member], specs: &[Member]) -> Result<Self, Halt> {
        let frame = Frame::new(&[plant, specs].concat())?;
        let alphabet = joint_alphabet(frame.members.iter().map(Member::location));
        let positions = EventPositions::new(&alphabet);
        let concerns = concerns(&frame, &positions);
        Ok(Self {
            frame,
            plants: plant.len(),
            alphabet,
            positions,
            concerns,
        })
    }

    /// Appends to `targets` each tuple that the event may lead to without breaking anything. An
    /// event outside the alphabet leaves the tuple as it is.
    pub fn step(&self, tuple: &[u64], event: Event, targets: &mut Vec<u64>) -> Result<Step, Fault> {
        let Some(position) = self.positions.get(event) else {
            targets.extend_from_slice(tuple);
            return Ok(Step::Taken);
        };
        let concern = &self.concerns[position];
        let mut fault = None;
        let by_plant = self
            .objections(concern, tuple, event, true, &mut fault)
            .next();
        if let Some(refusal) = by_plant {
            return Ok(Step::Impossible(refusal));
        }
        let breach = self
            .objections(concern, tuple, event, false, &mut fault)
            .next();
        let branches = match fault {
            Some(fault) => Err(fault),
            None => self.branches(concern, tuple, event, breach.clone()),
        };
        match (branches, breach) {
            (Ok(branches), _) => self.settle(concern, branches, targets),
            // A rule such as `divide needs n > 0` is there to keep the fault away.
            (Err(_), Some(breach)) => Ok(Step::Breaks(breach)),
            (Err(fault), None) => Err(fault),
        }
    }

    /// All that stands against the event, the plants' objections first.
    pub fn refusals(&self, tuple: &[u64], event: Event) -> Vec<Refusal> {
        let Some(position) = self.positions.get(event) else {
            return Vec::new();
        };
        let concern = &self.concerns[position];
        let mut refusals: Vec<Refusal> = self
            .objections(concern, tuple, event, true, &mut None)
            .collect();
        let is_possible = refusals.is_empty();
        refusals.extend(self.objections(concern, tuple, event, false, &mut None));
        if is_possible
            && let Ok(branches) = self.branches(concern, tuple, event, None)
            && let Ok(Step::Impossible(refusal) | Step::Breaks(refusal)) =
                self.settle(concern, branches, &mut Vec::new())
        {
            refusals.push(refusal);
        }
        refusals
    }

    /// The missing edges and unmet needs of the plants, or of the specs. A term without a value
    /// objects to nothing, and is kept in `fault`.
    fn objections<'a>(
        &'a self,
        concern: &'a Concern,
        tuple: &'a [u64],
        event: Event,
        of_plant: bool,
        fault: &'a mut Option<Fault>,
    ) -> impl Iterator<Item = Refusal> + 'a {
        let edges = concern.movers.iter().map(|&member| (member, None));
        let needs = concern
            .needs
            .iter()
            .map(|need| (need.member, Some(&need.rule)));
        let own = edges
            .chain(needs)
            .filter(move |&(member, _)| (member < self.plants) == of_plant);
        own.filter_map(move |(member, rule)| {
            let verdict = match rule {
                None => self.has_edge(member, tuple, event),
                Some(rule) => self.holds(&rule.condition, tuple),
            };
            let is_met = verdict.unwrap_or_else(|found| {
                fault.get_or_insert(found);
                true
            });
            (!is_met).then(|| Refusal {
                member,
                cause: rule.cloned().map_or(Cause::NoEdge, Cause::Need),
            })
        })
    }

    pub fn holds(&self, condition: &Term, tuple: &[u64]) -> Result<bool, Fault> {
        condition.holds(&self.frame.valuation(tuple))
    }

    fn has_edge(&self, member: usize, tuple: &[u64], event: Event) -> Result<bool, Fault> {
        let source = self.frame.get(tuple, self.frame.location(member));
        match &self.frame.members[member] {
            Member::Plain(part) => Ok(part.graph.step(source, event).is_some()),
            Member::Extended(extended) => {
                for edge in extended.edges_from(source, event) {
                    if self.holds(&edge.guard, tuple)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    /// Each combination of the members' edges. A member that has none stays where it is.
    fn branches(
        &self,
        concern: &Concern,
        tuple: &[u64],
        event: Event,
        breach: Option<Refusal>,
    ) -> Result<Vec<Branch>, Fault> {
        let target = tuple.to_vec();
        let mut branches = vec![Branch { target, breach }];
        for &member in &concern.movers {
            let place = self.frame.location(member);
            let source = self.frame.get(tuple, place);
            match &self.frame.members[member] {
                Member::Plain(part) => {
                    let next = part.graph.step(source, event).unwrap_or(source);
                    for branch in &mut branches {
                        self.frame.set(&mut branch.target, place, next);
                    }
                }
                Member::Extended(extended) => {
                    let edges = extended.edges_from(source, event);
                    branches = self.branch_out(member, edges, tuple, branches)?;
                }
            }
        }
        Ok(branches)
    }

    fn branch_out(
        &self,
        member: usize,
        edges: &[GuardedEdge],
        tuple: &[u64],
        before: Vec<Branch>,
    ) -> Result<Vec<Branch>, Fault> {
        let mut after = Vec::new();
        for edge in edges {
            if !self.holds(&edge.guard, tuple)? {
                continue;
            }
            for branch in &before {
                after.push(self.take(member, edge, tuple, branch)?);
            }
        }
        if after.is_empty() {
            return Ok(before);
        }
        // Choices multiply, so those that end alike are merged at once.
        after.sort_by(|a, b| (&a.target, a.breach.is_some()).cmp(&(&b.target, b.breach.is_some())));
        after.dedup_by(|a, b| a.target == b.target && a.breach.is_some() == b.breach.is_some());
        Ok(after)
    }

    /// An edge that assigns a value out of range breaks the branch, and does not move its member.
    fn take(
        &self,
        member: usize,
        edge: &GuardedEdge,
        tuple: &[u64],
        before: &Branch,
    ) -> Result<Branch, Fault> {
        let frame = &self.frame;
        let mut branch = before.clone();
        frame.set(&mut branch.target, frame.location(member), edge.target);
        for update in &edge.updates {
            let value = update.value.evaluate(&frame.valuation(tuple))?;
            let Some(state) = update.variable.state_of(&value) else {
                let variable = update.variable.clone();
                let cause = Cause::OutOfRange { variable, value };
                branch.target.clone_from(&before.target);
                branch.breach.get_or_insert(Refusal { member, cause });
                break;
            };
            frame.set(&mut branch.target, frame.place_of(&update.variable), state);
        }
        Ok(branch)
    }

    /// Holds each branch to the `always` rules.
    fn settle(
        &self,
        concern: &Concern,
        branches: Vec<Branch>,
        targets: &mut Vec<u64>,
    ) -> Result<Step, Fault> {
        let mut unreal = None;
        let mut breach = None;
        let before = targets.len();
        for branch in branches {
            let broken = match self.first_broken(&concern.always, &branch.target) {
                Err(_) if branch.breach.is_some() => None,
                verdict => verdict?,
            };
            match (broken, branch.breach) {
                (Some(refusal), _) if refusal.member < self.plants => unreal = Some(refusal),
                (_, Some(refusal)) | (Some(refusal), None) => breach = breach.or(Some(refusal)),
                (None, None) => targets.extend_from_slice(&branch.target),
            }
        }
        Ok(match (breach, unreal) {
            (Some(refusal), _) => Step::Breaks(refusal),
            (None, Some(refusal)) if targets.len() == before => Step::Impossible(refusal),
            (None, _) => Step::Taken,
        })
    }

    fn first_broken(&self, always: &[Stated], tuple: &[u64]) -> Result<Option<Refusal>, Fault> {
        for Stated { member, rule } in always {
            if !self.holds(&rule.condition, tuple)? {
                return Ok(Some(Refusal {
                    member: *member,
                    cause: Cause::Always(rule.clone()),
                }));
            }
        }
        Ok(None)
    }

    /// The first `always` rule that does not hold in the tuple.
    pub fn broken_rule(&self, tuple: &[u64]) -> Result<Option<Refusal>, Fault> {
        self.first_broken(&always_rules(&self.frame), tuple)
    }

    pub fn is_marked(&self, member: usize, tuple: &[u64]) -> Result<bool, Fault> {
        let own = &self.frame.members[member];
        let state = self.frame.get(tuple, self.frame.location(member));
        if !own.location().is_marked(state) {
            return Ok(false);
        }
        for rule in own.as_extended().iter().flat_map(|own| &own.marked_when) {
            if !self.holds(&rule.condition, tuple)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The members that have rules, each once.
fn with_rules(frame: &Frame) -> impl Iterator<Item = (usize, &Extended)> {
    let members = frame.members.iter().enumerate();
    let distinct = members.filter(|&(member, _)| !frame.is_repeat(member));
    distinct.filter_map(|(member, own)| Some((member, own.as_extended()?)))
}

fn always_rules(frame: &Frame) -> Vec<Stated> {
    let mut rules = Vec::new();
    for (member, extended) in with_rules(frame) {
        let own = extended.always.iter().cloned();
        rules.extend(own.map(|rule| Stated { member, rule }));
    }
    rules
}

fn concerns(frame: &Frame, positions: &EventPositions) -> Vec<Concern> {
    let mut concerns = vec![Concern::default(); positions.len()];
    for (member, own) in frame.members.iter().enumerate() {
        for &event in own.alphabet() {
            let moves = own.as_extended().is_none_or(|own| own.moves_on(event));
            if moves && !frame.is_repeat(member) {
                concerns[positions.of(event)].movers.push(member);
            }
        }
    }
    for (member, extended) in with_rules(frame) {
        for need in &extended.needs {
            let rule = need.rule.clone();
            concerns[positions.of(need.event)]
                .needs
                .push(Stated { member, rule });
        }
    }
    for stated in always_rules(frame) {
        let read = Term::reads([&stated.rule.condition]);
        let parts = read.iter().map(|slot| &frame.parts[frame.place_of(slot)]);
        for event in joint_alphabet(parts) {
            concerns[positions.of(event)].always.push(stated.clone());
        }
    }
    concerns
}
