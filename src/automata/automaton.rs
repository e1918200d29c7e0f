use super::{Acceptance, Event, Graph, Numbering, StateId, StateSet, Tuples, state_set};
use itertools::Itertools;
use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A deterministic automaton. A computed one has no unreachable states, and starts in state 0.
#[derive(Clone, Debug)]
pub struct Automaton {
    /// Sorted. It holds the event of every edge.
    pub alphabet: Vec<Event>,
    pub graph: Graph,
    pub initial: Option<StateId>,
    pub marked: StateSet,
    pub acceptance: Acceptance,
    pub names: StateNames,
}

/// Where the names of states come from. They are made only when asked for, and are distinct.
#[derive(Clone, Debug)]
pub enum StateNames {
    Numbered,
    Given(Arc<Numbering<String>>),
    Tuples(Arc<Tuples>),
    /// Each state stands for `origin[state]` of `base`; `copies` if several may stand for the same.
    Derived {
        base: Box<StateNames>,
        origin: Arc<[StateId]>,
        copies: bool,
    },
}

impl StateNames {
    fn get(&self, state: StateId) -> Cow<'_, str> {
        match self {
            Self::Numbered => state.to_string().into(),
            Self::Given(names) => names.get(state as usize).map_or("", String::as_str).into(),
            Self::Tuples(tuples) => {
                let mut names = tuples.parts.iter().enumerate().map(|(at, part)| {
                    let name = part.state_name(tuples.state(state, at));
                    // Quoting keeps ("a,b", "c") apart from ("a", "b,c").
                    if needs_quotes(&name) {
                        format!("{name:?}").into()
                    } else {
                        name
                    }
                });
                format!("({})", names.join(",")).into()
            }
            Self::Derived {
                base,
                origin,
                copies: false,
            } => base.get(origin[state as usize]),
            Self::Derived {
                base,
                origin,
                copies: true,
            } => format!("{}#{state}", base.get(origin[state as usize])).into(),
        }
    }
}

/// Whether a name has a comma outside brackets, or anything else that could hide one.
fn needs_quotes(name: &str) -> bool {
    let mut depth = 0usize;
    for c in name.chars() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' if depth > 0 => depth -= 1,
            ')' | ']' | '"' => return true,
            ',' if depth == 0 => return true,
            _ => {}
        }
    }
    depth > 0
}

impl Automaton {
    /// Starts in state 0 if there is one, is marked everywhere, and accepts every run.
    pub fn plain(alphabet: Vec<Event>, graph: Graph) -> Self {
        Self {
            alphabet,
            initial: (graph.len() > 0).then_some(0),
            marked: state_set(graph.len(), |_| true),
            acceptance: Acceptance::default(),
            names: StateNames::Numbered,
            graph,
        }
    }

    pub fn len(&self) -> usize {
        self.graph.len()
    }

    pub fn has(&self, event: Event) -> bool {
        self.alphabet.binary_search(&event).is_ok()
    }

    pub fn is_marked(&self, state: StateId) -> bool {
        self.marked.contains(state as usize)
    }

    /// Where `event` leads; one that is outside the alphabet leaves the automaton where it is.
    pub fn follow(&self, state: StateId, event: Event) -> Option<StateId> {
        self.graph
            .step(state, event)
            .or_else(|| (!self.has(event)).then_some(state))
    }

    pub fn after(&self, string: &[Event]) -> Option<StateId> {
        string
            .iter()
            .try_fold(self.initial?, |state, &event| self.follow(state, event))
    }

    pub fn state_name(&self, state: StateId) -> Cow<'_, str> {
        self.names.get(state)
    }

    pub fn find_state(&self, name: &str) -> Option<StateId> {
        match &self.names {
            StateNames::Given(names) => names.find(name),
            _ => self
                .graph
                .states()
                .find(|&state| self.state_name(state) == name),
        }
    }

    /// The components of each state, if this is (a part of) a product.
    pub fn tuples(&self) -> Option<&Tuples> {
        match &self.names {
            StateNames::Tuples(tuples) => Some(tuples),
            _ => None,
        }
    }

    pub fn reachable(&self) -> StateSet {
        let mut set = StateSet::with_capacity(self.len());
        if let Some(initial) = self.initial {
            set.extend(
                self.graph
                    .reachable(initial, |_, _| true)
                    .into_iter()
                    .map(|state| state as usize),
            );
        }
        set
    }

    /// An automaton on `graph` whose states take their marking, acceptance and names from `origin[state]`.
    pub fn derive(&self, graph: Graph, origin: Vec<StateId>, copies: bool) -> Self {
        Self {
            alphabet: self.alphabet.clone(),
            initial: (!origin.is_empty()).then_some(0),
            marked: state_set(origin.len(), |state| self.is_marked(origin[state as usize])),
            acceptance: self
                .acceptance
                .pulled_back(origin.len(), |state| origin[state as usize]),
            names: match (&self.names, copies) {
                (StateNames::Tuples(tuples), false) => {
                    StateNames::Tuples(Arc::new(tuples.select(&origin)))
                }
                (StateNames::Given(names), false) => {
                    let mut kept = Numbering::default();
                    origin
                        .iter()
                        .filter_map(|&state| names.get(state as usize))
                        .for_each(|name| _ = kept.number(name.clone()));
                    StateNames::Given(Arc::new(kept))
                }
                (
                    StateNames::Derived {
                        base,
                        origin: older,
                        copies: was,
                    },
                    _,
                ) => {
                    let origin = origin.iter().map(|&state| older[state as usize]).collect();
                    StateNames::Derived {
                        base: base.clone(),
                        origin,
                        copies: copies || *was,
                    }
                }
                (names, _) => StateNames::Derived {
                    base: Box::new(names.clone()),
                    origin: origin.into(),
                    copies,
                },
            },
            graph,
        }
    }

    /// The part that is reachable inside `keep`.
    pub fn restricted(&self, keep: impl Fn(StateId) -> bool) -> Self {
        let (graph, origin) = self
            .initial
            .map(|initial| self.graph.restricted(initial, keep))
            .unwrap_or_default();
        self.derive(graph, origin, false)
    }
}

/// Tells parts apart. Ids are only compared: their order says nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PartId(u64);

/// An automaton as a component of products. Its clones have its id, and always move alike.
#[derive(Clone, Debug)]
pub struct Part {
    id: PartId,
    automaton: Arc<Automaton>,
}

impl Part {
    pub fn new(automaton: Automaton) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self {
            id: PartId(NEXT_ID.fetch_add(1, Ordering::Relaxed)),
            automaton: Arc::new(automaton),
        }
    }

    pub fn id(&self) -> PartId {
        self.id
    }

    /// The automaton of what may follow `string`.
    pub fn resumed(&self, string: &[Event]) -> Self {
        let initial = self.after(string);
        if initial == self.initial {
            self.clone()
        } else {
            Self::new(Automaton {
                initial,
                ..Automaton::clone(self)
            })
        }
    }
}

impl std::ops::Deref for Part {
    type Target = Automaton;

    fn deref(&self) -> &Automaton {
        &self.automaton
    }
}
