//! `why`: who forbids an event, and what could happen if it were allowed.

use super::blindness;
use super::failure::Teller;
use super::restraints;
use super::scene::{Objection, Scene};
use super::words::Words;
use crate::automata::{Automaton, Event, Halt, Part, StateSet, StepSet, language};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::extended::{Cause, Member, Mover, language::only_start};
use crate::model::{
    Component, Composition, Listed, Live, Localization, Restriction, Supervisor, has_data, members,
};
use crate::solve::{Solved, Solver, bare_problem};
use crate::synthesis::explain::Failure;
use crate::synthesis::{Problem, with_data};

/// An example of what a strategy prevents is looked for among at most this many states.
const LISTED_STATES: usize = 2_000_000;

/// What is asked about.
#[derive(Clone, Copy)]
pub enum Subject<'a> {
    Automaton(&'a Composition),
    Supervisor(&'a Supervisor),
    Localization(&'a Localization),
}

impl<'a> Subject<'a> {
    pub(super) fn closed_loop(self) -> &'a Composition {
        match self {
            Self::Automaton(composition) => composition,
            Self::Supervisor(supervisor) => &supervisor.closed_loop,
            Self::Localization(localization) => &localization.closed_loop,
        }
    }

    pub(super) fn supervisor(self) -> Option<&'a Supervisor> {
        match self {
            Self::Automaton(_) => None,
            Self::Supervisor(supervisor) => Some(supervisor),
            Self::Localization(localization) => localization.supervisor.as_deref(),
        }
    }
}

/// The end of the answer's first sentence, and the lines below it.
struct Verdict {
    ruling: &'static str,
    reasons: Vec<String>,
}

impl Verdict {
    fn new(ruling: &'static str, reasons: Vec<String>) -> Self {
        Self { ruling, reasons }
    }
}

/// Whether `event` may follow `string`.
pub struct Question<'a> {
    pub subject: Subject<'a>,
    pub string: &'a [Event],
    pub event: Event,
    pub solver: &'a Solver,
    pub words: Words<'a>,
}

impl Question<'_> {
    /// The error, if the string itself cannot happen.
    pub fn objection(&self, span: Span) -> Option<Diagnostic> {
        let closed_loop = self.subject.closed_loop();
        let help = match closed_loop.possible_prefix(self.string) {
            Some(length) if length == self.string.len() => return None,
            Some(length) => format!(
                "ask about {} {} first",
                self.words.event(self.string[length]),
                self.words.after(&self.string[..length])
            ),
            None => "it has no initial state".into(),
        };
        let string = self.words.string(self.string);
        let message = format!("{string} is not possible in {}", tick(&closed_loop.title()));
        Some(Diagnostic::new(Code::InvalidValue, span, message).help(help))
    }

    /// Assumes that there is no objection.
    pub fn answer(&self) -> Solved<String> {
        Ok(self.lines()?.join("\n  "))
    }

    /// The goal for whose sake the strict strategy puts the event off.
    pub(super) fn waiting_goal(&self, supervisor: &Supervisor) -> Option<String> {
        let live = supervisor
            .live
            .as_ref()
            .filter(|live| live.supremal.allows(&self.whole()))?;
        let state = live.liveness.at_hand()?.after(self.string)?;
        let spec = (*live.pursued.get(state as usize)?)?;
        let name = tick(
            &supervisor.problem.liveness_specs()[spec as usize]
                .component
                .name,
        );
        Some(format!(
            "the current goal there is {name}; `strategy permissive` holds back less"
        ))
    }

    pub(super) fn lines(&self) -> Solved<Vec<String>> {
        let closed_loop = self.subject.closed_loop();
        let question = format!(
            "{} {}",
            self.words.event(self.event),
            self.words.after(self.string)
        );
        if closed_loop.alphabet().binary_search(&self.event).is_err() {
            let title = tick(&closed_loop.title());
            return Ok(vec![format!(
                "{question} is not restricted: {title} does not have this event"
            )]);
        }

        closed_loop.check_following(&self.whole())?;
        let verdict = self.verdict()?;
        let mut lines = vec![format!("{question} {}", verdict.ruling)];
        lines.extend(verdict.reasons);
        if let Subject::Localization(localization) = self.subject {
            for controller in &localization.controllers {
                lines.extend(self.refusals_in(controller.behaviour(), "the controller "));
            }
        }
        Ok(lines)
    }

    /// The string, and the event after it.
    fn whole(&self) -> Vec<Event> {
        [self.string, &[self.event]].concat()
    }

    fn verdict(&self) -> Solved<Verdict> {
        let closed_loop = self.subject.closed_loop();
        if closed_loop.allows(&self.whole()) {
            return Ok(Verdict::new("is allowed", Vec::new()));
        }
        let Some(supervisor) = self.subject.supervisor() else {
            return Ok(Verdict::new(
                "is not possible",
                self.refusals_in(closed_loop, ""),
            ));
        };
        let by_plant = self.refusals(supervisor.plant.components(), "the plant component ");
        if !by_plant.is_empty() {
            let overflows = self.objections(|one| matches!(one.cause, Cause::OutOfRange { .. }));
            if !overflows.is_empty() {
                return Ok(Verdict::new(
                    "is disabled to keep a variable in its range",
                    overflows,
                ));
            }
            return Ok(Verdict::new("is not possible in the plant", by_plant));
        }
        self.disabled(supervisor)
    }

    /// A line for each component that refuses the event, which is introduced as a `kind`.
    fn refusals(&self, components: &[Component], kind: &str) -> Vec<String> {
        let whole = self.whole();
        let refusing = components.iter().filter(|one| one.plainly_refuses(&whole));
        let states = refusing.filter_map(|one| self.words.state(one, self.string));
        let mut lines: Vec<String> = states
            .map(|state| format!("{kind}{state} and refuses it"))
            .collect();
        if has_data(components) {
            let is_among = |objection: &Objection| {
                let has_data = objection.component.member.as_plain().is_none();
                has_data
                    && components
                        .iter()
                        .any(|one| one.is_same(objection.component))
            };
            lines.extend(
                self.objections(is_among)
                    .into_iter()
                    .map(|text| format!("{kind}{text}")),
            );
        }
        lines
    }

    /// All that the subject's components may read. The plant's components come first.
    fn context(&self) -> Vec<Component> {
        let mut context = self.plant().to_vec();
        if let Some(supervisor) = self.subject.supervisor() {
            context.extend(Listed::components(&supervisor.problem.specs()));
        }
        context.extend_from_slice(self.subject.closed_loop().components());
        if let Subject::Localization(localization) = self.subject {
            for controller in &localization.controllers {
                context.extend_from_slice(controller.behaviour().components());
            }
        }
        context
    }

    fn plant(&self) -> &[Component] {
        match self.subject {
            Subject::Automaton(composition) => composition.components(),
            Subject::Supervisor(supervisor) => supervisor.plant.components(),
            Subject::Localization(localization) => &localization.plant,
        }
    }

    fn scene<'c>(&self, context: &'c [Component]) -> Option<Scene<'c>> {
        let restrictions = self.subject.closed_loop().restrictions();
        let scene = Scene::after(self.string, context, self.plant().len(), restrictions)?;
        Some(scene.refusing(self.event))
    }

    fn objections(&self, is_wanted: impl Fn(&Objection) -> bool) -> Vec<String> {
        let context = self.context();
        let all = self
            .scene(&context)
            .map(|scene| scene.objections(self.event));
        let wanted = all.into_iter().flatten().filter(is_wanted);
        wanted.map(|objection| objection.text).collect()
    }

    fn refusals_in(&self, composition: &Composition, kind: &str) -> Vec<String> {
        let mut lines = self.refusals(composition.components(), kind);
        if composition.restrictions().is_empty() {
            return lines;
        }
        let context = self.context();
        let line = |one: &Restriction| format!("{kind}{} refuses it", tick(one.name()));
        if !has_data(&context) {
            lines.extend(composition.refusing_restrictions(&self.whole()).map(line));
        } else if let Some(scene) = Scene::after(
            self.string,
            &context,
            self.plant().len(),
            composition.restrictions(),
        ) {
            let scene = scene.refusing(self.event);
            let refusing = scene
                .course
                .refusing_restrictions(&scene.positions[0], self.event);
            lines.extend(refusing.into_iter().map(line));
        }
        lines
    }

    /// Why the supervisor disables the event, which the plant could do.
    fn disabled(&self, supervisor: &Supervisor) -> Solved<Verdict> {
        let problem = &supervisor.problem;
        let by_safety = self.refusals(&Listed::components(&problem.safety), "the spec ");
        if !by_safety.is_empty() {
            return Ok(Verdict::new("is forbidden by a safety spec", by_safety));
        }

        if !problem.unobservable.is_empty()
            && !supervisor.widest().allows(&self.whole())
            && let Some(blindness) = self.solver.blindness(problem, &self.whole())?
        {
            let dilemma = blindness
                .strings
                .map(|strings| blindness::dilemma(&strings, self.words));
            let reasons = dilemma
                .into_iter()
                .chain([blindness::sensor(&blindness.sensors, self.words)]);
            return Ok(Verdict::new(
                "is disabled because some events are unobservable",
                reasons.collect(),
            ));
        }
        let is_safe = supervisor.safety.allows(&self.whole());
        let Some(live) = supervisor.live.as_ref().filter(|_| is_safe) else {
            let safety_only = Problem {
                liveness: Vec::new(),
                ..bare_problem(problem)
            };
            let reasons = self.consequence(supervisor, &safety_only)?;
            return Ok(Verdict::new(
                "is disabled by the supervisor, in the safety stage",
                reasons,
            ));
        };

        let by_liveness = self.refusals(&Listed::components(problem.liveness_specs()), "the spec ");
        if !by_liveness.is_empty() {
            return Ok(Verdict::new("is forbidden by a liveness spec", by_liveness));
        }
        if !live.supremal.allows(&self.whole()) {
            let reasons = self.consequence(supervisor, &bare_problem(problem))?;
            return Ok(Verdict::new(
                "is disabled by the supervisor, in the liveness stage",
                reasons,
            ));
        }
        let reasons = self.put_off(supervisor, live)?;
        Ok(Verdict::new(
            "is put off by the supervisor, in the liveness stage",
            reasons,
        ))
    }

    /// How `problem`, which has the first of the supervisor's specs, fails after the event.
    fn consequence(
        &self,
        supervisor: &Supervisor,
        problem: &Problem<Member>,
    ) -> Solved<Vec<String>> {
        let whole = self.whole();
        let failure = match problem.plain() {
            Some(plain) => self.solver.plain_failure(&plain.after(&whole))?,
            None => self.failure_with_data(problem)?,
        };
        let Some(failure) = failure else {
            return Ok(Vec::new());
        };
        let specs = Listed::components(&supervisor.problem.specs());
        let teller = Teller {
            words: self.words,
            plant: supervisor.plant.components(),
            specs: &specs[..problem.specs().len()],
            prefix: &whole,
        };
        let mut notes = teller.tell(&failure);
        if let Some(first) = notes.first_mut() {
            first.insert_str(0, "if it were allowed, ");
        }
        Ok(notes)
    }

    fn failure_with_data(&self, problem: &Problem<Member>) -> Solved<Option<Failure>> {
        let context = self.context();
        let Some(scene) = self.scene(&context) else {
            return Ok(None);
        };
        let mover = Mover::new(&problem.plant, &problem.specs())?;
        let here = with_data::started_in(
            problem,
            &scene.course.mover.frame,
            &scene.positions[0].tuple,
        );
        let Some(start) = only_start(
            &Mover::new(&here.plant, &here.specs())?,
            &self.solver.budget,
        )?
        else {
            return Ok(None);
        };
        let mut target = Vec::new();
        mover
            .step(&start, self.event, &mut target)
            .map_err(Halt::from)?;
        if target.is_empty() {
            return Ok(None);
        }
        let left = with_data::started_in(problem, &mover.frame, &target);
        Ok(self.solver.failure_quickly(&left)?)
    }

    /// Why the strategy holds back an event that some live supervisor allows.
    fn put_off(&self, supervisor: &Supervisor, live: &Live) -> Solved<Vec<String>> {
        if let Some(restraints) = &live.restraints
            && let Some(lines) = restraints::holding_back(
                supervisor,
                restraints,
                self.string,
                self.event,
                self.words,
            )
        {
            return Ok(lines);
        }
        let whole = self.whole();
        let harmless = "it would do no harm this once, but it brings the strategy's current goal \
                        no closer; a higher `patience` allows it";
        let mut lines = vec![harmless.to_owned()];

        // The run that tells most is one that makes this very move again and again.
        if self.solver.size(&live.supremal)?.states > LISTED_STATES.into()
            && live.supremal.at_hand().is_none()
        {
            return Ok(lines);
        }
        let supremal = self.solver.list(&live.supremal)?;
        let mut repeating = Automaton::clone(&supremal.resumed(&whole));
        let states = StateSet::with_capacity(repeating.len());
        repeating.acceptance.buchi.push(StepSet {
            states,
            events: vec![self.event],
        });
        let repeating = [Part::new(repeating)];

        let specs = members(&Listed::components(supervisor.problem.liveness_specs()));
        let base = [Member::Plain(supremal)];
        for Listed { component, .. } in supervisor.problem.liveness_specs() {
            let spec = with_data::as_plain(&component.member, &base, &specs, &self.solver.budget)?;
            let spec = [spec.resumed(&whole)];
            if let Some(run) = language::violation(&repeating, &spec, &self.solver.budget)? {
                lines.push(format!(
                    "if such moves were always allowed, {} could follow, which {} does not accept",
                    self.words.run(&run),
                    tick(&component.name)
                ));
                break;
            }
        }
        Ok(lines)
    }
}
