//! Ctrl-C. The first one asks the work to stop, so that no file is left half written.

use super::status::Status;
use crate::automata::Budget;
use std::sync::atomic::Ordering;

/// A second Ctrl-C ends the process without waiting.
pub fn catch(budget: &Budget) {
    install(budget, true);
}

/// No Ctrl-C ends the process, since that would lose the session.
pub fn catch_all(budget: &Budget) {
    install(budget, false);
}

fn install(budget: &Budget, second_exits: bool) {
    let cancelled = budget.cancelled.clone();
    // Without the handler Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if cancelled.swap(true, Ordering::Relaxed) && second_exits {
            std::process::exit(Status::Interrupted as i32);
        }
    });
}
