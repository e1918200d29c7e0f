//! From what a reader has drafted to the automata of a model, with the meaning that their own tool
//! gives them.

use super::remark::unsupported;
use crate::automata::Budget;
use crate::automata::EventTable;
use crate::extended::GuardedEdge;
use crate::ltl;
use crate::symbolic;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;

use super::document::OpenRead;
use super::document::{Document, Shape};
use super::draft::{Draft, Duty, GuardDraft, Standing};
use super::extras::{Ban, Extras, Property};
use super::remark::{Read, Remark, invalid};
use crate::automata::{Automaton, Event, Graph, Part, StateId};
use crate::diagnostics::{Code, tick};
use crate::extended::{Extended, Member, Rule, Term};
use crate::model::{Component, Composition, Conditions, Controller, Form, Operand, alphabet};
use crate::names::UniqueNames;
use crate::span::Span;
use crate::symbolic::Guard;
use crate::syntax::ast::Role;

/// What the model that imports a file knows.
pub struct Loader<'a> {
    /// The event for each of the document's.
    pub events: &'a [Event],
    /// The place of an offset in the file.
    pub place: &'a dyn Fn(usize) -> Span,
    /// Where an event is declared.
    pub declaration: &'a dyn Fn(Event) -> Span,
    /// The model's own automaton of a name.
    pub known: &'a dyn Fn(&str) -> Option<Member>,
    /// The offset that `place` gives this place for.
    pub offset: &'a dyn Fn(Span) -> usize,
    pub words: &'a EventTable,
    pub budget: &'a Budget,
}

pub struct Loaded {
    pub automata: Vec<Operand>,
    /// It is the last of `automata` too.
    pub environment: Option<Component>,
    pub extras: Extras,
}

impl Loader<'_> {
    pub fn load(&self, document: Document) -> Read<Loaded> {
        let mut names = UniqueNames::default();
        let drafted = document.drafts.iter().map(|draft| &draft.name);
        for name in drafted.chain(document.events.keys()) {
            names.claim(name);
        }

        let mut automata = Vec::new();
        let unobservable = document
            .unobservable
            .iter()
            .map(|&event| self.events[event]);
        let mut extras = Extras {
            unobservable: unobservable.collect(),
            lacks_empty_letter: document.lacks_empty_letter,
            ..Extras::default()
        };
        let must_not_choose =
            |draft: &&Draft| draft.data.as_ref().is_some_and(|data| data.must_not_choose);
        let choiceless: Vec<String> = document
            .drafts
            .iter()
            .filter(must_not_choose)
            .map(|draft| draft.name.clone())
            .collect();
        for draft in document.drafts {
            automata.extend(self.automata_of(draft, &mut names, &mut extras)?);
        }

        self.connect(document.reads.values(), &automata)?;
        for component in automata.iter().flat_map(|one| one.components()) {
            let may_choose = !choiceless.iter().any(|name| **name == *component.name);
            self.refuse_choices(component, may_choose)?;
        }
        let mut environment = None;
        if document.shape == Shape::Several {
            environment = self.environment(&automata, &names.claim("Environment"));
            automata.extend(environment.clone().map(single));
        }
        let components = automata.iter().flat_map(|one| one.components());
        extras.automata = components.clone().map(|one| one.member.id()).collect();
        let used: foldhash::HashSet<&Event> = components.flat_map(Component::alphabet).collect();
        extras.unobservable.retain(|event| used.contains(event));
        Ok(Loaded {
            automata,
            environment,
            extras,
        })
    }

    /// Has the conditions read the file's own automata, or else the model's of those names.
    fn connect<'r>(
        &self,
        reads: impl Iterator<Item = &'r OpenRead>,
        automata: &[Operand],
    ) -> Read<()> {
        let components = automata.iter().flat_map(|one| one.components());
        let by_name: HashMap<&str, &Member> = components
            .clone()
            .map(|one| (&*one.name, &one.member))
            .collect();
        for OpenRead {
            owner,
            member,
            at,
            promise,
        } in reads
        {
            let found = by_name
                .get(owner.as_str())
                .copied()
                .cloned()
                .or_else(|| (self.known)(owner));
            let Some(slots) = found.map(|found| found.slots(owner)) else {
                let message = format!(
                    "a condition reads {}, which is neither in this file nor declared before it is imported",
                    tick(owner)
                );
                return Err(Remark {
                    code: Code::UnknownName,
                    ..invalid(*at, message)
                });
            };
            let state = slots[0]
                .part()
                .find_state(member)
                .map(|state| Term::is_in(&slots[0], state));
            let variable = || {
                slots
                    .iter()
                    .find(|slot| slot.variable_name() == Some(member))
                    .map(Term::value)
            };
            promise.keep(state.or_else(variable).ok_or_else(|| {
                invalid(
                    *at,
                    format!("{} has no state or variable {}", tick(owner), tick(member)),
                )
            })?);
        }
        match components.into_iter().find(|one| {
            one.member
                .as_extended()
                .is_some_and(|own| !own.is_well_typed())
        }) {
            Some(one) => Err(Remark {
                code: Code::TypeMismatch,
                ..invalid(
                    (self.offset)(one.span),
                    format!(
                        "the conditions of {} mix values of different types",
                        tick(&one.name)
                    ),
                )
            }),
            None => Ok(()),
        }
    }

    /// Two edges that can both be taken are a choice, which only the plant may have.
    fn refuse_choices(&self, component: &Component, may_choose: bool) -> Read<()> {
        let Some(own) = component.member.as_extended() else {
            return Ok(());
        };
        for parallel in own
            .edges
            .chunk_by(|one, other| (one.source, one.event) == (other.source, other.event))
        {
            let GuardedEdge { source, event, .. } = parallel[0];
            if parallel.len() == 1 || (may_choose && !event.is_controllable()) {
                continue;
            }

            let at = (self.offset)(parallel[1].span.unwrap_or(component.span));
            let guards = parallel.iter().map(|edge| edge.guard.clone()).collect();
            let overlap = Term::overlap(guards);
            let is_there = Term::is_in(&own.location, source);
            let found = symbolic::example(&Term::all([is_there, overlap]), self.budget);
            if found
                .map_err(|_| {
                    invalid(
                        at,
                        "the guards of this edge and its neighbours cannot be compared",
                    )
                })?
                .is_some()
            {
                let state = tick(&own.location.part().state_name(source));
                let name = tick(self.words.name(event));
                let feature = format!(
                    "nondeterminism (two edges leave {state} on the {} event {name})",
                    event.kind()
                );
                return Err(unsupported(at, feature));
            }
        }
        Ok(())
    }

    fn member(&self, mut draft: Draft) -> Member {
        match draft.data.take() {
            Some(data) => data
                .build(draft.build(self.events), self.events, self.place)
                .into(),
            None => draft.build(self.events).into(),
        }
    }

    /// The automaton as it is stored, and a spec that keeps it out of any forbidden states.
    fn automata_of(
        &self,
        mut draft: Draft,
        names: &mut UniqueNames,
        extras: &mut Extras,
    ) -> Read<Vec<Operand>> {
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
            return Ok(vec![Operand::Controller(Arc::new(controller))]);
        }

        let role = draft.role;
        let standing = draft.standing;
        let forbidden: Vec<StateId> = draft.forbidden.iter().copied().sorted().dedup().collect();
        let at = draft.at;
        let stored = self
            .component(Component::new(&name, span, self.member(draft)), at)?
            .with_role(role);
        stored.name_slots();
        let member = stored.member.clone();
        let allowed = || keeping_out(&member, &forbidden, &name, standing);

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
                    let first = member.first_states();
                    let is_hopeless =
                        !first.is_empty() && first.iter().all(|first| forbidden.contains(first));
                    extras.bans.push(Ban {
                        spec,
                        automaton: stored,
                        states: forbidden,
                        is_hopeless,
                    });
                }
            }
        }
        Ok(components.into_iter().map(single).collect())
    }

    /// One that has edges for foreign events is open to them.
    fn component(&self, stored: Component, at: usize) -> Read<Component> {
        if !stored.location().has(Event::FOREIGN) {
            return Ok(stored);
        }
        let open = ltl::of_complete(stored.location(), self.budget)
            .map_err(|_| unsupported(at, "an automaton this large that moves on foreign events"))?;
        Ok(Component::open(&stored.name, stored.span, open))
    }

    fn form(&self, mut draft: Draft, controls: &[Event]) -> Form {
        if let Some(data) = draft.data.take() {
            let allowed = data
                .needs
                .into_iter()
                .map(|(event, stated)| (self.events[event], stated.condition))
                .collect();
            let marked = Term::all(data.marked_when.into_iter().map(|stated| stated.condition));
            return Form::Conditions(Conditions {
                allowed,
                marked,
                observers: Vec::new(),
            });
        }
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
        let known = (self.known)(&draft.name).and_then(|member| member.as_plain().cloned());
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

/// A spec that keeps an automaton out of its `forbidden` states, which are sorted.
fn keeping_out(member: &Member, forbidden: &[StateId], name: &str, standing: Standing) -> Member {
    let Some(own) = member.as_extended() else {
        return member
            .location()
            .restricted(|state| forbidden.binary_search(&state).is_err())
            .into();
    };
    let condition = Term::any(
        forbidden
            .iter()
            .map(|&state| Term::is_in(&own.location, state)),
    )
    .negated();
    let rule = Rule {
        condition,
        span: None,
    };
    match standing {
        Standing::Property => member.with_rules(|own| own.always.push(rule)),
        _ => Extended {
            always: vec![rule],
            ..Extended::of_needs(&format!("{name}_allowed"), [])
        }
        .into(),
    }
}
