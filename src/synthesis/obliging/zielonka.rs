//! Zielonka's algorithm for a game of two players on coloured vertices, and the winner's plan.

use super::condition::{Colours, Condition};
use crate::automata::{Budget, Halt};
use fixedbitset::FixedBitSet;
use foldhash::HashMap;

pub type Vertex = usize;
type Vertices = FixedBitSet;

#[derive(Default)]
pub struct Board {
    successors: Vec<Vec<Vertex>>,
    predecessors: Vec<Vec<Vertex>>,
    /// Whether the supervisor chooses there.
    is_ours: Vec<bool>,
    colours: Vec<Colours>,
}

/// How the supervisor wins from each vertex of `region`.
#[derive(Default)]
pub struct Plan {
    pub region: Vertices,
    /// Whether the stages take turns. Otherwise each has a part of the region, and a run only goes to earlier ones.
    takes_turns: bool,
    stages: Vec<Stage>,
}

struct Stage {
    /// A colour that is not among these ends its turn.
    colours: Colours,
    /// Leads to such a colour, or else into the inner plan.
    approach: Attractor,
    inner: Plan,
}

struct Attractor {
    region: Vertices,
    moves: HashMap<Vertex, Vertex>,
}

/// The stage that is at work in each plan, from the outermost in.
pub type Memory = Vec<usize>;

impl Board {
    pub fn add(&mut self, is_ours: bool, colours: Colours) -> Vertex {
        self.successors.push(Vec::new());
        self.predecessors.push(Vec::new());
        self.is_ours.push(is_ours);
        self.colours.push(colours);
        self.colours.len() - 1
    }

    pub fn connect(&mut self, source: Vertex, target: Vertex) {
        self.successors[source].push(target);
        self.predecessors[target].push(source);
    }

    /// The supervisor loses where it has no move. Each vertex of the plant has one.
    pub fn solve(&self, condition: &Condition, budget: &Budget) -> Result<Plan, Halt> {
        let mut all = Vertices::with_capacity(self.colours.len());
        all.insert_range(..);
        let stuck = self.those(&all, |vertex| self.successors[vertex].is_empty());
        let lost = self.attractor(false, stuck, &all).region;
        self.solve_within(&all ^ &lost, condition, budget)
    }

    fn those(&self, among: &Vertices, test: impl Fn(Vertex) -> bool) -> Vertices {
        let mut those = Vertices::with_capacity(among.len());
        those.extend(among.ones().filter(|&vertex| test(vertex)));
        those
    }

    /// From where in `within` one player can force a visit to `targets`.
    fn attractor(&self, is_ours: bool, targets: Vertices, within: &Vertices) -> Attractor {
        let mut pending: Vec<Vertex> = targets.ones().collect();
        let mut attractor = Attractor {
            region: targets,
            moves: HashMap::default(),
        };
        let mut escapes: HashMap<Vertex, usize> = HashMap::default();
        let mut next = 0;
        while let Some(&vertex) = pending.get(next) {
            next += 1;
            for &source in &self.predecessors[vertex] {
                if !within[source] || attractor.region[source] {
                    continue;
                }
                if self.is_ours[source] == is_ours {
                    attractor.moves.insert(source, vertex);
                } else {
                    let left = escapes.entry(source).or_insert_with(|| {
                        self.successors[source]
                            .iter()
                            .filter(|&&other| within[other])
                            .count()
                    });
                    *left -= 1;
                    if *left > 0 {
                        continue;
                    }
                }
                attractor.region.insert(source);
                pending.push(source);
            }
        }
        attractor
    }

    fn solve_within(
        &self,
        mut open: Vertices,
        condition: &Condition,
        budget: &Budget,
    ) -> Result<Plan, Halt> {
        let seen = open
            .ones()
            .fold(0, |seen, vertex| seen | self.colours[vertex]);
        let takes_turns = condition.holds(seen);
        let mut plan = Plan {
            region: Vertices::with_capacity(open.len()),
            takes_turns,
            stages: Vec::new(),
        };
        let children = condition.largest(seen, !takes_turns);
        'shrunk: while !open.is_clear() {
            for &colours in &children {
                budget.poll()?;
                let others = self.those(&open, |vertex| self.colours[vertex] & !colours != 0);
                let approach = self.attractor(takes_turns, others, &open);
                let rest = &open ^ &approach.region;
                let inner = self.solve_within(rest.clone(), condition, budget)?;
                if takes_turns && inner.region == rest {
                    plan.stages.push(Stage {
                        colours,
                        approach,
                        inner,
                    });
                } else if takes_turns {
                    open ^= self.attractor(false, &rest ^ &inner.region, &open).region;
                    plan.stages.clear();
                    continue 'shrunk;
                } else if !inner.region.is_clear() {
                    let approach = self.attractor(true, inner.region.clone(), &open);
                    open ^= &approach.region;
                    plan.region |= &approach.region;
                    plan.stages.push(Stage {
                        colours,
                        approach,
                        inner,
                    });
                    continue 'shrunk;
                }
            }
            break;
        }
        if takes_turns {
            plan.region = open;
        }
        Ok(plan)
    }

    /// Brings the memory up to date on coming to a vertex of the plan, and gives the move from there if it is ours.
    pub fn visit(&self, mut plan: &Plan, memory: &mut Memory, vertex: Vertex) -> Option<Vertex> {
        let mut depth = 0;
        while !plan.stages.is_empty() {
            let current = memory.get(depth).copied().unwrap_or(0);
            let place = match plan.takes_turns {
                true => {
                    (current
                        + usize::from(self.colours[vertex] & !plan.stages[current].colours != 0))
                        % plan.stages.len()
                }
                false => plan
                    .stages
                    .iter()
                    .position(|stage| stage.approach.region[vertex])?,
            };
            if memory.get(depth) != Some(&place) {
                memory.truncate(depth);
                memory.push(place);
            }
            depth += 1;
            let stage = &plan.stages[place];
            if !stage.inner.region[vertex] {
                memory.truncate(depth);
                return stage.approach.moves.get(&vertex).copied();
            }
            plan = &stage.inner;
        }
        self.successors[vertex]
            .iter()
            .copied()
            .find(|&target| plan.region[target])
    }
}
