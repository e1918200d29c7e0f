//! Division for the tools that round towards zero, where desloc rounds down.

use super::cases::is_natural;
use crate::extended::{Arithmetic, Kind, Term};

/// Whether this node is a division that such a tool would get wrong.
pub fn rounds_differently(term: &Term) -> bool {
    match term.kind() {
        Kind::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder, left, right, _) => {
            !is_natural(left) || !is_natural(right)
        }
        _ => false,
    }
}

/// `left / right` or `left % right`, rounded down, from the tool's own operations. `apply` spells one.
pub fn rounded_down(
    operation: Arithmetic,
    left: &str,
    right: &str,
    apply: impl Fn(&str, Arithmetic, &str) -> String,
) -> String {
    let truncated = apply(left, Arithmetic::Remainder, right);
    let shifted = apply(&truncated, Arithmetic::Add, right);
    let remainder = apply(&shifted, Arithmetic::Remainder, right);
    match operation {
        Arithmetic::Remainder => remainder,
        _ => apply(
            &apply(left, Arithmetic::Subtract, &remainder),
            Arithmetic::Divide,
            right,
        ),
    }
}
