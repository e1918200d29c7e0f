//! How the plant defeats the best try at a liveness problem, as sentences.

use super::teller::Teller;
use crate::automata::{Event, Run};
use crate::diagnostics::tick;
use crate::synthesis::explain::{ClosedWay, Defeat, Ending, Gamble};

/// Of the ways out that specs close, this many are told.
const SHOWN_WAYS: usize = 3;

impl Teller<'_> {
    pub fn defeat(&self, defeat: &Defeat) -> Vec<String> {
        let run = &defeat.run;
        let mut notes = Vec::new();
        notes.extend(
            defeat
                .gamble
                .as_ref()
                .map(|gamble| self.gamble(gamble, &run.stem)),
        );
        match &defeat.ending {
            Ending::Starves { spec, ways_out } => notes.extend(self.starving(run, *spec, ways_out)),
            ending => {
                let finding = format!(
                    "{} {}",
                    self.words.after(&run.stem),
                    self.dead_ending(ending)
                );
                notes.extend(self.with_states(finding, "there", &run.stem));
            }
        }
        if let Ending::Unmeetable {
            spoilable: Some(plant),
            ..
        } = defeat.ending
        {
            notes.push(format!("a supervisor could keep {} from meeting its `accept` lines, but it may not win by making an assumption impossible", tick(&self.plant[plant].name)));
        }
        notes.extend(
            defeat
                .closed
                .iter()
                .take(SHOWN_WAYS)
                .map(|way| self.closed_way(way)),
        );
        notes
    }

    fn gamble(&self, gamble: &Gamble, stem: &[Event]) -> String {
        let event = self.words.event(stem[gamble.at]);
        let place = self.words.after(&stem[..gamble.at]);
        let otherwise = match gamble.spec {
            Some(spec) => format!("{} is never met", self.spec_name(spec)),
            None => "the plant cannot go on within the specs".into(),
        };
        format!("the best try allows {event} {place}, since without such a step {otherwise}")
    }

    fn starving(&self, run: &Run, spec: usize, ways_out: &[Event]) -> Vec<String> {
        let finding = format!(
            "the plant can keep to {}, which {} does not accept",
            self.words.run(run),
            self.spec_name(spec)
        );
        let mut notes = self.with_states(finding, "where the loop starts,", &run.stem);
        let is_command = |event: &Event| event.is_controllable() && *event != Event::REST;
        let commands: Vec<Event> = run.cycle.iter().copied().filter(is_command).collect();
        if !commands.is_empty() {
            let commands = self.words.events(commands);
            notes.push(format!(
                "a supervisor could disable {commands}, but has no better way to meet the spec"
            ));
        } else if !run.cycle.contains(&Event::REST) {
            notes.push("no event of the loop can be disabled".into());
        }
        let is_spontaneous = |event: &Event| {
            self.plant
                .iter()
                .any(|one| one.location().acceptance.is_spontaneous(*event))
        };
        let (spontaneous, others): (Vec<Event>, Vec<Event>) =
            ways_out.iter().copied().partition(is_spontaneous);
        let (commands, others): (Vec<Event>, Vec<Event>) = others
            .into_iter()
            .partition(|event| event.is_controllable());
        if !commands.is_empty() {
            notes.push(format!("{} would help, but a supervisor can only allow a command, and another event may always come first", self.words.events(commands)));
        }
        if !others.is_empty() {
            notes.push(format!(
                "{} would help, but the plant need not choose that",
                self.words.events(others)
            ));
        }
        if !spontaneous.is_empty() {
            notes.push(format!(
                "the way out counts on {}, but a spontaneous event may never happen",
                self.words.events(spontaneous)
            ));
        }
        notes
    }

    fn dead_ending(&self, ending: &Ending) -> String {
        match *ending {
            Ending::Unmeetable {
                spec: Some(spec), ..
            } => format!(
                "{} accepts no run that is left, even if the plant helps",
                self.spec_name(spec)
            ),
            Ending::Unmeetable { spec: None, .. } => {
                "no run that is left meets all these specs, even if the plant helps".into()
            }
            Ending::Unfair { plant: Some(plant) } => format!(
                "no run that is left meets the `accept` lines of {}",
                tick(&self.plant[plant].name)
            ),
            Ending::Unfair { plant: None } => {
                "no run that is left meets all `accept` lines of the plant".into()
            }
            Ending::Stops | Ending::Starves { .. } => {
                "the plant cannot go on for ever, and an infinite problem allows no dead end".into()
            }
        }
    }

    fn closed_way(&self, way: &ClosedWay) -> String {
        let spec = self.spec_name(way.spec);
        let exit = format!(
            "{} {} would be a way out",
            self.words.event(way.event),
            self.words.after(&way.before)
        );
        match way.then.last() {
            None => format!("{exit}, but {spec} forbids it"),
            Some(&last) => format!(
                "{exit}, but the uncontrollable {} could follow, and {spec} forbids {}",
                self.words.string(&way.then),
                self.words.event(last)
            ),
        }
    }
}
