//! The board for a plant's graph, and the closed loop of the winning plan.

use super::condition::{Colours, Condition};
use super::zielonka::{Board, Memory, Plan, Vertex};
use crate::automata::{
    Acceptance, Automaton, Budget, Edge, Event, Graph, Halt, Numbering, StateId, StateSet, StepSet,
    state_set,
};
use foldhash::HashMap;
use itertools::Itertools;

const STRAYS: Colours = 1;

/// The first vertices are the states. From each the supervisor picks an offer, and the plant one of its steps.
pub struct Game<'a> {
    graph: &'a Graph,
    board: Board,
    offers: HashMap<Vertex, Offer>,
    condition: Condition,
}

struct Offer {
    /// Sorted, each with its vertex.
    steps: Vec<(Edge, Vertex)>,
    /// The vertex of the rest, if that is what the supervisor hopes for.
    rest: Option<Vertex>,
}

pub struct ClosedLoop {
    pub graph: Graph,
    /// For each state, that of the game.
    pub states: Vec<StateId>,
    /// The states that the prefixes of the minimum lead to.
    pub inside: StateSet,
}

/// The sets of steps that have colours, from the second on.
#[derive(Default)]
struct Palette(Vec<StepSet>);

impl Palette {
    fn sees(&mut self, set: StepSet) -> Result<Condition, Halt> {
        let place = self
            .0
            .iter()
            .position(|known| *known == set)
            .unwrap_or_else(|| {
                self.0.push(set);
                self.0.len() - 1
            });
        let colour = STRAYS.checked_shl(place as u32 + 1);
        colour.map(Condition::Sees).ok_or(Halt::RabinPairs {
            limit: Colours::BITS as usize / 2,
        })
    }

    fn condition(&mut self, acceptance: &Acceptance) -> Result<Condition, Halt> {
        let mut all: Vec<Condition> = acceptance
            .buchi
            .iter()
            .map(|set| self.sees(set.clone()))
            .try_collect()?;
        let mut pairs = Vec::new();
        for pair in &acceptance.rabin {
            let mut parts: Vec<Condition> = pair
                .visit
                .iter()
                .map(|set| self.sees(StepSet::of_states(set.clone())))
                .try_collect()?;
            parts.push(self.sees(pair.outside())?.negated());
            pairs.push(Condition::All(parts));
        }
        all.extend((!pairs.is_empty()).then(|| Condition::any(pairs)));
        Ok(Condition::All(all))
    }

    fn colours(&self, source: StateId, event: Event) -> Colours {
        self.0
            .iter()
            .positions(|set| set.holds(source, event))
            .map(|place| STRAYS << (place + 1))
            .sum()
    }
}

impl<'a> Game<'a> {
    /// `graph` has a rest wherever a supervisor could bring one about.
    pub fn new(
        graph: &'a Graph,
        assumed: &Acceptance,
        demanded: &Acceptance,
    ) -> Result<Self, Halt> {
        let mut palette = Palette::default();
        let fair = palette.condition(assumed)?;
        let kept = Condition::any([fair.clone().negated(), palette.condition(demanded)?]);
        let condition = Condition::All(vec![
            kept.clone(),
            Condition::any([Condition::Sees(STRAYS), fair]),
        ]);
        let mut game = Self {
            graph,
            board: Board::default(),
            offers: HashMap::default(),
            condition,
        };
        graph.states().for_each(|_| _ = game.board.add(true, 0));

        for state in graph.states() {
            let edges = graph.edges(state).iter().copied();
            let (commands, forced): (Vec<Edge>, Vec<Edge>) =
                edges.partition(|edge| edge.event.is_controllable());
            let can_rest = graph.step(state, Event::REST).is_some();
            if !can_rest {
                game.add_offers(state, &forced, &forced, |event| {
                    palette.colours(state, event)
                });
            }
            for command in commands {
                // A supervisor cannot hear a rest. So where there may be one, each step counts as coming after one.
                let resting = if command.event == Event::REST {
                    palette.colours(state, Event::REST)
                } else {
                    0
                };
                if command.event == Event::REST && !kept.holds(resting) {
                    continue;
                }
                let enabled = forced
                    .iter()
                    .copied()
                    .chain([command])
                    .sorted()
                    .collect_vec();
                let hopes = if can_rest { &enabled[..] } else { &[command] };
                game.add_offers(state, &enabled, hopes, |event| {
                    palette.colours(state, event) | resting
                });
            }
        }
        Ok(game)
    }

    /// One offer of the `enabled` steps for each that the supervisor may hope for.
    fn add_offers(
        &mut self,
        state: StateId,
        enabled: &[Edge],
        hopes: &[Edge],
        colours: impl Fn(Event) -> Colours,
    ) {
        for hope in hopes {
            let vertex = self.board.add(false, 0);
            self.board.connect(state as Vertex, vertex);
            let mut offer = Offer {
                steps: Vec::new(),
                rest: None,
            };
            for &edge in enabled
                .iter()
                .filter(|&edge| edge.event != Event::REST || edge == hope)
            {
                let step = self.board.add(
                    false,
                    colours(edge.event) | if edge == *hope { 0 } else { STRAYS },
                );
                self.board.connect(vertex, step);
                self.board.connect(step, edge.target as Vertex);
                match edge.event {
                    Event::REST => offer.rest = Some(step),
                    _ => offer.steps.push((edge, step)),
                }
            }
            self.offers.insert(vertex, offer);
        }
    }

    pub fn winning(&self, budget: &Budget) -> Result<StateSet, Halt> {
        let plan = self.board.solve(&self.condition, budget)?;
        Ok(state_set(self.graph.len(), |state| {
            plan.region[state as usize]
        }))
    }

    /// Assumes that state 0 is winning. While the string is one of `floor`, all that does not lose is allowed.
    pub fn closed_loop(
        &self,
        floor: Option<&Automaton>,
        budget: &Budget,
    ) -> Result<ClosedLoop, Halt> {
        let plan = self.board.solve(&self.condition, budget)?;
        let mut nodes =
            Numbering::starting_with((0, Memory::new(), floor.and_then(|floor| floor.initial)));
        let mut graph = Graph::default();
        while let Some((state, mut memory, inside)) = nodes.get(graph.len()).cloned() {
            if let Some((floor, at)) = floor.zip(inside) {
                for edge in
                    self.graph.edges(state).iter().filter(|edge| {
                        edge.event != Event::REST && plan.region[edge.target as usize]
                    })
                {
                    graph.push(
                        edge.event,
                        nodes.number((
                            edge.target,
                            Memory::new(),
                            floor.graph.step(at, edge.event),
                        )),
                    );
                }
            } else {
                for &(edge, step) in self
                    .offer(&plan, &mut memory, state)
                    .into_iter()
                    .flat_map(|offer| &offer.steps)
                {
                    let mut next = memory.clone();
                    self.board.visit(&plan, &mut next, step);
                    graph.push(edge.event, nodes.number((edge.target, next, None)));
                }
            }
            graph.end_state();
            budget.admit(nodes.len(), 2 * size_of::<Memory>(), graph.edge_count())?;
        }
        let nodes = nodes.into_vec();
        Ok(ClosedLoop {
            graph,
            states: nodes.iter().map(|node| node.0).collect(),
            inside: state_set(nodes.len(), |node| nodes[node as usize].2.is_some()),
        })
    }

    /// What the plan offers in a state. What its memory would do over rests it does at once.
    fn offer(&self, plan: &Plan, memory: &mut Memory, state: StateId) -> Option<&Offer> {
        let mut seen = Vec::new();
        loop {
            let offer = self
                .offers
                .get(&self.board.visit(plan, memory, state as Vertex)?)?;
            let Some(rest) = offer.rest.filter(|_| !seen.contains(memory)) else {
                return Some(offer);
            };
            seen.push(memory.clone());
            self.board.visit(plan, memory, rest);
        }
    }
}
