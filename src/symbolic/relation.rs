//! What events do to tuples, as diagrams of their own.
//!
//! A node lists the moves of one level, each with the relation for the levels below. A level that
//! a path skips stays as it is, so a relation has nodes only on the levels that it reads or
//! changes. Equal nodes are stored once, and events that end alike share their cached images. An
//! operation on two relations costs at most the product of their sizes.

use super::forest::{EMPTY, FULL, Forest, Node, Operation, Step, deeper};
use super::moves::{Move, Relation};
use crate::automata::StateId;
use itertools::{Either, Itertools};

impl Forest<'_> {
    /// The relation that takes one of `moves` on `level`, which is above all that they go on with.
    pub fn relation(&mut self, level: usize, mut moves: Vec<Move>) -> Step<Relation> {
        self.spend(moves.len())?;
        moves.retain(|step| step.rest != Relation::NEVER);
        moves.sort_unstable();

        let mut merged: Vec<Move> = Vec::with_capacity(moves.len());
        for step in moves {
            match merged.last_mut() {
                Some(last) if last.from == step.from && last.to == step.to => {
                    last.rest = self.either(last.rest, step.rest)?;
                }
                _ => merged.push(step),
            }
        }
        let size = self.size(level);
        Ok(self.relations.intern(level, size, &merged))
    }

    /// The moves on `level`, which is not below the relation's top.
    #[inline]
    pub fn moves_on(&self, relation: Relation, level: usize) -> impl Iterator<Item = Move> {
        if self.relations.level(relation) == level {
            return Either::Left(self.relations.moves(relation).iter().copied());
        }
        let states = 0..self.size(level) as StateId;
        Either::Right(states.map(move |state| Move::staying(state, relation)))
    }

    /// Looks a result up, or else computes and remembers it.
    fn cached_relation(
        &mut self,
        operation: u32,
        operands: [u32; 2],
        compute: impl FnOnce(&mut Self) -> Step<Relation>,
    ) -> Step<Relation> {
        let key = [operation, 0, operands[0], operands[1]];
        if let Some(result) = self.cached(key) {
            return Ok(Relation(result));
        }
        let result = deeper(|| compute(self))?;
        self.remember(key, result.0);
        Ok(result)
    }

    /// The relation that leaves each tuple of `set` as it is, and refuses the others.
    pub fn staying_in(&mut self, set: Node) -> Step<Relation> {
        match set {
            EMPTY => return Ok(Relation::NEVER),
            FULL => return Ok(Relation::STAY),
            _ => {}
        }
        self.cached_relation(Operation::Stay as u32, [set, 0], |forest| {
            let level = forest.level(set);
            let mut moves = Vec::new();
            for state in 0..forest.size(level) {
                let rest = forest.staying_in(forest.child(set, level, state))?;
                moves.push(Move::staying(state as StateId, rest));
            }
            forest.relation(level, moves)
        })
    }

    /// The steps of `relation` that leave a tuple of `guard`.
    pub fn restricted(&mut self, relation: Relation, guard: Node) -> Step<Relation> {
        let staying = self.staying_in(guard)?;
        self.together(relation, staying)
    }

    /// The steps of `a` and those of `b`.
    pub fn either(&mut self, a: Relation, b: Relation) -> Step<Relation> {
        if a == Relation::NEVER || a == b {
            return Ok(b);
        }
        if b == Relation::NEVER {
            return Ok(a);
        }
        self.cached_relation(Operation::Either as u32, [a.0, b.0], |forest| {
            let level = forest.relations.level(a).min(forest.relations.level(b));
            let mut moves = forest.moves_on(a, level).collect_vec();
            moves.extend(forest.moves_on(b, level));
            forest.relation(level, moves)
        })
    }

    pub fn any_of(&mut self, mut relations: Vec<Relation>) -> Step<Relation> {
        while relations.len() > 1 {
            relations = relations
                .chunks(2)
                .map(|pair| self.either(pair[0], pair[pair.len() - 1]))
                .collect::<Step<_>>()?;
        }
        Ok(relations.pop().unwrap_or(Relation::NEVER))
    }

    /// A step of `a` and one of `b` at once. Both read the tuple before it, and no level may be
    /// changed by both.
    pub fn together(&mut self, a: Relation, b: Relation) -> Step<Relation> {
        if a == Relation::NEVER || b == Relation::STAY {
            return Ok(a);
        }
        if b == Relation::NEVER || a == Relation::STAY {
            return Ok(b);
        }
        self.cached_relation(Operation::Together as u32, [a.0, b.0], |forest| {
            let is_a_higher = forest.relations.level(a) <= forest.relations.level(b);
            let (upper, lower) = if is_a_higher { (a, b) } else { (b, a) };
            let level = forest.relations.level(upper);

            let mut moves = Vec::new();
            for step in forest.moves_on(upper, level).collect_vec() {
                if forest.relations.level(lower) > level {
                    let rest = forest.together(step.rest, lower)?;
                    moves.push(Move { rest, ..step });
                    continue;
                }
                for at in forest.relations.leaving(lower, step.from) {
                    let other = forest.relations.move_at(at);
                    moves.push(Move {
                        from: step.from,
                        to: if step.is_staying() { other.to } else { step.to },
                        rest: forest.together(step.rest, other.rest)?,
                    });
                }
            }
            forest.relation(level, moves)
        })
    }

    /// Joins the lowest first, so that each joins on at the top.
    pub fn all_of(&mut self, mut relations: Vec<Relation>) -> Step<Relation> {
        relations.sort_by_key(|&relation| self.relations.level(relation));
        let mut upward = relations.into_iter().rev();
        upward.try_fold(Relation::STAY, |all, next| self.together(next, all))
    }

    /// The relation that leads back.
    pub fn undone(&mut self, relation: Relation) -> Step<Relation> {
        if self.relations.is_still(relation) {
            return Ok(relation);
        }
        self.cached_relation(Operation::Undo as u32, [relation.0, 0], |forest| {
            let level = forest.relations.level(relation);
            let mut moves = forest.moves_on(relation, level).collect_vec();
            for step in &mut moves {
                std::mem::swap(&mut step.from, &mut step.to);
                step.rest = forest.undone(step.rest)?;
            }
            forest.relation(level, moves)
        })
    }

    /// What each of `relations` may do to the `kept` levels, whatever the others hold.
    pub fn seen_on(&mut self, relations: &[Relation], kept: &[bool]) -> Step<Vec<Relation>> {
        let operation = self.new_operations(1);
        let seen = |&relation| self.project_relation(relation, kept, operation);
        relations.iter().map(seen).collect()
    }

    fn project_relation(
        &mut self,
        relation: Relation,
        kept: &[bool],
        operation: u32,
    ) -> Step<Relation> {
        if relation.is_terminal() {
            return Ok(relation);
        }
        self.cached_relation(operation, [relation.0, 0], |forest| {
            let level = forest.relations.level(relation);
            let mut moves = forest.moves_on(relation, level).collect_vec();
            for step in &mut moves {
                step.rest = forest.project_relation(step.rest, kept, operation)?;
            }
            if kept[level] {
                return forest.relation(level, moves);
            }
            let rests = moves.iter().map(|step| step.rest);
            forest.any_of(rests.sorted_unstable().dedup().collect())
        })
    }

    /// The tuples that `relation` leads from.
    pub fn domain(&mut self, relation: Relation) -> Step<Node> {
        match relation {
            Relation::NEVER => return Ok(EMPTY),
            Relation::STAY => return Ok(FULL),
            _ => {}
        }
        let key = [Operation::Domain as u32, 0, relation.0, 0];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }
        let result = self.node(self.relations.level(relation), |forest, state| {
            let mut all = EMPTY;
            for at in forest.relations.leaving(relation, state as StateId) {
                let below = forest.domain(forest.relations.move_at(at).rest)?;
                all = forest.union(all, below)?;
            }
            Ok(all)
        })?;
        self.remember(key, result);
        Ok(result)
    }

    /// The tuples from which `relation` leads to more than one.
    pub fn choices(&mut self, relation: Relation) -> Step<Node> {
        if !self.relations.may_choose(relation) {
            return Ok(EMPTY);
        }
        let key = [Operation::Choices as u32, 0, relation.0, 0];
        if let Some(result) = self.cached(key) {
            return Ok(result);
        }
        let result = self.node(self.relations.level(relation), |forest, state| {
            let mut once = EMPTY;
            let mut twice = EMPTY;
            for at in forest.relations.leaving(relation, state as StateId) {
                let rest = forest.relations.move_at(at).rest;
                let domain = forest.domain(rest)?;
                let again = forest.meet(once, domain)?;
                let below = forest.choices(rest)?;
                twice = forest.union_of(vec![twice, again, below])?;
                once = forest.union(once, domain)?;
            }
            Ok(twice)
        })?;
        self.remember(key, result);
        Ok(result)
    }

    /// The tuples that `relation` leads to from `tuple`, in ascending order.
    pub fn successors(&self, relation: Relation, tuple: &[StateId]) -> Vec<Vec<StateId>> {
        self.relations.successors(relation, tuple)
    }
}
