//! The limit that a computation has met, and how to get past it.

use crate::automata::{Halt, Unfit, UnfitCause};
use crate::diagnostics::{Code, Diagnostic, Span, enumerate, tick};
use crate::solve::Limit;

/// `None` if the user has cancelled the computation, which needs no message.
pub fn too_large(limit: &Limit, span: Span) -> Option<Diagnostic> {
    let halt = match limit {
        Limit::Halted(halt) => halt,
        Limit::Undecided => {
            return Some(Diagnostic::new(
                Code::Undecided,
                span,
                "the search for a supervisor has given up",
            ));
        }
        Limit::Unlistable {
            title,
            states,
            max_states,
        } => {
            let title = tick(title);
            let message =
                format!("this needs the states of {title} listed, and there are {states}");
            let error = Diagnostic::new(Code::TooLarge, span, message)
                .note(format!(
                    "`--max-states` is {max_states}, and the states have to fit in memory too"
                ))
                .help("counts, comparisons, `why` and `localize … from` need no list");
            return Some(error);
        }
    };
    let (message, help) = match halt {
        Halt::Cancelled => return None,
        Halt::Formula => (
            "the automaton of this formula is too large".into(),
            "split it at its `&` into several specs, and give a name to each part that repeats",
        ),
        Halt::Beliefs { found } => (
            format!(
                "the unobservable events leave too much open: the supervisor would have to tell more than {found} sets of states apart"
            ),
            "make an event observable, or split the components that have the unobservable events",
        ),
        Halt::Unfit(unfit) => return Some(of_unfit(unfit, span)),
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

fn of_unfit(unfit: &Unfit, asked: Span) -> Diagnostic {
    let subject = tick(&unfit.subject);
    let error = |code, message: String| {
        let error = Diagnostic::new(code, unfit.span.unwrap_or(asked), message);
        let error = error.label(asked, "while working this out");
        if unfit.values.is_empty() {
            return error;
        }
        error.note(format!(
            "this happens where {}",
            enumerate(&unfit.values, "and")
        ))
    };
    let ambiguous = |fact: &str| {
        let message = format!("this needs one state for each string, but {subject} {fact}");
        error(Code::Nondeterministic, message).help(
            "synthesis, the counts, the simulators and `localize … as conditions` work without that",
        )
    };
    match unfit.cause {
        UnfitCause::DivisionByZero => {
            error(Code::InvalidValue, format!("{subject} divides by zero"))
                .help("test the divisor first, as in `n != 0 and total / n > 2`")
        }
        UnfitCause::Overflow => error(
            Code::TooLarge,
            format!("the value of {subject} does not fit 64 bits"),
        )
        .help("use smaller numbers in conditions"),
        UnfitCause::Absent => {
            let message = format!("a condition reads {subject}, which is not part of this system");
            error(Code::InvalidValue, message).help("compose the automaton with all that it reads")
        }
        UnfitCause::SeveralStarts => ambiguous("has several first states"),
        UnfitCause::Choice => ambiguous("has a choice of edges"),
    }
}
