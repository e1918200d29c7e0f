//! The global names.

use super::functions::FUNCTIONS;
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::names::base_name;
use crate::syntax::ast::{DefId, Name, Target};
use crate::syntax::{quote, split_indexed};
use foldhash::HashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefKind {
    Const,
    Let,
    Event,
    Component,
    Template,
    Supervisor,
    Localization,
    Module,
    /// A name on a line that could not be read. Its uses raise no errors.
    Broken,
}

#[derive(Clone, Debug)]
pub struct Def {
    /// For events and components, the name without its indices.
    pub name: String,
    pub span: Span,
    pub kind: DefKind,
    /// The item that declares it.
    pub item: Span,
    /// The declarations that its item refers to.
    pub uses: Vec<DefId>,
    /// The names of the states of its body, without their indices, and where each first stands.
    pub states: Arc<HashMap<String, Span>>,
    /// For a template, the places of its parameters that take events.
    pub event_parameters: Vec<usize>,
    pub is_library: bool,
    /// Whether something does more with it than to count its states or transitions.
    pub is_examined: bool,
    /// Whether it was declared one member at a time, as in `` `M[1]` ``.
    is_open: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Scope {
    defs: Vec<Def>,
    /// The user's names shadow those of the library, which cannot see them.
    pub user: HashMap<String, DefId>,
    library: HashMap<String, DefId>,
    pub in_library: bool,
    /// In the REPL a name may be defined again.
    pub may_redefine: bool,
    /// Whether an import failed, so that any unknown name may be one of its names.
    pub is_incomplete: bool,
    /// How many declarations of automata are still to come, by their names without indices.
    pub ahead: HashMap<String, usize>,
    /// Where wanted: each occurrence of a name, with the place that declares it.
    pub references: Option<Vec<(Span, Span)>>,
}

impl Scope {
    pub fn is_ahead(&self, name: &str) -> bool {
        self.ahead
            .get(base_name(name))
            .is_some_and(|&left| left > 0)
    }

    pub fn def(&self, id: DefId) -> &Def {
        &self.defs[id.0 as usize]
    }

    pub(super) fn def_mut(&mut self, id: DefId) -> &mut Def {
        &mut self.defs[id.0 as usize]
    }

    pub fn defs(&self) -> impl Iterator<Item = (DefId, &Def)> {
        (0..).map(DefId).zip(&self.defs)
    }

    pub fn len(&self) -> usize {
        self.defs.len()
    }

    pub fn find(&self, name: &str) -> Option<DefId> {
        self.user
            .get(name)
            .filter(|_| !self.in_library)
            .or_else(|| self.library.get(name))
            .copied()
    }

    /// The declarations that their names lead to, oldest first.
    pub fn visible(&self) -> impl Iterator<Item = (DefId, &Def)> {
        self.defs()
            .filter(|(id, def)| def.kind != DefKind::Broken && self.find(&def.name) == Some(*id))
    }

    pub fn lookup(&self, name: &str) -> Target {
        if let Some(def) = self.find(name) {
            return Target::Global(def);
        }
        if let Some(family) = split_indexed(name).and_then(|(base, _)| self.find(base)) {
            return Target::MemberOf(family);
        }
        let function = FUNCTIONS.iter().position(|function| function.name == name);
        function.map_or(Target::Unknown, Target::Builtin)
    }

    /// Whether the user's declaration of that name rests on one that has been replaced since.
    pub(super) fn uses_replaced(&self, name: &str) -> bool {
        let is_replaced = |&used: &DefId| self.find(&self.def(used).name) != Some(used);
        self.user
            .get(name)
            .is_some_and(|&def| self.def(def).uses.iter().any(is_replaced))
    }

    pub fn refer(&mut self, at: Span, declared: Span) {
        if let Some(references) = &mut self.references {
            references.push((at, declared));
        }
    }

    /// Declares a name, or one more member of a family of events or components.
    pub fn declare(
        &mut self,
        name: &Name,
        kind: DefKind,
        item: Span,
    ) -> Result<DefId, Box<Diagnostic>> {
        self.declare_or_renew(name, kind, item, false)
    }

    /// Where it `renews`, a family of events from an earlier input is replaced, not added to.
    pub(super) fn declare_or_renew(
        &mut self,
        name: &Name,
        kind: DefKind,
        item: Span,
        renews: bool,
    ) -> Result<DefId, Box<Diagnostic>> {
        let is_family = matches!(kind, DefKind::Event | DefKind::Component);
        let base = split_indexed(&name.text)
            .filter(|_| is_family)
            .map(|(base, _)| base);
        let text = base.unwrap_or(&name.text);
        let is_open = base.is_some();

        if let Some(id) = self.own_names().get(text).copied()
            && let old = self.def(id)
            && old.kind != DefKind::Broken
        {
            let is_same_input = old.span.file == name.span.file;
            let extends = match kind {
                DefKind::Event => !renews || is_same_input,
                DefKind::Component => is_open || (old.is_open && !self.may_redefine),
                _ => false,
            };
            if extends && old.kind == kind {
                self.refer(name.span, old.span);
                return Ok(id);
            }
            if !self.may_redefine || is_same_input {
                return Err(Box::new(Self::duplicate(text, name.span, old.span)));
            }
        }

        let id = DefId(self.defs.len() as u32);
        self.defs.push(Def {
            name: text.into(),
            span: name.span,
            kind,
            item,
            uses: Vec::new(),
            states: Arc::default(),
            event_parameters: Vec::new(),
            is_library: self.in_library,
            is_examined: false,
            is_open,
        });
        self.own_names().insert(text.into(), id);
        self.refer(name.span, name.span);
        Ok(id)
    }

    /// The names that a declaration at this point joins.
    fn own_names(&mut self) -> &mut HashMap<String, DefId> {
        if self.in_library {
            &mut self.library
        } else {
            &mut self.user
        }
    }

    pub fn duplicate(name: &str, again: Span, first: Span) -> Diagnostic {
        let message = format!("{} is declared twice", tick(&quote(name)));
        Diagnostic::new(Code::DuplicateName, again, message)
            .here("declared again here")
            .label(first, "first declared here")
            .help("rename one of them, or remove it")
    }
}
