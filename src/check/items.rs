//! Lowers one item: declares its names, and checks the shape of its clauses.

use super::ir::{self, Declared, ItemKind as Ir};
use super::{DefKind, Resolver, Scope, Wanted};
use crate::diagnostics::{Code, Diagnostic, enumerate};
use crate::syntax::ast::{self, Binders, DefId, Definition, ItemKind, Name, ParameterKind, Role};
use std::sync::Arc;

/// The clauses that a kind of block has.
struct Form {
    block: &'static str,
    words: &'static [&'static str],
    /// With an example of each.
    required: &'static [(&'static str, &'static str)],
}

const BUFFER: Form = Form {
    block: "buffer",
    words: &["capacity", "put", "get", "holds"],
    required: &[("capacity", "capacity 1")],
};
const SYNTHESIZE: Form = Form {
    block: "synthesize",
    words: &["plant", "safety", "liveness", "minimum", "patience"],
    required: &[("plant", "plant Machine")],
};
const LOCALIZE: Form = Form {
    block: "localize",
    words: &["supervisor", "plant", "minimum"],
    required: &[("supervisor", "supervisor S"), ("plant", "plant Machine")],
};
const SINGLE_VALUED: [&str; 3] = ["capacity", "holds", "patience"];

/// Imports are not lowered here: they need files.
pub fn lower(item: ast::Item, scope: &mut Scope, diagnostics: &mut Vec<Diagnostic>) -> ir::Item {
    let mut lowering = Lowering {
        resolver: Resolver::new(scope, diagnostics, item.span),
        defines: Vec::new(),
    };
    let kind = lowering.item(item.kind).unwrap_or(Ir::Broken);
    let Lowering {
        mut resolver,
        defines,
    } = lowering;
    resolver.uses.sort_unstable();
    resolver.uses.dedup();
    for &def in &defines {
        resolver.scope.def_mut(def).uses.extend(&resolver.uses);
    }
    ir::Item { kind, defines }
}

struct Lowering<'a> {
    resolver: Resolver<'a>,
    defines: Vec<DefId>,
}

impl Lowering<'_> {
    fn declare(&mut self, name: Name, kind: DefKind) -> Option<Declared> {
        self.declare_or_renew(name, kind, false)
    }

    fn declare_or_renew(&mut self, name: Name, kind: DefKind, renews: bool) -> Option<Declared> {
        let declared =
            self.resolver
                .scope
                .declare_or_renew(&name, kind, self.resolver.item, renews);
        let def = declared
            .map_err(|error| self.resolver.diagnostics.push(*error))
            .ok()?;
        self.defines.push(def);
        Some(Declared { def, name })
    }

    /// Lets `A.Idle` find the state that a definition names.
    fn note_states(&mut self, def: DefId, definition: &Definition) {
        self.resolver.scope.def_mut(def).states = match definition {
            Definition::Body(_) => Arc::new(std::mem::take(&mut self.resolver.states)),
            Definition::Value(value) => self.resolver.states_of(value).unwrap_or_default(),
        };
    }

    fn item(&mut self, kind: ItemKind) -> Option<Ir> {
        Some(match kind {
            ItemKind::Const { name, value } => self.bind(name, value, DefKind::Const)?,
            ItemKind::Let { name, value } => self.bind(name, value, DefKind::Let)?,
            ItemKind::Events {
                controllable,
                events,
            } => {
                let declare = |ast::Indexed { name, mut indices }| {
                    self.resolver
                        .exprs(indices.as_deref_mut().unwrap_or_default(), Wanted::Anything);
                    // A family that is declared again after its bounds have changed is not to keep its old members.
                    let scope = &*self.resolver.scope;
                    let has_old_bounds = |old: DefId| {
                        scope
                            .def(old)
                            .uses
                            .iter()
                            .any(|&used| scope.find(&scope.def(used).name) != Some(used))
                    };
                    let renews = scope.may_redefine
                        && indices.is_some()
                        && scope
                            .user
                            .get(&name.text)
                            .copied()
                            .is_some_and(has_old_bounds);
                    Some((
                        self.declare_or_renew(name, DefKind::Event, renews)?,
                        indices,
                    ))
                };
                Ir::Events {
                    controllable,
                    events: events.into_iter().filter_map(declare).collect(),
                }
            }
            ItemKind::Component {
                role,
                name,
                mut binders,
                mut definition,
            } => {
                self.in_family(&mut binders, |resolver| {
                    resolver.definition(&mut definition)
                });
                let declared = self.declare(name, DefKind::Component)?;
                self.note_states(declared.def, &definition);
                Ir::Component {
                    declared,
                    role,
                    binders,
                    shape: ir::Shape::Defined(definition),
                }
            }
            ItemKind::Buffer {
                role,
                name,
                binders,
                clauses,
            } => self.buffer(role, name, binders, clauses)?,
            ItemKind::Template {
                name,
                parameters,
                definition,
            } => self.template(name, parameters, definition)?,
            ItemKind::Synthesize { name, clauses } => {
                let clauses = check_clauses(&mut self.resolver, clauses, &SYNTHESIZE, &name);
                Ir::Synthesize {
                    declared: self.declare(name, DefKind::Supervisor)?,
                    clauses: clauses?,
                }
            }
            ItemKind::Localize {
                name,
                source,
                options,
            } => {
                let source = match source {
                    ast::Source::From(mut value) => {
                        self.resolver.expr(&mut value, Wanted::Anything);
                        Some(ir::Source::From(value))
                    }
                    ast::Source::Clauses(clauses) => {
                        check_clauses(&mut self.resolver, clauses, &LOCALIZE, &name)
                            .map(ir::Source::Clauses)
                    }
                };
                Ir::Localize {
                    declared: self.declare(name, DefKind::Localization)?,
                    source: source?,
                    options,
                }
            }
            ItemKind::Statement(mut line) => {
                self.resolver.lines(std::slice::from_mut(&mut line), false);
                Ir::Statement(line)
            }
            ItemKind::Show(mut value) => {
                self.resolver.expr(&mut value, Wanted::Anything);
                Ir::Show(value)
            }
            ItemKind::Mistake(names) => {
                for name in names {
                    if self.resolver.scope.lookup(&name.text) == ast::Target::Unknown {
                        self.declare(name, DefKind::Broken);
                    }
                }
                Ir::Broken
            }
            ItemKind::Import { .. } | ItemKind::ImportStd(_) => Ir::Broken,
        })
    }

    fn bind(&mut self, name: Name, mut value: ast::Expr, kind: DefKind) -> Option<Ir> {
        self.resolver.expr(&mut value, Wanted::Anything);
        let declared = self.declare(name, kind)?;
        self.resolver.scope.def_mut(declared.def).states =
            self.resolver.states_of(&value).unwrap_or_default();
        Some(Ir::Bind {
            declared,
            value,
            is_const: kind == DefKind::Const,
        })
    }

    fn in_family(&mut self, binders: &mut Option<Binders>, inner: impl FnOnce(&mut Resolver)) {
        match binders {
            Some(binders) => self.resolver.within(binders, |resolver| inner(resolver)),
            None => inner(&mut self.resolver),
        }
    }

    fn buffer(
        &mut self,
        role: Role,
        name: Name,
        mut binders: Option<Binders>,
        clauses: ast::Clauses,
    ) -> Option<Ir> {
        let mut checked = None;
        self.in_family(&mut binders, |resolver| {
            checked = check_clauses(resolver, clauses, &BUFFER, &name)
        });
        Some(Ir::Component {
            declared: self.declare(name, DefKind::Component)?,
            role,
            binders,
            shape: ir::Shape::Buffer(checked?),
        })
    }

    /// A template is in scope in its own body, so it may call itself.
    fn template(
        &mut self,
        name: Name,
        parameters: Vec<ast::Parameter>,
        mut definition: Definition,
    ) -> Option<Ir> {
        let declared = self.declare(name.clone(), DefKind::Template);
        parameters
            .iter()
            .for_each(|parameter| self.resolver.bind(&parameter.name, 0));
        self.resolver.definition(&mut definition);
        let declared = declared?;
        self.note_states(declared.def, &definition);
        let takes_events = |&place: &usize| parameters[place].kind == Some(ParameterKind::Events);
        self.resolver.scope.def_mut(declared.def).event_parameters =
            (0..parameters.len()).filter(takes_events).collect();
        let parameters = parameters
            .into_iter()
            .map(|parameter| Some((parameter.name, parameter.kind?)))
            .collect::<Option<_>>()?;
        Some(Ir::Template {
            declared,
            template: Arc::new(ir::Template {
                name,
                parameters,
                definition,
            }),
        })
    }
}

/// `None` if the block has a mistake.
fn check_clauses(
    resolver: &mut Resolver,
    written: ast::Clauses,
    form: &Form,
    name: &Name,
) -> Option<ir::Clauses> {
    let mut is_sound = written.iter().all(Option::is_some);
    let mut clauses = ir::Clauses(Vec::new());
    for mut clause in written.into_iter().flatten() {
        let word = clause.word.text.as_str();
        if form.block == "localize" && matches!(word, "by" | "with") {
            let error = Diagnostic::new(
                Code::Syntax,
                clause.word.span,
                format!("`{word}` does not begin a clause"),
            );
            resolver
                .diagnostics
                .push(error.help("`by agent` and `with marking` go after the block"));
            is_sound = false;
            continue;
        }
        resolver.exprs(
            &mut clause.values,
            if matches!(word, "put" | "get") {
                Wanted::Events
            } else {
                Wanted::Anything
            },
        );
        let extra = clause
            .values
            .get(1)
            .map(|value| value.span)
            .or(clauses.span(word).map(|_| clause.word.span));
        let error = if !form.words.contains(&word) {
            let error = Diagnostic::new(
                Code::Syntax,
                clause.word.span,
                format!("expected {}, found `{word}`", enumerate(form.words, "or")),
            );
            Some(
                error
                    .here(format!("not a clause of `{}`", form.block))
                    .suggest(word, form.words.iter().copied()),
            )
        } else {
            extra
                .filter(|_| SINGLE_VALUED.contains(&word))
                .map(|extra| {
                    let error =
                        Diagnostic::new(Code::Syntax, extra, format!("`{word}` takes one value"));
                    error
                        .here("a second one")
                        .label(clauses.span(word), "first given here")
                        .help("keep one of them")
                })
        };
        is_sound &= error.is_none();
        resolver.diagnostics.extend(error);
        clauses.0.push(clause);
    }
    let missing: Vec<_> = form
        .required
        .iter()
        .filter(|(word, _)| is_sound && clauses.span(word).is_none())
        .collect();
    for (word, example) in &missing {
        let error = Diagnostic::new(
            Code::MissingClause,
            name.span,
            format!("`{}` has no `{word}` clause", name.text),
        );
        resolver
            .diagnostics
            .push(error.help(format!("add a line such as `{example}`")));
    }
    (is_sound && missing.is_empty()).then_some(clauses)
}
