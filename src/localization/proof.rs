//! The proof that plant and controllers equal the supervisor. It reads only the finished controllers.
//!
//! By induction on strings, it is enough that in every state of the closed loop
//! 1. the plant is in one known state, and can do all that the loop does;
//! 2. each controller, in any state that it can be in then, allows all that the loop does;
//! 3. each other event that the plant can do is blocked by some controller in all the states that it can be in.
//!
//! Marking is treated like one more event. The controllers are never multiplied with each other.

use super::Subject;
use crate::automata::{Automaton, Budget, Event, Halt, NONE, StateId, StateSet, Stepper};
use foldhash::HashSet;
use rayon::prelude::*;
use std::collections::VecDeque;

/// After a string that leads to `state` of the closed loop, the two sides may differ on `event`, or else on marking.
#[derive(Debug, PartialEq, Eq)]
pub struct Flaw {
    pub state: StateId,
    pub event: Option<Event>,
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
    let (closed_loop, stepper) = (subject.closed_loop, Stepper::new(subject.plant, &[]));
    let mut blocked = vec![StateSet::new(); stepper.alphabet.len()];
    let mut unmarked = StateSet::new();
    let walks: Vec<_> = controllers
        .par_iter()
        .with_max_len(1)
        .map(|controller| walk(subject, controller, budget))
        .collect();
    for (controller, certainties) in controllers.iter().zip(walks) {
        let certainties = match certainties? {
            Ok(certainties) => certainties,
            Err(flaw) => return Ok(Some(flaw)),
        };
        if let Some(&event) = controller
            .alphabet
            .iter()
            .find(|&&event| stepper.position(event).is_none())
        {
            return Ok(Some(Flaw {
                state: 0,
                event: Some(event),
            }));
        }
        for (event, states) in certainties
            .blocks
            .iter()
            .filter(|(event, _)| event.is_controllable())
        {
            stepper
                .position(*event)
                .inspect(|&position| blocked[position].union_with(states));
        }
        unmarked.union_with(&certainties.unmarks);
    }
    let (graph, width) = (&closed_loop.graph, stepper.layout.width);
    let plant = stepper.track(graph);
    let tuple = |state: StateId| &plant[state as usize * width..][..width];
    let (mut refusals, mut next) = (stepper.scratch(), vec![0; width]);
    for state in graph.states() {
        stepper.refusals(tuple(state), &mut refusals);
        let (mut edges, mut wrong) = (graph.edges(state).iter().peekable(), None);
        let check = |position: usize| {
            let event = stepper.alphabet[position];
            let is_right = match edges.next_if(|edge| edge.event == event) {
                Some(edge) => {
                    next.iter_mut()
                        .zip(tuple(state))
                        .for_each(|(word, old)| *word = *old);
                    stepper.advance(&mut next, position);
                    next.iter().eq(tuple(edge.target))
                }
                None => blocked[position].contains(state as usize),
            };
            wrong = wrong.or((!is_right).then_some(event));
        };
        refusals.each(|_, plant, _| !plant, check);
        if let Some(event) = wrong.or(edges.next().map(|edge| edge.event)) {
            return Ok(Some(Flaw {
                state,
                event: Some(event),
            }));
        }
        let is_marked = || stepper.is_marked(tuple(state)) && !unmarked.contains(state as usize);
        if subject.with_marking && closed_loop.is_marked(state) != is_marked() {
            return Ok(Some(Flaw { state, event: None }));
        }
        if state % (1 << 16) == 0 {
            budget.poll()?;
        }
    }
    Ok(None)
}

/// Follows every string of the closed loop in one controller.
fn walk(
    subject: &Subject,
    controller: &Automaton,
    budget: &Budget,
) -> Result<Result<Certainties, Flaw>, Halt> {
    let (closed_loop, cells) = (subject.closed_loop, controller.len());
    let Some(initial) = controller.initial else {
        return Ok(Err(Flaw {
            state: 0,
            event: None,
        }));
    };
    // Column 0 is for the events that the controller does not hear.
    let stride = controller.alphabet.len() + 1;
    let mut columns = vec![
        0;
        closed_loop
            .alphabet
            .iter()
            .chain(&controller.alphabet)
            .map(|event| event.index() + 1)
            .max()
            .unwrap_or(0)
    ];
    controller
        .alphabet
        .iter()
        .zip(1..)
        .for_each(|(event, column)| columns[event.index()] = column);
    let mut table = vec![NONE; cells * stride];
    controller
        .graph
        .states()
        .for_each(|cell| table[cell as usize * stride] = cell);
    controller.graph.transitions().for_each(|(cell, edge)| {
        table[cell as usize * stride + columns[edge.event.index()]] = edge.target
    });

    let everywhere = crate::automata::state_set(closed_loop.len(), |_| true);
    let is_partial = |event: &&Event| {
        table
            .chunks_exact(stride)
            .any(|row| row[columns[event.index()]] == NONE)
    };
    let mut blocks: Vec<(Event, StateSet)> = controller
        .alphabet
        .iter()
        .filter(is_partial)
        .map(|&event| (event, everywhere.clone()))
        .collect();
    if blocks.is_empty() && controller.marked.is_full() {
        return Ok(Ok(Certainties {
            blocks,
            unmarks: StateSet::new(),
        }));
    }
    let mut unmarks = everywhere;
    let mut seen = Pairs::new(closed_loop.len(), cells);
    seen.insert(0, initial);
    let (mut queue, mut count) = (VecDeque::from([(0, initial)]), 0usize);
    while let Some((state, cell)) = queue.pop_front() {
        let row = &table[cell as usize * stride..][..stride];
        blocks
            .iter_mut()
            .filter(|(event, _)| row[columns[event.index()]] != NONE)
            .for_each(|(_, sure)| sure.remove(state as usize));
        if controller.is_marked(cell) {
            unmarks.remove(state as usize);
        } else if !subject.with_marking || closed_loop.is_marked(state) {
            return Ok(Err(Flaw { state, event: None }));
        }
        for edge in closed_loop.graph.edges(state) {
            let next = row[columns[edge.event.index()]];
            if next == NONE {
                return Ok(Err(Flaw {
                    state,
                    event: Some(edge.event),
                }));
            }
            if seen.insert(edge.target, next) {
                queue.push_back((edge.target, next));
            }
        }
        count += 1;
        if count % (1 << 16) == 0 {
            budget.admit_bytes(8 * queue.len() + seen.bytes())?;
        }
    }
    Ok(Ok(Certainties { blocks, unmarks }))
}

/// A set of pairs of a state of the loop and one of a controller.
enum Pairs {
    Dense {
        bits: fixedbitset::FixedBitSet,
        cells: usize,
    },
    Sparse(HashSet<(StateId, StateId)>),
}

impl Pairs {
    fn new(states: usize, cells: usize) -> Self {
        match cells <= 512 {
            true => Self::Dense {
                bits: fixedbitset::FixedBitSet::with_capacity(states * cells),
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
