//! Other tools let a plant read a spec, and desloc does not.
//!
//! Such a spec becomes two automata: a plant that follows it and never blocks, and a spec that
//! allows each event only where the follower has an edge of the original.

use super::DataDraft;
use super::Document;
use super::Draft;
use super::data::Stated;
use crate::automata::PartId;
use crate::extended::Kind;
use crate::extended::Term;
use crate::syntax::ast::Role;
use foldhash::HashMap;
use itertools::Itertools;
use std::sync::Arc;

impl Document {
    pub(super) fn follow_specs_that_plants_read(&mut self) {
        let owners = self.owners();
        let is_plant = |&place: &usize| self.drafts[place].role == Some(Role::Plant);
        let mut pending: Vec<usize> = (0..self.drafts.len()).filter(is_plant).collect();
        while let Some(plant) = pending.pop() {
            for read in owners.read_by(&self.drafts[plant]) {
                if self.drafts[read].role == Some(Role::Spec) {
                    self.split(read);
                    pending.push(read);
                }
            }
        }
    }

    fn owners(&self) -> Owners {
        let mut owners = Owners::default();
        let mut places = HashMap::default();
        for (place, draft) in self.drafts.iter().enumerate() {
            places.insert(&draft.name, place);
            for variable in draft.data.iter().flat_map(|data| &data.variables) {
                owners.of_variables.insert(variable.slot.id(), place);
            }
        }
        for read in self.reads.values() {
            if let Some(&place) = places.get(&read.owner) {
                owners.of_promises.insert(read.promise.text.clone(), place);
            }
        }
        owners
    }

    fn split(&mut self, place: usize) {
        let mut follower = std::mem::take(&mut self.drafts[place]);
        let at = follower.at;
        let mut data = follower.take_data();
        let mut rules = DataDraft {
            needs: std::mem::take(&mut data.needs),
            always: std::mem::take(&mut data.always),
            ..DataDraft::default()
        };

        let used = data.edges.iter().map(|edge| edge.step.event);
        let alphabet = follower.alphabet.iter().copied().chain(used).unique();
        let moving = alphabet
            .filter(|event| !data.unmoved_by.contains(event))
            .collect_vec();
        for &event in &moving {
            let mut ways = Vec::new();
            for edge in data.edges.iter().filter(|edge| edge.step.event == event) {
                let is_there = self.read(&follower.name, follower.state_name(edge.step.source), at);
                ways.push(Term::all([is_there, edge.guard.clone()]));
            }
            rules.needs.push((
                event,
                Stated {
                    condition: Term::any(ways),
                    at,
                },
            ));
        }
        data.monitor(&moving, follower.states.len(), at);
        rules.unmoved_by = rules.needs.iter().map(|need| need.0).collect();

        let name = self.free_name(&format!("{}_rules", follower.name));
        self.drafts
            .push(Draft::of_rules(&name, at, Some(Role::Spec), rules));
        follower.role = Some(Role::Plant);
        follower.set_data(data);
        self.drafts[place] = follower;
    }
}

/// The place of the draft that each read leads to.
#[derive(Default)]
struct Owners {
    of_variables: HashMap<PartId, usize>,
    of_promises: HashMap<Arc<str>, usize>,
}

impl Owners {
    fn read_by(&self, draft: &Draft) -> Vec<usize> {
        let nodes = Term::nodes(draft.data.iter().flat_map(DataDraft::terms));
        let owner = |node: &Term| match node.kind() {
            Kind::Promised(promise) => self.of_promises.get(&promise.text).copied(),
            kind => self.of_variables.get(&kind.slot()?.id()).copied(),
        };
        nodes.into_iter().filter_map(owner).collect()
    }
}
