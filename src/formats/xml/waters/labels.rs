//! The lists of a module, and the events that their names stand for.

use super::expressions::{Bound, indexed};
use super::propositions::{FORBIDDEN, MARKED};
use crate::extended::Datum;
use crate::formats::Document;
use crate::formats::Read;
use crate::formats::invalid;
use crate::formats::xml::elements::{attribute, flag, tag};
use foldhash::HashMap;
use itertools::Itertools;

/// What a turn of a `Foreach`, or an element of an array, costs of the file's allowance, counted in transitions.
const ELEMENT_COST: usize = 20;

#[derive(Clone, PartialEq, Eq)]
pub enum Label {
    /// A place in the document's events.
    Event(usize),
    Proposition(String),
}

/// The name of an array, or of an alias, stands for several labels.
#[derive(Default)]
pub struct Labels {
    declared: HashMap<String, Vec<Label>>,
    work: usize,
}

impl Labels {
    /// The elements of a list, with its `Foreach` and `Conditional` blocks worked out.
    pub fn expanded<'a, 'x>(
        &mut self,
        list: Vec<Bound<'a, 'x>>,
        document: &Document,
    ) -> Read<Vec<Bound<'a, 'x>>> {
        let mut elements = Vec::new();
        for element in list {
            self.work += 1;
            document.admit(self.work, element.at())?;
            let kind = tag(element.node);
            if kind.starts_with("Foreach") && kind != "ForeachBody" || kind == "Conditional" {
                let bodies = self.bodies(&element, document)?;
                elements.extend(self.expanded(bodies, document)?);
            } else if is_list(&element) {
                elements.extend(self.expanded(element.children(), document)?);
            } else {
                elements.push(element);
            }
        }
        Ok(elements)
    }

    fn spend(&mut self, elements: usize, place: &Bound, document: &Document) -> Read<()> {
        self.work = self
            .work
            .saturating_add(elements.saturating_mul(ELEMENT_COST));
        document.admit(self.work, place.at())
    }

    /// A block holds its range if it is a `Foreach`, then perhaps a guard, and then its body.
    fn bodies<'a, 'x>(
        &mut self,
        block: &Bound<'a, 'x>,
        document: &Document,
    ) -> Read<Vec<Bound<'a, 'x>>> {
        let mut rounds = vec![block.clone()];
        let is_loop = tag(block.node) != "Conditional";
        if is_loop {
            let name = attribute(block.node, "Name")?;
            let range = block
                .children()
                .into_iter()
                .next()
                .ok_or_else(|| invalid(block.at(), "this block has no range"))?;
            let values = range.range(name)?;
            self.spend(values.len(), block, document)?;
            rounds = values
                .into_iter()
                .map(|value| {
                    let mut bindings = (*block.bindings).clone();
                    bindings.insert(name.into(), value);
                    Bound {
                        node: block.node,
                        bindings: bindings.into(),
                    }
                })
                .collect();
        }

        let mut bodies = Vec::new();
        for round in rounds {
            let (lists, guards): (Vec<_>, Vec<_>) = round
                .children()
                .into_iter()
                .skip(usize::from(is_loop))
                .partition(is_list);
            let truths: Vec<Datum> = guards.iter().map(Bound::constant).try_collect()?;
            if truths.iter().any(|truth| matches!(truth, Datum::Text(_))) {
                return Err(invalid(
                    block.at(),
                    "the guard of this block has to be constant",
                ));
            }
            if truths.iter().all(|truth| truth.number() != 0) {
                bodies.extend(lists);
            }
        }
        Ok(bodies)
    }

    pub fn declare(&mut self, declaration: &Bound, document: &mut Document) -> Read<()> {
        let at = declaration.at();
        let base = declaration.declared_name()?;
        // Each element of an array, after the parts of the array that hold it.
        let mut paths = vec![vec![base.clone()]];
        for range in declaration.listed("RangeList") {
            let values = range.range(&base)?;
            self.spend(
                paths.len().saturating_mul(values.len()),
                declaration,
                document,
            )?;
            let longer = |(path, value): (&Vec<String>, &Datum)| {
                [
                    path.clone(),
                    vec![path[path.len() - 1].clone() + &indexed(value)],
                ]
                .concat()
            };
            paths = paths
                .iter()
                .cartesian_product(&values)
                .map(longer)
                .collect();
        }

        for path in paths {
            let name = &path[path.len() - 1];
            let label = match attribute(declaration.node, "Kind")? {
                "PROPOSITION" => Label::Proposition(name.clone()),
                "CONTROLLABLE" => Label::Event(document.event(name, Some(true), at)?),
                "UNCONTROLLABLE" => Label::Event(document.event(name, Some(false), at)?),
                other => return Err(invalid(at, format!("`{other}` is not a kind of event"))),
            };
            if let Label::Event(event) = label
                && flag(declaration.node, "Observable")? == Some(false)
            {
                document.note_unobservable(event);
            }

            match self.declared.get(name) {
                None => {
                    for name in path {
                        self.declared.entry(name).or_default().push(label.clone());
                    }
                }
                Some(earlier) if *earlier == [label] => {}
                Some(_) => {
                    return Err(invalid(
                        at,
                        format!("`{name}` is both an event and a proposition"),
                    ));
                }
            }
        }
        Ok(())
    }

    pub fn declare_alias(&mut self, alias: &Bound, document: &Document) -> Read<()> {
        let name = alias.declared_name()?;
        let members = alias.children().into_iter().filter(is_list).collect();
        let labels = self.of(members, document)?;
        if let Some((array, _)) = name.split_once('[') {
            self.declared
                .entry(array.into())
                .or_default()
                .extend(labels.clone());
        }
        match self.declared.insert(name.clone(), labels) {
            None => Ok(()),
            Some(_) => Err(invalid(alias.at(), format!("`{name}` is declared twice"))),
        }
    }

    pub fn of(&mut self, list: Vec<Bound>, document: &Document) -> Read<Vec<Label>> {
        let mut labels = Vec::new();
        for identifier in self.expanded(list, document)? {
            let name = identifier.name()?;
            match self.declared.get(&name) {
                Some(known) => labels.extend_from_slice(known),
                None if name == MARKED || name == FORBIDDEN => {
                    labels.push(Label::Proposition(name))
                }
                None => {
                    return Err(invalid(
                        identifier.at(),
                        format!("the event `{name}` is not declared"),
                    ));
                }
            }
            document.admit(labels.len(), identifier.at())?;
        }
        self.work += labels.len();
        Ok(labels)
    }
}

fn is_list(element: &Bound) -> bool {
    let kind = tag(element.node);
    kind.ends_with("List") || kind.ends_with("Body") || kind == "EventListExpression"
}
