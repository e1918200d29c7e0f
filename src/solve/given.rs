//! A supervisor that is given as an automaton, however it was made.

use crate::synthesis::hidden::Hidden;
use std::sync::Arc;

use super::engine::Solver;
use super::job::{Job, Subject, Unlocalizable};
use crate::automata::language::Compare;
use crate::automata::transform::with_sink;
use crate::automata::{Part, Product, StateId, state_set};
use crate::diagnostics::Span;
use crate::extended::Member;
use crate::extended::language::unfold;
use crate::localization::Stage;
use crate::model::{Component, Composition, Inside, Size, members};
use crate::symbolic::System;
use crate::synthesis::liveness;
use crate::synthesis::with_data::as_plain;

impl Solver {
    /// With a `minimum`, even an empty one, the stages are those of an infinite problem.
    pub fn given_subject(
        &self,
        supervisor: Vec<Component>,
        plant: Vec<Component>,
        minimum: Option<Vec<Component>>,
        span: Span,
    ) -> Result<Subject, Unlocalizable> {
        let both = [&plant[..], &supervisor].concat();
        let supervisor = Composition::of(supervisor);
        let free = Composition::of(plant.clone());
        if let Some(string) = self.difference(&free, &supervisor, Compare::Controllable)? {
            return Err(Unlocalizable::Uncontrollable(string));
        }

        let job = self.given_job(&both, &plant, minimum.as_deref(), span)?;
        let title = format!("the plant under {}", supervisor.title());
        let closed_loop = Composition::of(both).called(&title);
        // Following the minimum splits states, so only without it is the size the loop's own.
        if let (Inside::Nowhere, Some(listed)) = (&job.inside, job.closed_loop.at_hand()) {
            closed_loop.remember_size(Size::of(listed));
        }
        Ok(Subject {
            supervisor: None,
            plant,
            closed_loop: Arc::new(closed_loop),
            jobs: vec![job],
        })
    }

    /// `both` is the plant and the supervisor.
    fn given_job(
        &self,
        both: &[Component],
        plant: &[Component],
        minimum: Option<&[Component]>,
        span: Span,
    ) -> Result<Job, Unlocalizable> {
        let loop_members = members(both);
        let loop_parts = match Member::all_plain(&loop_members) {
            Some(parts) => parts,
            None => vec![Part::new(unfold(&loop_members, &[], &self.budget)?)],
        };
        let mut factors = loop_parts.clone();
        let mut outside = None;
        if let Some(minimum @ [_, ..]) = minimum {
            let mut demanding = loop_parts.clone();
            let minimum = members(minimum);
            for member in &minimum {
                demanding.push(as_plain(member, &loop_members, &minimum, &self.budget)?);
            }
            let prefixes = liveness::prefixes(&demanding, 0, &self.budget)?;
            outside = Some(prefixes.len() as StateId);
            factors.push(Part::new(with_sink(&prefixes)));
        }

        let product = Product::of(&factors, &self.budget)?;
        if product.len() == 0 {
            return Err(Unlocalizable::Empty);
        }
        let inside = outside.map_or(Inside::Nowhere, |sink| {
            Inside::States(state_set(product.len(), |state| {
                product.tuples.state(state, loop_parts.len()) != sink
            }))
        });
        let stages = match minimum {
            None => vec![Stage::Safety],
            Some([]) => vec![Stage::Outside],
            Some(_) => vec![Stage::Inside, Stage::Outside],
        };
        let automaton = product.into_automaton(0..loop_parts.len(), 0..0)?;
        Ok(Job {
            closed_loop: Arc::new(Composition::anonymous("", span, automaton)),
            plant: System::of(&members(plant)),
            factors: if minimum.is_none() {
                both.to_vec()
            } else {
                Vec::new()
            },
            inside,
            stages,
            hidden: Hidden::default(),
        })
    }
}
