//! Why a supervisor has no local controllers.

use super::limits::too_large;
use super::words::Words;
use crate::automata::Run;
use crate::diagnostics::{Code, Diagnostic, Span};
use crate::solve::Unlocalizable;

/// `span` is the statement's name, and `given` is where it lists its supervisor. `None` if the
/// user has cancelled the computation.
pub fn error(cause: Unlocalizable, span: Span, given: Span, words: Words) -> Option<Diagnostic> {
    let cannot = |span, message: &str| Diagnostic::new(Code::CannotLocalize, span, message);
    Some(match cause {
        Unlocalizable::Limit(limit) => too_large(&limit, span)?,
        Unlocalizable::Uncontrollable(string) => {
            cannot(given, "this supervisor disables an uncontrollable event")
                .note(format!(
                    "the plant can do {}, and the supervisor refuses the last event",
                    words.string(&string)
                ))
                .help("list it as a `safety` spec of `synthesize`, and localize the result")
                .witness(Run::finite(string))
        }
        Unlocalizable::HiddenMarking => cannot(
            span,
            "no controller can carry the marking, since it depends on unobservable events",
        )
        .help("leave out `with marking`"),
        Unlocalizable::Empty => cannot(given, "the closed loop is empty")
            .help("give the plant and the supervisor initial states"),
        Unlocalizable::NoMarker(string) => {
            let after = words.after(&string);
            cannot(
                span,
                "the plant has no controllable event, so no controller can carry the marking",
            )
            .note(format!(
                "{after} the plant is marked, and the supervisor is not"
            ))
            .help("leave out `with marking`")
            .witness(Run::finite(string))
        }
        Unlocalizable::Unproven { string, event } => {
            let matter = event.map_or("marking".into(), |event| words.event(event));
            let after = words.after(&string);
            cannot(
                span,
                "the controllers that were found could not be proven right, and are withheld",
            )
            .note(format!(
                "they may differ from the supervisor on {matter} {after}"
            ))
            .help("this is a fault of desloc itself: please report it with the model")
            .witness(Run::finite(string))
        }
    })
}
