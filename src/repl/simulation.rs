//! A simulation in progress: where it is, how that is shown, and the ways to move it.

use super::console::{Done, refuse};
use crate::automata::{Event, Run};
use crate::diagnostics::{closest, count, sentence, tick};
use crate::eval::Value;
use crate::explain::blindness;
use crate::explain::conditions;
use crate::explain::{Words, table};
use crate::extended::Cause;
use crate::model::Position;
use crate::model::has_data;
use crate::model::{Blocker, Listed, Walker};
use crate::model::{Component, Composition, Supervisor};
use crate::syntax::{ast::Role, normalize};
use itertools::Itertools;

pub type Row = Vec<String>;

pub struct Simulation {
    /// What the user asked to simulate.
    pub subject: Value,
    walker: Walker,
    /// How many of the factors, from the first on, are the plant's. 0 for a bare automaton.
    plants: usize,
}

impl Simulation {
    /// `automaton` is the subject as an automaton. `None` if there is no initial state.
    pub fn new(subject: Value, automaton: &Composition) -> Option<Self> {
        let (plant, others) = match &subject {
            Value::Localization(localization) => {
                (&localization.plant[..], automaton.components().to_vec())
            }
            Value::Supervisor(supervisor) => (
                supervisor.plant.components(),
                restrictions(supervisor, automaton),
            ),
            _ => (&[][..], automaton.components().to_vec()),
        };

        let mut factors = [plant, &others].concat();
        if has_data(&factors) {
            factors = factors
                .into_iter()
                .unique_by(|one| one.member.id())
                .collect();
        }
        Some(Self {
            walker: Walker::new(
                Composition::new(factors, automaton.restrictions().to_vec()),
                plant.len(),
            )
            .ok()??,
            plants: plant.len(),
            subject,
        })
    }

    pub fn trace(&self) -> &[Event] {
        &self.walker.trace
    }

    /// The states of the components, and which events can happen there.
    pub fn view(&self, words: Words) -> String {
        let heading = format!("states after {}", count(self.trace().len(), "event"));
        section(&heading, &self.state_rows())
            + &self.doubt_line()
            + &section("enabled", &self.enabled_rows(words))
            + &section("disabled", &self.disabled_rows(words))
            + &self.choice_line()
    }

    /// The states that differ from the rows `before`, and the events that can happen now.
    pub fn changes(&self, before: &[Row], words: Words) -> String {
        let mut changed = Vec::new();
        for (old, new) in before.iter().zip(self.state_rows()) {
            if *old != new {
                changed.push(vec![new[0].clone(), format!("{} -> {}", old[1], new[1])]);
            }
        }
        let numbered = |row: &Row| format!("{} {}", row[0], row[1]);
        let enabled = self.enabled_rows(words).iter().map(numbered).join(",  ");
        let enabled = if enabled.is_empty() { "none" } else { &enabled };
        format!(
            "{}{}enabled: {enabled}\n{}",
            table(&changed),
            self.doubt_line(),
            self.choice_line()
        )
    }

    fn choice_line(&self) -> String {
        let all = self.walker.alternatives();
        if all.len() < 2 {
            return String::new();
        }
        let number = self.place_among(&all) + 1;
        let what = if self.trace().is_empty() {
            "first state"
        } else {
            "outcome"
        };
        format!(
            "this is {what} {number} of {}; `other` takes the next\n",
            all.len()
        )
    }

    fn supervisor(&self) -> Option<&Supervisor> {
        match &self.subject {
            Value::Supervisor(supervisor) => Some(supervisor),
            Value::Localization(localization) => localization.supervisor.as_deref(),
            _ => None,
        }
    }

    fn doubt_line(&self) -> String {
        let doubts = self
            .supervisor()
            .map(|supervisor| blindness::doubts_after(supervisor, self.trace()))
            .unwrap_or_default();
        if doubts.is_empty() {
            return String::new();
        }
        format!("for all the controllers know, {}\n", doubts.join("; "))
    }

    fn place_among(&self, positions: &[Position]) -> usize {
        let is_current = |one| one == self.walker.position();
        positions.iter().position(is_current).unwrap_or_default()
    }

    /// Has the plant choose differently, in its last step or its first state.
    pub fn choose_other(&mut self) -> Done {
        let mut all = self.walker.alternatives();
        if all.len() < 2 {
            return refuse("the plant had no choice here");
        }
        let next = (self.place_among(&all) + 1) % all.len();
        self.walker.switch_to(all.swap_remove(next));
        Ok(())
    }

    pub fn state_rows(&self) -> Vec<Row> {
        let has_others = self.walker.automaton.components().len() > 1;
        let mut rows = Vec::new();
        let beliefs = self
            .supervisor()
            .map(Supervisor::beliefs)
            .unwrap_or_default();
        for (factor, state) in self.walker.positions() {
            if beliefs.iter().any(|belief| belief.is_same(factor)) {
                continue;
            }
            let name = factor.location().state_name(state);
            // A tuple only repeats what the other rows say.
            let shown = if name.starts_with('(') && has_others {
                format!("state {state}")
            } else {
                name.into()
            };
            let own = factor.member.as_extended();
            if own.is_none() || factor.location().len() > 1 {
                rows.push(vec![factor.name.to_string(), shown]);
            }
            for variable in own.iter().flat_map(|own| &own.variables) {
                let slot = &variable.slot;
                let value = slot.value(self.walker.state_of(slot));
                rows.push(vec![slot.full_name(), value.to_string()]);
            }
        }
        rows
    }

    fn enabled_rows(&self, words: Words) -> Vec<Row> {
        let mut rows = Vec::new();
        for (index, event) in self.walker.enabled().into_iter().enumerate() {
            let number = (index + 1).to_string();
            let is_hidden = self
                .supervisor()
                .is_some_and(|supervisor| supervisor.hidden.has(event));
            let kind = if is_hidden {
                "unobservable"
            } else {
                event.kind()
            };
            rows.push(vec![number, words.table.name(event).into(), kind.into()]);
        }
        rows
    }

    /// First the events that are prevented, and then those that the plant cannot do.
    fn disabled_rows(&self, words: Words) -> Vec<Row> {
        let row = |event: Event, verb: &str, blockers: &[Blocker]| {
            let names = blockers
                .iter()
                .map(|one| one.name.to_owned() + &rule_of(one))
                .collect();
            let reason = format!("{verb} {}", sentence(names, "and"));
            vec![words.table.name(event).into(), reason]
        };

        let mut prevented = Vec::new();
        let mut impossible = Vec::new();
        for &event in &self.walker.alphabet {
            let blockers = self.walker.blockers(event);
            let (plants, others): (Vec<_>, Vec<_>) = blockers.partition(|one| self.is_plant(one));
            // What the plant cannot do, nothing else needs to prevent.
            if !plants.is_empty() {
                impossible.push(row(event, "not possible in", &plants));
            } else if !others.is_empty() {
                prevented.push(row(event, "blocked by", &others));
            }
        }
        [prevented, impossible].concat()
    }

    fn is_plant(&self, blocker: &Blocker) -> bool {
        match blocker.factor {
            Some(place) if self.plants > 0 => place < self.plants,
            Some(place) => self.walker.automaton.components()[place].role == Some(Role::Plant),
            None => false,
        }
    }

    pub fn event_names(&self, words: Words) -> Vec<String> {
        let alphabet = self.walker.alphabet.iter();
        alphabet
            .map(|&event| words.table.name(event).into())
            .collect()
    }

    /// By its printed name, or as it is written in source.
    pub fn find(&self, written: &str, words: Words) -> Option<Event> {
        let unquoted = written.trim_matches('`').replace("``", "`");
        let unspaced = written.replace(' ', "");
        for spelling in [written, &unquoted, &unspaced] {
            let name = normalize(spelling);
            let mut alphabet = self.walker.alphabet.iter();
            if let Some(&event) = alphabet.find(|&&event| words.table.name(event) == name) {
                return Some(event);
            }
        }
        None
    }

    /// Like `find`, with a message if there is no such event.
    pub fn event(&self, written: &str, words: Words) -> Done<Event> {
        if let Some(event) = self.find(written, words) {
            return Ok(event);
        }
        let names = self.event_names(words);
        let hint = match closest(written, names.iter().map(String::as_str)) {
            Some(name) => format!("did you mean `{name}`?"),
            None => "`:help simulate` says what can be typed".into(),
        };
        refuse(format!("there is no event `{written}` here; {hint}"))
    }

    /// The enabled event that the view gives this number.
    pub fn numbered_event(&self, number: usize) -> Option<Event> {
        self.walker.enabled().get(number.checked_sub(1)?).copied()
    }

    pub fn fire(&mut self, event: Event, words: Words) -> Done {
        if self.walker.outcomes(event).is_err() {
            return refuse(format!(
                "{} divides by zero or overflows here",
                words.event(event)
            ));
        }
        if self.walker.fire(event) {
            return Ok(());
        }
        let blockers = self
            .walker
            .blockers(event)
            .map(|one| tick(one.name) + &rule_of(&one));
        let blockers = sentence(blockers.collect(), "and");
        refuse(format!("{} is blocked by {blockers}", words.event(event)))
    }

    pub fn undo(&mut self, steps: usize) {
        self.walker
            .truncate(self.trace().len().saturating_sub(steps));
    }

    /// Takes random steps, and returns them.
    pub fn walk(&mut self, steps: u64, seed: u64, is_cancelled: impl Fn() -> bool) -> &[Event] {
        let start = self.walker.trace.len();
        let mut random = SplitMix64(seed);
        for _ in 0..steps {
            let enabled = self.walker.enabled();
            if enabled.is_empty() || is_cancelled() {
                break;
            }
            let choice = random.next() % enabled.len() as u64;
            let event = enabled[choice as usize];
            let mut outcomes = self.walker.outcomes(event).unwrap_or_default();
            // A number is drawn only for a real choice, so that a seed keeps its walk on plain automata.
            let outcome = if outcomes.len() > 1 {
                random.next() as usize % outcomes.len()
            } else {
                0
            };
            self.walker.go(event, outcomes.swap_remove(outcome));
        }
        &self.walker.trace[start..]
    }

    /// Takes the next step of a counterexample, and returns a line that says which it was.
    pub fn next_of(&mut self, run: &Run, words: Words) -> Done<String> {
        let taken = self.trace().len();
        let mut script = run.stem.iter().chain(run.cycle.iter().cycle());
        if !script.by_ref().take(taken).eq(self.trace()) {
            let run = words.run(run);
            return refuse(format!(
                "the steps so far have left the counterexample {run}; `undo` goes back"
            ));
        }
        let Some(&event) = script.next() else {
            return refuse("the counterexample ends here");
        };
        self.fire(event, words)?;

        // Past the stem there is a cycle, or the script would have ended.
        let in_cycle = taken.checked_sub(run.stem.len());
        let starts_loop = in_cycle.is_some_and(|steps| steps % run.cycle.len() == 0);
        let remark = if starts_loop {
            " (the loop starts)"
        } else {
            ""
        };
        Ok(format!("{}{remark}\n", words.table.name(event)))
    }

    /// Starts again and follows a text with one event a line. If it cannot, nothing moves.
    pub fn load(&mut self, text: &str, words: Words) -> Done {
        let mut trace = Vec::new();
        for line in text.split(['\r', '\n']) {
            if line.trim().is_empty() {
                continue;
            }
            // A name may have spaces at its ends, so the line is tried as it is first.
            match self.find(line, words) {
                Some(event) => trace.push(event),
                None => trace.push(self.event(line.trim(), words)?),
            }
        }

        let before = self.walker.trace.clone();
        let possible = self.walker.follow(&trace);
        let Some(&stuck) = trace.get(possible) else {
            return Ok(());
        };
        self.walker.follow(&before);

        let number = possible + 1;
        let event = words.event(stuck);
        refuse(format!(
            "event {number} of the trace, {event}, is not enabled there"
        ))
    }
}

/// What holds a supervisor's plant back: the specs that forbid something, and the supervisor.
fn restrictions(supervisor: &Supervisor, closed_loop: &Composition) -> Vec<Component> {
    let can_forbid = |spec: &Component| {
        spec.member.as_plain().is_none()
            || spec.location().len() > 1
            || spec.location().graph.edge_count() < spec.alphabet().len()
    };
    let specs = Listed::components(&supervisor.problem.specs()).into_iter();
    let mut factors: Vec<Component> = specs.filter(can_forbid).collect();

    // The closed loop of the diagrams has plant and specs for its factors already.
    if closed_loop.restrictions().is_empty() {
        factors.extend(closed_loop.components().iter().cloned());
    } else {
        factors.extend(supervisor.beliefs());
    }
    factors
}

/// The rule that stands against an event, in brackets, unless the blocker only lacks an edge.
fn rule_of(blocker: &Blocker) -> String {
    match &blocker.cause {
        Cause::NoEdge => String::new(),
        Cause::Need(rule) => format!(" (needs {})", conditions::shortened(&rule.condition)),
        Cause::Always(rule) => format!(" (always {})", conditions::shortened(&rule.condition)),
        Cause::OutOfRange { variable, value } => {
            format!(" ({} would be {value})", variable.full_name())
        }
    }
}

fn section(title: &str, rows: &[Row]) -> String {
    if rows.is_empty() {
        format!("{title}: none\n")
    } else {
        format!("{title}:\n{}", table(rows))
    }
}

/// Steele, Lea and Flood's generator, so that a seed means the same walk in every release.
struct SplitMix64(u64);

impl SplitMix64 {
    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    }
}
