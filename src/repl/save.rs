//! `:save`: the accepted inputs as one file. A file cannot define a name twice, so a definition
//! that has been replaced is left out, or, where something still builds on it, gets another name.

use super::console::{Console, Done, refuse};
use super::entries::{self};
use super::replay;
use super::workspace::Workspace;
use crate::eval::State;
use crate::files;
use std::path::Path;

pub fn save(workspace: &Workspace, path: &Path, console: &mut dyn Console) -> Done {
    let state = &workspace.session.state;
    refuse_changed_events(state)?;
    let entries = entries::needed(workspace);

    let folder = files::identity(files::folder(path));
    let mut text = replay::source(&workspace.session, &entries, &folder);
    if files::is_markdown(path) {
        // No line of source starts with a tilde.
        text = format!("~~~des\n{text}~~~\n");
    }

    workspace.store(path, &text, console)?;
    console.print(&format!("saved to {}\n", path.display()));
    Ok(())
}

fn refuse_changed_events(state: &State) -> Done {
    for (id, def) in state.scope.visible() {
        if state.has_replaced_events(id) {
            let name = &def.name;
            return refuse(format!(
                "`{name}` has an event whose kind has changed since, \
                 and a file can hold only one of the two; enter it again first"
            ));
        }
    }
    Ok(())
}
