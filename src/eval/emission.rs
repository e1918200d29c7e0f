//! Values as pictures, reports and code.

use super::interpreter::Interpreter;
use super::{Controller, Eval, Localization, Machine, Stop, Value};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::emit::{Picture, c, report, st};
use crate::formats::{Format, Written, json};
use crate::limits;
use itertools::Itertools;
use std::path::Path;

impl Interpreter<'_> {
    pub fn emit(&self, value: &Value, format: Format, path: &Path, span: Span) -> Eval<Written> {
        let text = match (format, value) {
            (Format::Dot, _) => self.picture(value, limits::DOT_SIZE, span)?.dot(),
            (Format::Svg, _) => self.drawing(value, span)?,
            (Format::Html, Value::Localization(localization)) => {
                self.report_page(localization, span)?
            }
            (Format::St, Value::Localization(localization)) => {
                st::generate(localization, self.words())
            }
            (_, Value::Localization(localization)) => {
                let stem = path.file_stem().unwrap_or_default().to_string_lossy();
                if stem.contains(|c: char| c.is_control() || "\"'\\?".contains(c))
                    || path.with_extension("h") == path
                {
                    return Err(Diagnostic::new(
                        Code::CannotExport,
                        span,
                        format!("a file called `{stem}` cannot include its header"),
                    )
                    .help("choose a plainer name")
                    .into());
                }
                let (header, source) = c::generate(localization, &stem, self.words());
                return Ok(Written {
                    files: vec![
                        (path.into(), source.into()),
                        (path.with_extension("h"), header.into()),
                    ],
                    losses: Vec::new(),
                });
            }
            _ => {
                let error = Diagnostic::new(
                    Code::TypeMismatch,
                    span,
                    format!(
                        "reports and code are made from a localization, and this is {}",
                        value.kind().described()
                    ),
                );
                return Err(error.help("give the result of `localize`").into());
            }
        };
        Ok(Written::file(path, text))
    }

    pub fn drawing(&self, value: &Value, span: Span) -> Eval<String> {
        Ok(self.svg(&self.picture(value, limits::PICTURE_SIZE, span)?))
    }

    fn svg(&self, picture: &Picture) -> String {
        picture.svg(|dot| self.host.graphviz(dot))
    }

    fn picture(&self, value: &Value, limit: usize, span: Span) -> Eval<Picture> {
        let too_large = |what: String| -> Stop {
            let error = Diagnostic::new(
                Code::TooLarge,
                span,
                format!("{what}, which is too large to draw"),
            );
            let note = format!(
                "an SVG may have {} nodes and arrows, and a DOT file {}",
                limits::PICTURE_SIZE,
                limits::DOT_SIZE
            );
            error
                .note(note)
                .help("draw its components or its local controllers, or a `project` of it")
                .into()
        };
        let (mut picture, machines) = match value {
            Value::Localization(localization) => (
                Picture::architecture(localization, self.words()),
                Vec::new(),
            ),
            _ => (Picture::default(), value.as_machines(span)?),
        };
        for machine in machines {
            if let (Some((_, guard)), false) = (machine.guards.first(), machine.controls.is_empty())
            {
                picture.add_guard(&machine, guard, self.words());
                continue;
            }
            let states = self.engines(span).size(&machine)?.0;
            if states > limit.saturating_sub(picture.size()).into() {
                return Err(too_large(format!(
                    "{} has {states} states",
                    tick(&machine.title())
                )));
            }
            picture.add_automaton(
                &machine.title(),
                &self.writable(&machine, "", span)?.automaton,
                &machine.controls,
                self.words(),
            );
        }
        if picture.size() > limit {
            Err(too_large(format!(
                "this has {} nodes and arrows",
                picture.size()
            )))
        } else {
            Ok(picture)
        }
    }

    fn report_page(&self, localization: &std::sync::Arc<Localization>, span: Span) -> Eval<String> {
        let drawn = |value: Value| {
            self.session
                .settings
                .budget
                .poll()
                .map_err(|_| Stop::Cancelled)?;
            Ok(self
                .picture(&value, limits::PICTURE_SIZE / 2, span)
                .ok()
                .map(|picture| self.svg(&picture)))
        };
        let component = |factor: &super::Factor| {
            self.writable(&Machine::single(factor.clone()), "", span)
                .map(|named| json::Automaton::new(&named, self.words().0))
        };
        let material = report::Material {
            plant: localization.plant.iter().map(component).try_collect()?,
            controllers: self.controllers_as_json(localization, span)?,
            architecture: drawn(Value::Localization(localization.clone()))?,
            pictures: localization
                .controllers
                .iter()
                .map(|Controller { machine, .. }| drawn(Value::Machine(machine.clone())))
                .collect::<Eval<_>>()?,
        };
        Ok(report::page(localization, &material, self.words()))
    }
}
