//! Expands a file's groups and definitions into scopes, and binds parameters to their arguments.
//!
//! An instance may name a definition or an argument inside a component that comes later. So each
//! component and each parameter starts as pending, and is worked out once, when it is first needed.

use super::scopes::{Locations, Scope, ScopeId, Scopes, Symbol};
use super::tree::{
    Body, Component, ComponentKind, Declaration, Declared, Event, Expr, ExprKind, Parameter,
    ParameterKind, Path, Word,
};
use crate::formats::{Document, Read, invalid};
use crate::limits;
use foldhash::HashMap;

/// What a scope costs of the file's allowance, besides its names.
const SCOPE_COST: usize = 100;

/// What it takes to work out a pending symbol.
#[derive(Clone, Copy)]
enum Task<'a> {
    Open(Word<'a>, &'a Component<'a>),
    Instantiate {
        name: Word<'a>,
        definition: &'a Path<'a>,
        arguments: &'a [Expr<'a>],
    },
    Bind {
        parameter: &'a Parameter<'a>,
        argument: &'a Expr<'a>,
        /// The scope that the argument is written in.
        caller: ScopeId,
    },
}

struct Expansion<'a, 'd> {
    scopes: Scopes<'a>,
    /// A task is taken out when it starts, so one that is needed and missing waits for itself.
    tasks: HashMap<(ScopeId, &'a str), Task<'a>>,
    /// The parameters of each instance, in the order in which the instances were made.
    parameters: Vec<(ScopeId, Word<'a>)>,
    document: &'d mut Document,
    work: usize,
}

pub fn instantiate<'a>(file: &'a Body<'a>, document: &mut Document) -> Read<Scopes<'a>> {
    let mut expansion = Expansion {
        scopes: Scopes::default(),
        tasks: HashMap::default(),
        parameters: Vec::new(),
        document,
        work: 0,
    };
    let file = expansion.add_scope(Scope {
        name: String::new(),
        at: 0,
        kind: ComponentKind::Group,
        body: file,
        outer: None,
        is_instance: false,
        symbols: HashMap::default(),
        locations: HashMap::default(),
    })?;
    expansion.expand(file, 0)?;

    for (instance, parameter) in std::mem::take(&mut expansion.parameters) {
        expansion.force(instance, parameter, 0)?;
    }
    Ok(expansion.scopes)
}

impl<'a> Expansion<'a, '_> {
    fn spend(&mut self, work: usize, at: usize) -> Read<()> {
        self.work += work;
        self.document.admit(self.work, at)
    }

    /// Opens all components within `scope`, and puts them in order.
    fn expand(&mut self, scope: ScopeId, depth: usize) -> Read<()> {
        if depth > limits::NESTING {
            let at = self.scopes[scope].at;
            return Err(invalid(at, "this definition instantiates itself"));
        }
        self.scopes.order.push(scope);

        for declaration in &self.scopes[scope].body.declarations {
            if let Symbol::Component(inner) = self.force(scope, declaration.name, 0)? {
                self.expand(inner, depth + 1)?;
            }
        }
        Ok(())
    }

    /// Adds a scope with all that its body declares.
    fn add_scope(&mut self, mut scope: Scope<'a>) -> Read<ScopeId> {
        let body = scope.body;
        let name_cost = (SCOPE_COST + scope.name.len()) * (1 + body.declarations.len() / 8);
        self.spend(name_cost + body.locations.len(), scope.at)?;

        for (place, location) in body.locations.iter().enumerate() {
            if let Some(name) = location.name {
                scope.locations.insert(name.text, place);
            }
        }

        let id = self.scopes.add(scope);
        for declaration in &body.declarations {
            let name = declaration.name;
            match &declaration.declared {
                Declared::Component(component) => {
                    self.postpone(id, name, Task::Open(name, component))?;
                }
                Declared::Instance {
                    definition,
                    arguments,
                } => {
                    let task = Task::Instantiate {
                        name,
                        definition,
                        arguments,
                    };
                    self.postpone(id, name, task)?;
                }
                _ => self.declare(id, name, Symbol::Declared(id, declaration))?,
            }
        }
        Ok(id)
    }

    fn declare(&mut self, scope: ScopeId, name: Word<'a>, symbol: Symbol<'a>) -> Read<()> {
        match self.scopes[scope].symbols.insert(name.text, symbol) {
            Some(_) => Err(invalid(
                name.at,
                format!("`{}` is declared twice", name.text),
            )),
            None => Ok(()),
        }
    }

    fn postpone(&mut self, scope: ScopeId, name: Word<'a>, task: Task<'a>) -> Read<()> {
        self.tasks.insert((scope, name.text), task);
        self.declare(scope, name, Symbol::Pending(scope, name.text))
    }

    /// The member `name` of `scope`, worked out. `depth` tasks are waiting for it.
    fn force(&mut self, scope: ScopeId, name: Word<'a>, depth: usize) -> Read<Symbol<'a>> {
        let known = self.scopes[scope].symbols[name.text];
        if !matches!(known, Symbol::Pending(..)) {
            return Ok(known);
        }
        if depth > limits::NESTING {
            let message = format!("this leads through more than {} names", limits::NESTING);
            return Err(invalid(name.at, message));
        }
        let Some(task) = self.tasks.remove(&(scope, name.text)) else {
            let message = format!("`{}` is defined in terms of itself", name.text);
            return Err(invalid(name.at, message));
        };

        let symbol = match task {
            Task::Open(name, component) => {
                Symbol::Component(self.open(scope, name, component, scope)?)
            }
            Task::Instantiate {
                name,
                definition,
                arguments,
            } => Symbol::Component(self.instance(scope, name, definition, arguments, depth)?),
            Task::Bind {
                parameter,
                argument,
                caller,
            } => self.bind(parameter, argument, caller, depth)?,
        };
        self.scopes[scope].symbols.insert(name.text, symbol);
        Ok(symbol)
    }

    /// As `Scopes::resolve`, working out whatever is pending on the way.
    fn resolve(
        &mut self,
        path: &Path,
        scope: ScopeId,
        locations: Locations,
        depth: usize,
    ) -> Read<Symbol<'a>> {
        let at = path.at();
        loop {
            self.spend(path.words.len(), at)?;
            match self.scopes.resolve(path, scope, locations)? {
                Symbol::Pending(owner, text) => self.force(owner, Word { text, at }, depth + 1)?,
                symbol => return Ok(symbol),
            };
        }
    }

    /// The scope of the member `name` of `parent`, whose text stands in `outer`.
    fn open(
        &mut self,
        parent: ScopeId,
        name: Word<'a>,
        component: &'a Component<'a>,
        outer: ScopeId,
    ) -> Read<ScopeId> {
        self.add_scope(Scope {
            name: self.scopes[parent].absolute_name(name.text),
            at: name.at,
            kind: component.kind,
            body: &component.body,
            outer: Some(outer),
            is_instance: false,
            symbols: HashMap::default(),
            locations: HashMap::default(),
        })
    }

    fn instance(
        &mut self,
        caller: ScopeId,
        name: Word<'a>,
        path: &Path,
        arguments: &'a [Expr<'a>],
        depth: usize,
    ) -> Read<ScopeId> {
        let not_a_definition = || invalid(path.at(), "this is not a definition");
        let symbol = self.resolve(path, caller, Locations::Ignored, depth)?;
        let Symbol::Declared(outer, definition) = symbol else {
            return Err(not_a_definition());
        };
        let Declared::Definition {
            parameters,
            component,
        } = &definition.declared
        else {
            return Err(not_a_definition());
        };
        if parameters.len() != arguments.len() {
            let message = format!(
                "the number of arguments is {}, but `{}` takes {}",
                arguments.len(),
                definition.name.text,
                parameters.len()
            );
            return Err(invalid(path.at(), message));
        }

        let instance = self.open(caller, name, component, outer)?;
        self.scopes[instance].is_instance = true;
        self.spend(parameters.len(), name.at)?;
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let task = Task::Bind {
                parameter,
                argument,
                caller,
            };
            self.postpone(instance, parameter.name, task)?;
            self.parameters.push((instance, parameter.name));
        }
        Ok(instance)
    }

    fn bind(
        &mut self,
        parameter: &Parameter,
        argument: &'a Expr<'a>,
        caller: ScopeId,
        depth: usize,
    ) -> Read<Symbol<'a>> {
        let (wanted, locations) = match parameter.kind {
            ParameterKind::Algebraic => return Ok(Symbol::Value(caller, argument)),
            ParameterKind::Event(_) => ("an event", Locations::Ignored),
            ParameterKind::Component => ("a component", Locations::Ignored),
            ParameterKind::Location => ("a location", Locations::Visible),
        };
        let misfit = || {
            let message = format!("the parameter `{}` needs {wanted}", parameter.name.text);
            invalid(argument.at, message)
        };
        let ExprKind::Name(path) = &argument.kind else {
            return Err(misfit());
        };

        let symbol = self.resolve(path, caller, locations, depth)?;
        match (&parameter.kind, symbol) {
            (ParameterKind::Component, Symbol::Component(_)) => {}
            (ParameterKind::Location, Symbol::Location(..)) => {}
            (ParameterKind::Event(formal), Symbol::Declared(_, declaration)) => {
                let Declared::Event(actual) = &declaration.declared else {
                    return Err(misfit());
                };
                self.compare_kinds(formal, actual, declaration, argument.at);
            }
            _ => return Err(misfit()),
        }
        Ok(symbol)
    }

    fn compare_kinds(&mut self, formal: &Event, actual: &Event, event: &Declaration, at: usize) {
        if formal.controllable.is_some() && formal.controllable != actual.controllable {
            let message = format!(
                "`{}` is not the kind of event that its parameter asks for, and keeps its own kind",
                event.name.text
            );
            self.document.advise(at, message);
        }
    }
}
