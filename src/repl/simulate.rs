//! `:simulate`, and what may be typed while it runs.

use super::commands::{path_argument, split_word};
use super::walker::Walker;
use super::{Console, Done, Failed, Repl};
use crate::automata::{Event, Run};
use crate::diagnostics::{closest, sentence, tick};
use crate::eval::{Machine, Value, Words, summary::table};
use crate::files;
use crate::syntax::{ast::Role, normalize};
use itertools::Itertools;

pub const STEPS: [(&str, &str, &str); 10] = [
    ("", "EVENT or NUMBER", "let an enabled event happen"),
    ("undo", "[N]", "take back the last steps"),
    (
        "walk",
        "[N [SEED]]",
        "take random steps: 10, with the seed 1, unless told",
    ),
    (
        "why",
        "EVENT",
        "who forbids it here, and what could happen otherwise",
    ),
    ("next", "", "take the next step of the last counterexample"),
    ("state", "", "show the states and events again"),
    ("trace", "", "show the events so far"),
    ("save", "FILE", "write them, one a line"),
    ("load", "FILE", "start again, and follow such a file"),
    ("done", "", "leave the simulation"),
];

const LONGEST_WALK: u64 = 1_000_000;

pub struct Simulation {
    subject: Value,
    walker: Walker,
    /// How many of the factors are the plant's.
    plants: usize,
}

impl Simulation {
    fn new(subject: Value, machine: &Machine) -> Option<Self> {
        let (plant, rest): (&[_], Machine) = match &subject {
            Value::Localization(localization) => (&localization.plant, machine.clone()),
            Value::Supervisor(supervisor) => {
                // The closed loop of the diagrams has plant and specs for its factors already.
                let own = machine
                    .factors
                    .iter()
                    .filter(|_| machine.guards.is_empty())
                    .cloned();
                let specs = supervisor
                    .statement
                    .specs_by_clause()
                    .into_iter()
                    .take(2)
                    .flat_map(|(_, factors)| factors)
                    .filter(|spec| {
                        spec.part.len() > 1 || spec.part.graph.edge_count() < spec.alphabet().len()
                    });
                (
                    &supervisor.plant.factors,
                    Machine::with_guards(specs.chain(own).collect(), machine),
                )
            }
            _ => (&[], machine.clone()),
        };
        let walker = Walker::new(Machine::with_guards([plant, &rest.factors].concat(), &rest))?;
        Some(Self {
            plants: plant.len(),
            subject,
            walker,
        })
    }

    fn is_plant(&self, place: usize) -> bool {
        let role = self
            .walker
            .machine
            .factors
            .get(place)
            .and_then(|factor| factor.role);
        place < self.plants || (self.plants == 0 && role == Some(Role::Plant))
    }

    fn view(&self, words: Words) -> String {
        let walker = &self.walker;
        let state = |(factor, state): (&crate::eval::Factor, _)| {
            let name = factor.part.state_name(state);
            vec![
                factor.name.to_string(),
                if name.starts_with('(') && walker.machine.factors.len() > 1 {
                    format!("state {state}")
                } else {
                    name.into()
                },
            ]
        };
        let enabled = walker
            .enabled()
            .into_iter()
            .zip(1..)
            .map(|(event, number)| {
                vec![
                    number.to_string(),
                    words.0.name(event).into(),
                    event.kind().into(),
                ]
            })
            .collect_vec();
        let blocked = |&event: &Event| {
            let blockers =
                Some(walker.blockers(event).collect_vec()).filter(|all| !all.is_empty())?;
            // What the plant cannot do, nothing else needs to prevent.
            let by_plant = blockers.iter().any(|(place, _)| self.is_plant(*place));
            let names = blockers
                .iter()
                .filter(|(place, _)| !by_plant || self.is_plant(*place))
                .map(|(_, name)| name.to_string())
                .collect();
            Some((
                by_plant,
                vec![
                    words.0.name(event).into(),
                    format!(
                        "{} {}",
                        if by_plant {
                            "not possible in"
                        } else {
                            "blocked by"
                        },
                        sentence(names, "and")
                    ),
                ],
            ))
        };
        let disabled = walker
            .alphabet
            .iter()
            .filter_map(blocked)
            .sorted_by_key(|(by_plant, _)| *by_plant)
            .map(|(_, row)| row)
            .collect_vec();
        let section = |title: &str, rows: &[Vec<String>]| {
            if rows.is_empty() {
                format!("{title}: none\n")
            } else {
                format!("{title}:\n{}", table(rows))
            }
        };
        let heading = format!(
            "states after {}",
            crate::diagnostics::count(walker.trace.len(), "event")
        );
        section(&heading, &walker.positions().map(state).collect_vec())
            + &section("enabled", &enabled)
            + &section("disabled", &disabled)
    }

    pub fn event_names(&self, words: Words) -> Vec<String> {
        self.walker
            .alphabet
            .iter()
            .map(|&event| words.0.name(event).into())
            .collect()
    }

    /// By its printed name, or as it is written in source.
    fn find(&self, written: &str, words: Words) -> Option<Event> {
        let spellings = [
            written.into(),
            written.trim_matches('`').replace("``", "`"),
            written.replace(' ', ""),
        ]
        .map(|name: String| normalize(&name));
        spellings.iter().find_map(|name| {
            self.walker
                .alphabet
                .iter()
                .copied()
                .find(|&event| words.0.name(event) == name)
        })
    }

    fn event(&self, written: &str, words: Words) -> Done<Event> {
        self.find(written, words).ok_or_else(|| {
            let names = self.event_names(words);
            let guess = closest(written, names.iter().map(String::as_str))
                .map_or("`:help simulate` says what can be typed".into(), |name| {
                    format!("did you mean `{name}`?")
                });
            format!("there is no event `{written}` here; {guess}").into()
        })
    }

    fn fire(&mut self, event: Event, words: Words) -> Done {
        let blockers = self
            .walker
            .blockers(event)
            .map(|(_, name)| tick(name))
            .collect();
        if self.walker.fire(event) {
            Ok(())
        } else {
            Err(format!(
                "{} is blocked by {}",
                words.event(event),
                sentence(blockers, "and")
            )
            .into())
        }
    }

    /// SplitMix64, so that a seed means the same walk in every release.
    fn walk(&mut self, steps: u64, mut seed: u64, is_cancelled: impl Fn() -> bool) {
        for _ in 0..steps {
            let enabled = self.walker.enabled();
            if enabled.is_empty() || is_cancelled() {
                break;
            }
            seed = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
            let mixed = [
                (30, 0xbf58_476d_1ce4_e5b9),
                (27, 0x94d0_49bb_1331_11eb),
                (31, 1),
            ]
            .into_iter()
            .fold(seed, |z, (shift, factor)| {
                (z ^ z >> shift).wrapping_mul(factor)
            });
            self.walker
                .fire(enabled[(mixed % enabled.len() as u64) as usize]);
        }
    }

    fn next_of(&mut self, run: &Run, words: Words) -> Done<String> {
        let (mut script, done) = (
            run.stem.iter().chain(run.cycle.iter().cycle()),
            self.walker.trace.len(),
        );
        if !script.by_ref().take(done).eq(&self.walker.trace) {
            return Err(format!(
                "the steps so far have left the counterexample {}; `undo` goes back",
                words.run(run)
            )
            .into());
        }
        let &event = script
            .next()
            .ok_or_else(|| "the counterexample ends here".to_owned())?;
        let starts_loop = !run.cycle.is_empty()
            && done
                .checked_sub(run.stem.len())
                .is_some_and(|steps| steps % run.cycle.len() == 0);
        self.fire(event, words).map(|()| {
            format!(
                "{}{}\n",
                words.0.name(event),
                if starts_loop {
                    " (the loop starts)"
                } else {
                    ""
                }
            )
        })
    }

    fn load(&mut self, text: &str, words: Words) -> Done {
        let lines = text
            .split(['\r', '\n'])
            .filter(|line| !line.trim().is_empty());
        let trace: Vec<Event> = lines
            .map(|line| {
                self.find(line, words)
                    .map_or_else(|| self.event(line.trim(), words), Ok)
            })
            .try_collect()?;
        let (before, possible) = (self.walker.trace.clone(), self.walker.follow(&trace));
        let Some(&stuck) = trace.get(possible) else {
            return Ok(());
        };
        self.walker.follow(&before);
        Err(format!(
            "event {} of the trace, {}, is not enabled there",
            possible + 1,
            words.event(stuck)
        )
        .into())
    }
}

impl Repl {
    pub(super) fn start_simulation(&mut self, text: &str, console: &mut dyn Console) -> Done {
        let (subject, events) = self.value_of(text, true, console)?;
        let machine = subject.as_machine(Default::default()).map_err(|_| {
            format!(
                "`{text}` is {}, and only automata can be simulated",
                subject.kind().described()
            )
        })?;
        let simulation = Simulation::new(subject, &machine)
            .ok_or_else(|| format!("`{text}` has no initial state"))?;
        console.print(&format!(
            "Type an event or its number, or: {}.\n",
            STEPS[1..].iter().map(|step| step.0).join(", ")
        ));
        self.witness.iter().for_each(|run| {
            console.print(&format!("`next` follows {}.\n", Words(&events).run(run)))
        });
        console.print(&simulation.view(Words(&events)));
        self.simulation = Some(simulation);
        Ok(())
    }

    /// `None` if no simulation runs, or the line is meant for the REPL itself. An event's name goes before a step's;
    /// a colon in front asks for the step.
    pub(super) fn simulate_line(&mut self, line: &str, console: &mut dyn Console) -> Option<Done> {
        let mut simulation = self.simulation.take()?;
        let (word, argument) = split_word(line.strip_prefix(':').unwrap_or(line));
        let is_event = simulation
            .find(line, Words(&self.session.state.events))
            .is_some();
        // `:save` and `:load` of a model are the REPL's.
        let names_model =
            line.starts_with(':') && files::has_extension(&path_argument(argument), &["des", "md"]);
        let is_step = !is_event && !names_model && STEPS[1..].iter().any(|step| step.0 == word);
        if !is_event && (word == "done" || ["quit", "exit"].contains(&line)) {
            return Some(Ok(()));
        }
        let is_source = line.is_empty()
            || line.starts_with([':', '/'])
            || line.contains('(')
            || crate::syntax::lexer::KEYWORDS.contains(&word);
        let result = (is_event || is_step || !is_source).then(|| match is_step {
            true => self.step(&mut simulation, word, argument, console),
            false => self.step(&mut simulation, "", line, console),
        });
        self.simulation = Some(simulation);
        result
    }

    fn step(
        &mut self,
        simulation: &mut Simulation,
        step: &str,
        argument: &str,
        console: &mut dyn Console,
    ) -> Done {
        let (events, budget) = (
            self.session.state.events.clone(),
            self.session.settings.budget.clone(),
        );
        let (words, trace) = (Words(&events), simulation.walker.trace.clone());
        let number = |at: usize, default: u64| {
            argument
                .split_whitespace()
                .nth(at)
                .map_or(Ok(default), |word| {
                    word.parse()
                        .map_err(|_| format!("expected a number, found `{word}`"))
                })
        };
        if argument.is_empty() && ["why", "save", "load"].contains(&step) {
            return Err(format!(
                "`{step}` needs {}",
                if step == "why" { "an event" } else { "a file" }
            )
            .into());
        }
        match step {
            "" => {
                let numbered = argument.parse::<usize>().ok().map(|number| {
                    simulation
                        .walker
                        .enabled()
                        .get(number.wrapping_sub(1))
                        .copied()
                });
                let event = numbered.map_or_else(
                    || simulation.event(argument, words),
                    |found| {
                        found.ok_or_else(|| {
                            format!("no enabled event has the number {argument}").into()
                        })
                    },
                )?;
                simulation.fire(event, words)?;
            }
            "undo" if trace.is_empty() => return Err("there is nothing to undo".to_owned().into()),
            "undo" => {
                _ = simulation
                    .walker
                    .follow(&trace[..trace.len().saturating_sub(number(0, 1)? as usize)])
            }
            "walk" if number(0, 10)? > LONGEST_WALK => {
                return Err(format!("a walk has at most {LONGEST_WALK} steps").into());
            }
            "walk" => {
                simulation.walk(number(0, 10)?, number(1, 1)?, || budget.poll().is_err());
                console.print(&format!(
                    "{}\n",
                    words.string(&simulation.walker.trace[trace.len()..])
                ));
            }
            "next" => console.print(
                &simulation.next_of(
                    self.witness
                        .as_ref()
                        .ok_or_else(|| "no counterexample has been shown".to_owned())?,
                    words,
                )?,
            ),
            "why" => {
                let (event, file, mut answer) = (
                    simulation.event(argument, words)?,
                    self.add_input(argument),
                    None,
                );
                self.attempt(|session| {
                    answer = session.why(&simulation.subject, &trace, event, file, console)
                })?;
                return answer
                    .map(|text| console.print(&format!("{text}\n")))
                    .ok_or(Failed(None));
            }
            "trace" => {
                return Ok(()).inspect(|()| console.print(&format!("{}\n", words.string(&trace))));
            }
            "save" => {
                let text = trace
                    .iter()
                    .map(|&event| format!("{}\n", events.name(event)))
                    .join("");
                return self.store(&path_argument(argument), &text, console);
            }
            "load" => {
                let bytes = files::read(&path_argument(argument)).map_err(|error| {
                    format!("cannot read `{argument}`: {}", files::reason(&error))
                })?;
                simulation.load(&files::decode(&bytes).text, words)?;
            }
            _ => {}
        }
        console.print(&simulation.view(words));
        Ok(())
    }
}
