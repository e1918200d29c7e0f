//! Conditions on the colours that a run sees again and again.

/// One bit for each colour.
pub type Colours = u128;

#[derive(Clone)]
pub enum Condition {
    Sees(Colours),
    Not(Box<Condition>),
    All(Vec<Condition>),
}

impl Condition {
    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn any(alternatives: impl IntoIterator<Item = Self>) -> Self {
        Self::All(alternatives.into_iter().map(Self::negated).collect()).negated()
    }

    pub fn holds(&self, seen: Colours) -> bool {
        match self {
            Self::Sees(colour) => seen & colour != 0,
            Self::Not(inner) => !inner.holds(seen),
            Self::All(parts) => parts.iter().all(|part| part.holds(seen)),
        }
    }

    /// The largest subsets of `colours` on which the condition is `wanted`.
    pub fn largest(&self, colours: Colours, wanted: bool) -> Vec<Colours> {
        if self.holds(colours) == wanted {
            return vec![colours];
        }
        let mut found = match self {
            Self::Sees(_) if wanted => Vec::new(),
            Self::Sees(colour) => vec![colours & !colour],
            Self::Not(inner) => inner.largest(colours, !wanted),
            Self::All(parts) if wanted => {
                let failing = parts.iter().filter(|part| !part.holds(colours)).take(1);
                let mended = failing.flat_map(|part| part.largest(colours, true));
                mended.flat_map(|fewer| self.largest(fewer, true)).collect()
            }
            Self::All(parts) => parts
                .iter()
                .flat_map(|part| part.largest(colours, false))
                .collect(),
        };
        found.sort_unstable();
        found.dedup();
        let is_largest =
            |&set: &Colours| found.iter().all(|&other| other == set || set & !other != 0);
        found.iter().copied().filter(is_largest).collect()
    }
}
