//! Lists of names, as source spells them.

use crate::automata::{Event, EventTable};
use crate::syntax::{quote, split_indexed};

const WIDTH: usize = 100;
/// Fewer neighbours than this are clearer one by one.
const SHORTEST_RANGE: usize = 3;

/// The line `head a, b, c`, going on after a comma where it gets long.
pub fn listing(indent: &str, head: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut text = format!("{indent}{head}");
    let mut line_start = 0;
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            text.push(',');
            if text.len() - line_start + item.len() > WIDTH {
                line_start = text.len();
                text += &format!("\n{indent} ");
            }
        }
        text += &format!(" {item}");
    }
    text + "\n"
}

/// The events, with `e[1], e[2], e[3]` as `e[1..3]`.
pub fn event_list(events: &[Event], table: &EventTable) -> Vec<String> {
    let names: Vec<&str> = events.iter().map(|&event| table.name(event)).collect();
    let mut items = Vec::new();
    for run in names.chunk_by(|earlier, later| follows(earlier, later)) {
        match as_range(run) {
            Some(range) => items.push(range),
            None => items.extend(run.iter().map(|name| quote(name))),
        }
    }
    items
}

fn as_range(run: &[&str]) -> Option<String> {
    let (family, first) = split_indexed(run.first()?)?;
    let (_, last) = split_indexed(run.last()?)?;
    (run.len() >= SHORTEST_RANGE).then(|| format!("{family}[{first}..{last}]"))
}

fn follows(earlier: &str, later: &str) -> bool {
    let Some((family, number)) = numbered(earlier) else {
        return false;
    };
    let next = number.checked_add(1);
    next.is_some_and(|next| numbered(later) == Some((family, next)))
}

/// The family and the index of a name such as `e[1]`.
fn numbered(name: &str) -> Option<(&str, u64)> {
    if quote(name) != name {
        return None;
    }
    let (family, key) = split_indexed(name)?;
    Some((family, key.parse().ok()?))
}
