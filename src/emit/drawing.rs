//! Which picture shows a thing, if it is not too large.

use super::exporter::{Exported, Exporter, Made, Unwritable};
use super::picture::Picture;
use crate::diagnostics::{Code, Diagnostic, tick};
use crate::extended::Member;
use crate::limits;
use crate::model::{Form, Operand};

impl Exporter<'_> {
    /// As SVG.
    pub fn drawing(&self, exported: &Exported) -> Made<String> {
        let picture = self.picture(exported, limits::PICTURE_SIZE)?;
        Ok(picture.svg(self.graphviz))
    }

    /// It has at most `limit` nodes and arrows.
    pub(super) fn picture(&self, exported: &Exported, limit: usize) -> Made<Picture> {
        let mut picture = Picture::default();
        if let Exported::Localization(localization) = exported {
            picture = Picture::architecture(localization, self.words);
        } else {
            for automaton in exported.automata() {
                self.draw(&automaton, &mut picture, limit)?;
            }
        }

        if picture.size() > limit {
            return Err(self.too_large(&format!("this has {} nodes and arrows", picture.size())));
        }
        Ok(picture)
    }

    fn draw(&self, automaton: &Operand, picture: &mut Picture, limit: usize) -> Made<()> {
        let controller = automaton.controller();
        let controls = controller.map_or(&[][..], |one| &one.controls);
        if let Some(Form::Guard { guard, watched }) = controller.map(|one| one.form()) {
            picture.add_guard(guard, watched, controls, self.words);
            return Ok(());
        }

        let title = automaton.title();
        if automaton.has_data() && automaton.restrictions().is_empty() {
            // The observers of a controller are not the controller.
            let shown = if controller.is_some() { 1 } else { usize::MAX };
            for component in automaton.components().iter().take(shown) {
                match &component.member {
                    Member::Plain(part) => {
                        picture.add_automaton(&component.name, part, &[], self.words)
                    }
                    Member::Extended(own) => picture.add_extended(&component.name, own, self.words),
                }
            }
            return Ok(());
        }

        let states = self.solver.size(automaton)?.states;
        if states > limit.saturating_sub(picture.size()).into() {
            return Err(self.too_large(&format!("{} has {states} states", tick(&title))));
        }
        let listed = self.writable(automaton, "")?.automaton;
        picture.add_automaton(&title, &listed, controls, self.words);
        Ok(())
    }

    fn too_large(&self, finding: &str) -> Unwritable {
        let message = format!("{finding}, which is too large to draw");
        let note = format!(
            "an SVG may have {} nodes and arrows, and a DOT file {}",
            limits::PICTURE_SIZE,
            limits::DOT_SIZE
        );
        Diagnostic::new(Code::TooLarge, self.span, message)
            .note(note)
            .help("draw its components or its local controllers, or a `project` of it")
            .into()
    }
}
