//! The document's events for those of a CIF model.
//!
//! A channel joins one sender and one receiver, so it becomes an event for each such pair.

use super::scopes::{Locations, ScopeId, Symbol};
use super::tree::{Action, Declared, Edge, Expr, Path};
use super::values::{Key, Values};
use crate::formats::Read;
use crate::formats::invalid;
use foldhash::HashMap;
use itertools::Itertools;

/// An automaton that sends. Where a location has several edges that send on the channel, each
/// has a port of its own, so that the port and the location determine the value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Port {
    pub automaton: ScopeId,
    pub number: usize,
}

/// An edge that sends.
pub struct Sending<'a> {
    pub port: Port,
    pub location: usize,
    pub edge: &'a Edge<'a>,
    pub value: Option<&'a Expr<'a>>,
}

pub struct Link {
    pub event: usize,
    pub sender: Port,
    pub receiver: ScopeId,
}

/// What a declared event stands for.
#[derive(Default)]
pub struct Meaning<'a> {
    /// Places in the document. Only a channel has other than one.
    pub events: Vec<usize>,
    pub links: Vec<Link>,
    pub sendings: Vec<Sending<'a>>,
    receivers: Vec<ScopeId>,
}

pub struct Events<'a>(HashMap<Key<'a>, Meaning<'a>>);

impl<'a> Events<'a> {
    pub fn declare(values: &mut Values<'_, 'a>) -> Read<Self> {
        let scopes = values.scopes;
        let mut events = Self(HashMap::default());
        for &scope in &scopes.order {
            events.find_ends(values, scope)?;
        }

        for &scope in &scopes.order {
            for declaration in &scopes[scope].body.declarations {
                let Declared::Event(event) = &declaration.declared else {
                    continue;
                };
                let name = declaration.name;
                if event.controllable.is_none() {
                    let message = "events that are declared with `event` count as uncontrollable, \
                        unless the model has declared them before";
                    values.document.warn(name.at, message);
                }

                let absolute = scopes[scope].absolute_name(name.text);
                let meaning = events.0.entry((scope, name.text)).or_default();
                if event.channel.is_some() {
                    meaning.link(&absolute, event.controllable, name.at, values)?;
                } else if meaning.sendings.is_empty() && meaning.receivers.is_empty() {
                    meaning.events.push(values.document.event(
                        &absolute,
                        event.controllable,
                        name.at,
                    )?);
                } else {
                    return Err(invalid(
                        name.at,
                        format!("`{absolute}` has no type, so it cannot be sent or received"),
                    ));
                }
            }
        }
        Ok(events)
    }

    fn find_ends(&mut self, values: &mut Values<'_, 'a>, automaton: ScopeId) -> Read<()> {
        for (location, place) in values.scopes[automaton].body.locations.iter().zip(0..) {
            let mut ports_used: HashMap<Key, usize> = HashMap::default();
            for edge in &location.edges {
                for label in edge
                    .events
                    .iter()
                    .filter(|label| !matches!(label.action, Action::Synchronize))
                {
                    let key = key_of(&label.event, automaton, values)?;
                    let meaning = self.0.entry(key).or_default();
                    let Action::Send(value) = &label.action else {
                        meaning.receivers.push(automaton);
                        continue;
                    };
                    let used = ports_used.entry(key).or_default();
                    let port = Port {
                        automaton,
                        number: *used,
                    };
                    *used += usize::from(value.is_some());
                    meaning.sendings.push(Sending {
                        port,
                        location: place,
                        edge,
                        value: value.as_ref(),
                    });
                }
            }
        }
        Ok(())
    }

    pub fn meaning(
        &self,
        path: &Path,
        scope: ScopeId,
        values: &mut Values<'_, 'a>,
    ) -> Read<&Meaning<'a>> {
        Ok(&self.0[&key_of(path, scope, values)?])
    }

    pub fn listed(
        &self,
        paths: &[Path],
        scope: ScopeId,
        values: &mut Values<'_, 'a>,
    ) -> Read<Vec<usize>> {
        let mut events = Vec::new();
        for path in paths {
            events.extend(&self.meaning(path, scope, values)?.events);
        }
        Ok(events)
    }
}

impl Meaning<'_> {
    fn link(
        &mut self,
        name: &str,
        controllable: Option<bool>,
        at: usize,
        values: &mut Values,
    ) -> Read<()> {
        values.spend(self.sendings.len() * self.receivers.len(), at)?;
        let senders = self.sendings.iter().map(|sending| sending.port).unique();
        let pairs = senders.cartesian_product(self.receivers.iter().copied().unique());
        let pairs = pairs
            .filter(|(sender, receiver)| sender.automaton != *receiver)
            .collect_vec();

        for &(sender, receiver) in &pairs {
            let from = &values.scopes[sender.automaton].name;
            let to = &values.scopes[receiver].name;
            let name = match sender.number {
                _ if pairs.len() == 1 => name.to_owned(),
                0 => format!("{name}.{from}.to.{to}"),
                number => format!("{name}.{from}.to.{to}.{}", number + 1),
            };
            let event = values.document.event(&name, controllable, at)?;
            self.events.push(event);
            self.links.push(Link {
                event,
                sender,
                receiver,
            });
        }
        Ok(())
    }
}

fn key_of<'a>(path: &Path, scope: ScopeId, values: &mut Values<'_, 'a>) -> Read<Key<'a>> {
    values.spend(path.words.len(), path.at())?;
    match values.scopes.resolve(path, scope, Locations::Ignored)? {
        Symbol::Declared(owner, declaration)
            if matches!(declaration.declared, Declared::Event(_)) =>
        {
            Ok((owner, declaration.name.text))
        }
        _ => Err(invalid(path.at(), "this is not an event")),
    }
}
