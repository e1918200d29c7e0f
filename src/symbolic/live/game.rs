//! The liveness game of `synthesis::game`, on sets.
//!
//! The fixpoints are the same, and so are the ranks where they are asked for. Where they are not, and
//! uncontrollable events come to an end by themselves, a layer takes in all that the plant does
//! between two commands, by one closure. The layers are then as few as the commands on the longest
//! way to a goal.

use itertools::Itertools;

use super::ground::{Accepted, Ground, Milestone, without};
use super::targets::Targets;
use crate::automata::StateId;
use crate::symbolic::forest::{EMPTY, Forest, Node, Step, deeper};
use crate::synthesis::solution::{Layer, Pursuit, Rank, SetId, Solution};

/// What one layer adds to a solution.
#[derive(Debug)]
pub struct Stratum {
    /// The tuples of this layer and of the earlier ones.
    pub won: Node,
    /// Of a waiting layer with ranks: its tuples up to each round.
    rounds: Vec<Node>,
}

pub type Strata = Vec<Stratum>;

pub fn won(strata: &Strata) -> Node {
    strata.last().map_or(EMPTY, |last| last.won)
}

pub fn rank(ground: &Ground, strata: &Strata, tuple: &[StateId]) -> Option<Rank> {
    let layer = strata.partition_point(|stratum| !ground.holds(stratum.won, tuple));
    let round = strata
        .get(layer)?
        .rounds
        .partition_point(|&set| !ground.holds(set, tuple));
    Some(Rank {
        layer: layer as u32,
        round: round as u32,
    })
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stride {
    /// Each layer and round is one step.
    Ranked,
    /// Waiting layers have no rounds.
    Quick,
    /// The plant also settles, so that a layer may hold all that it does between two commands.
    Settling,
}

/// One way to win: stay `within`, and meet each of `goals` again and again.
#[derive(Clone)]
struct Way {
    within: Node,
    goals: Vec<SetId>,
}

pub struct Game {
    pub sets: Vec<Milestone>,
    pub assumptions: Vec<SetId>,
    /// The Büchi sets of the specs, in their order.
    pub goals: Vec<SetId>,
    ways: Vec<Way>,
    stride: Stride,
}

/// A new layer.
struct Found {
    tuples: Node,
    rounds: Vec<Node>,
    kind: Layer<Strata>,
}

impl Game {
    pub fn new(ground: &mut Ground, demanded: &Accepted, stride: Stride) -> Step<Self> {
        let mut game = Self {
            sets: Vec::new(),
            assumptions: Vec::new(),
            goals: Vec::new(),
            ways: Vec::new(),
            stride,
        };
        game.assumptions = ground
            .assumptions
            .clone()
            .into_iter()
            .map(|set| game.add_set(ground, set))
            .try_collect()?;
        game.goals = demanded
            .buchi
            .iter()
            .map(|set| game.add_set(ground, set.clone()))
            .try_collect()?;
        for pair in demanded.pairs() {
            let mut goals = game.goals.clone();
            for visit in pair.visit {
                goals.push(game.add_set(ground, ground.of_states(visit))?);
            }
            if goals.is_empty() {
                goals.push(game.add_set(ground, ground.any_step())?);
            }
            game.ways.push(Way {
                within: pair.within,
                goals,
            });
        }
        Ok(game)
    }

    /// Sets with the same steps have one place, since the strict strategy remembers each goal.
    fn add_set(&mut self, ground: &mut Ground, set: Milestone) -> Step<SetId> {
        for (place, known) in self.sets.iter().enumerate() {
            if *known == set
                || (self.stride == Stride::Ranked
                    && !exceeds(ground, known, &set)?
                    && !exceeds(ground, &set, known)?)
            {
                return Ok(place);
            }
        }
        self.sets.push(set);
        Ok(self.sets.len() - 1)
    }

    /// Solves the game inside `domain`, with `extra` goals added to every way to win.
    pub fn solve(
        &self,
        ground: &mut Ground,
        domain: Node,
        extra: &[SetId],
    ) -> Step<Solution<Strata>> {
        let extended = |way: &Way| Way {
            within: way.within,
            goals: way.goals.iter().chain(extra).copied().unique().collect(),
        };
        let ways = self.ways.iter().map(extended).collect_vec();
        self.solve_within(
            ground,
            &ways.iter().collect_vec(),
            domain,
            Targets::none(ground),
        )
    }

    /// How to meet one goal from each tuple of a winning region.
    pub fn approach(&self, ground: &mut Ground, goal: SetId) -> Step<Solution<Strata>> {
        self.pursue(ground, goal, &[], ground.region, &Targets::none(ground))
    }

    fn solve_within(
        &self,
        ground: &mut Ground,
        ways: &[&Way],
        mut open: Node,
        mut targets: Targets,
    ) -> Step<Solution<Strata>> {
        let mut solution: Solution<Strata> = Solution::default();
        while open != EMPTY {
            let Some(found) = self.next_layer(ground, ways, open, &targets)? else {
                break;
            };
            open = ground.forest().minus(open, found.tuples)?;
            targets = targets.with_steps_into(ground, found.tuples)?;
            let won = ground.forest().union(won(&solution.ranks), found.tuples)?;
            solution.ranks.push(Stratum {
                won,
                rounds: found.rounds,
            });
            solution.layers.push(found.kind);
        }
        Ok(solution)
    }

    /// The cheapest kind of layer is always tried first.
    fn next_layer(
        &self,
        ground: &mut Ground,
        ways: &[&Way],
        open: Node,
        targets: &Targets,
    ) -> Step<Option<Found>> {
        let reaching = targets.sources(ground, &ground.all_events(), open)?;
        if reaching != EMPTY {
            let tuples = self.forced(ground, open, targets)?;
            if tuples != EMPTY {
                return Ok(Some(Found {
                    tuples,
                    rounds: Vec::new(),
                    kind: Layer::Forced,
                }));
            }
            for &assumption in &self.assumptions {
                let rounds = self.wait(ground, &self.sets[assumption], open, reaching, targets)?;
                if let Some(&tuples) = rounds.last() {
                    return Ok(Some(Found {
                        tuples,
                        rounds,
                        kind: Layer::Waiting { assumption },
                    }));
                }
            }
        }
        for (way, mut tuples) in widest(ground.forest(), ways, open)? {
            let pursuits = self.win_by(ground, way, ways, &mut tuples, targets)?;
            if tuples != EMPTY {
                return Ok(Some(Found {
                    tuples,
                    rounds: Vec::new(),
                    kind: Layer::Pair { pursuits },
                }));
            }
        }
        Ok(None)
    }

    fn forced(&self, ground: &mut Ground, open: Node, targets: &Targets) -> Step<Node> {
        let ready = targets.sources(ground, &ground.sure(), open)?;
        if self.stride != Stride::Settling {
            let leaking = targets.leaking(ground, ready)?;
            return ground.forest().minus(ready, leaking);
        }
        let working = ground.before(&(&ground.sure() & &ground.forced), ground.region, open)?;
        let hopeful = ground.forest().union(ready, working)?;
        let mut bad = ground.forest().minus(open, hopeful)?;
        let mut kept = open;
        loop {
            kept = targets.drained(ground, kept, bad)?;
            bad = targets
                .with_steps_into(ground, kept)?
                .leaking(ground, kept)?;
            if bad == EMPTY {
                return Ok(kept);
            }
        }
    }

    /// `wait` of the formula, up to each round. `reaching` are the open tuples that have a target.
    fn wait(
        &self,
        ground: &mut Ground,
        assumed: &Milestone,
        mut kept: Node,
        reaching: Node,
        targets: &Targets,
    ) -> Step<Vec<Node>> {
        let quiet = without(&ground.all_events(), &assumed.events);
        loop {
            let nearest = ground.forest().meet(reaching, kept)?;
            let free = ground.forest().minus(kept, assumed.states)?;
            let inside = ground.forest().union(free, nearest)?;
            let found = ground.back(&quiet, nearest, inside)?;
            if found == EMPTY {
                return Ok(Vec::new());
            }
            let harmless = targets.split(ground, assumed, EMPTY, found)?;
            let mut bad = harmless.leaking(ground, found)?;
            if ground.has_rests() {
                let going_on = harmless.sources(ground, &ground.sure(), found)?;
                let stuck = ground.forest().minus(found, going_on)?;
                bad = ground.forest().union(bad, stuck)?;
            }
            if bad != EMPTY {
                kept = targets.drained(ground, found, bad)?;
                continue;
            }
            let mut rounds = vec![if self.stride == Stride::Ranked {
                nearest
            } else {
                found
            }];
            while let Some(&last) = rounds.last().filter(|&&last| last != found) {
                let more = ground.before(&quiet, last, free)?;
                rounds.push(ground.forest().union(last, more)?);
            }
            return Ok(rounds);
        }
    }

    /// Shrinks `region` to `Z` of the formula, and says how to pursue each goal in it.
    fn win_by(
        &self,
        ground: &mut Ground,
        way: &Way,
        ways: &[&Way],
        region: &mut Node,
        targets: &Targets,
    ) -> Step<Vec<Pursuit<Strata>>> {
        let mut pursuits = Vec::new();
        for &goal in way.goals.iter().cycle() {
            if pursuits.len() == way.goals.len() || *region == EMPTY {
                break;
            }
            let solution = self.pursue(ground, goal, ways, *region, targets)?;
            if won(&solution.ranks) == *region {
                pursuits.push(Pursuit { goal, solution });
            } else {
                // The pursuits count only if they were all made for the final region.
                *region = won(&solution.ranks);
                pursuits.clear();
            }
        }
        pursuits.sort_by_key(|pursuit| way.goals.iter().position(|&goal| goal == pursuit.goal));
        Ok(pursuits)
    }

    fn pursue(
        &self,
        ground: &mut Ground,
        goal: SetId,
        ways: &[&Way],
        region: Node,
        targets: &Targets,
    ) -> Step<Solution<Strata>> {
        let targets = targets.split(ground, &self.sets[goal], region, EMPTY)?;
        let mut others = ways.to_vec();
        others.retain(|way| !way.goals.contains(&goal));
        deeper(|| self.solve_within(ground, &others, region, targets))
    }
}

/// Whether some step of the region meets `one` and not `other`.
fn exceeds(ground: &mut Ground, one: &Milestone, other: &Milestone) -> Step<bool> {
    let region = ground.region;
    let elsewhere = ground.forest().minus(region, other.states)?;
    if ground.before(&without(&one.events, &other.events), region, elsewhere)? != EMPTY {
        return Ok(true);
    }
    let sources = ground.forest().meet(elsewhere, one.states)?;
    Ok(ground.before(
        &without(&ground.all_events(), &other.events),
        region,
        sources,
    )? != EMPTY)
}

/// The ways worth trying, with their domains. One whose domain lies inside another's is tried within that one.
fn widest<'w>(forest: &mut Forest, ways: &[&'w Way], open: Node) -> Step<Vec<(&'w Way, Node)>> {
    let mut kept: Vec<(&Way, Node)> = Vec::new();
    for &way in ways {
        let domain = forest.meet(way.within, open)?;
        if domain != EMPTY && kept.iter().all(|&(_, other)| forest.exceeds(domain, other)) {
            kept.retain(|&(_, other)| forest.exceeds(other, domain));
            kept.push((way, domain));
        }
    }
    Ok(kept)
}
