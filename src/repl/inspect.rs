//! `:list`, `:type` and `:show`, which look and change nothing.

use super::console::{Console, Done, refuse};
use super::stale::out_of_date;
use super::workspace::Workspace;
use crate::check::DefKind;
use crate::diagnostics::printable;
use crate::eval::State;
use crate::explain::{Words, table};
use crate::files;
use crate::syntax::quote;

pub fn list(state: &State) -> String {
    let words = Words::new(&state.events);
    let stale = out_of_date(state);

    let mut rows = Vec::new();
    for (id, def) in state.scope.visible().filter(|(_, def)| !def.is_library) {
        let value = state.meaning(id);
        let mut description = value.description();
        if def.kind == DefKind::Const {
            description += &format!(" = {}", printable(&value.text(words)));
        }
        if stale.contains(&id) {
            description += " (out of date)";
        }
        rows.push(vec![quote(&def.name), description]);
    }

    if rows.is_empty() {
        return "nothing has been declared\n".into();
    }
    table(&rows)
}

pub fn show_type(workspace: &mut Workspace, text: &str, console: &mut dyn Console) -> Done {
    let value = workspace.value_of(text, false, console)?;
    console.print(&format!("{}\n", value.description()));
    Ok(())
}

pub fn show_picture(workspace: &mut Workspace, text: &str, console: &mut dyn Console) -> Done {
    let file = workspace.add_input(text);
    let Some(svg) = workspace.attempt(|session| session.draw(file, console))? else {
        return refuse(format!("`{text}` is not an expression"));
    };

    match console.open_picture(&svg) {
        Ok(path) => {
            console.print(&format!("drawn in {}\n", path.display()));
            Ok(())
        }
        Err(error) => refuse(format!(
            "cannot write the picture: {}",
            files::reason(&error)
        )),
    }
}
