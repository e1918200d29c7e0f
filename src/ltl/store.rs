//! Formulas in negation normal form. Each is stored once, and simplified as it is built.

use super::formula::{Binary, Formula, Unary};
use crate::automata::Numbering;
use foldhash::HashMap;

pub type Id = u32;

pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// Whether it holds in each letter.
    Now(Vec<bool>),
    And(Id, Id),
    Or(Id, Id),
    Next(Id),
    Temporal(Temporal),
}

/// `left U right` or `left W right`; as a release, `left M right` or `left R right`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Temporal {
    pub is_release: bool,
    /// Whether the wait has to end, as in `U` and `M`.
    pub is_strong: bool,
    pub left: Id,
    pub right: Id,
}

/// Which operators a formula has, and how they are nested.
#[derive(Clone, Copy, Default)]
pub struct Shape {
    pub has_strong: bool,
    pub has_weak: bool,
    pub has_strong_in_weak: bool,
    pub has_weak_in_strong: bool,
    /// It is the same as `F` of itself.
    is_eventual: bool,
    /// It is the same as `G` of itself.
    is_universal: bool,
}

pub struct Store {
    nodes: Numbering<Node>,
    shapes: Vec<Shape>,
    negations: HashMap<Id, Id>,
}

impl Store {
    pub fn new(letters: usize) -> Self {
        let mut store = Self {
            nodes: Numbering::default(),
            shapes: Vec::new(),
            negations: HashMap::default(),
        };
        store.add(Node::Now(vec![false; letters]));
        store.add(Node::Now(vec![true; letters]));
        store
    }

    pub fn node(&self, id: Id) -> &Node {
        self.nodes
            .get(id as usize)
            .expect("ids come from this store")
    }

    pub fn shape(&self, id: Id) -> Shape {
        self.shapes[id as usize]
    }

    /// `truths` says for each atom in which letters it holds.
    pub fn of(&mut self, formula: &Formula, truths: &[Vec<bool>]) -> Id {
        match formula {
            Formula::Constant(holds) => Id::from(*holds),
            Formula::Atom(atom) => self.add(Node::Now(truths[*atom].clone())),
            Formula::Unary(operator, inner) => {
                let inner = self.of(inner, truths);
                match operator {
                    Unary::Not => self.not(inner),
                    Unary::Next => self.next(inner),
                    Unary::Finally => self.finally(inner),
                    Unary::Globally => self.globally(inner),
                }
            }
            Formula::Binary(operator, left, right) => {
                let left = self.of(left, truths);
                let right = self.of(right, truths);
                self.binary(*operator, left, right)
            }
        }
    }

    fn binary(&mut self, operator: Binary, left: Id, right: Id) -> Id {
        let temporal = |is_release, is_strong| Temporal {
            is_release,
            is_strong,
            left,
            right,
        };
        match operator {
            Binary::And => self.and(left, right),
            Binary::Or => self.or(left, right),
            Binary::Implies => {
                let unless = self.not(left);
                self.or(unless, right)
            }
            Binary::Equivalent => {
                let there = self.binary(Binary::Implies, left, right);
                let back = self.binary(Binary::Implies, right, left);
                self.and(there, back)
            }
            Binary::Until => self.temporal(temporal(false, true)),
            Binary::WeakUntil => self.temporal(temporal(false, false)),
            Binary::Release => self.temporal(temporal(true, false)),
        }
    }

    pub fn not(&mut self, id: Id) -> Id {
        if let Some(&known) = self.negations.get(&id) {
            return known;
        }
        let dual = match self.node(id).clone() {
            Node::Now(truths) => Node::Now(truths.iter().map(|holds| !holds).collect()),
            Node::And(left, right) => Node::Or(left, right),
            Node::Or(left, right) => Node::And(left, right),
            Node::Temporal(own) => Node::Temporal(Temporal {
                is_release: !own.is_release,
                is_strong: !own.is_strong,
                ..own
            }),
            next => next,
        };
        let negation = self.rebuilt(dual, Self::not);
        self.negations.insert(id, negation);
        negation
    }

    /// The node with each operand changed.
    pub fn rebuilt(&mut self, node: Node, mut change: impl FnMut(&mut Self, Id) -> Id) -> Id {
        let mut both = |store: &mut Self, left, right| (change(store, left), change(store, right));
        match node {
            Node::Now(_) => self.add(node),
            Node::And(left, right) => {
                let (left, right) = both(self, left, right);
                self.and(left, right)
            }
            Node::Or(left, right) => {
                let (left, right) = both(self, left, right);
                self.or(left, right)
            }
            Node::Next(inner) => {
                let inner = change(self, inner);
                self.next(inner)
            }
            Node::Temporal(own) => {
                let (left, right) = both(self, own.left, own.right);
                self.temporal(Temporal { left, right, ..own })
            }
        }
    }

    pub fn and(&mut self, left: Id, right: Id) -> Id {
        self.junction(left, right, FALSE)
    }

    pub fn or(&mut self, left: Id, right: Id) -> Id {
        self.junction(left, right, TRUE)
    }

    /// `deciding` is the constant that settles it.
    fn junction(&mut self, one: Id, other: Id, deciding: Id) -> Id {
        let left = one.min(other);
        let right = one.max(other);
        let is_and = deciding == FALSE;
        let node = match (self.node(left), self.node(right)) {
            (Node::Now(a), Node::Now(b)) => Node::Now(
                a.iter()
                    .zip(b)
                    .map(|(&a, &b)| if is_and { a && b } else { a || b })
                    .collect(),
            ),
            _ if left == deciding => return deciding,
            _ if left <= TRUE || left == right => return right,
            _ if is_and => Node::And(left, right),
            _ => Node::Or(left, right),
        };
        self.add(node)
    }

    pub fn next(&mut self, inner: Id) -> Id {
        let shape = self.shape(inner);
        if shape.is_eventual && shape.is_universal {
            inner
        } else {
            self.add(Node::Next(inner))
        }
    }

    pub fn finally(&mut self, inner: Id) -> Id {
        self.temporal(Temporal {
            is_release: false,
            is_strong: true,
            left: TRUE,
            right: inner,
        })
    }

    pub fn globally(&mut self, inner: Id) -> Id {
        self.temporal(Temporal {
            is_release: true,
            is_strong: false,
            left: FALSE,
            right: inner,
        })
    }

    pub fn temporal(&mut self, own: Temporal) -> Id {
        let Temporal { left, right, .. } = own;
        let shape = self.shape(right);
        match (own.is_release, own.is_strong, left, right) {
            _ if left == right => right,
            (false, _, FALSE, _)
            | (true, _, TRUE, _)
            | (false, _, _, TRUE)
            | (true, _, _, FALSE) => right,
            (false, true, ..) if shape.is_eventual => right,
            (true, false, ..) if shape.is_universal => right,
            (false, false, TRUE, _) => TRUE,
            (true, true, FALSE, _) => FALSE,
            (false, false, _, FALSE) => self.globally(left),
            (true, true, _, TRUE) => self.finally(left),
            _ => self.add(Node::Temporal(own)),
        }
    }

    /// What `id` is `G` of, if it is that.
    pub fn under_globally(&self, id: Id) -> Option<Id> {
        match *self.node(id) {
            Node::Temporal(Temporal {
                is_release: true,
                is_strong: false,
                left: FALSE,
                right,
            }) => Some(right),
            _ => None,
        }
    }

    /// Whether no beginning of a run matters to it.
    pub fn is_about_the_limit(&self, id: Id) -> bool {
        self.shape(id).is_eventual && self.shape(id).is_universal
    }

    fn add(&mut self, node: Node) -> Id {
        let shape = self.shape_of(&node);
        let id = self.nodes.number(node);
        if id as usize == self.shapes.len() {
            self.shapes.push(shape);
        }
        id
    }

    fn shape_of(&self, node: &Node) -> Shape {
        let joint = |a: Shape, b: Shape| Shape {
            has_strong: a.has_strong || b.has_strong,
            has_weak: a.has_weak || b.has_weak,
            has_strong_in_weak: a.has_strong_in_weak || b.has_strong_in_weak,
            has_weak_in_strong: a.has_weak_in_strong || b.has_weak_in_strong,
            is_eventual: a.is_eventual && b.is_eventual,
            is_universal: a.is_universal && b.is_universal,
        };
        match *node {
            Node::Now(ref truths) => {
                let is_constant = truths.iter().all(|&holds| holds == truths[0]);
                Shape {
                    is_eventual: is_constant,
                    is_universal: is_constant,
                    ..Shape::default()
                }
            }
            Node::And(left, right) | Node::Or(left, right) => {
                joint(self.shape(left), self.shape(right))
            }
            Node::Next(inner) => self.shape(inner),
            Node::Temporal(own) => {
                let mut shape = joint(self.shape(own.left), self.shape(own.right));
                shape.has_weak_in_strong |= own.is_strong && shape.has_weak;
                shape.has_strong_in_weak |= !own.is_strong && shape.has_strong;
                shape.has_strong |= own.is_strong;
                shape.has_weak |= !own.is_strong;
                shape.is_eventual |= own.is_strong && !own.is_release && own.left == TRUE;
                shape.is_universal |= !own.is_strong && own.is_release && own.left == FALSE;
                shape
            }
        }
    }
}
