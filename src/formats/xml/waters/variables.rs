//! A module's variables, which belong to no automaton, and who gets each of them.
//!
//! A variable that one plant or spec assigns goes to that automaton. Any other gets a plant of its
//! own, which moves when an automaton that assigns it does.

use super::expressions::{Bound, Names, Reader};
use super::labels::{Label, Labels};
use super::propositions::{FORBIDDEN, MARKED};
use crate::automata::StateId;
use crate::diagnostics::tick;
use crate::extended::Type;
use crate::extended::{Comparison, Slot, Term, Update, Variable};
use crate::formats::Document;
use crate::formats::Draft;
use crate::formats::EdgeDraft;
use crate::formats::Read;
use crate::formats::cases::{Cases, Effect};
use crate::formats::data::DataDraft;
use crate::formats::data::Stated;
use crate::formats::draft::Unfinished;
use crate::formats::invalid;
use crate::formats::unsupported;
use crate::formats::xml::elements::tag;
use crate::syntax::ast::Role;
use indexmap::IndexMap;
use itertools::Itertools;

/// An edge that assigns a variable: where it is taken, and the value.
struct Assignment {
    automaton: usize,
    taken: Term,
    value: Cases,
    at: usize,
}

pub fn declare(component: &Bound, names: &mut Names) -> Read<()> {
    let name = component.declared_name()?;
    let range = component
        .listed("VariableRange")
        .pop()
        .ok_or_else(|| invalid(component.at(), "this variable has no range"))?;
    let values = range.range(&name)?;
    names.atoms.extend(
        values
            .iter()
            .filter(|value| value.kind() == Type::Text)
            .cloned(),
    );
    let slot = DataDraft::default().add_variable(&name, values, Vec::new(), component.at())?;
    match names.variables.insert(name.clone(), slot) {
        None => Ok(()),
        Some(_) => Err(invalid(
            component.at(),
            format!("{} is declared twice", tick(&name)),
        )),
    }
}

pub struct Placement<'p> {
    pub names: &'p Names,
    pub labels: &'p mut Labels,
    pub document: &'p mut Document,
    pub automata: &'p mut Vec<Unfinished>,
}

impl Placement<'_> {
    pub fn place(&mut self, component: &Bound) -> Read<()> {
        let name = component.declared_name()?;
        let at = component.at();
        let slot = &self.names.variables[&name];
        let assigns = |one: &Unfinished| {
            one.data
                .edges
                .iter()
                .flat_map(|edge| &edge.updates)
                .any(|update| update.variable == *slot)
        };
        let assigners = self.automata.iter().positions(assigns).collect_vec();
        if let Some(&other) = assigners
            .iter()
            .find(|&&one| self.automata[one].draft.role.is_none())
        {
            let feature = format!(
                "a supervisor or property that assigns a variable ({})",
                tick(&name)
            );
            return Err(unsupported(self.automata[other].draft.at, feature));
        }

        let owner = match assigners[..] {
            [only] if self.automata[only].draft.states.find(&name).is_none() => only,
            _ => {
                let draft =
                    Draft::of_rules(&name, at, Some(Role::Plant), self.shared(slot, &assigners));
                self.automata.push(draft.into());
                self.automata.len() - 1
            }
        };
        self.start(component, slot, owner)?;
        self.mark(component, owner)
    }

    fn condition(&mut self, expression: &Bound) -> Read<Stated> {
        let mut reader = Reader {
            names: self.names,
            document: Some(self.document),
        };
        Ok(Stated {
            condition: reader.condition(expression)?,
            at: expression.at(),
        })
    }

    fn start(&mut self, component: &Bound, slot: &Slot, owner: usize) -> Read<()> {
        let mut initial = (0..slot.size() as StateId).collect_vec();
        for predicate in component.listed("VariableInitial") {
            let stated = self.condition(&predicate)?;
            let mut left = initial.iter().copied().filter(|&state| {
                stated
                    .condition
                    .holds(&|_: &Slot| state)
                    .is_ok_and(|holds| holds)
            });
            let reads_only_itself = Term::reads([&stated.condition])
                .iter()
                .all(|read| read == slot);
            if reads_only_itself && left.clone().next().is_some() {
                initial = left.by_ref().collect();
            } else {
                self.automata[owner].data.initial_when.push(stated);
            }
        }
        self.automata[owner].data.variables.push(Variable {
            slot: slot.clone(),
            initial,
            span: None,
        });
        Ok(())
    }

    fn mark(&mut self, component: &Bound, owner: usize) -> Read<()> {
        let mut marked = Vec::new();
        let mut rules = DataDraft::default();
        for marking in component
            .children()
            .iter()
            .filter(|one| tag(one.node) == "VariableMarking")
        {
            let [proposition, predicate] = marking.operands()?;
            let Stated { condition, at } = self.condition(&predicate)?;
            match &self.labels.of(vec![proposition], self.document)?[..] {
                [Label::Proposition(name)] if name == MARKED => marked.push(condition),
                [Label::Proposition(name)] if name == FORBIDDEN => rules.always.push(Stated {
                    condition: condition.negated(),
                    at,
                }),
                _ => self.document.warn(
                    at,
                    format!("this marking is dropped: only `{MARKED}` marks a state"),
                ),
            }
        }

        let at = component.at();
        if !marked.is_empty() {
            self.automata[owner].data.marked_when.push(Stated {
                condition: Term::any(marked),
                at,
            });
        }
        if rules.has_rules() {
            let name = format!("{}_allowed", component.declared_name()?);
            let draft = Draft::of_rules(&name, at, Some(Role::Spec), rules);
            self.automata.push(draft.into());
        }
        Ok(())
    }

    /// Takes the assignments away from the automata. Where several assign at once, they have to agree.
    fn shared(&mut self, slot: &Slot, assigners: &[usize]) -> DataDraft {
        let mut by_event: IndexMap<usize, Vec<Assignment>> = IndexMap::new();
        for &automaton in assigners {
            let Unfinished { draft, data } = &mut self.automata[automaton];
            data.must_not_choose = true;
            for edge in &mut data.edges {
                let Some(place) = edge
                    .updates
                    .iter()
                    .position(|update| update.variable == *slot)
                else {
                    continue;
                };
                let Update { value, .. } = edge.updates.remove(place);
                let at = edge.step.at;
                let is_there =
                    self.document
                        .read(&draft.name, draft.state_name(edge.step.source), at);
                let taken = Term::all([is_there, edge.guard.clone()]);
                by_event
                    .entry(edge.step.event)
                    .or_default()
                    .push(Assignment {
                        automaton,
                        taken,
                        value: Cases::of(slot.kind(), value),
                        at,
                    });
            }
        }

        let mut data = DataDraft::default();
        for (event, all) in by_event {
            let step = |at| EdgeDraft {
                source: 0,
                event,
                target: 0,
                at,
            };
            for one in &all {
                for effect in Effect::under(leads(one, &all)).assigning(slot, &one.value) {
                    data.add_edge(step(one.at), effect);
                }
            }
            let is_assigned = Term::any(all.iter().map(|one| one.taken.clone()));
            data.add_edge(step(all[0].at), Effect::under(is_assigned.negated()));
        }
        data
    }
}

/// That no earlier automaton assigns the variable, and the later ones agree.
fn leads(one: &Assignment, all: &[Assignment]) -> Term {
    let mut tests = vec![one.taken.clone()];
    for other in all.iter().filter(|other| other.automaton != one.automaton) {
        let agrees = if other.automaton < one.automaton {
            Term::truth(false)
        } else {
            one.value.compared(Comparison::Equal, &other.value)
        };
        tests.push(Term::any([other.taken.negated(), agrees]));
    }
    Term::all(tests)
}
