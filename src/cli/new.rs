//! `desloc new`.

use super::status::Status;
use super::terminal::Terminal;
use crate::files;
use crate::names::printable;
use std::path::Path;

const MODEL: &[u8] = include_bytes!("starter/model.des");
const TEST: &[u8] = include_bytes!("starter/test.md");

pub fn run(folder: &Path, terminal: &mut Terminal) -> Status {
    let model = folder.join("model.des");
    let test = folder.join("test.md");
    for path in [&model, &test] {
        if path.symlink_metadata().is_ok() {
            return terminal.complain(&format!("`{}` exists already", path.display()));
        }
    }
    if let Err(error) = files::replace(&[(&model, MODEL), (&test, TEST)]) {
        return terminal.cannot("write into", folder, &error);
    }

    let model = argument(&model);
    let test = argument(&test);
    let folder = argument(folder);
    terminal.say(format!(
        "Wrote {model} and {test}. Try:\n  desloc run {model}\n  desloc test {folder}\n"
    ));
    Status::Success
}

/// The path as one would type it into a shell.
fn argument(path: &Path) -> String {
    let shown = printable(&path.to_string_lossy()).into_owned();
    if shown.contains(' ') {
        format!("\"{shown}\"")
    } else {
        shown
    }
}
