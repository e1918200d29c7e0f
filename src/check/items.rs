//! Lowers one item: resolves the names that it uses, and declares its own.

use super::clauses::{BUFFER, LOCALIZE, SYNTHESIZE};
use super::ir::{self, Declared, ItemKind as Ir, Shape};
use super::lines::Place;
use super::resolver::{Resolver, Wanted};
use super::scope::{DefKind, Scope};
use crate::diagnostics::Diagnostic;
use crate::syntax::ast::{
    self, Binders, DefId, Definition, Indexed, ItemKind, LocalizeOptions, Name, ParameterKind,
    Role, Target,
};
use std::sync::Arc;

/// Imports are not lowered here: they need files.
pub fn lower(item: ast::Item, scope: &mut Scope, diagnostics: &mut Vec<Diagnostic>) -> ir::Item {
    let mut lowering = Lowering {
        resolver: Resolver::new(scope, diagnostics, item.span),
        defines: Vec::new(),
    };
    let kind = lowering.item(item.kind).unwrap_or(Ir::Broken);

    let defines = lowering.defines;
    let mut uses = lowering.resolver.uses;
    uses.sort_unstable();
    uses.dedup();
    for &def in &defines {
        scope.def_mut(def).uses.extend(&uses);
    }
    ir::Item { kind, defines }
}

struct Lowering<'a> {
    resolver: Resolver<'a>,
    defines: Vec<DefId>,
}

impl Lowering<'_> {
    /// `None` after a mistake. The item's names are declared all the same, so that their uses
    /// raise no more errors.
    fn item(&mut self, kind: ItemKind) -> Option<Ir> {
        match kind {
            ItemKind::Const { name, value } => self.bind(name, value, DefKind::Const),
            ItemKind::Let { name, value } => self.bind(name, value, DefKind::Let),
            ItemKind::Events {
                controllable,
                events,
            } => {
                let events = events
                    .into_iter()
                    .filter_map(|event| self.event(event))
                    .collect();
                Some(Ir::Events {
                    controllable,
                    events,
                })
            }
            ItemKind::Component {
                role,
                name,
                binders,
                definition,
            } => self.component(role, name, binders, definition),
            ItemKind::Buffer {
                role,
                name,
                binders,
                clauses,
            } => self.buffer(role, name, binders, clauses),
            ItemKind::Template {
                name,
                parameters,
                definition,
            } => self.template(name, parameters, definition),
            ItemKind::Synthesize { name, clauses } => self.synthesize(name, clauses),
            ItemKind::Localize {
                name,
                source,
                options,
            } => self.localize(name, source, options),
            ItemKind::Statement(mut line) => {
                self.resolver
                    .lines(std::slice::from_mut(&mut line), Place::Statement);
                Some(Ir::Statement(line))
            }
            ItemKind::Show(mut value) => {
                self.resolver.expr(&mut value, Wanted::Anything);
                Some(Ir::Show(value))
            }
            ItemKind::Mistake(names) => {
                for name in names {
                    if self.resolver.scope.lookup(&name.text) == Target::Unknown {
                        self.declare(name, DefKind::Broken);
                    }
                }
                None
            }
            ItemKind::Import { .. } | ItemKind::ImportStd(_) => None,
        }
    }

    fn declare(&mut self, name: Name, kind: DefKind) -> Option<Declared> {
        self.declare_or_renew(name, kind, false)
    }

    fn declare_or_renew(&mut self, name: Name, kind: DefKind, renews: bool) -> Option<Declared> {
        let resolver = &mut self.resolver;
        match resolver
            .scope
            .declare_or_renew(&name, kind, resolver.item, renews)
        {
            Ok(def) => {
                self.defines.push(def);
                Some(Declared { def, name })
            }
            Err(error) => {
                resolver.diagnostics.push(*error);
                None
            }
        }
    }

    /// Lets `A.Idle` find the state that a definition names.
    fn note_states(&mut self, def: DefId, definition: &Definition) {
        self.resolver.scope.def_mut(def).states = match definition {
            Definition::Body(_) => Arc::new(std::mem::take(&mut self.resolver.members)),
            Definition::Value(value) => self.resolver.members_of(value).unwrap_or_default(),
        };
    }

    fn bind(&mut self, name: Name, mut value: ast::Expr, kind: DefKind) -> Option<Ir> {
        self.resolver.expr(&mut value, Wanted::Anything);
        let declared = self.declare(name, kind)?;
        let members = self.resolver.members_of(&value).unwrap_or_default();
        self.resolver.scope.def_mut(declared.def).states = members;
        Some(Ir::Bind {
            declared,
            value,
            is_const: kind == DefKind::Const,
        })
    }

    fn event(&mut self, event: Indexed) -> Option<(Declared, Option<Vec<ast::Expr>>)> {
        let Indexed { name, mut indices } = event;
        self.resolver
            .exprs(indices.as_deref_mut().unwrap_or_default(), Wanted::Anything);

        // A family that is declared again after its bounds have changed loses its old members.
        let scope = &*self.resolver.scope;
        let renews = scope.may_redefine && indices.is_some() && scope.uses_replaced(&name.text);
        Some((
            self.declare_or_renew(name, DefKind::Event, renews)?,
            indices,
        ))
    }

    fn in_family<T>(
        &mut self,
        binders: &mut Option<Binders>,
        inner: impl FnOnce(&mut Resolver) -> T,
    ) -> T {
        match binders {
            Some(binders) => self.resolver.within(binders, |resolver| inner(resolver)),
            None => inner(&mut self.resolver),
        }
    }

    fn component(
        &mut self,
        role: Role,
        name: Name,
        mut binders: Option<Binders>,
        mut definition: Definition,
    ) -> Option<Ir> {
        self.in_family(&mut binders, |resolver| {
            resolver.definition(&mut definition)
        });
        let declared = self.declare(name, DefKind::Component)?;
        self.note_states(declared.def, &definition);
        Some(Ir::Component {
            declared,
            role,
            binders,
            shape: Shape::Defined(definition),
        })
    }

    fn buffer(
        &mut self,
        role: Role,
        name: Name,
        mut binders: Option<Binders>,
        clauses: ast::Clauses,
    ) -> Option<Ir> {
        let clauses = self.in_family(&mut binders, |resolver| {
            resolver.clauses(clauses, &BUFFER, &name)
        });
        let declared = self.declare(name, DefKind::Component)?;
        Some(Ir::Component {
            declared,
            role,
            binders,
            shape: Shape::Buffer(clauses?),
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
        for parameter in &parameters {
            self.resolver.bind(&parameter.name, 0);
        }
        self.resolver.definition(&mut definition);
        let declared = declared?;
        self.note_states(declared.def, &definition);

        let takes_events = |&place: &usize| parameters[place].kind == Some(ParameterKind::Events);
        let event_parameters = (0..parameters.len()).filter(takes_events).collect();
        self.resolver.scope.def_mut(declared.def).event_parameters = event_parameters;

        let typed = |parameter: ast::Parameter| Some((parameter.name, parameter.kind?));
        let parameters = parameters.into_iter().map(typed).collect::<Option<_>>()?;
        let template = Arc::new(ir::Template {
            name,
            parameters,
            definition,
        });
        Some(Ir::Template { declared, template })
    }

    fn synthesize(&mut self, name: Name, clauses: ast::Clauses) -> Option<Ir> {
        let clauses = self.resolver.clauses(clauses, &SYNTHESIZE, &name);
        let declared = self.declare(name, DefKind::Supervisor)?;
        Some(Ir::Synthesize {
            declared,
            clauses: clauses?,
        })
    }

    fn localize(
        &mut self,
        name: Name,
        source: ast::Source,
        options: LocalizeOptions,
    ) -> Option<Ir> {
        let source = match source {
            ast::Source::From(mut value) => {
                self.resolver.expr(&mut value, Wanted::Anything);
                Some(ir::Source::From(value))
            }
            ast::Source::Clauses(clauses) => self
                .resolver
                .clauses(clauses, &LOCALIZE, &name)
                .map(ir::Source::Clauses),
        };
        let declared = self.declare(name, DefKind::Localization)?;
        Some(Ir::Localize {
            declared,
            source: source?,
            options,
        })
    }
}
