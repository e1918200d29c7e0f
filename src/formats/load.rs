//! From what a reader has drafted to the automata of a model, with the meaning that their own tool
//! gives them.

use super::document::{Document, Shape};
use super::draft::{Draft, Duty, GuardDraft, Standing};
use super::extras::{Ban, Extras, Property};
use crate::automata::{Automaton, Event, Graph, Part, StateId};
use crate::model::{Component, Composition, Controller, Form, Operand, alphabet};
use crate::names::UniqueNames;
use crate::span::Span;
use crate::symbolic::Guard;
use crate::syntax::ast::Role;
use itertools::Itertools;
use std::sync::Arc;

/// What the model that imports a file knows.
pub struct Loader<'a> {
    /// The event for each of the document's.
    pub events: &'a [Event],
    /// The place of an offset in the file.
    pub place: &'a dyn Fn(usize) -> Span,
    /// Where an event is declared.
    pub declaration: &'a dyn Fn(Event) -> Span,
    /// The model's own automaton of a name.
    pub known: &'a dyn Fn(&str) -> Option<Part>,
}

pub struct Loaded {
    pub automata: Vec<Operand>,
    /// It is the last of `automata` too.
    pub environment: Option<Component>,
    pub extras: Extras,
}

impl Loader<'_> {
    pub fn load(&self, document: Document) -> Loaded {
        let mut names = UniqueNames::default();
        let drafted = document.drafts.iter().map(|draft| &draft.name);
        for name in drafted.chain(document.events.keys()) {
            names.claim(name);
        }

        let mut automata = Vec::new();
        let mut extras = Extras::default();
        for draft in document.drafts {
            automata.extend(self.automata_of(draft, &mut names, &mut extras));
        }

        let mut environment = None;
        if document.shape == Shape::Several {
            environment = self.environment(&automata, &names.claim("Environment"));
            automata.extend(environment.clone().map(single));
        }
        Loaded {
            automata,
            environment,
            extras,
        }
    }

    /// The automaton as it is stored, and a spec that keeps it out of any forbidden states.
    fn automata_of(
        &self,
        mut draft: Draft,
        names: &mut UniqueNames,
        extras: &mut Extras,
    ) -> Vec<Operand> {
        let name = draft.name.clone();
        let span = (self.place)(draft.at);
        if let Some(Duty {
            agent,
            stage,
            controls,
        }) = draft.duty.take()
        {
            let mut controls: Vec<Event> = controls.iter().map(|&at| self.events[at]).collect();
            let form = self.form(draft, &controls);
            controls.sort_unstable();
            let controller = Controller::new(&name, span, agent.into(), stage, controls, form);
            return vec![Operand::Controller(Arc::new(controller))];
        }

        let role = draft.role;
        let standing = draft.standing;
        let forbidden: Vec<StateId> = draft.forbidden.iter().copied().sorted().dedup().collect();
        let part = Part::new(draft.build(self.events));
        let stored = Component::new(&name, span, part.clone()).with_role(role);
        let allowed =
            || Part::new(part.restricted(|state| forbidden.binary_search(&state).is_err()));

        let mut components = vec![stored.clone()];
        match standing {
            Standing::StoredSupervisor => extras.supervisors.push(stored),
            Standing::Property => extras.properties.push(Property {
                stored,
                claim: Component::new(&name, span, allowed()),
            }),
            Standing::Part => {
                if role == Some(Role::Plant) {
                    extras.plants.push(stored.clone());
                }
                if !forbidden.is_empty() && role.is_some() {
                    let name = names.claim(&format!("{name}_allowed"));
                    let spec = Component::new(&name, span, allowed()).with_role(Some(Role::Spec));
                    components.push(spec.clone());
                    let is_hopeless = part.initial.is_some_and(|first| forbidden.contains(&first));
                    extras.bans.push(Ban {
                        spec,
                        automaton: stored,
                        states: forbidden,
                        is_hopeless,
                    });
                }
            }
        }
        components.into_iter().map(single).collect()
    }

    fn form(&self, mut draft: Draft, controls: &[Event]) -> Form {
        match draft.guard.take() {
            Some(guard) => self.guard(guard, controls),
            None => Form::Automaton {
                automaton: Part::new(draft.build(self.events)),
                lower_bound: 0,
            },
        }
    }

    fn guard(&self, draft: GuardDraft, controls: &[Event]) -> Form {
        let names = draft.watches.iter().map(|one| one.name.as_str().into());
        let watched = names.collect();
        let parts = draft.watches.into_iter().map(|one| self.watched_part(one));
        let roots = controls.iter().copied().zip(draft.roots).collect();
        let guard = Guard::stored(parts.collect(), draft.nodes, roots, draft.marked);
        Form::Guard {
            guard: Arc::new(guard),
            watched,
        }
    }

    /// The model's own automaton of this name, if it moves just as the stored one does. The two
    /// then share a level of the diagrams.
    fn watched_part(&self, draft: Draft) -> Part {
        let known = (self.known)(&draft.name);
        let stored = draft.build(self.events);
        let moves_alike = |part: &Part| {
            part.graph == stored.graph
                && part.initial == stored.initial
                && part.alphabet == stored.alphabet
        };
        known
            .filter(moves_alike)
            .unwrap_or_else(|| Part::new(stored))
    }

    /// A plant that can always do the events that only specs have, as the file's tool assumes.
    fn environment(&self, automata: &[Operand], name: &str) -> Option<Component> {
        let with_role = |role| {
            let own = automata.iter().filter(|one| one.role() == Some(role));
            own.flat_map(|one| one.components()).cloned().collect_vec()
        };
        let plants = with_role(Role::Plant);
        if plants.is_empty() {
            return None;
        }
        let known = alphabet(&plants);
        let mut free = alphabet(&with_role(Role::Spec));
        free.retain(|event| known.binary_search(event).is_err());

        let span = (self.declaration)(*free.first()?);
        let loops = free.iter().map(|&event| (0, event, 0)).collect();
        let part = Part::new(Automaton::plain(free, Graph::from_edges(1, loops)));
        Some(Component::new(name, span, part).with_role(Some(Role::Plant)))
    }
}

fn single(component: Component) -> Operand {
    Composition::single(component).into()
}
