//! The files that an export writes, in each format.

use super::machine::Machine;
use super::plcopen;
use super::unit::Program;
use crate::diagnostics::tick;
use crate::extended::Hearing;
use crate::model::Component;
use crate::model::Composition;
use crate::model::Operand;
use crate::syntax::ast::Role;
use itertools::Itertools;
use std::path::Path;

use foldhash::HashSet;

use super::exporter::{Exported, Exporter, Made};
use super::{c, report, st};
use crate::diagnostics::{Code, Diagnostic, enumerate};
use crate::formats::{self, Format, Written, json};
use crate::limits;
use crate::model::Localization;
use crate::names::{UniqueNames, normalize};

/// The report has many pictures, so each is smaller than one that stands alone.
const REPORT_PICTURE_SIZE: usize = limits::PICTURE_SIZE / 2;

impl Exporter<'_> {
    /// Assumes a localization where the format needs one.
    pub fn render(&self, exported: &Exported, format: Format, path: &Path) -> Made<Written> {
        let text = match (format, exported) {
            (Format::Dot, _) => self.picture(exported, limits::DOT_SIZE)?.dot(),
            (Format::Svg, _) => self.drawing(exported)?,
            (Format::Html, Exported::Localization(localization)) => self.report(localization)?,
            (Format::St, Exported::Localization(localization)) => {
                st::generate(localization, &self.runnable(localization)?, self.words)
            }
            (Format::Plcopen, Exported::Localization(localization)) => {
                let machine = self.runnable(localization)?;
                let program = Program::new(localization, &machine, self.words);
                let pous = program
                    .functions()
                    .into_iter()
                    .chain(program.whole())
                    .collect_vec();
                plcopen::project(&localization.name, &pous)
            }
            (Format::C, Exported::Localization(localization)) => {
                return self.c_files(localization, path);
            }
            (Format::Json, Exported::Supervisor(supervisor)) => self.supervisor_json(supervisor)?,
            (Format::Json, Exported::Localization(localization)) => {
                json::localization(&localization.name, self.localization_record(localization)?)
            }
            _ => return self.automata_files(exported, format, path),
        };
        Ok(Written::file(path, text))
    }

    fn cannot(&self, reason: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::CannotExport, self.span, reason.into())
    }

    fn automata_files(&self, exported: &Exported, format: Format, path: &Path) -> Made<Written> {
        let stem = normalize(&path.file_stem().unwrap_or_default().to_string_lossy());
        let mut names = UniqueNames::default();
        let mut automata = Vec::new();
        let mut unfolded = Vec::new();
        let mut deafened = Vec::new();
        let mut seen = HashSet::default();
        let holds_data = matches!(
            format,
            Format::Des | Format::Json | Format::Cif | Format::Wmod
        );
        // Conditions read the plant, which another tool has to find in the same file.
        let plant = match exported {
            Exported::Localization(localization)
                if localization.has_conditions && matches!(format, Format::Cif | Format::Wmod) =>
            {
                &localization.plant[..]
            }
            _ => &[],
        };
        for component in plant {
            seen.insert(component.member.id());
            automata.push(self.native(&component.clone().with_role(Some(Role::Plant)))?);
        }
        for automaton in exported.automata() {
            if let [only] = automaton.components()
                && let Some(open) = &only.open
                && let Some(complete) = open.as_complete()
            {
                if matches!(format, Format::Hoa | Format::Json) {
                    let whole = Composition::single(
                        Component::new(automaton.name().unwrap_or(&stem), only.span, complete)
                            .with_role(only.role),
                    );
                    automata.push(self.writable(&whole, &stem)?);
                    continue;
                }
                deafened.extend((open.hearing == Hearing::Everything).then(|| automaton.title()));
            }
            let is_written_with_data = automaton.has_data() && automaton.restrictions().is_empty();
            if is_written_with_data && holds_data {
                for component in automaton
                    .components()
                    .iter()
                    .filter(|one| seen.insert(one.member.id()))
                {
                    automata.push(self.native(component)?);
                }
            } else {
                unfolded.extend(is_written_with_data.then(|| automaton.title()));
                automata.push(self.writable(&automaton, &stem)?);
            }
        }
        for named in &mut automata {
            named.name = names.claim(&named.name);
        }

        if automata.is_empty() && format != Format::Json {
            return Err(self.cannot("there is no automaton to write").into());
        }
        if let (Format::Des, Exported::Model { is_problem, .. }) = (format, exported) {
            let source = formats::des::model(&automata, self.words.table, *is_problem);
            return Ok(Written::file(path, source));
        }
        let written = formats::write(format, path, &automata, self.words.table);
        let mut written = written.map_err(|reason| self.cannot(reason))?;
        if !deafened.is_empty() {
            written.losses.push(format!(
                "this format cannot say how {} moves on the events that it does not name",
                enumerate(deafened, "and")
            ));
        }
        if !unfolded.is_empty() {
            written.losses.push(format!("this format has no variables or conditions, so the values of {} are written as states", enumerate(unfolded, "and")));
        }
        Ok(written)
    }

    /// The machine of a localization, if a program can track it by its events alone.
    fn runnable(&self, localization: &Localization) -> Made<Machine> {
        let machine = Machine::observed(localization, &self.solver.budget)?;
        let Some((automaton, event)) = &machine.choice else {
            return Ok(machine);
        };
        let event = self.words.event(*event);
        let error = self.cannot(format!(
            "a program cannot tell where {event} leads, since {} has several edges for it",
            tick(automaton)
        ));
        Err(error.help("give each outcome an event of its own").into())
    }

    fn c_files(&self, localization: &Localization, path: &Path) -> Made<Written> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let header_path = path.with_extension("h");
        if stem.contains(|c: char| c.is_control() || "\"'\\?".contains(c)) || header_path == path {
            let error = self.cannot(format!("a file called `{stem}` cannot include its header"));
            return Err(error.help("choose a plainer name").into());
        }

        let (header, source) = c::generate(
            localization,
            &self.runnable(localization)?,
            &stem,
            self.words,
        );
        let mut written = Written::file(path, source);
        written.files.push((header_path, header.into()));
        Ok(written)
    }

    fn report(&self, localization: &Localization) -> Made<String> {
        let mut pictures = Vec::new();
        for controller in &localization.controllers {
            let drawn = Exported::Automata(vec![Operand::Controller(controller.clone())]);
            pictures.push(if controller.conditions().is_some() {
                None
            } else {
                self.small_drawing(&drawn)?
            });
        }
        let material = report::Material {
            machine: Machine::simulated(localization, &self.solver.budget)?,
            architecture: self.small_drawing(&Exported::Localization(localization))?,
            pictures,
            model: self.model,
            source: self.source,
        };
        Ok(report::page(localization, &material, self.words))
    }

    /// `None` if it would be too large.
    fn small_drawing(&self, exported: &Exported) -> Made<Option<String>> {
        self.solver.budget.poll()?;
        let picture = self.picture(exported, REPORT_PICTURE_SIZE).ok();
        Ok(picture.map(|picture| picture.svg(self.graphviz)))
    }
}
