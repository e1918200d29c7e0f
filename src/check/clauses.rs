//! The clauses of `buffer`, `synthesize` and `localize`: which there are, and what each takes.

use super::ir::{Clauses, Strategy};
use super::resolver::{Resolver, Wanted};
use crate::diagnostics::{Code, Diagnostic, enumerate};
use crate::syntax::ast::{self, Clause, ExprKind, Name};

/// The clauses that a kind of block has.
pub struct Form {
    block: &'static str,
    words: &'static [&'static str],
    /// With an example of each.
    required: &'static [(&'static str, &'static str)],
}

pub const BUFFER: Form = Form {
    block: "buffer",
    words: &["capacity", "put", "get", "holds"],
    required: &[("capacity", "capacity 1")],
};
pub const SYNTHESIZE: Form = Form {
    block: "synthesize",
    words: &[
        "plant",
        "safety",
        "liveness",
        "minimum",
        "patience",
        "strategy",
        "spontaneous",
        "unobservable",
    ],
    required: &[("plant", "plant Machine")],
};
pub const LOCALIZE: Form = Form {
    block: "localize",
    words: &["supervisor", "plant", "minimum"],
    required: &[("supervisor", "supervisor S"), ("plant", "plant Machine")],
};

const SINGLE_VALUED: [&str; 4] = ["capacity", "holds", "patience", "strategy"];
const OF_EVENTS: [&str; 4] = ["put", "get", "spontaneous", "unobservable"];

impl Resolver<'_> {
    /// `None` if the block, which is called `name`, has a mistake.
    pub(super) fn clauses(
        &mut self,
        written: ast::Clauses,
        form: &Form,
        name: &Name,
    ) -> Option<Clauses> {
        let mut is_sound = written.iter().all(Option::is_some);
        let mut clauses = Clauses(Vec::new());
        for mut clause in written.into_iter().flatten() {
            let error = form.misplaced_option(&clause.word).or_else(|| {
                self.clause_values(&mut clause);
                form.unknown_word(&clause.word)
                    .or_else(|| second_value(&clause, &clauses))
                    .or_else(|| unknown_strategy(&clause))
            });
            is_sound &= error.is_none();
            self.diagnostics.extend(error);
            clauses.0.push(clause);
        }
        if !is_sound {
            return None;
        }

        let missing = form.missing(&clauses, name);
        let is_whole = missing.is_empty();
        self.diagnostics.extend(missing);
        is_whole.then_some(clauses)
    }

    fn clause_values(&mut self, clause: &mut Clause) {
        match clause.word.text.as_str() {
            // Its value is a word, whatever that may be declared as.
            "strategy" => {}
            word if OF_EVENTS.contains(&word) => self.exprs(&mut clause.values, Wanted::Events),
            _ => self.exprs(&mut clause.values, Wanted::Anything),
        }
    }
}

impl Form {
    fn misplaced_option(&self, word: &Name) -> Option<Diagnostic> {
        if self.block != LOCALIZE.block || !matches!(word.text.as_str(), "by" | "with" | "as") {
            return None;
        }
        let message = format!("`{}` does not begin a clause", word.text);
        let error = Diagnostic::new(Code::Syntax, word.span, message);
        Some(error.help("`by agent`, `with marking` and `as conditions` go after the block"))
    }

    fn unknown_word(&self, word: &Name) -> Option<Diagnostic> {
        let written = word.text.as_str();
        if self.words.contains(&written) {
            return None;
        }
        let words = self.words.iter().map(|word| format!("`{word}`")).collect();
        let message = format!(
            "expected {}, found `{written}`",
            crate::diagnostics::sentence(words, "or")
        );
        let error = Diagnostic::new(Code::Syntax, word.span, message)
            .here(format!("not a clause of `{}`", self.block))
            .suggest(written, self.words.iter().copied());
        Some(error)
    }

    fn missing(&self, clauses: &Clauses, name: &Name) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        for (word, example) in self.required {
            if clauses.span(word).is_none() {
                let message = format!("`{}` has no `{word}` clause", name.text);
                let error = Diagnostic::new(Code::MissingClause, name.span, message);
                errors.push(error.help(format!("add a line such as `{example}`")));
            }
        }
        errors
    }
}

fn second_value(clause: &Clause, earlier: &Clauses) -> Option<Diagnostic> {
    let word = clause.word.text.as_str();
    if !SINGLE_VALUED.contains(&word) {
        return None;
    }
    let first = earlier.span(word);
    let second = match clause.values.get(1) {
        Some(value) => value.span,
        None => first.and(Some(clause.word.span))?,
    };
    let error = Diagnostic::new(Code::Syntax, second, format!("`{word}` takes one value"))
        .here("a second one")
        .label(first, "first given here")
        .help("keep one of them");
    Some(error)
}

fn unknown_strategy(clause: &Clause) -> Option<Diagnostic> {
    let value = clause.values.first()?;
    if clause.word.text != "strategy" || Strategy::written_as(value).is_some() {
        return None;
    }
    let names = Strategy::ALL.map(|(name, _)| name);
    let message = format!("expected {}", enumerate(names, "or"));
    let error = Diagnostic::new(Code::Syntax, value.span, message).here("not a strategy");
    Some(match &value.kind {
        ExprKind::Name(name, _) => error.suggest(&name.text, names),
        _ => error,
    })
}
