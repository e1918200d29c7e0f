//! Inputs from a pipe, which have to be told apart as their lines arrive.

use super::console::Console;
use super::dispatch::{Repl, is_unfinished};
use crate::files;
use crate::limits::FILE_BYTES;
use crate::syntax::lexer::{self, Token};
use crate::syntax::starts_item;
use std::io::{self, BufRead, Read};

/// The lines of an input that is not complete yet.
#[derive(Default)]
struct Pending {
    text: String,
    open_braces: i64,
}

impl Pending {
    fn feed_to(&mut self, repl: &mut Repl, console: &mut dyn Console) {
        repl.feed(&self.text, console);
        *self = Self::default();
    }
}

pub fn pipe(repl: &mut Repl, mut lines: impl BufRead, console: &mut dyn Console) -> io::Result<()> {
    let mut pending = Pending::default();
    while !repl.is_done
        && let Some(line) = read_line(&mut lines)?
    {
        let tokens = lexer::tokens(&line, 0..line.len());

        // A block that was never closed must not swallow what follows it.
        let is_command = tokens
            .first()
            .is_some_and(|first| first.token == Token::Colon);
        if pending.open_braces > 0 && (is_command || starts_item(&tokens)) {
            pending.feed_to(repl, console);
        }

        for lexeme in &tokens {
            match lexeme.token {
                Token::OpenBrace => pending.open_braces += 1,
                Token::CloseBrace => pending.open_braces -= 1,
                _ => {}
            }
        }
        let is_first_line = pending.text.is_empty();
        pending.text += &line;
        if pending.text.len() as u64 >= FILE_BYTES {
            return Err(io::Error::other("one input is longer than a file may be"));
        }

        // Inside a block the parser is not asked, or it would read a long one again for each line.
        let may_be_complete = pending.open_braces <= 0 || is_first_line;
        if may_be_complete && !is_unfinished(&pending.text) {
            pending.feed_to(repl, console);
        }
    }

    if !pending.text.is_empty() && !repl.is_done {
        pending.feed_to(repl, console);
    }
    Ok(())
}

/// `None` at the end of the input.
fn read_line(lines: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    lines.take(FILE_BYTES).read_until(b'\n', &mut bytes)?;
    if bytes.is_empty() {
        return Ok(None);
    }
    Ok(Some(files::decode(&bytes).text))
}
