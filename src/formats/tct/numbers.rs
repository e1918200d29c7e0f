//! The numbers that stand for events in the files that are written.

use crate::automata::{Event, EventTable, joint_alphabet};
use crate::formats::Named;
use crate::syntax::split_indexed;
use foldhash::HashSet;
use indexmap::IndexMap;

/// TCT cannot hold a larger event.
const LARGEST: u32 = 999;

/// Controllable events have odd numbers, and the others even ones.
pub struct Numbers(IndexMap<Event, u32>);

/// The `n` of `e[n]`, if TCT can hold it and would give it the same kind.
fn own_number(event: Event, table: &EventTable) -> Option<u32> {
    let ("e", key) = split_indexed(table.name(event))? else {
        return None;
    };
    let number: u32 = key.parse().ok()?;
    let is_odd = number % 2 == 1;
    let fits = number <= LARGEST && is_odd == event.is_controllable();
    (fits && number.to_string() == key).then_some(number)
}

impl Numbers {
    pub fn new(automata: &[Named], table: &EventTable) -> Result<Self, String> {
        let written = joint_alphabet(automata.iter().map(|one| &one.automaton));
        // All declared events are numbered where they fit, so that files written one by one agree.
        let all_fit = table.len() < LARGEST as usize / 2;
        let events = if all_fit {
            table.iter().collect()
        } else {
            written.clone()
        };

        let taken: HashSet<u32> = table
            .iter()
            .filter_map(|event| own_number(event, table))
            .collect();
        let free_from = |first| {
            (first..=LARGEST)
                .step_by(2)
                .filter(|number| !taken.contains(number))
        };
        let mut free_odd = free_from(1);
        let mut free_even = free_from(2);

        let mut numbers = IndexMap::new();
        for event in events {
            let free = if event.is_controllable() {
                &mut free_odd
            } else {
                &mut free_even
            };
            let Some(number) = own_number(event, table).or_else(|| free.next()) else {
                return Err(format!(
                    "TCT numbers its events up to {LARGEST}, which is too few for these"
                ));
            };
            if written.binary_search(&event).is_ok() {
                numbers.insert(event, number);
            }
        }
        Ok(Self(numbers))
    }

    pub fn of(&self, event: Event) -> u32 {
        self.0[&event]
    }

    /// Names and numbers, with tabs between them.
    pub fn table(&self, table: &EventTable) -> String {
        let mut text = "name\tnumber\n".to_owned();
        for (&event, number) in &self.0 {
            let name = table.name(event);
            // A spreadsheet would take such a name for a formula.
            if name.starts_with(['=', '+', '-', '@', '"', '\'']) {
                text.push('\'');
            }
            text += &format!("{name}\t{number}\n");
        }
        text
    }
}
