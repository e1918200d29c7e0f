//! Users' names: how they are compared, written as source, shown, and kept apart.

mod printable;
mod spelling;
mod unique;

pub use printable::{is_unprintable, printable};
pub use spelling::{
    KEYWORDS, base_name, composed, normalize, quote, quote_state, respell, split_indexed,
};
pub use unique::UniqueNames;
