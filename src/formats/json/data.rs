//! Variables and conditions in JSON, in both directions.

use itertools::Itertools;

use super::schema::{Data, Edge, Value, Variable};
use crate::automata::Event;
use crate::automata::StateId;
use crate::diagnostics::tick;
use crate::extended::{self, Datum, Extended, Printer, Rule, Slot, Term, Update};
use crate::formats::data::{GuardedDraft, Stated};
use crate::formats::source_terms::SourceTerms;
use crate::formats::{DataDraft, Document, Draft, EdgeDraft, Read, invalid};

type Lets = Vec<(String, String)>;

fn printer<'t>(terms: impl IntoIterator<Item = &'t Term>) -> (Printer, Lets) {
    let (printer, lets) = Printer::sharing(&terms.into_iter().collect_vec());
    (
        printer,
        lets.into_iter().map(|one| (one.name, one.text)).collect(),
    )
}

/// The source text of each term, and the named parts that these share.
pub fn texts(terms: &[&Term]) -> (Vec<String>, Lets) {
    let (printer, lets) = printer(terms.iter().copied());
    (terms.iter().map(|term| printer.text(term)).collect(), lets)
}

impl From<Datum> for Value {
    fn from(datum: Datum) -> Self {
        match datum {
            Datum::Truth(truth) => Self::Truth(truth),
            Datum::Integer(integer) => Self::Integer(integer),
            Datum::Text(text) => Self::Text(text.to_string()),
        }
    }
}

impl From<&Value> for Datum {
    fn from(value: &Value) -> Self {
        match value {
            Value::Truth(truth) => Self::Truth(*truth),
            Value::Integer(integer) => Self::Integer(*integer),
            Value::Text(text) => Self::Text(text.as_str().into()),
        }
    }
}

impl Data {
    pub fn new(own: &Extended) -> Self {
        let (printer, lets) = printer(own.terms());
        let place = |event: Event| own.alphabet().partition_point(|&other| other < event);
        let name = |slot: &Slot| slot.variable_name().unwrap_or_default().to_owned();
        let texts = |rules: &[Rule]| {
            rules
                .iter()
                .map(|rule| printer.text(&rule.condition))
                .collect()
        };
        let variables = own.variables.iter().map(|one| Variable {
            name: name(&one.slot),
            values: one.slot.values().cloned().map(Value::from).collect(),
            first: one
                .initial
                .iter()
                .map(|&state| one.slot.value(state).into())
                .collect(),
        });
        let edges = own.edges.iter().map(|edge| Edge {
            source: edge.source,
            event: place(edge.event),
            target: edge.target,
            when: printer.text(&edge.guard),
            updates: edge
                .updates
                .iter()
                .map(|one| (name(&one.variable), printer.text(&one.value)))
                .collect(),
        });
        Self {
            first_states: own.initial.clone(),
            variables: variables.collect(),
            lets,
            edges: edges.collect(),
            unmoved_by: own.unmoved_by.iter().copied().map(place).collect(),
            needs: own
                .needs
                .iter()
                .map(|need| (place(need.event), printer.text(&need.rule.condition)))
                .collect(),
            always: texts(&own.always),
            initial_when: texts(&own.initial_when),
            marked_when: texts(&own.marked_when),
            accept_when: texts(&own.accept_when),
        }
    }

    /// The states and events that it refers to, by their places.
    pub fn places(&self) -> (Vec<StateId>, Vec<usize>) {
        let states = self
            .edges
            .iter()
            .flat_map(|edge| [edge.source, edge.target])
            .chain(self.first_states.iter().copied());
        let events = self
            .edges
            .iter()
            .map(|edge| edge.event)
            .chain(self.needs.iter().map(|need| need.0));
        (
            states.collect(),
            events.chain(self.unmoved_by.iter().copied()).collect(),
        )
    }

    /// Its places are checked already. `events` has the document's place for each of its own.
    pub fn read(self, draft: &mut Draft, events: &[usize], document: &mut Document) -> Read<()> {
        let at = draft.at;
        let mut source = SourceTerms::new(document, &self.lets, at)?;
        let mut data = DataDraft {
            initial: self.first_states,
            ..DataDraft::default()
        };
        for variable in &self.variables {
            data.add_variable(
                &variable.name,
                variable.values.iter().map(Datum::from).collect(),
                variable.first.iter().map(Datum::from).collect(),
                at,
            )?;
        }
        for edge in &self.edges {
            let mut updates = Vec::new();
            for (name, value) in &edge.updates {
                let own = data
                    .variables
                    .iter()
                    .find(|one: &&extended::Variable| one.slot.variable_name() == Some(name));
                let own = own.ok_or_else(|| {
                    invalid(
                        at,
                        format!("{} has no variable {}", tick(&draft.name), tick(name)),
                    )
                })?;
                updates.push(Update {
                    variable: own.slot.clone(),
                    value: source.term(value)?,
                });
            }
            let step = EdgeDraft {
                source: edge.source,
                event: events[edge.event],
                target: edge.target,
                at,
            };
            data.edges.push(GuardedDraft {
                step,
                guard: source.term(&edge.when)?,
                updates,
            });
        }
        for (event, condition) in &self.needs {
            data.needs.push((
                events[*event],
                Stated {
                    condition: source.term(condition)?,
                    at,
                },
            ));
        }
        let mut rules = |texts: &[String]| -> Read<Vec<Stated>> {
            texts
                .iter()
                .map(|text| {
                    Ok(Stated {
                        condition: source.term(text)?,
                        at,
                    })
                })
                .collect()
        };
        data.always = rules(&self.always)?;
        data.initial_when = rules(&self.initial_when)?;
        data.marked_when = rules(&self.marked_when)?;
        data.accept_when = rules(&self.accept_when)?;
        data.unmoved_by = self.unmoved_by.iter().map(|&event| events[event]).collect();
        draft.data = Some(data);
        Ok(())
    }
}
