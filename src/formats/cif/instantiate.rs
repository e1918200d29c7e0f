//! Expands definitions, resolves names from the innermost scope outwards, and makes the automata.

use super::parse::{Body, Declaration, Path, Word};
use crate::formats::{Document, Draft, Read, invalid};
use crate::limits;
use crate::syntax::ast::Role;
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy)]
enum Symbol<'a> {
    Event(usize),
    Scope(usize),
    /// With the scope that it is written in, like an argument.
    Definition(&'a [Word<'a>], &'a Body<'a>, usize),
    Argument(&'a Path<'a>, usize),
    /// A component that is not expanded yet.
    Pending,
}

struct Scope<'a> {
    /// Its absolute name, and where that is given.
    name: String,
    at: usize,
    body: &'a Body<'a>,
    outer: Option<usize>,
    symbols: HashMap<&'a str, Symbol<'a>>,
}

struct Model<'a, 'd> {
    scopes: Vec<Scope<'a>>,
    document: &'d mut Document,
    work: usize,
}

pub fn instantiate<'a>(file: &'a Body<'a>, document: &mut Document) -> Read<()> {
    let mut model = Model {
        scopes: Vec::new(),
        document,
        work: 0,
    };
    model.expand(
        Scope {
            name: String::new(),
            at: 0,
            body: file,
            outer: None,
            symbols: HashMap::default(),
        },
        0,
    )?;
    for scope in 0..model.scopes.len() {
        if model.scopes[scope].body.kind != "group" {
            let draft = model.automaton(scope)?;
            model.document.drafts.push(draft);
        }
    }
    Ok(())
}

impl<'a> Model<'a, '_> {
    fn spend(&mut self, work: usize, at: usize) -> Read<()> {
        self.work += work;
        self.document.admit(self.work, at)
    }

    fn expand(&mut self, scope: Scope<'a>, depth: usize) -> Read<usize> {
        if depth > limits::NESTING {
            return Err(invalid(scope.at, "this definition instantiates itself"));
        }
        let (own, body, prefix) = (
            self.scopes.len(),
            scope.body,
            if scope.name.is_empty() {
                String::new()
            } else {
                format!("{}.", scope.name)
            },
        );
        self.spend(
            (100 + prefix.len()) * (1 + body.declarations.len() / 8) + scope.symbols.len(),
            scope.at,
        )?;
        self.scopes.push(scope);
        for (name, declaration) in &body.declarations {
            let symbol = match declaration {
                Declaration::Event(controllable) => {
                    if controllable.is_none() {
                        self.document.warn(name.at, "events that are declared with `event` count as uncontrollable, unless the model has declared them before");
                    }
                    Symbol::Event(self.document.event(
                        &format!("{prefix}{}", name.text),
                        *controllable,
                        name.at,
                    )?)
                }
                Declaration::Definition(parameters, body) => {
                    Symbol::Definition(parameters, body, own)
                }
                _ => Symbol::Pending,
            };
            if self.scopes[own].symbols.insert(name.text, symbol).is_some() {
                return Err(invalid(
                    name.at,
                    format!("`{}` is declared twice", name.text),
                ));
            }
        }
        for (name, declaration) in &body.declarations {
            let (body, outer, symbols) = match declaration {
                Declaration::Component(body) => (body, own, HashMap::default()),
                Declaration::Instance(definition, arguments) => match self
                    .resolve(definition, own, 0)?
                {
                    Symbol::Definition(parameters, body, outer)
                        if parameters.len() == arguments.len() =>
                    {
                        (
                            body,
                            outer,
                            parameters
                                .iter()
                                .zip(arguments)
                                .map(|(parameter, argument)| {
                                    (parameter.text, Symbol::Argument(argument, own))
                                })
                                .collect(),
                        )
                    }
                    _ => {
                        return Err(invalid(
                            definition.words[0].at,
                            format!("this is no definition with {} parameters", arguments.len()),
                        ));
                    }
                },
                _ => continue,
            };
            let inner = self.expand(
                Scope {
                    name: format!("{prefix}{}", name.text),
                    at: name.at,
                    body,
                    outer: Some(outer),
                    symbols,
                },
                depth + 1,
            )?;
            self.scopes[own]
                .symbols
                .insert(name.text, Symbol::Scope(inner));
        }
        Ok(own)
    }

    fn resolve(&mut self, path: &Path, scope: usize, depth: usize) -> Read<Symbol<'a>> {
        let mut around =
            std::iter::successors(Some(if path.is_absolute { 0 } else { scope }), |&scope| {
                self.scopes[scope].outer
            });
        let mut symbol = Symbol::Scope(
            around
                .find(|&scope| self.scopes[scope].symbols.contains_key(path.words[0].text))
                .unwrap_or(0),
        );
        for word in &path.words {
            self.spend(1, word.at)?;
            let found = if let Symbol::Scope(scope) = symbol {
                self.scopes[scope].symbols.get(word.text).copied()
            } else {
                None
            };
            symbol = match found {
                Some(Symbol::Argument(..)) if depth > limits::NESTING => {
                    return Err(invalid(word.at, "this argument stands for itself"));
                }
                Some(Symbol::Argument(argument, outer)) => {
                    self.resolve(argument, outer, depth + 1)?
                }
                Some(symbol) => symbol,
                None => return Err(invalid(word.at, format!("`{}` is not declared", word.text))),
            };
        }
        Ok(symbol)
    }

    fn events(&mut self, paths: &[Path], scope: usize) -> Read<Vec<usize>> {
        let event = |path: &Path| {
            if let Symbol::Event(event) = self.resolve(path, scope, 0)? {
                Ok(event)
            } else {
                Err(invalid(path.words[0].at, "this is not an event"))
            }
        };
        paths.iter().map(event).collect()
    }

    fn automaton(&mut self, scope: usize) -> Read<Draft> {
        let Scope {
            ref name, at, body, ..
        } = self.scopes[scope];
        let role = [("plant", Role::Plant), ("requirement", Role::Spec)]
            .into_iter()
            .find(|(kind, _)| *kind == body.kind)
            .map(|(_, role)| role);
        let mut draft = Draft::new(name, at, role);
        if body.kind == "automaton" {
            self.document.warn(
                at,
                format!(
                    "`{}` is neither a plant nor a requirement, and takes no part in synthesis",
                    draft.name
                ),
            );
        }
        self.spend(8 * body.locations.len(), at)?;
        body.locations.iter().try_for_each(|location| {
            draft
                .add_state(location.name.text, location.name.at)
                .map(drop)
        })?;
        let declared = body
            .alphabet
            .as_ref()
            .map(|paths| self.events(paths, scope))
            .transpose()?;
        let allowed: Option<HashSet<&usize>> =
            declared.as_ref().map(|events| events.iter().collect());
        for (source, location) in (0..).zip(&body.locations) {
            if location.is_initial {
                draft.set_initial(source, location.name.at)?;
            }
            draft.marked.extend(location.is_marked.then_some(source));
            for (paths, goto) in &location.edges {
                let (target, at) = (
                    goto.map_or(Ok(source), |goto| draft.find_state(goto.text, goto.at))?,
                    paths[0].words[0].at,
                );
                let events = self.events(paths, scope)?;
                if allowed
                    .as_ref()
                    .is_some_and(|allowed| !events.iter().all(|event| allowed.contains(event)))
                {
                    return Err(invalid(
                        at,
                        "this edge has an event that is not in the `alphabet`",
                    ));
                }
                draft
                    .edges
                    .extend(events.into_iter().map(|event| (source, event, target, at)));
            }
        }
        draft.alphabet = declared.unwrap_or_else(|| {
            itertools::Itertools::unique(draft.edges.iter().map(|edge| edge.1)).collect()
        });
        if let Some(paths) = &body.monitor {
            let monitored = if paths.is_empty() {
                draft.alphabet.clone()
            } else {
                self.events(paths, scope)?
            };
            self.spend(monitored.len() * body.locations.len(), at)?;
            let possible: HashSet<_> = draft.edges.iter().map(|edge| (edge.0, edge.1)).collect();
            let blocked = itertools::iproduct!(draft.all_states(), monitored)
                .filter(|step| !possible.contains(step));
            draft
                .edges
                .extend(blocked.map(|(state, event)| (state, event, state, at)));
        }
        Ok(draft)
    }
}
