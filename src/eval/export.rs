//! The `export` statement.

use super::interpreter::Interpreter;
use super::{Eval, Localization, Machine, Stop, Value, WriteError};
use crate::automata::{Automaton, Part, transform};
use crate::check::functions::Type;
use crate::diagnostics::{Code, Diagnostic, Span, closest, enumerate};
use crate::files;
use crate::formats::{self, Format, Named, UniqueNames, Written, json};
use crate::syntax::ast::Export;
use itertools::Itertools;
use std::path::Path;
use std::sync::Arc;

impl Interpreter<'_> {
    pub fn export(&mut self, export: &Export) -> Eval<()> {
        let (value, path) = self.pair(&export.value, &export.path)?;
        let Value::Text(path) = path else {
            return Err(path.mismatch(Type::Text, export.path.span));
        };
        let (path, at) = (Path::new(&*path), export.path.span);
        let format = format_of(export, path)?;
        let machines = value.as_machines(export.value.span);
        if let Err(stop @ (Stop::Error(_) | Stop::Reported)) = machines {
            return Err(stop);
        }
        self.defer()?;
        let written = self.timed(&format!("export {}", path.display()), |this| {
            this.render(&value, format, path, export.value.span)
        })?;
        for loss in written.losses.iter().take(1) {
            let warning = Diagnostic::new(Code::LossyExport, at, loss)
                .help("JSON, HOA and `.des` hold everything");
            self.report(Diagnostic {
                notes: written.losses[1..].to_vec(),
                ..warning
            });
        }
        self.session
            .settings
            .budget
            .poll()
            .map_err(|_| Stop::Cancelled)?;
        let cannot = |code, reason: &str| {
            Diagnostic::new(
                code,
                at,
                format!("cannot write `{}`: {reason}", path.display()),
            )
        };
        self.host
            .write(&written.files)
            .map_err(|error| match error {
                WriteError::Forbidden(reason) => cannot(Code::CannotExport, reason)
                    .help("give another path under the output folder, which `--out-dir` sets")
                    .into(),
                WriteError::Io(error) => cannot(Code::Io, &files::reason(&error)).into(),
            })
    }

    /// The automaton with its states listed, in a form that every format can spell.
    pub fn writable(&self, machine: &Machine, default_name: &str, span: Span) -> Eval<Named> {
        let engines = self.engines(span);
        let part = engines.list(machine)?;
        engines.within_limits(
            engines
                .budget
                .admit_bytes(48 * (part.len() + part.graph.edge_count())),
        )?;
        let simple = engines.within_limits(transform::with_simple_pairs(&part, engines.budget))?;
        Ok(Named {
            name: machine.name.as_deref().unwrap_or(default_name).into(),
            role: machine.role(),
            automaton: simple.map_or(part, Part::new),
        })
    }

    pub fn render(&self, value: &Value, format: Format, path: &Path, span: Span) -> Eval<Written> {
        let (table, stem) = (
            self.words().0,
            crate::syntax::normalize(&path.file_stem().unwrap_or_default().to_string_lossy()),
        );
        let as_json = |machine: &Machine| {
            self.writable(machine, &stem, span)
                .map(|named| json::Automaton::new(&named, table))
        };
        match (format, value) {
            (Format::Dot | Format::Svg | Format::Html | Format::C | Format::St, _) => {
                self.emit(value, format, path, span)
            }
            (Format::Json, Value::Supervisor(supervisor)) => {
                let member = |name| {
                    supervisor
                        .member(name)
                        .map(|machine| as_json(&machine))
                        .transpose()
                };
                Ok(Written::file(
                    path,
                    json::supervisor(
                        &supervisor.name,
                        as_json(&supervisor.safety)?,
                        member("liveness")?,
                        member("supremal")?,
                    ),
                ))
            }
            (Format::Json, Value::Localization(localization)) => Ok(Written::file(
                path,
                json::localization(
                    &localization.name,
                    self.controllers_as_json(localization, span)?,
                ),
            )),
            _ => {
                let mut names = UniqueNames::default();
                let named = |machine: &Arc<Machine>| {
                    self.writable(machine, &stem, span).map(|one| Named {
                        name: names.claim(&one.name),
                        ..one
                    })
                };
                let automata: Vec<Named> =
                    value.as_machines(span)?.iter().map(named).try_collect()?;
                let written = match value {
                    _ if automata.is_empty() && format != Format::Json => {
                        Err("there is no automaton to write".into())
                    }
                    Value::Module(module) if format == Format::Des => Ok(Written::file(
                        path,
                        formats::des::model(&automata, table, module.is_problem),
                    )),
                    _ => formats::write(format, path, &automata, table),
                };
                written.map_err(|reason| Diagnostic::new(Code::CannotExport, span, reason).into())
            }
        }
    }

    pub fn controllers_as_json(
        &self,
        localization: &Localization,
        span: Span,
    ) -> Eval<Vec<json::Controller>> {
        let table = self.words().0;
        let entry = |controller: &super::Controller| {
            let automaton = controller
                .automaton()
                .map(|_| self.writable(&controller.machine, "", span))
                .transpose()?;
            let watched = |(name, part): (&Arc<str>, &Part)| {
                let automaton = Part::new(Automaton {
                    acceptance: Default::default(),
                    ..Automaton::clone(part)
                });
                json::Automaton::new(
                    &Named {
                        name: name.to_string(),
                        role: None,
                        automaton,
                    },
                    table,
                )
            };
            let watches = controller
                .machine
                .watched
                .iter()
                .zip(controller.guard().map_or(&[][..], |guard| &guard.watched))
                .map(watched)
                .collect();
            Ok(json::Controller {
                controls: controller
                    .machine
                    .controls
                    .iter()
                    .map(|&event| table.name(event).into())
                    .collect(),
                agent: localization.agents[controller.agent].name.to_string(),
                stage: controller.stage.name().into(),
                automaton: automaton.map(|named| json::Automaton::new(&named, table)),
                guard: controller.guard().map(|guard| json::Guard {
                    watches,
                    nodes: guard.nodes.clone(),
                    roots: guard.roots().0,
                    marked: guard.roots().1,
                }),
            })
        };
        localization.controllers.iter().map(entry).collect()
    }
}

fn format_of(export: &Export, path: &Path) -> Eval<Format> {
    let (found, span, message) = match &export.format {
        Some(name) => (
            Format::from_name(&name.text),
            name.span,
            format!("there is no format `{}`", name.text),
        ),
        None => (
            Format::from_extension(path),
            export.path.span,
            format!("the extension of `{}` names no format", path.display()),
        ),
    };
    found.ok_or_else(|| {
        let (names, written) = (
            Format::names(),
            export
                .format
                .as_ref()
                .map(|name| name.text.as_str())
                .or_else(|| path.extension()?.to_str()),
        );
        let guess = written.and_then(|written| closest(written, names.iter().map(String::as_str)));
        let help = guess.map_or_else(
            || "change the extension, or add `as` and a format".into(),
            |name| format!("did you mean {}?", enumerate([name], "")),
        );
        Diagnostic::new(Code::CannotExport, span, message)
            .note(format!("the formats are {}", names.join(", ")))
            .help(help)
            .into()
    })
}
