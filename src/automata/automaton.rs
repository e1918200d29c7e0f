//! An automaton, and the names of its states. A product's states are named by its components,
//! which are automata again: that is why these types share a file.

use super::{Acceptance, Event, Graph, Layout, Numbering, StateId, StateSet, state_set};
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
            Self::Tuples(tuples) => tuples.name(state).into(),
            Self::Derived {
                base,
                origin,
                copies,
            } => {
                let name = base.get(origin[state as usize]);
                if *copies {
                    format!("{name}#{state}").into()
                } else {
                    name
                }
            }
        }
    }

    pub(super) fn mark_as_merged(&mut self) {
        match self {
            Self::Tuples(tuples) => Arc::make_mut(tuples).kind = TupleKind::Merged,
            Self::Derived { base, .. } => base.mark_as_merged(),
            Self::Numbered | Self::Given(_) => {}
        }
    }

    /// For each of `len` states, the state of the component `id` inside it.
    fn states_of(&self, id: PartId, len: usize) -> Option<Vec<StateId>> {
        match self {
            Self::Tuples(tuples) if tuples.kind != TupleKind::Merged => {
                let column =
                    |at: usize| (0..len as StateId).map(move |state| tuples.state(state, at));
                if let Some(at) = tuples.parts.iter().position(|part| part.id() == id) {
                    return Some(column(at).collect());
                }
                tuples.parts.iter().enumerate().find_map(|(at, part)| {
                    let inner = part.states_of(id)?;
                    Some(column(at).map(|state| inner[state as usize]).collect())
                })
            }
            Self::Derived { base, origin, .. } => {
                let end = origin.iter().max().map_or(0, |&last| last as usize + 1);
                let inner = base.states_of(id, end)?;
                Some(origin.iter().map(|&state| inner[state as usize]).collect())
            }
            _ => None,
        }
    }

    /// The names of states that each stand for `origin[state]`.
    fn derive(&self, origin: Vec<StateId>, copies: bool) -> Self {
        match self {
            Self::Tuples(tuples) if !copies => Self::Tuples(Arc::new(tuples.select(&origin))),
            Self::Given(names) if !copies => {
                let mut kept = Numbering::default();
                for name in origin.iter().filter_map(|&state| names.get(state as usize)) {
                    kept.number(name.clone());
                }
                Self::Given(Arc::new(kept))
            }
            Self::Derived {
                base,
                origin: older,
                copies: had_copies,
            } => Self::Derived {
                base: base.clone(),
                origin: origin.iter().map(|&state| older[state as usize]).collect(),
                copies: copies || *had_copies,
            },
            _ => Self::Derived {
                base: Box::new(self.clone()),
                origin: origin.into(),
                copies,
            },
        }
    }
}

/// How much a state's tuple says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TupleKind {
    /// Each component moves by its own edges.
    Independent,
    /// How a component moves may depend on the others, since they have guards and variables.
    Coupled,
    /// The state stands for several tuples, and has the name of one.
    Merged,
}

/// The tuple of each state of a product: state `s` is `words[s * width..][..width]`.
#[derive(Clone, Debug)]
pub struct Tuples {
    pub parts: Vec<Part>,
    pub layout: Layout,
    pub words: Vec<u64>,
    pub kind: TupleKind,
}

impl Tuples {
    #[inline]
    pub fn get(&self, state: StateId) -> &[u64] {
        &self.words[state as usize * self.layout.width..][..self.layout.width]
    }

    #[inline]
    pub fn state(&self, state: StateId, part: usize) -> StateId {
        self.layout.fields[part].get(self.get(state))
    }

    pub fn select(&self, states: &[StateId]) -> Self {
        let mut words = Vec::with_capacity(states.len() * self.layout.width);
        for &state in states {
            words.extend_from_slice(self.get(state));
        }
        Self {
            parts: self.parts.clone(),
            layout: self.layout.clone(),
            words,
            kind: self.kind,
        }
    }

    fn name(&self, state: StateId) -> String {
        let mut names = self.parts.iter().enumerate().map(|(at, part)| {
            let name = part.state_name(self.state(state, at));
            // Quoting keeps ("a,b", "c") apart from ("a", "b,c").
            if needs_quotes(&name) {
                format!("{name:?}").into()
            } else {
                name
            }
        });
        format!("({})", names.join(","))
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

    /// For each state, the state of the component `id`, if this is a product with it at any depth.
    pub fn states_of(&self, id: PartId) -> Option<Vec<StateId>> {
        self.names.states_of(id, self.len())
    }

    pub fn reachable(&self) -> StateSet {
        let mut set = StateSet::with_capacity(self.len());
        if let Some(initial) = self.initial {
            let states = self.graph.reachable(initial, |_, _| true);
            set.extend(states.into_iter().map(|state| state as usize));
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
            names: self.names.derive(origin, copies),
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

    /// A changed copy with the same id, so that conditions still find it. It keeps its states and
    /// edges, and starts where all other copies in the same product do.
    pub fn altered(&self, alter: impl FnOnce(&mut Automaton)) -> Self {
        let mut automaton = Automaton::clone(self);
        alter(&mut automaton);
        Self {
            id: self.id,
            automaton: Arc::new(automaton),
        }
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

/// The events of all `parts`, sorted.
pub fn joint_alphabet<'a>(parts: impl IntoIterator<Item = &'a Part>) -> Vec<Event> {
    let events = parts.into_iter().flat_map(|part| &part.alphabet);
    events.copied().sorted_unstable().dedup().collect()
}
