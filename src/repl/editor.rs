//! Inputs from a terminal, through the line editor.

use super::completion;
use super::console::Console;
use super::dispatch::{Repl, is_unfinished};
use super::echo::Screen;
pub use super::pipe::pipe;
use crate::syntax::highlight::{Class, classes};
use crate::syntax::lexer;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{
    Cmd, ConditionalEventHandler, EventContext, EventHandler, KeyCode, KeyEvent, Modifiers,
    RepeatCount,
};
use rustyline::{ColorMode, CompletionType, Config, Context, Editor};
use std::borrow::Cow;
use std::path::PathBuf;

const HISTORY_ENTRIES: usize = 2000;

pub fn interact(
    repl: &mut Repl,
    has_color: bool,
    console: &mut dyn Console,
) -> rustyline::Result<()> {
    let mut editor = Editor::with_config(config(has_color)?)?;
    editor.set_helper(Some(Helper { repl }));
    editor.bind_sequence(
        KeyEvent(KeyCode::Enter, Modifiers::NONE),
        EventHandler::Conditional(Box::new(Indenter)),
    );

    // The session is just as good without a history, so its faults are passed over.
    let history = history_path();
    if let Some(path) = &history {
        let _ = editor.load_history(path);
    }

    while let Some(Helper { repl }) = editor.helper()
        && !repl.is_done
    {
        let prompt = repl.prompt();
        let input = match editor.readline(prompt) {
            Ok(input) => input,
            Err(ReadlineError::Interrupted) => continue,
            Err(ReadlineError::Eof) => break,
            Err(error) => return Err(error),
        };

        editor.add_history_entry(&input)?;
        if let Some(path) = &history {
            let _ = editor.append_history(path);
        }

        // The window may have been resized since the last input.
        let screen = editor
            .dimensions()
            .map(|(columns, rows)| Screen::reported(columns.into(), rows.into()));
        if let Some(Helper { repl }) = editor.helper_mut() {
            repl.screen = screen;
            repl.feed(&input, console);
        }
    }
    Ok(())
}

fn config(has_color: bool) -> rustyline::Result<Config> {
    let color_mode = if has_color {
        ColorMode::Enabled
    } else {
        ColorMode::Disabled
    };
    let builder = Config::builder()
        .completion_type(CompletionType::List)
        .color_mode(color_mode)
        .max_history_size(HISTORY_ENTRIES)?;
    Ok(builder.build())
}

/// Indents a continued line by the braces that are open.
struct Indenter;

const INDENT: &str = "  ";

impl ConditionalEventHandler for Indenter {
    fn handle(
        &self,
        _: &rustyline::Event,
        _: RepeatCount,
        _: bool,
        context: &EventContext,
    ) -> Option<Cmd> {
        let before = &context.line()[..context.pos()];
        let depth = open_braces(before);
        is_unfinished(context.line()).then(|| Cmd::Insert(1, format!("\n{}", INDENT.repeat(depth))))
    }
}

fn open_braces(text: &str) -> usize {
    let tokens = lexer::tokens(text, 0..text.len());
    let count = |brace| {
        tokens
            .iter()
            .filter(|token| &text[token.range()] == brace)
            .count()
    };
    count("{").saturating_sub(count("}"))
}

fn history_path() -> Option<PathBuf> {
    let folder = dirs::data_dir()?.join("desloc");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

/// What the line editor asks while a line is typed.
struct Helper<'a> {
    repl: &'a mut Repl,
}

impl rustyline::Helper for Helper<'_> {}

impl rustyline::hint::Hinter for Helper<'_> {
    type Hint = String;
}

impl Validator for Helper<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        if is_unfinished(context.input()) {
            Ok(ValidationResult::Incomplete)
        } else {
            Ok(ValidationResult::Valid(None))
        }
    }
}

/// The parameters of the ANSI sequence that colours a class.
fn ansi_style(class: Class) -> Option<&'static str> {
    match class {
        Class::Keyword => Some("1;35"),
        Class::Comment => Some("2"),
        Class::String => Some("32"),
        Class::Number => Some("36"),
        Class::Operator => Some("33"),
        Class::Name => None,
    }
}

impl Highlighter for Helper<'_> {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut text = String::new();
        let mut copied = 0;
        for (range, class) in classes(line) {
            if let Some(style) = ansi_style(class) {
                text += &line[copied..range.start];
                copied = range.end;
                text += &format!("\x1b[{style}m{}\x1b[0m", &line[range]);
            }
        }
        text += &line[copied..];
        text.into()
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
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if completion::wants_path(self.repl, before) {
            return FilenameCompleter::new().complete_path(line, cursor);
        }

        let offers = completion::offers(self.repl, before);
        let pair = |text: String| Pair {
            display: text.clone(),
            replacement: text,
        };
        Ok((offers.start, offers.texts.into_iter().map(pair).collect()))
    }
}
