//! Which diagnostics reach the host, with which severity, and in which order.

use super::session::{Fault, Session};
use crate::diagnostics::{Code, Diagnostic, Severity, Span};
use crate::eval::Host;
use crate::limits;
use std::cmp::Reverse;

impl Session {
    pub fn report(&mut self, mut diagnostic: Diagnostic, host: &mut dyn Host) {
        if self.is_allowed(&diagnostic) || !self.is_news(&diagnostic) {
            return;
        }

        diagnostic.is_error |= match diagnostic.code.severity() {
            Severity::Error => true,
            Severity::Warning => self.settings.deny_warnings,
            Severity::Advice => self.settings.deny_advice,
        };
        if diagnostic.is_error {
            self.outcome.errors.push(diagnostic.code);
            self.will_run &= !self.is_checking();
        }
        if let Some(witness) = &diagnostic.witness {
            self.outcome.witness = Some(witness.clone());
        }

        match &mut self.held {
            Some(held) => held.push(diagnostic),
            None => host.report(diagnostic, &self.sources),
        }
    }

    fn is_checking(&self) -> bool {
        self.held.is_some()
    }

    /// Whether an `allow` comment silences it. One on an `import` covers all of that file.
    fn is_allowed(&self, diagnostic: &Diagnostic) -> bool {
        if diagnostic.is_error {
            return false;
        }
        let importer = |span: &Span| self.sources.get(span.file).imported_at;
        let labels = diagnostic.labels.iter();
        let mut places = labels.flat_map(|label| std::iter::successors(Some(label.span), importer));
        places.any(|place| {
            self.allowances.iter().any(|allowance| {
                allowance.code == diagnostic.code && allowance.item.contains(place)
            })
        })
    }

    /// Notes the fault. The same one in several members of a family, or in several turns of a
    /// loop, is news only once; but each failed assertion of a real run is.
    fn is_news(&mut self, diagnostic: &Diagnostic) -> bool {
        let second_span = match diagnostic.code {
            Code::TooLarge => None,
            _ => diagnostic.labels.get(1).map(|label| label.span),
        };
        let is_first = self.reported.insert(Fault {
            code: diagnostic.code,
            span: diagnostic.span(),
            second_span,
        });
        is_first || (diagnostic.code == Code::AssertionFailed && !self.is_checking())
    }

    /// Hands over the diagnostics of the check, in the order of the source.
    pub(super) fn release(&mut self, host: &mut dyn Host) {
        let mut held = self.held.take().unwrap_or_default();
        // An imported file has a higher number than its importer, and goes first.
        held.sort_by_key(|diagnostic| {
            let span = diagnostic.span();
            (Reverse(span.file), span.start)
        });

        if held.len() > limits::DIAGNOSTICS {
            let more = held.len() - limits::DIAGNOSTICS;
            held.sort_by_key(|diagnostic| !diagnostic.is_error);
            held.truncate(limits::DIAGNOSTICS);
            let note = format!("{more} more diagnostics are not shown");
            held[limits::DIAGNOSTICS - 1].notes.push(note);
        }

        for diagnostic in held {
            host.report(diagnostic, &self.sources);
        }
    }
}
