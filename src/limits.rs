//! The fixed limits on input. `docs/limits.md` states them.

pub const FILE_BYTES: u64 = 256 << 20;
/// Of brackets and blocks in source, and of lists in lists.
pub const NESTING: usize = 200;
pub const EXPRESSION_DEPTH: u32 = 2000;
pub const INTEGER_DIGITS: usize = 100_000;
/// Of a range, a family, a buffer, or a list with its inner lists flattened.
pub const LIST_LENGTH: usize = 5_000_000;
/// Turns of loops, elements of lists and written transitions that one item may take.
pub const ITEM_STEPS: usize = 20_000_000;
/// Of one variable.
pub const VALUES: usize = 100_000;
/// Of operators inside each other in a condition, with the conditions that it names written out.
pub const CONDITION_DEPTH: u32 = 500;
pub const TEMPLATE_DEPTH: usize = 64;
pub const IMPORT_DEPTH: usize = 64;
/// Of the automata in one product.
pub const COMPONENTS: usize = 100_000;
/// Shown by one check.
pub const DIAGNOSTICS: usize = 200;
/// Nodes and arrows of a picture that is laid out, and of one that is only written as DOT.
pub const PICTURE_SIZE: usize = 500;
pub const DOT_SIZE: usize = 50_000;
