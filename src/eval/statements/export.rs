//! The `export` statement.

use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span, closest, tick};
use crate::emit::{Exported, Exporter, Unwritable};
use crate::eval::interpreter::Interpreter;
use crate::eval::stop::WithinLimits;
use crate::eval::{Eval, Stop, Value, WriteError};
use crate::explain::Words;
use crate::files;
use crate::formats::{Format, Written};
use crate::syntax::ast::Export;
use std::path::Path;
use std::time::Instant;

impl Interpreter<'_> {
    pub fn export(&mut self, export: &Export) -> Eval<()> {
        let (value, path) = self.pair(&export.value, &export.path)?;
        let Value::Text(path) = path else {
            return Err(path.mismatch(Type::Text, export.path.span));
        };
        let path = Path::new(&*path);
        let format = format_of(export, path)?;
        let span = export.value.span;
        if let Err(stop @ (Stop::Error(_) | Stop::Reported)) = value.as_automata(span) {
            return Err(stop);
        }
        self.defer()?;

        let start = Instant::now();
        let written = self.render(&value, format, path, span);
        self.host
            .timing(&format!("export {}", path.display()), start.elapsed());
        self.write(written?, path, export.path.span)
    }

    fn render(&self, value: &Value, format: Format, path: &Path, span: Span) -> Eval<Written> {
        if format.needs_localization() && !matches!(value, Value::Localization(_)) {
            let kind = value.kind().described();
            let message =
                format!("reports and code are made from a localization, and this is {kind}");
            let error = Diagnostic::new(Code::TypeMismatch, span, message);
            return Err(error.help("give the result of `localize`").into());
        }
        let exported = exported(value, span)?;
        let unobservable = match exported.supervisor() {
            Some(supervisor) => supervisor.problem.unobservable.clone(),
            None => self.flagged_events(&exported.automata()),
        };
        let table = self.words().table.with_unobservable(unobservable);
        self.exporting(span, |exporter| {
            Exporter {
                words: Words::new(&table),
                ..*exporter
            }
            .render(&exported, format, path)
        })
    }

    /// The value as SVG.
    pub fn drawing(&self, value: &Value, span: Span) -> Eval<String> {
        let exported = exported(value, span)?;
        self.exporting(span, |exporter| exporter.drawing(&exported))
    }

    pub fn exporting<T>(
        &self,
        span: Span,
        work: impl FnOnce(&Exporter) -> Result<T, Unwritable>,
    ) -> Eval<T> {
        let exporter = Exporter {
            solver: &self.solver(),
            words: self.words(),
            span,
            graphviz: &|dot| self.host.graphviz(dot),
            model: &self.session.model_name(span),
            source: &|place| self.session.declaration_at(place),
        };
        match work(&exporter) {
            Ok(result) => Ok(result),
            Err(Unwritable::Limit(limit)) => Err(limit).within(span),
            Err(Unwritable::Refused(error)) => Err(Stop::Error(error)),
        }
    }

    fn write(&mut self, written: Written, path: &Path, span: Span) -> Eval<()> {
        if let [loss, others @ ..] = &written.losses[..] {
            let mut warning =
                Diagnostic::new(Code::LossyExport, span, loss).help("JSON holds everything");
            warning.notes = others.to_vec();
            self.report(warning);
        }
        self.session.settings.budget.poll().within(span)?;

        let cannot = |code, reason: &str| {
            let message = format!("cannot write `{}`: {reason}", path.display());
            Diagnostic::new(code, span, message)
        };
        match self.host.write(&written.files) {
            Ok(()) => Ok(()),
            Err(WriteError::Forbidden(reason)) => Err(cannot(Code::CannotExport, reason)
                .help("give another path under the output folder, which `--out-dir` sets")
                .into()),
            Err(WriteError::Io(error)) => Err(cannot(Code::Io, &files::reason(&error)).into()),
        }
    }
}

fn exported(value: &Value, span: Span) -> Eval<Exported<'_>> {
    Ok(match value {
        Value::Supervisor(supervisor) => Exported::Supervisor(supervisor),
        Value::Localization(localization) => Exported::Localization(localization),
        Value::Module(module) => Exported::Model {
            automata: &module.automata,
            is_problem: module.is_problem,
        },
        _ => Exported::Automata(value.as_automata(span)?),
    })
}

fn format_of(export: &Export, path: &Path) -> Eval<Format> {
    match &export.format {
        Some(name) => Format::from_name(&name.text).ok_or_else(|| {
            let message = format!("there is no format `{}`", name.text);
            unknown_format(message, Some(&name.text), name.span)
        }),
        None => Format::from_extension(path).ok_or_else(|| {
            let message = format!("the extension of `{}` names no format", path.display());
            let extension = path.extension().and_then(|extension| extension.to_str());
            unknown_format(message, extension, export.path.span)
        }),
    }
}

fn unknown_format(message: String, written: Option<&str>, span: Span) -> Stop {
    let names = Format::names();
    let guess = written.and_then(|written| closest(written, names.iter().map(String::as_str)));
    let help = match guess {
        Some(name) => format!("did you mean {}?", tick(name)),
        None => "change the extension, or add `as` and a format".into(),
    };
    Diagnostic::new(Code::CannotExport, span, message)
        .note(format!("the formats are {}", names.join(", ")))
        .help(help)
        .into()
}
