//! One failure of a problem, as sentences.

use crate::automata::{Event, Run};
use crate::diagnostics::{enumerate, tick};
use crate::explain::scene::{Scene, shown};
use crate::explain::words::Words;
use crate::extended::Term;
use crate::model::{Component, has_data};
use crate::synthesis::explain::Failure;

/// Tells of a failure of the problem that is left after `prefix`.
pub struct Teller<'a> {
    pub words: Words<'a>,
    pub plant: &'a [Component],
    pub specs: &'a [Component],
    pub prefix: &'a [Event],
}

impl Teller<'_> {
    pub fn tell(&self, failure: &Failure) -> Vec<String> {
        match failure {
            Failure::Empty { spec } => self.empty(*spec),
            Failure::Breaks { string, spec } if has_data(&self.all()) => {
                self.breaks_rule(string, Some(*spec))
            }
            Failure::Overflows { string } => self.breaks_rule(string, None),
            Failure::Breaks { string, spec } => self.breaks(string, *spec),
            Failure::Blocks { string, risk } => self.blocks(string, risk.as_deref()),
            Failure::Starves { run, spec } => self.starves(run, *spec),
            Failure::DeadEnd { string } => self.dead_end(string),
            Failure::MinimumLeaves { string } => self.minimum_leaves(string),
            Failure::MinimumLimit { run, spec } => self.minimum_limit(run, *spec),
        }
    }

    pub(super) fn spec_name(&self, spec: usize) -> String {
        tick(&self.specs[spec].name)
    }

    fn all(&self) -> Vec<Component> {
        [self.plant, self.specs].concat()
    }

    fn whole(&self, string: &[Event]) -> Vec<Event> {
        [self.prefix, string].concat()
    }

    /// `finding`, and then where the components are after `string`, which is called `place`.
    pub(super) fn with_states(
        &self,
        finding: String,
        place: &str,
        string: &[Event],
    ) -> Vec<String> {
        let all = self.plant.iter().chain(self.specs);
        let states = self.words.states(all, &self.whole(string));
        if states.is_empty() {
            return vec![finding];
        }
        vec![finding, format!("{place} {states}")]
    }

    fn leads(&self, string: &[Event]) -> String {
        let shown = self.words.string(string);
        if string.is_empty() && self.prefix.is_empty() {
            "from the initial state".into()
        } else if string.is_empty() {
            "from there".into()
        } else if string.iter().any(|event| event.is_controllable()) {
            format!("after {shown}")
        } else {
            format!("the plant can do the uncontrollable string {shown}, after which")
        }
    }

    fn empty(&self, spec: Option<usize>) -> Vec<String> {
        let name = spec.map_or("the plant".into(), |spec| self.spec_name(spec));
        vec![format!(
            "{name} has no initial state, so nothing at all is allowed"
        )]
    }

    fn breaks(&self, string: &[Event], spec: usize) -> Vec<String> {
        let name = self.spec_name(spec);
        let last = string
            .last()
            .map(|&event| self.words.event(event))
            .unwrap_or_default();
        let before = self.whole(&string[..string.len().saturating_sub(1)]);
        let has_last = |one: &&Component| {
            string
                .last()
                .is_some_and(|event| one.alphabet().contains(event))
        };
        let involved = [&self.specs[spec]]
            .into_iter()
            .chain(self.plant.iter().filter(has_last));
        let shown = self.words.string(string);
        vec![
            format!(
                "the plant can do the uncontrollable string {shown}, and {name} refuses its \
                     last event"
            ),
            format!("before {last}, {}", self.words.states(involved, &before)),
        ]
    }

    /// Like `breaks`, with variables. With no `spec`, a variable of the plant leaves its range.
    fn breaks_rule(&self, string: &[Event], spec: Option<usize>) -> Vec<String> {
        let name = spec.map_or("the range of a variable".into(), |spec| {
            self.spec_name(spec)
        });
        let Some((&last, before)) = string.split_last() else {
            return self.bad_start(spec, &name);
        };
        let shown = self.words.string(string);
        let mut notes = vec![format!(
            "the plant can do the uncontrollable string {shown}, whose last event breaks {name}"
        )];
        let all = self.all();
        if let Some(scene) = Scene::after(&self.whole(before), &all, self.plant.len(), &[]) {
            let objections = scene.refusing(last).objections(last).into_iter();
            notes.extend(objections.map(|objection| objection.text));
        }
        notes
    }

    fn bad_start(&self, spec: Option<usize>, name: &str) -> Vec<String> {
        let extended = spec.and_then(|spec| self.specs[spec].member.as_extended());
        let rules = extended.iter().flat_map(|own| &own.always);
        let demand = shown(&Term::all(rules.map(|rule| rule.condition.clone())));
        let mut notes = vec![format!(
            "{name} demands that {demand} always holds, and it does not in the first state"
        )];
        let states = self.words.states(self.plant, self.prefix);
        if !states.is_empty() {
            notes.push(format!("there {states}"));
        }
        notes
    }

    fn unmarked(&self, string: &[Event]) -> String {
        let all = self.all();
        let scene = Scene::after(&self.whole(string), &all, self.plant.len(), &[]);
        let unmarked = scene
            .and_then(|scene| scene.unmarked().ok())
            .unwrap_or_default();
        enumerate(unmarked.iter().map(|one| &one.name), "and")
    }

    fn blocks(&self, string: &[Event], risk: Option<&[Event]>) -> Vec<String> {
        let safely = if risk.is_some() { " safely" } else { "" };
        let finding = format!(
            "{} no marked state can be reached{safely}",
            self.leads(string)
        );
        let mut notes = self.with_states(finding, "there", string);

        notes.push(format!("not marked there: {}", self.unmarked(string)));
        if let Some(way) = risk {
            notes.push(format!(
                "the way on by {} has to be disabled, since uncontrollable events could then go \
                 wrong",
                self.words.string(way)
            ));
        }
        notes
    }

    fn starves(&self, run: &Run, spec: usize) -> Vec<String> {
        let name = self.spec_name(spec);
        let shown = self.words.run(run);
        let finding = format!("the plant can keep to {shown}, which {name} does not accept");
        self.with_states(finding, "where the loop starts,", &run.stem)
    }

    fn dead_end(&self, string: &[Event]) -> Vec<String> {
        let finding = format!(
            "{} the plant cannot go on for ever within the specs and its own `accept` lines",
            self.leads(string)
        );
        self.with_states(finding, "there", string)
    }

    fn minimum_leaves(&self, string: &[Event]) -> Vec<String> {
        let finding = format!(
            "the minimum demands the string {}, after which no supervisor can keep the specs",
            self.words.string(string)
        );
        self.with_states(finding, "there", string)
    }

    fn minimum_limit(&self, run: &Run, spec: usize) -> Vec<String> {
        let finding = format!(
            "every prefix of the run {} belongs to the minimum, so no supervisor may cut it",
            self.words.run(run)
        );
        let objection = format!(
            "but {} does not accept this limit run",
            self.spec_name(spec)
        );
        vec![finding, objection]
    }
}
