//! What lasts from one item to the next, and how source gets into it.

mod completion;
mod evaluation;
mod foreign;
mod imports;
mod inquiry;
mod opening;
mod overrides;
mod reporting;
#[expect(
    clippy::module_inception,
    reason = "the other files add to this one's type"
)]
mod session;
mod settings;
mod state;
mod unused;
mod whole_files;

pub use completion::{Offer, completions};
pub use opening::Content;
pub use session::{Outcome, Session};
pub use settings::Settings;
pub use state::{ReplacedMember, State};
pub use whole_files::string_literal;
