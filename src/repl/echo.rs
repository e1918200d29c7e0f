//! Fits the answer to one input on a terminal: tuples are flattened, and it ends with the screen.

use super::console::Console;
use crate::diagnostics::{Diagnostic, Sources, count};
use crate::eval::{Host, WriteError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;
use unicode_width::UnicodeWidthChar;

/// The rows that an answer leaves for its input, the remark on what was cut, and the next prompt.
const RESERVED_ROWS: usize = 3;

/// A terminal's size, in characters.
#[derive(Clone, Copy)]
pub struct Screen {
    pub columns: usize,
    pub rows: usize,
}

impl Screen {
    /// A terminal that knows no size, such as a serial line, is reported as endless.
    pub fn reported(columns: usize, rows: usize) -> Self {
        const MOST_ROWS: usize = 1000;
        const CLASSIC_ROWS: usize = 24;

        let rows = if rows > MOST_ROWS { CLASSIC_ROWS } else { rows };
        Self { columns, rows }
    }
}

/// A console that shortens what is printed, and passes all else on.
pub struct Echo<'a> {
    console: &'a mut dyn Console,
    page: Page,
}

impl<'a> Echo<'a> {
    pub fn new(console: &'a mut dyn Console, screen: Screen) -> Self {
        let page = Page::new(screen);
        Self { console, page }
    }

    /// If the answer was shortened, says so and returns the whole of it.
    pub fn finish(self) -> Option<String> {
        self.console.print(&self.page.remark()?);
        Some(self.page.whole)
    }
}

/// One screen, as it fills up.
#[derive(Default)]
struct Page {
    columns: usize,
    rows_left: usize,
    /// All that was to be printed.
    whole: String,
    is_flattened: bool,
    /// Whether the last line that was shown lacks its end.
    is_line_cut: bool,
    hidden_lines: usize,
}

impl Page {
    fn new(screen: Screen) -> Self {
        Self {
            columns: screen.columns.max(1),
            rows_left: screen.rows.saturating_sub(RESERVED_ROWS).max(1),
            ..Self::default()
        }
    }

    /// What there is room for of some more lines.
    fn fit(&mut self, text: &str) -> String {
        self.whole += text;
        let mut shown = String::new();
        for line in text.lines() {
            if self.rows_left == 0 {
                self.hidden_lines += 1;
                continue;
            }
            let flat = flattened(line);
            self.is_flattened |= flat != line;
            shown += &self.fit_line(&flat);
            shown += "\n";
        }
        shown
    }

    /// Takes the rows that the terminal will wrap a line into, and cuts it if they run out.
    fn fit_line(&mut self, line: &str) -> String {
        self.rows_left -= 1;
        let mut shown = String::new();
        let mut column = 0;
        for character in line.chars() {
            let width = character.width().unwrap_or(0);
            if column + width > self.columns {
                if self.rows_left == 0 {
                    self.is_line_cut = true;
                    shown.pop();
                    return shown + "…";
                }
                self.rows_left -= 1;
                column = 0;
            }
            column += width;
            shown.push(character);
        }
        shown
    }

    fn remark(&self) -> Option<String> {
        let change = if self.hidden_lines > 0 {
            format!("{} left out", count(self.hidden_lines, "line"))
        } else if self.is_line_cut {
            "cut short".into()
        } else if self.is_flattened {
            "tuples flattened".into()
        } else {
            return None;
        };
        Some(format!("({change}; `:whole` prints it in full)\n"))
    }
}

/// Drops the parentheses of each tuple that is a part of another: `((a,b),c)` becomes `(a,b,c)`.
fn flattened(line: &str) -> String {
    /// A parenthesis that has not been closed yet.
    struct Opening {
        offset: usize,
        /// Unlike the arguments in `f(a)`, a tuple follows no name.
        is_tuple: bool,
        is_in_tuple: bool,
    }

    let mut open: Vec<Opening> = Vec::new();
    let mut is_dropped = vec![false; line.len()];
    for (offset, character) in line.char_indices() {
        if character == '(' {
            let before = &line[..offset];
            let starts_part = before.ends_with(['(', ',']) || before.ends_with(", ");
            open.push(Opening {
                offset,
                is_tuple: !before.ends_with(|c: char| c.is_alphanumeric() || c == '_'),
                is_in_tuple: starts_part && open.last().is_some_and(|outer| outer.is_tuple),
            });
        } else if character == ')'
            && let Some(opening) = open.pop()
            && opening.is_in_tuple
            && line[offset + 1..].starts_with([',', ')'])
        {
            is_dropped[opening.offset] = true;
            is_dropped[offset] = true;
        }
    }

    let kept = line.char_indices().filter(|&(at, _)| !is_dropped[at]);
    kept.map(|(_, character)| character).collect()
}

impl Host for Echo<'_> {
    fn columns(&self) -> Option<usize> {
        self.console.columns()
    }

    fn print(&mut self, text: &str) {
        self.console.print(&self.page.fit(text));
    }

    fn read(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.console.read(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.console.identity(path)
    }

    fn permit(&self, path: &Path) -> Result<(), WriteError> {
        self.console.permit(path)
    }

    fn write(&mut self, files: &[(PathBuf, Vec<u8>)]) -> Result<(), WriteError> {
        self.console.write(files)
    }

    fn report(&mut self, diagnostic: Diagnostic, sources: &Sources) {
        self.console.report(diagnostic, sources);
    }

    fn graphviz(&self, dot: &str) -> Option<String> {
        self.console.graphviz(dot)
    }

    fn timing(&mut self, step: &str, elapsed: Duration) {
        self.console.timing(step, elapsed);
    }
}

impl Console for Echo<'_> {
    fn refuse(&mut self, message: &str) {
        self.console.refuse(message);
    }

    fn store(&mut self, path: &Path, content: &[u8]) -> bool {
        self.console.store(path, content)
    }

    fn export_beside(&mut self, model: Option<&Path>) {
        self.console.export_beside(model);
    }

    fn open_picture(&mut self, svg: &str) -> io::Result<PathBuf> {
        self.console.open_picture(svg)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Room for two rows of ten characters.
    fn small_page() -> Page {
        Page::new(Screen {
            columns: 10,
            rows: RESERVED_ROWS + 2,
        })
    }

    #[test]
    fn only_tuples_in_tuples_lose_their_parentheses() {
        assert_eq!(flattened("S.`((a,b),(c,(d,é)))`"), "S.`(a,b,c,d,é)`");
        for line in [
            "(a,b) -> (c,d)",
            "f((a,b),c)",
            "(f(a),b)",
            "((a+b)*c)",
            ")(",
        ] {
            assert_eq!(flattened(line), line);
        }
    }

    #[test]
    fn an_answer_that_fits_is_left_alone() {
        let mut page = small_page();
        assert_eq!(page.fit("0123456789\nb\n"), "0123456789\nb\n");
        assert_eq!(page.remark(), None);
    }

    #[test]
    fn the_parts_of_an_answer_share_one_screen() {
        let mut page = small_page();
        assert_eq!(page.fit("a\n"), "a\n");
        assert_eq!(page.fit("b\nc\nd\n"), "b\n");
        assert_eq!(page.whole, "a\nb\nc\nd\n");
        assert!(page.remark().unwrap().starts_with("(2 lines left out;"));
    }

    #[test]
    fn a_line_takes_as_many_rows_as_it_wraps_into() {
        assert_eq!(small_page().fit(&"x".repeat(21)), "x".repeat(19) + "…\n");
        assert_eq!(small_page().fit(&"機".repeat(11)), "機".repeat(9) + "…\n");
    }
}
