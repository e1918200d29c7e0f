//! The machine as data for the page's simulator. `simulator.js` has the types.

use crate::emit::machine::{Assigned, Machine, Move, Register, Test};
use crate::explain::Words;
use crate::explain::blindness;
use crate::explain::conditions;
use crate::extended::Slot;
use crate::extended::{Datum, Kind, Term, TermId};
use crate::model::Localization;
use foldhash::HashMap;
use itertools::Itertools;
use serde_json::{Value, json};

struct Encoder<'a> {
    machine: &'a Machine,
    places: HashMap<TermId, usize>,
}

pub fn simulator_data(localization: &Localization, machine: &Machine, words: Words) -> String {
    let nodes = Term::nodes(machine.terms());
    let encoder = Encoder {
        machine,
        places: nodes.iter().map(|node| node.id()).zip(0..).collect(),
    };

    let mut events = Vec::new();
    for (event, step) in &machine.steps {
        let allowed = step.allowed.iter().map(|(place, test)| {
            let has_text = localization.controllers[*place].conditions().is_some();
            let text = has_text.then(|| conditions::shortened(&test.holds));
            json!({"by": test.by, "holds": encoder.place(&test.holds), "card": place, "text": text})
        });
        events.push(json!({
        "name": words.table.name(*event),
        "controllable": event.is_controllable(),
            "observable": localization.is_observable(*event),
        "possible": step.possible.iter().map(|test| encoder.test(test)).collect_vec(),
        "allowed": allowed.collect_vec(),
        "moves": step.moves.iter().map(|one| encoder.one_move(one)).collect_vec(),
        }));
    }
    let card_of = |register: &Register| {
        let mut controllers = localization.controllers.iter();
        controllers.position(|one| {
            one.automaton()
                .is_some_and(|part| part.id() == register.slot.id())
        })
    };
    let data = json!({
    "registers": machine.registers.values().map(|one| register(one, card_of(one), doubts(localization, one))).collect_vec(),
    "terms": nodes.iter().map(|node| encoder.term(node)).collect_vec(),
    "always": machine.always.iter().map(|term| encoder.place(term)).collect_vec(),
    "events": events,
    });
    // With no `<` in it, the data cannot end its element.
    data.to_string().replace('<', "\\u003c")
}

fn register(register: &Register, card: Option<usize>, doubts: Option<Vec<String>>) -> Value {
    let part = register.slot.part();
    let is_location = register.slot.variable_name().is_none();
    let states = is_location.then(|| {
        part.graph
            .states()
            .map(|state| part.state_name(state).into_owned())
            .collect_vec()
    });
    json!({"name": register.name, "first": datum(&register.slot.value(register.first)), "states": doubts.or(states), "card": card})
}

fn datum(value: &Datum) -> Value {
    match value {
        Datum::Truth(truth) => json!(truth),
        Datum::Integer(integer) => json!(integer),
        Datum::Text(text) => json!(**text),
    }
}

impl Encoder<'_> {
    fn place(&self, term: &Term) -> usize {
        self.places[&term.id()]
    }

    fn register(&self, slot: &Slot) -> Option<usize> {
        self.machine.registers.get_index_of(&slot.id())
    }

    fn test(&self, test: &Test) -> Value {
        json!({"by": test.by, "holds": self.place(&test.holds)})
    }

    fn term(&self, term: &Term) -> Value {
        let operator = match term.kind() {
            Kind::Constant(value) => return json!({"op": "constant", "value": datum(value)}),
            Kind::Value(slot) => return json!({"op": "read", "register": self.register(slot)}),
            Kind::In(slot, state) if let Some(register) = self.register(slot) => {
                return json!({"op": "in", "register": register, "value": state});
            }
            Kind::In(..) | Kind::Promised(_) | Kind::All(_) => "all",
            Kind::Any(_) => "any",
            Kind::Not(_) => "not",
            Kind::Count(_) => "count",
            Kind::Compare(comparison, ..) => comparison.symbol(),
            Kind::Arithmetic(operation, ..) => operation.symbol(),
        };
        json!({"op": operator, "of": term.kind().operands().map(|one| self.place(one)).collect_vec()})
    }

    fn one_move(&self, one: &Move) -> Value {
        let assignment = |(slot, assigned): &(Slot, Assigned)| match assigned {
            Assigned::State(state) => json!({"register": self.register(slot), "state": state}),
            Assigned::Value(term) => {
                json!({"register": self.register(slot), "term": self.place(term)})
            }
        };
        let branches = one.branches.iter().map(|branch| json!({"when": self.place(&branch.when), "sets": branch.assignments.iter().map(assignment).collect_vec()}));
        branches.collect()
    }
}

/// For the register of a belief: what each of its states leaves open.
fn doubts(localization: &Localization, register: &Register) -> Option<Vec<String>> {
    let supervisor = localization.supervisor.as_ref()?;
    let belief = supervisor
        .hidden
        .beliefs
        .iter()
        .find(|belief| belief.observer.id() == register.slot.id())?;
    let describe = |state| match &blindness::doubts(supervisor, belief, state)[..] {
        [] => "the controllers are sure".into(),
        doubts => format!("for all the controllers know, {}", doubts.join("; ")),
    };
    Some(belief.observer.graph.states().map(describe).collect())
}
