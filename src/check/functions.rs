//! The types of the language, and the signatures of its built-in functions.

use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Int,
    Bool,
    Text,
    Event,
    State,
    Automaton,
    Supervisor,
    Localization,
    Template,
    /// A condition, or another expression on states and variables.
    Condition,
    List,
    Any,
}

impl Type {
    pub fn described(self) -> &'static str {
        match self {
            Self::Int => "an integer",
            Self::Bool => "a truth value",
            Self::Text => "a string",
            Self::Event => "an event",
            Self::State => "a state",
            Self::Automaton => "an automaton",
            Self::Supervisor => "a supervisor",
            Self::Localization => "a localization",
            Self::Template => "a template",
            Self::List => "a list",
            Self::Condition => "a condition",
            Self::Any => "a value",
        }
    }
}

/// One value of a type, or any number of them in lists that flatten.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    One(Type),
    Several(Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Events,
    Never,
    StateCount,
    TransitionCount,
    Equivalent,
    Subset,
    Nonblocking,
    DeadlockFree,
    IsControllable,
    IsObservable,
    IsNormal,
    Satisfies,
    Allows,
    Trim,
    Minimize,
    Project,
    Reduce,
    Buchi,
    Why,
    Len,
    Sum,
    Min,
    Max,
    Any,
    All,
    Count,
    Implies,
    LeadsTo,
    Ltl,
}

pub struct Signature {
    pub function: Function,
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Takes)],
    pub result: Type,
    pub summary: &'static str,
}

impl Signature {
    /// A function of one parameter that takes several things also takes them as separate arguments.
    pub fn is_variadic(&self) -> bool {
        matches!(
            self.parameters,
            [(_, Takes::Several(Type::State | Type::Int | Type::Condition))]
        )
    }

    pub fn usage(&self) -> String {
        let more = if self.is_variadic() { ", …" } else { "" };
        format!(
            "{}({}{more})",
            self.name,
            self.parameters.iter().map(|(name, _)| name).join(", ")
        )
    }
}

const AUTOMATON: Takes = Takes::Several(Type::Automaton);
const EVENTS: Takes = Takes::Several(Type::Event);
const ONE: &[(&str, Takes)] = &[("A", AUTOMATON)];
const UNSEEN: &[(&str, Takes)] = &[("K", AUTOMATON), ("G", AUTOMATON), ("unobservable", EVENTS)];
const TWO: &[(&str, Takes)] = &[("A", AUTOMATON), ("B", AUTOMATON)];
const NUMBERS: &[(&str, Takes)] = &[("n", Takes::Several(Type::Int))];

const CONDITIONS: &[(&str, Takes)] = &[("condition", Takes::Several(Type::Condition))];
const TWO_CONDITIONS: &[(&str, Takes)] = &[
    ("p", Takes::One(Type::Condition)),
    ("q", Takes::One(Type::Condition)),
];

const fn row(
    function: Function,
    name: &'static str,
    parameters: &'static [(&str, Takes)],
    result: Type,
    summary: &'static str,
) -> Signature {
    Signature {
        function,
        name,
        parameters,
        result,
        summary,
    }
}

#[rustfmt::skip]
pub const FUNCTIONS: &[Signature] = &[
    row(Function::Events, "events", ONE, Type::List, "the alphabet"),
    row(Function::Never, "never", &[("A.State", Takes::Several(Type::State))], Type::Automaton, "a spec: these components are never in these states together"),
    row(Function::StateCount, "state_count", ONE, Type::Int, "the exact number of states"),
    row(Function::TransitionCount, "transition_count", ONE, Type::Int, "the exact number of transitions"),
    row(Function::Equivalent, "equivalent", TWO, Type::Bool, "whether both generate the same strings"),
    row(Function::Subset, "subset", TWO, Type::Bool, "whether every string of A is one of B"),
    row(Function::Nonblocking, "nonblocking", ONE, Type::Bool, "whether a marked state can always be reached"),
    row(Function::DeadlockFree, "deadlock_free", ONE, Type::Bool, "whether every string continues to an accepted infinite run"),
    row(Function::IsControllable, "is_controllable", &[("K", AUTOMATON), ("G", AUTOMATON)], Type::Bool, "whether no uncontrollable event of the plant G leads out of K"),
    row(Function::IsObservable, "is_observable", UNSEEN, Type::Bool, "whether K treats each controllable event alike after strings that look alike without these events"),
    row(Function::IsNormal, "is_normal", UNSEEN, Type::Bool, "whether K has each string of the plant G that looks like one of its own without these events"),
    row(Function::Satisfies, "satisfies", &[("A", AUTOMATON), ("E", AUTOMATON)], Type::Bool, "whether A stays within E, and E accepts every run that A accepts"),
    row(Function::Allows, "allows", &[("A", AUTOMATON), ("string", EVENTS)], Type::Bool, "whether the string is possible"),
    row(Function::Trim, "trim", ONE, Type::Automaton, "the states that are reachable and can reach a marked one"),
    row(Function::Minimize, "minimize", ONE, Type::Automaton, "the smallest automaton with the same strings, marking and acceptance"),
    row(Function::Project, "project", &[("A", AUTOMATON), ("events", EVENTS)], Type::Automaton, "what is seen when only these events are observed"),
    row(Function::Reduce, "reduce", &[("Sup", Takes::One(Type::Supervisor))], Type::Automaton, "one small supervisor that controls the plant in the same way"),
    row(Function::Buchi, "buchi", ONE, Type::Automaton, "A with one more `accept` line, of its marked states"),
    row(Function::Why, "why", &[("Sup", AUTOMATON), ("string", EVENTS), ("event", Takes::One(Type::Event))], Type::Text, "whether the event is allowed after the string, and if not, who forbids it"),
    row(Function::Len, "len", &[("list", Takes::One(Type::List))], Type::Int, "the number of elements"),
    row(Function::Sum, "sum", NUMBERS, Type::Int, "the sum"),
    row(Function::Min, "min", NUMBERS, Type::Int, "the least"),
    row(Function::Max, "max", NUMBERS, Type::Int, "the greatest"),
    row(Function::Any, "any", CONDITIONS, Type::Condition, "that at least one of the conditions holds"),
    row(Function::All, "all", CONDITIONS, Type::Condition, "that each of the conditions holds"),
    row(Function::Count, "count", CONDITIONS, Type::Any, "how many of the conditions hold"),
    row(Function::Implies, "implies", TWO_CONDITIONS, Type::Condition, "that q holds if p does"),
    row(Function::LeadsTo, "leads_to", TWO_CONDITIONS, Type::Automaton,
        "a liveness spec: whenever p holds, q holds then or later"),
    row(Function::Ltl, "ltl", &[("formula", Takes::One(Type::Text))], Type::Automaton,
        "the automaton of a temporal formula, such as \"G (request -> F grant)\""),
];
