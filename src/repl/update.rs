//! `:update`: enters again the declarations that are out of date.

use super::Console;
use super::console::Done;
use super::console::refuse;
use super::workspace::Workspace;
use super::{entries, stale};
use crate::diagnostics::enumerate;
use itertools::Itertools;

/// A declaration to enter again.
struct Repetition {
    text: String,
    defines: Vec<String>,
    mentions: Vec<String>,
}

/// If one of them fails, nothing changes.
pub fn update(workspace: &mut Workspace, console: &mut dyn Console) -> Done {
    let mut pending = repetitions(workspace);
    if pending.is_empty() {
        return refuse("nothing that was entered or loaded is out of date");
    }

    let mut text = String::new();
    let mut names = Vec::new();
    while !pending.is_empty() {
        let next = pending.remove(first_ready(&pending));
        text += &next.text;
        text.push('\n');
        names.extend(next.defines);
    }
    workspace.enter(&text, console)?;
    console.print(&format!(
        "updated {}\n",
        enumerate(names.iter().unique(), "and")
    ));
    Ok(())
}

fn repetitions(workspace: &Workspace) -> Vec<Repetition> {
    let state = &workspace.session.state;
    let stale = stale::out_of_date(state);
    let name_of = |def| state.scope.def(def).name.clone();

    let mut all = Vec::new();
    for entry in entries::needed(workspace) {
        if entry.defines.iter().any(|def| stale.contains(def)) {
            all.push(Repetition {
                text: entry.program[entry.item.span.range()].into(),
                defines: entry.defines.iter().copied().map(name_of).collect(),
                mentions: entry.mentions.iter().map(|one| name_of(one.def)).collect(),
            });
        }
    }
    all
}

/// The first that waits for no other. Automata that read each other keep their order.
fn first_ready(pending: &[Repetition]) -> usize {
    let waits = |one: &Repetition| {
        let mut defined = pending.iter().flat_map(|other| &other.defines);
        defined.any(|name| one.mentions.contains(name) && !one.defines.contains(name))
    };
    pending.iter().position(|one| !waits(one)).unwrap_or(0)
}
