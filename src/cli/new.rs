//! `desloc new`.

use super::Status;
use super::terminal::Terminal;
use crate::diagnostics::printable;
use crate::files;
use std::path::Path;

pub fn run(folder: &Path, terminal: &mut Terminal) -> Status {
    let starter = [
        (
            folder.join("model.des"),
            &include_bytes!("starter/model.des")[..],
        ),
        (folder.join("test.md"), include_bytes!("starter/test.md")),
    ];
    if let Some((path, _)) = starter
        .iter()
        .find(|(path, _)| path.symlink_metadata().is_ok())
    {
        return terminal.complain(&format!("`{}` exists already", path.display()));
    }
    if let Err(error) = files::replace(&starter) {
        return terminal.complain(&format!(
            "cannot write into `{}`: {}",
            folder.display(),
            files::reason(&error)
        ));
    }
    let [model, test, folder] = [&starter[0].0, &starter[1].0, folder].map(|path: &Path| {
        let shown = printable(&path.to_string_lossy()).into_owned();
        if shown.contains(' ') {
            format!("\"{shown}\"")
        } else {
            shown
        }
    });
    terminal.say(format!(
        "Wrote {model} and {test}. Try:\n  desloc run {model}\n  desloc test {folder}\n"
    ));
    Status::Success
}
