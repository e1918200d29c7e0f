//! Terms that have no value in a tuple that is reached, as after a division by zero.
//!
//! The diagrams give such a term any value, so they have to be asked where that happens. A tuple
//! that they suspect is then stepped as the explicit engine would, which words the error.

use super::behaviour::Behaviour;
use super::forest::{EMPTY, Node, Step};
use super::space::Space;
use crate::automata::{Event, PartId};
use crate::extended::{Extended, Kind, Member, Mover, Term};

/// So many suspects are stepped. The first is nearly always guilty.
const MOST_SUSPECTS: usize = 100;

impl Space<'_> {
    /// Fails if the behaviour reaches such a tuple. The first `plants` of the members are plants.
    pub fn check_terms(
        &mut self,
        members: &[Member],
        plants: usize,
        behaviour: &Behaviour,
    ) -> Step<()> {
        let mut suspects = self.suspects(members)?;
        if suspects == EMPTY {
            return Ok(());
        }
        let reached = self.reachable(behaviour)?;
        suspects = self.forest.meet(suspects, reached)?;
        let mover = Mover::new(&members[..plants], &members[plants..])?;
        for _ in 0..MOST_SUSPECTS {
            let Some(tuple) = self.forest.first_member(suspects) else {
                break;
            };
            let packed = mover.frame.layout.pack(
                mover
                    .frame
                    .parts
                    .iter()
                    .map(|part| tuple[self.level_of(part.id())]),
            );
            mover.broken_rule(&packed)?;
            for member in 0..members.len() {
                mover.is_marked(member, &packed)?;
            }
            for &event in &mover.alphabet {
                mover.step(&packed, event, &mut Vec::new())?;
            }
            let innocent = self.forest.only(&tuple)?;
            suspects = self.forest.minus(suspects, innocent)?;
        }
        Ok(())
    }

    fn suspects(&mut self, members: &[Member]) -> Step<Node> {
        let mut sets = Vec::new();
        let mut on_events: Vec<(Event, PartId, Node)> = Vec::new();
        let may_fail = |own: &&Extended| {
            Term::nodes(own.terms())
                .iter()
                .any(|term| matches!(term.kind(), Kind::Arithmetic(..)))
        };
        let mut translator = self.translator();
        for own in members
            .iter()
            .filter_map(Member::as_extended)
            .filter(may_fail)
        {
            for rule in own.always.iter().chain(&own.marked_when) {
                sets.push(translator.faults(&rule.condition)?);
            }
            for need in &own.needs {
                on_events.push((
                    need.event,
                    own.location.id(),
                    translator.faults(&need.rule.condition)?,
                ));
            }
            for edge in &own.edges {
                let mut faults = translator.faults(&edge.guard)?;
                for update in &edge.updates {
                    let [taken, failing] = [
                        translator.set(&edge.guard)?,
                        translator.faults(&update.value)?,
                    ];
                    let failing = translator.forest.meet(taken, failing)?;
                    faults = translator.forest.union(faults, failing)?;
                }
                if faults != EMPTY {
                    let there = translator.set(&Term::is_in(&own.location, edge.source))?;
                    on_events.push((
                        edge.event,
                        own.location.id(),
                        translator.forest.meet(there, faults)?,
                    ));
                }
            }
        }
        for (event, owner, mut faults) in on_events
            .into_iter()
            .filter(|&(.., faults)| faults != EMPTY)
        {
            for (_, steps) in self.takers[self.position(event)]
                .iter()
                .filter(|(taker, _)| *taker != owner)
            {
                let possible = self.forest.domain(steps.relation)?;
                faults = self.forest.meet(faults, possible)?;
            }
            sets.push(faults);
        }
        self.forest.union_of(sets)
    }
}
