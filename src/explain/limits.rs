//! The limit that a computation has met, and how to get past it.

use crate::automata::Halt;
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::solve::Limit;

/// `None` if the user has cancelled the computation, which needs no message.
pub fn too_large(limit: &Limit, span: Span) -> Option<Diagnostic> {
    let halt = match limit {
        Limit::Halted(halt) => halt,
        Limit::Unlistable {
            title,
            states,
            max_states,
            for_liveness,
        } => {
            let title = tick(title);
            let message =
                format!("this needs the states of {title} listed, and there are {states}");
            let mut error = Diagnostic::new(Code::TooLarge, span, message)
                .note(format!(
                    "`--max-states` is {max_states}, and the states have to fit in memory too"
                ))
                .help("counts, comparisons, `why` and `localize … from` a finite problem need no list");
            if *for_liveness {
                error = error.note(
                    "the liveness stage is explicit: it works on the listed safety supervisor",
                );
            }
            return Some(error);
        }
    };
    let (message, help) = match halt {
        Halt::Cancelled => return None,
        Halt::States { limit } => (
            format!("this needs more than {limit} states"),
            "raise the limit with `--max-states`, or make the model smaller",
        ),
        Halt::Memory { limit } => (
            format!(
                "this needs more than the {} MB of memory that are available",
                limit >> 20
            ),
            "make the model smaller, or give the process more memory",
        ),
        Halt::Work => (
            "the decision diagrams of this model grow too large".into(),
            "try `--engine explicit`",
        ),
        Halt::RabinPairs { limit } => (
            format!("these Rabin conditions multiply to more than {limit} pairs"),
            "state some of them with `accept` instead",
        ),
    };
    Some(Diagnostic::new(Code::TooLarge, span, message).help(help))
}
