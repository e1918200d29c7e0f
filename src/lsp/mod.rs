//! The language server. It only ever checks: it synthesizes nothing, and writes no file.

mod analysis;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod outline;
mod positions;
mod project;
mod requests;
mod server;
mod transport;
mod workspace;

pub use server::serve;
