//! Where inputs come from: the line editor on a terminal, and else standard input.

use super::commands::{COMMANDS, split_word};
use super::simulate::STEPS;
use super::{Console, Repl, is_unfinished};
use crate::eval::{Words, completions};
use crate::syntax::highlight::{Class, classes};
use crate::syntax::lexer::{self, Token};
use crate::syntax::starts_item;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context, Editor};
use std::borrow::Cow;
use std::io::{self, BufRead, Read};

struct Helper<'a>(&'a mut Repl);

impl rustyline::Helper for Helper<'_> {}

impl rustyline::hint::Hinter for Helper<'_> {
    type Hint = String;
}

impl Validator for Helper<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Highlighter for Helper<'_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut text, mut done) = (String::new(), 0);
        for (range, class) in classes(line) {
            let style = match class {
                Class::Keyword => "1;35",
                Class::Comment => "2",
                Class::String => "32",
                Class::Number => "36",
                Class::Operator => "33",
                Class::Name => continue,
            };
            text += &format!(
                "{}\x1b[{style}m{}\x1b[0m",
                &line[done..range.start],
                &line[range.clone()]
            );
            done = range.end;
        }
        (text + &line[done..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

impl Completer for Helper<'_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (before, repl) = (&line[..at], &*self.0);
        let (word, has_argument) = (
            split_word(before.trim_start_matches(':')).0,
            before.contains(' '),
        );
        let takes_path = has_argument
            && ["load", "debug", "save"].contains(&word)
            && (before.starts_with(':') || repl.simulation.is_some());
        if takes_path || before.matches('"').count() % 2 == 1 {
            return FilenameCompleter::new().complete_path(line, at);
        }
        let (start, names): (usize, Vec<String>) = match &repl.simulation {
            _ if before.starts_with(':') && !has_argument => {
                (1, COMMANDS.iter().map(|command| command.0.into()).collect())
            }
            Some(simulation) if !has_argument || word == "why" => {
                let steps = STEPS[1..]
                    .iter()
                    .filter(|_| !has_argument)
                    .map(|step| step.0.into());
                (
                    before.rfind(' ').map_or(0, |space| space + 1),
                    simulation
                        .event_names(Words(&repl.session.state.events))
                        .into_iter()
                        .chain(steps)
                        .collect(),
                )
            }
            // On an empty line, Tab indents.
            _ if before
                .rsplit('\n')
                .next()
                .is_some_and(|own| own.trim().is_empty()) =>
            {
                (at, vec!["  ".into()])
            }
            _ => {
                let (start, offers) = completions(&repl.session.state, before);
                (start, offers.into_iter().map(|(name, _)| name).collect())
            }
        };
        let fitting = names
            .into_iter()
            .filter(|name| name.trim_start_matches('`').starts_with(&before[start..]));
        Ok((
            start,
            fitting
                .map(|name| Pair {
                    display: name.clone(),
                    replacement: name,
                })
                .collect(),
        ))
    }
}

pub fn interact(
    repl: &mut Repl,
    has_color: bool,
    console: &mut dyn Console,
) -> rustyline::Result<()> {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(if has_color {
            ColorMode::Enabled
        } else {
            ColorMode::Disabled
        });
    let mut editor = Editor::with_config(config.max_history_size(2000)?.build())?;
    editor.set_helper(Some(Helper(repl)));
    // The session is just as good without a history, so its faults are passed over.
    let history = dirs::data_dir()
        .map(|folder| folder.join("desloc"))
        .filter(|folder| std::fs::create_dir_all(folder).is_ok())
        .map(|folder| folder.join("history"));
    history
        .iter()
        .for_each(|path| _ = editor.load_history(path));
    while let Some(prompt) = editor
        .helper()
        .filter(|helper| !helper.0.is_done)
        .map(|helper| helper.0.prompt())
    {
        let input = match editor.readline(prompt) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        };
        editor.add_history_entry(&input)?;
        history
            .iter()
            .for_each(|path| _ = editor.append_history(path));
        editor
            .helper_mut()
            .into_iter()
            .for_each(|helper| helper.0.feed(&input, console));
    }
    Ok(())
}

/// Takes inputs as their lines arrive.
pub fn pipe(repl: &mut Repl, mut lines: impl BufRead, console: &mut dyn Console) -> io::Result<()> {
    let (mut input, mut braces, mut bytes) = (String::new(), 0, Vec::new());
    while !repl.is_done
        && lines
            .by_ref()
            .take(crate::limits::FILE_BYTES)
            .read_until(b'\n', &mut bytes)?
            > 0
    {
        let line = crate::files::decode(&std::mem::take(&mut bytes)).text;
        let tokens = lexer::tokens(&line, 0..line.len());
        // A block that was never closed must not swallow what follows it.
        if braces > 0
            && (starts_item(&tokens) || tokens.first().is_some_and(|first| first.1 == Token::Colon))
        {
            repl.feed(&std::mem::take(&mut input), console);
            braces = 0;
        }
        braces += tokens
            .iter()
            .map(|token| {
                i64::from(token.1 == Token::OpenBrace) - i64::from(token.1 == Token::CloseBrace)
            })
            .sum::<i64>();
        let is_first = input.is_empty();
        input += &line;
        if input.len() as u64 >= crate::limits::FILE_BYTES {
            return Err(io::Error::other("one input is longer than a file may be"));
        }
        // Inside a block the parser is not asked, or a long one would be read again for each of its lines.
        if (braces <= 0 || is_first) && !is_unfinished(&input) {
            repl.feed(&std::mem::take(&mut input), console);
            braces = 0;
        }
    }
    if !input.is_empty() && !repl.is_done {
        repl.feed(&input, console);
    }
    Ok(())
}
