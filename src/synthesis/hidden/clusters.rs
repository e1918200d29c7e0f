//! Which members a supervisor is unsure of, in groups whose doubts have nothing to do with each other.
//!
//! A member is *uncertain* if it moves on a hidden event, or if its edges read an uncertain member.
//! What is believed of all of them is the product of what is believed of each group. So a model
//! pays only for the parts that lack a sensor.

use crate::automata::{Event, PartId};
use crate::extended::{Extended, GuardedEdge, Member, Need, Slot, Term};
use itertools::Itertools;

/// All that decides how some uncertain members move.
#[derive(Default)]
pub struct Cluster {
    pub plant: Vec<Member>,
    pub specs: Vec<Member>,
    pub uncertain: Vec<Member>,
}

/// An uncertain member, or one rule of another member that depends on something hidden.
struct Piece {
    member: Member,
    is_plant: bool,
    is_uncertain: bool,
    /// Pieces that share one of these belong together.
    ties: Vec<Tie>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Tie {
    Event(Event),
    Member(PartId),
}

struct Model<'a> {
    /// Each once, with whether it is a plant.
    members: Vec<(&'a Member, bool)>,
    hidden: &'a [Event],
    uncertain: Vec<&'a Member>,
}

/// `hidden` is sorted.
pub fn clusters(plant: &[Member], specs: &[Member], hidden: &[Event]) -> Vec<Cluster> {
    let plant = plant.iter().map(|member| (member, true));
    let specs = specs.iter().map(|member| (member, false));
    let mut model = Model {
        members: plant
            .chain(specs)
            .unique_by(|(member, _)| member.id())
            .collect(),
        hidden,
        uncertain: Vec::new(),
    };
    model.find_uncertain();

    let mut pieces = model.pieces();
    let mut clusters = Vec::new();
    while !pieces.is_empty() {
        let mut group = vec![pieces.remove(0)];
        let mut next = 0;
        while let Some(ties) = group.get(next).map(|piece| piece.ties.clone()) {
            group.extend(
                pieces.extract_if(.., |piece| piece.ties.iter().any(|tie| ties.contains(tie))),
            );
            next += 1;
        }
        clusters.push(model.cluster(group));
    }
    clusters
}

impl Model<'_> {
    fn is_hidden(&self, event: Event) -> bool {
        self.hidden.binary_search(&event).is_ok()
    }

    fn is_uncertain(&self, member: &Member) -> bool {
        self.uncertain.iter().any(|one| one.id() == member.id())
    }

    fn find_uncertain(&mut self) {
        loop {
            let is_new = |member: &&Member| {
                let moves_unseen = match member.as_extended() {
                    None => self
                        .hidden
                        .iter()
                        .any(|&event| member.location().has(event)),
                    Some(own) => {
                        let read = Term::reads(own.edges.iter().flat_map(GuardedEdge::terms));
                        self.hidden.iter().any(|&event| own.moves_on(event))
                            || !self.ties(&[], &read).is_empty()
                    }
                };
                moves_unseen && !self.is_uncertain(member)
            };
            let more = self
                .members
                .iter()
                .map(|&(member, _)| member)
                .filter(is_new)
                .collect_vec();
            if more.is_empty() {
                return;
            }
            self.uncertain.extend(more);
        }
    }

    /// The hidden ones of `events`, and the uncertain members that have some of `slots`.
    fn ties(&self, events: &[Event], slots: &[Slot]) -> Vec<Tie> {
        let hidden = events
            .iter()
            .copied()
            .filter(|&event| self.is_hidden(event));
        let read = self
            .uncertain
            .iter()
            .filter(|member| slots.iter().any(|slot| member.holds(slot)));
        hidden
            .map(Tie::Event)
            .chain(read.map(|member| Tie::Member(member.id())))
            .collect()
    }

    fn pieces(&self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        for &(member, is_plant) in &self.members {
            let is_uncertain = self.is_uncertain(member);
            let parts = if is_uncertain {
                vec![member.as_follower()]
            } else {
                single_rules(member)
            };
            for member in parts {
                let mut ties = self.ties(member.alphabet(), &member.reads());
                ties.extend(is_uncertain.then_some(Tie::Member(member.id())));
                if !ties.is_empty() {
                    pieces.push(Piece {
                        member,
                        is_plant,
                        is_uncertain,
                        ties,
                    });
                }
            }
        }
        pieces
    }

    /// The pieces, with the certain members that they read.
    fn cluster(&self, pieces: Vec<Piece>) -> Cluster {
        let mut cluster = Cluster::default();
        let mut unread = self.members.clone();
        unread.retain(|(member, _)| !self.is_uncertain(member));
        let mut pending = Vec::new();
        for Piece {
            member,
            is_plant,
            is_uncertain,
            ..
        } in pieces
        {
            pending.extend(member.reads());
            cluster
                .uncertain
                .extend(is_uncertain.then(|| member.clone()));
            cluster.add(member, is_plant);
        }
        while let Some(slot) = pending.pop() {
            for (member, is_plant) in unread.extract_if(.., |(member, _)| member.holds(&slot)) {
                // Without the rules that read others it does more, but each step in the same way.
                let member = member
                    .as_follower()
                    .with_rules_about(|slot| member.owns(slot));
                pending.extend(member.reads());
                cluster.add(member, is_plant);
            }
        }
        cluster
    }
}

impl Cluster {
    fn add(&mut self, member: Member, is_plant: bool) {
        if is_plant {
            self.plant.push(member)
        } else {
            self.specs.push(member)
        }
    }
}

/// One automaton without states for each rule that restricts what can happen.
fn single_rules(member: &Member) -> Vec<Member> {
    let Some(own) = member.as_extended() else {
        return Vec::new();
    };
    let name = own.location.owner();
    let blank = || Extended::of_needs(name, []);
    let needs = own
        .needs
        .iter()
        .map(|Need { event, rule }| Extended::of_needs(name, [(*event, rule.condition.clone())]));
    let always = own.always.iter().map(|rule| Extended {
        always: vec![rule.clone()],
        ..blank()
    });
    let initial = own.initial_when.iter().map(|rule| Extended {
        initial_when: vec![rule.clone()],
        ..blank()
    });
    itertools::chain!(needs, always, initial)
        .map(Member::from)
        .collect()
}
