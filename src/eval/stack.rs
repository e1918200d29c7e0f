//! Recursion whose depth the model decides.

/// The stack that one level may take, in bytes.
const RESERVE: usize = 128 << 10;
const SEGMENT: usize = 2 << 20;

/// Does `work`, on a new piece of stack if this one is nearly full.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RESERVE, SEGMENT, work)
}
