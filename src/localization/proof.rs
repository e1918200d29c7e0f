//! The proof that plant and controllers equal the supervisor. It reads only the finished controllers.
//!
//! By induction on strings, it is enough that in every state of the closed loop
//! 1. the plant is in one known state, and can do all that the loop does;
//! 2. each controller, in any state that it can be in then, allows all that the loop does;
//! 3. each other event that the plant can do is blocked by some controller in all the states that it can be in.
//!
//! Marking is treated like one more event. The controllers are never multiplied with each other:
//! the cost is that of the product of the closed loop with each controller by itself.

use super::Subject;
use crate::automata::{
    Automaton, Budget, Event, Halt, NONE, StateId, StateSet, Stepper, state_set,
};
use fixedbitset::FixedBitSet;
use foldhash::HashSet;
use rayon::prelude::*;
use std::collections::VecDeque;

/// The budget is asked once in this many states.
const POLL_EVERY: usize = 1 << 16;
/// Up to this many states of a controller, pairs with it are kept as bits.
const DENSE_UP_TO: usize = 512;

/// After a string that leads to `state` of the closed loop, the two sides may differ on `event`, or else on marking.
#[derive(Debug, PartialEq, Eq)]
pub struct Flaw {
    pub state: StateId,
    pub event: Option<Event>,
}

impl Flaw {
    fn on_event(state: StateId, event: Event) -> Self {
        Self {
            state,
            event: Some(event),
        }
    }

    fn on_marking(state: StateId) -> Self {
        Self { state, event: None }
    }
}

/// Where one controller is sure to block each event that it ever blocks, and to be unmarked.
struct Certainties {
    blocks: Vec<(Event, StateSet)>,
    unmarks: StateSet,
}

/// `None` if the controllers are right.
pub fn flaw(
    subject: &Subject,
    controllers: &[&Automaton],
    budget: &Budget,
) -> Result<Option<Flaw>, Halt> {
    let stepper = Stepper::new(subject.plant, &[]);
    let mut blocked = vec![StateSet::new(); stepper.alphabet.len()];
    let mut unmarked = StateSet::new();
    let jobs = controllers.par_iter().with_max_len(1);
    let walks: Vec<_> = jobs
        .map(|controller| walk(subject, controller, budget))
        .collect();
    for (controller, certainties) in controllers.iter().zip(walks) {
        let certainties = match certainties? {
            Ok(certainties) => certainties,
            Err(flaw) => return Ok(Some(flaw)),
        };
        let is_foreign = |&&event: &&Event| stepper.position(event).is_none();
        if let Some(&event) = controller.alphabet.iter().find(is_foreign) {
            return Ok(Some(Flaw::on_event(0, event)));
        }
        for (event, states) in &certainties.blocks {
            if event.is_controllable()
                && let Some(position) = stepper.position(*event)
            {
                blocked[position].union_with(states);
            }
        }
        unmarked.union_with(&certainties.unmarks);
    }
    compare_with_plant(subject, &stepper, &blocked, &unmarked, budget)
}

/// Checks points 1 and 3, given where each event is sure to be `blocked`, and the loop `unmarked`.
fn compare_with_plant(
    subject: &Subject,
    stepper: &Stepper,
    blocked: &[StateSet],
    unmarked: &StateSet,
    budget: &Budget,
) -> Result<Option<Flaw>, Halt> {
    let closed_loop = subject.closed_loop;
    let graph = &closed_loop.graph;
    let width = stepper.layout.width;
    let plant = stepper.track(graph);
    let tuple = |state: StateId| &plant[state as usize * width..][..width];
    let mut refusals = stepper.scratch();
    let mut next = vec![0; width];
    for state in graph.states() {
        stepper.refusals(tuple(state), &mut refusals);
        let mut edges = graph.edges(state).iter().peekable();
        let mut wrong = None;
        let check = |position: usize| {
            let event = stepper.alphabet[position];
            let is_right = match edges.next_if(|edge| edge.event == event) {
                Some(edge) => {
                    for (word, old) in next.iter_mut().zip(tuple(state)) {
                        *word = *old;
                    }
                    stepper.advance(&mut next, position);
                    next.iter().eq(tuple(edge.target))
                }
                None => blocked[position].contains(state as usize),
            };
            if !is_right {
                wrong.get_or_insert(event);
            }
        };
        refusals.each(|_, plant, _| !plant, check);
        let impossible = edges.next().map(|edge| edge.event);
        if let Some(event) = wrong.or(impossible) {
            return Ok(Some(Flaw::on_event(state, event)));
        }
        let is_marked = || stepper.is_marked(tuple(state)) && !unmarked.contains(state as usize);
        if subject.with_marking && closed_loop.is_marked(state) != is_marked() {
            return Ok(Some(Flaw::on_marking(state)));
        }
        if (state as usize).is_multiple_of(POLL_EVERY) {
            budget.poll()?;
        }
    }
    Ok(None)
}

/// A controller's moves, with a row for each of its states. Column 0 is for the events that it
/// does not hear.
struct Table {
    /// By the index of an event.
    columns: Vec<usize>,
    stride: usize,
    targets: Vec<StateId>,
}

impl Table {
    /// It can be asked about the controller's events and about `others`.
    fn new(controller: &Automaton, others: &[Event]) -> Self {
        let events = others.iter().chain(&controller.alphabet);
        let end = events.map(|event| event.index() + 1).max().unwrap_or(0);
        let mut columns = vec![0; end];
        for (column, event) in (1..).zip(&controller.alphabet) {
            columns[event.index()] = column;
        }
        let stride = controller.alphabet.len() + 1;
        let mut targets = vec![NONE; controller.len() * stride];
        for (cell, row) in (0..).zip(targets.chunks_exact_mut(stride)) {
            row[0] = cell;
            for edge in controller.graph.edges(cell) {
                row[columns[edge.event.index()]] = edge.target;
            }
        }
        Self {
            columns,
            stride,
            targets,
        }
    }

    #[inline]
    fn follow(&self, cell: StateId, event: Event) -> Option<StateId> {
        let target = self.targets[cell as usize * self.stride + self.columns[event.index()]];
        (target != NONE).then_some(target)
    }
}

/// Follows every string of the closed loop in one controller, which checks point 2.
fn walk(
    subject: &Subject,
    controller: &Automaton,
    budget: &Budget,
) -> Result<Result<Certainties, Flaw>, Halt> {
    let closed_loop = subject.closed_loop;
    let Some(initial) = controller.initial else {
        return Ok(Err(Flaw::on_marking(0)));
    };
    let table = Table::new(controller, &closed_loop.alphabet);
    let everywhere = state_set(closed_loop.len(), |_| true);
    let mut blocks = Vec::new();
    for &event in &controller.alphabet {
        let mut cells = controller.graph.states();
        if cells.any(|cell| table.follow(cell, event).is_none()) {
            blocks.push((event, everywhere.clone()));
        }
    }
    if blocks.is_empty() && controller.marked.is_full() {
        let unmarks = StateSet::new();
        return Ok(Ok(Certainties { blocks, unmarks }));
    }
    let mut unmarks = everywhere;
    let mut seen = Pairs::new(closed_loop.len(), controller.len());
    seen.insert(0, initial);
    let mut queue = VecDeque::from([(0, initial)]);
    let mut count = 0usize;
    while let Some((state, cell)) = queue.pop_front() {
        for (event, sure) in &mut blocks {
            if table.follow(cell, *event).is_some() {
                sure.remove(state as usize);
            }
        }
        if controller.is_marked(cell) {
            unmarks.remove(state as usize);
        } else if !subject.with_marking || closed_loop.is_marked(state) {
            return Ok(Err(Flaw::on_marking(state)));
        }
        for edge in closed_loop.graph.edges(state) {
            let Some(next) = table.follow(cell, edge.event) else {
                return Ok(Err(Flaw::on_event(state, edge.event)));
            };
            if seen.insert(edge.target, next) {
                queue.push_back((edge.target, next));
            }
        }
        count += 1;
        if count.is_multiple_of(POLL_EVERY) {
            budget.admit_bytes(queue.len() * size_of::<(StateId, StateId)>() + seen.bytes())?;
        }
    }
    Ok(Ok(Certainties { blocks, unmarks }))
}

/// A set of pairs of a state of the loop and one of a controller.
enum Pairs {
    Dense { bits: FixedBitSet, cells: usize },
    Sparse(HashSet<(StateId, StateId)>),
}

impl Pairs {
    fn new(states: usize, cells: usize) -> Self {
        match cells <= DENSE_UP_TO {
            true => Self::Dense {
                bits: FixedBitSet::with_capacity(states * cells),
                cells,
            },
            false => Self::Sparse(HashSet::default()),
        }
    }

    #[inline]
    fn insert(&mut self, state: StateId, cell: StateId) -> bool {
        match self {
            Self::Dense { bits, cells } => !bits.put(state as usize * *cells + cell as usize),
            Self::Sparse(pairs) => pairs.insert((state, cell)),
        }
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Dense { bits, .. } => bits.len() / 8,
            Self::Sparse(pairs) => 9 * pairs.capacity(),
        }
    }
}
