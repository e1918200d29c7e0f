//! Makes the document's events and automata from the scopes of a model without data.

use super::data::truth;
use super::scopes::{Locations, ScopeId, Scopes, Symbol};
use super::tree::{self, ComponentKind, Declared, Location, Path, Predicate};
use crate::automata::StateId;
use crate::formats::{Document, Draft, Read, Standing, invalid};
use crate::syntax::ast::Role;
use foldhash::{HashMap, HashSet};
use itertools::Itertools;

/// The state of a location that has no name.
const NAMELESS: &str = "*";
/// What a state costs of the file's allowance, counted in transitions.
const STATE_COST: usize = 8;

struct Lowering<'m, 'a> {
    scopes: &'m Scopes<'a>,
    /// The place in the document of each event, by its scope and its name there.
    events: HashMap<(ScopeId, &'a str), usize>,
    document: &'m mut Document,
    work: usize,
}

pub fn lower(scopes: &Scopes, document: &mut Document) -> Read<()> {
    let mut lowering = Lowering {
        scopes,
        events: HashMap::default(),
        document,
        work: 0,
    };
    for &scope in &scopes.order {
        lowering.declare_events(scope)?;
    }
    for &scope in &scopes.order {
        if let ComponentKind::Automaton(role) = scopes[scope].kind {
            let draft = lowering.automaton(scope, role)?;
            lowering.document.drafts.push(draft);
        }
    }
    Ok(())
}

impl Lowering<'_, '_> {
    fn spend(&mut self, work: usize, at: usize) -> Read<()> {
        self.work += work;
        self.document.admit(self.work, at)
    }

    fn declare_events(&mut self, id: ScopeId) -> Read<()> {
        let scope = &self.scopes[id];
        for declaration in &scope.body.declarations {
            let Declared::Event(event) = &declaration.declared else {
                continue;
            };
            let name = declaration.name;
            if event.controllable.is_none() {
                let message = "events that are declared with `event` count as uncontrollable, \
                    unless the model has declared them before";
                self.document.warn(name.at, message);
            }

            let absolute = scope.absolute_name(name.text);
            let place = self
                .document
                .event(&absolute, event.controllable, name.at)?;
            self.events.insert((id, name.text), place);
        }
        Ok(())
    }

    fn event(&mut self, path: &Path, scope: ScopeId) -> Read<usize> {
        self.spend(path.words.len(), path.at())?;
        let place = match self.scopes.resolve(path, scope, Locations::Ignored)? {
            Symbol::Declared(owner, declaration) => {
                self.events.get(&(owner, declaration.name.text)).copied()
            }
            _ => None,
        };
        place.ok_or_else(|| invalid(path.at(), "this is not an event"))
    }

    fn automaton(&mut self, id: ScopeId, role: Option<tree::Role>) -> Read<Draft> {
        let scope = &self.scopes[id];
        let mut draft = Draft::new(&scope.name, scope.at, None);
        match role {
            Some(tree::Role::Plant) => draft.role = Some(Role::Plant),
            Some(tree::Role::Requirement) => draft.role = Some(Role::Spec),
            Some(tree::Role::Supervisor) => draft.standing = Standing::StoredSupervisor,
            None => {
                let message = format!(
                    "`{}` is neither a plant nor a requirement, and takes no part in synthesis",
                    draft.name
                );
                self.document.warn(scope.at, message);
            }
        }

        self.spend(STATE_COST * scope.body.locations.len(), scope.at)?;
        for location in &scope.body.locations {
            add_state(&mut draft, location)?;
        }
        self.add_edges(&mut draft, id)?;
        self.set_alphabet(&mut draft, id)?;
        self.add_monitoring(&mut draft, id)?;
        Ok(draft)
    }

    fn add_edges(&mut self, draft: &mut Draft, scope: ScopeId) -> Read<()> {
        let locations = &self.scopes[scope].body.locations;
        for (source, location) in (0..).zip(locations) {
            for edge in &location.edges {
                let target = match edge.target {
                    Some(name) => draft.find_state(name.text, name.at)?,
                    None => source,
                };
                for label in &edge.events {
                    let event = self.event(&label.event, scope)?;
                    draft.add_edge(source, event, target, label.event.at());
                }
            }
        }
        Ok(())
    }

    fn set_alphabet(&mut self, draft: &mut Draft, scope: ScopeId) -> Read<()> {
        let Some(paths) = &self.scopes[scope].body.alphabet else {
            let used = draft.edges.iter().map(|edge| edge.event);
            draft.alphabet = used.unique().collect();
            return Ok(());
        };

        for path in paths {
            draft.alphabet.push(self.event(path, scope)?);
        }
        let alphabet: HashSet<usize> = draft.alphabet.iter().copied().collect();
        for &crate::formats::EdgeDraft { event, at, .. } in &draft.edges {
            if !alphabet.contains(&event) {
                let message = "this edge has an event that is not in the `alphabet`";
                return Err(invalid(at, message));
            }
        }
        Ok(())
    }

    /// A monitor stays where it is wherever it has no edge for an event that it monitors.
    fn add_monitoring(&mut self, draft: &mut Draft, scope: ScopeId) -> Read<()> {
        let monitored = self.monitored_events(draft, scope)?;
        let states = draft.all_states();
        self.spend(monitored.len() * states.len(), draft.at)?;

        let steps = draft.edges.iter().map(|edge| (edge.source, edge.event));
        let possible: HashSet<(StateId, usize)> = steps.collect();
        for state in states {
            for &event in &monitored {
                if !possible.contains(&(state, event)) {
                    draft.add_edge(state, event, state, draft.at);
                }
            }
        }
        Ok(())
    }

    fn monitored_events(&mut self, draft: &Draft, scope: ScopeId) -> Read<Vec<usize>> {
        let paths = match &self.scopes[scope].body.monitor {
            None => return Ok(Vec::new()),
            Some(paths) if paths.is_empty() => return Ok(draft.alphabet.clone()),
            Some(paths) => paths,
        };

        let alphabet: HashSet<usize> = draft.alphabet.iter().copied().collect();
        let mut events = Vec::new();
        for path in paths {
            let event = self.event(path, scope)?;
            if !alphabet.contains(&event) {
                let message = format!(
                    "`{}` monitors an event that is not in its alphabet, so the event is added",
                    draft.name
                );
                self.document.advise(path.at(), message);
            }
            events.push(event);
        }
        Ok(events)
    }
}

/// A location is initial if it has `initial` predicates and all of them hold; marked likewise.
fn add_state(draft: &mut Draft, location: &Location) -> Read<()> {
    let (name, at) = match location.name {
        Some(name) => (name.text, name.at),
        None => (NAMELESS, location.at),
    };
    let state = draft.add_state(name, at)?;

    let mut initial = Vec::new();
    let mut marked = Vec::new();
    for predicate in &location.predicates {
        match predicate {
            Predicate::Initial(value) => initial.extend(truth(value)),
            Predicate::Marked(value) => marked.extend(truth(value)),
            Predicate::Invariant(_) | Predicate::Equation { .. } => {}
        }
    }

    let holds = |values: &[bool]| !values.is_empty() && !values.contains(&false);
    if holds(&initial) {
        draft.set_initial(state, at)?;
    }
    if holds(&marked) {
        draft.marked.push(state);
    }
    Ok(())
}
