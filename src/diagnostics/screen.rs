//! Cuts text down to what a screen shows. What is long loses its middle, since a witness or a
//! difference says most at its two ends.

use crate::names::printable;
use unicode_width::UnicodeWidthStr;

pub const ROWS: usize = 30;
const COLUMNS: usize = 100;

/// The characters of a message, or of one line of a note.
pub const LONGEST_LINE: usize = 4 * COLUMNS;
pub const LONGEST_LABEL: usize = 2 * COLUMNS;

/// The rows that plain text takes, once its long lines have wrapped.
pub fn rows(text: &str) -> usize {
    let rows_of = |line: &str| line.width().div_ceil(COLUMNS).max(1);
    text.lines().map(rows_of).sum()
}

/// One printable line of at most about `length` characters.
pub fn shortened(line: &str, length: usize) -> String {
    let line = printable(line);
    let count = line.chars().count();
    if count <= length {
        return line.into_owned();
    }

    let head: String = line.chars().take(length / 2).collect();
    let tail: String = line.chars().skip(count - length / 2).collect();
    // A part of a name could be taken for another name.
    let head = head.rsplit_once(' ').map_or(&*head, |(words, _)| words);
    let tail = tail.split_once(' ').map_or(&*tail, |(_, words)| words);
    format!("{head} … {tail}")
}

/// The first and the last lines, within `room` rows and with `gap(number left out)` between them.
/// The first line always stays.
pub fn first_and_last(lines: &[String], room: usize, gap: impl Fn(usize) -> String) -> Vec<String> {
    if lines.len() <= 1 || lines.iter().map(|line| rows(line)).sum::<usize>() <= room {
        return lines.to_vec();
    }

    let mut used = rows(&lines[0]) + 1;
    let mut hidden = 1..lines.len();
    while !hidden.is_empty() {
        let grows_head = hidden.start <= lines.len() - hidden.end;
        let next = if grows_head {
            hidden.start
        } else {
            hidden.end - 1
        };
        used += rows(&lines[next]);
        if used > room {
            break;
        }
        if grows_head {
            hidden.start += 1;
        } else {
            hidden.end -= 1;
        }
    }

    let mut shown = lines[..hidden.start].to_vec();
    shown.push(gap(hidden.len()));
    shown.extend_from_slice(&lines[hidden.end..]);
    shown
}
