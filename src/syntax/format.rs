//! The formatter. It works on tokens, so that no comment can be lost, and changes only the space between them.
//!
//! Line breaks stay where they were written, except that a block is either all on one short line or has a line for
//! each of its items.

use super::ast::{Clauses, Definition, Item, ItemKind, Line, LineKind, Source};
use super::lexer::{self, Spanned, Token};
use super::parse;
use crate::diagnostics::{Diagnostic, FileId};
use foldhash::HashSet;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 100;

/// Where something starts that follows a word such as `put` or `initial`, and so is no index, call or subtraction.
#[derive(Default)]
struct Operands(HashSet<usize>);

impl Operands {
    fn clauses(&mut self, clauses: &Clauses) {
        self.0.extend(
            clauses
                .iter()
                .flatten()
                .filter_map(|clause| clause.values.first())
                .map(|value| value.span.start as usize),
        );
    }

    fn lines(&mut self, lines: &[Line]) {
        for line in lines {
            let firsts = match &line.kind {
                LineKind::Initial(state) => [state.as_ref(), None],
                LineKind::Marked(states) | LineKind::States(states) => [states.first(), None],
                LineKind::Rabin { visit, within } => {
                    [visit.first(), within.iter().flatten().next()]
                }
                _ => [None, None],
            };
            self.0.extend(
                firsts
                    .into_iter()
                    .flatten()
                    .map(|state| state.span.start as usize),
            );
            match &line.kind {
                LineKind::Export(export) => _ = self.0.insert(export.path.span.start as usize),
                LineKind::For(_, body) => self.lines(body),
                LineKind::If(branches, otherwise) => branches
                    .iter()
                    .map(|branch| &branch.1)
                    .chain([otherwise])
                    .for_each(|body| self.lines(body)),
                _ => {}
            }
        }
    }

    fn item(&mut self, item: &Item) {
        match &item.kind {
            ItemKind::Component {
                definition: Definition::Body(lines),
                ..
            }
            | ItemKind::Template {
                definition: Definition::Body(lines),
                ..
            } => self.lines(lines),
            ItemKind::Buffer { clauses, .. }
            | ItemKind::Synthesize { clauses, .. }
            | ItemKind::Localize {
                source: Source::Clauses(clauses),
                ..
            } => self.clauses(clauses),
            ItemKind::Localize {
                source: Source::From(value),
                ..
            } => _ = self.0.insert(value.span.start as usize),
            ItemKind::Statement(line) => self.lines(std::slice::from_ref(line)),
            _ => {}
        }
    }
}

/// A token as it will be written. `Token::End` is always a `;`.
struct Word {
    token: Token,
    text: String,
    has_space_before: bool,
    /// How many line ends came before it.
    breaks: usize,
}

fn spelling(token: Token, written: &str) -> String {
    match token {
        Token::Comment => written.trim_end(),
        Token::String if !written.starts_with('"') && !written.contains('\\') => {
            return format!("\"{}\"", written.trim_matches(['“', '”', '„']));
        }
        Token::Arrow => "->",
        Token::Parallel => "||",
        Token::NotEqual => "!=",
        Token::LessEqual => "<=",
        Token::GreaterEqual => ">=",
        Token::Minus => "-",
        Token::Star => "*",
        _ => written,
    }
    .into()
}

fn words(text: &str, tokens: &[Spanned], operands: &Operands) -> Vec<Word> {
    use Token::{
        CloseBrace, CloseBracket, CloseParen, Colon, Comma, Comment, Dot, DotDot, End, OpenBrace,
        OpenBracket, OpenParen,
    };
    let (mut words, mut breaks, mut follows_sign, mut follows_value) =
        (Vec::<Word>::new(), 0, false, false);
    for &(start, token, end) in tokens {
        let last = words.last().map(|word| word.token);
        let is_line_end = token == End && &text[start..end] != ";";
        if last == Some(End) && (is_line_end || matches!(token, Comment | CloseBrace)) {
            words.pop();
        }
        if is_line_end
            || (token == End && (breaks > 0 || matches!(last, None | Some(End | OpenBrace))))
        {
            breaks += usize::from(is_line_end);
            continue;
        }
        let continues_value = follows_value && !operands.0.contains(&start);
        let has_space_before = match (words.last().map(|word| word.token), token) {
            (_, Comma | End | Colon | Dot | DotDot | CloseParen | CloseBracket)
            | (Some(OpenBrace), CloseBrace) => false,
            (Some(Dot | DotDot | OpenParen | OpenBracket), _) => false,
            (_, OpenParen | OpenBracket) if continues_value => false,
            _ => !follows_sign,
        };
        words.push(Word {
            token,
            text: spelling(token, &text[start..end]),
            has_space_before,
            breaks: std::mem::take(&mut breaks),
        });
        if token != Comment {
            follows_sign = token == Token::Minus && !continues_value;
            follows_value = matches!(
                token,
                Token::Name
                    | Token::Number
                    | Token::String
                    | Token::True
                    | Token::False
                    | CloseParen
                    | CloseBracket
            );
        }
    }
    words.pop_if(|last| last.token == End);
    words
}

#[derive(Default)]
struct Writer {
    /// Each line's code with its indentation, and its comment.
    lines: Vec<(String, String)>,
    /// For each open bracket or brace: the indentation of its line, and for a brace whether its items get a line each.
    open: Vec<(usize, Option<bool>)>,
    indent: usize,
    /// The indentation of the item that is being written.
    item_indent: usize,
}

impl Writer {
    /// Whether the blocks of the item that goes on with `words` fit on the current line.
    fn fits(&self, words: &[Word]) -> bool {
        let (mut width, mut depth) = (self.lines.last().map_or(0, |line| line.0.width()), 0usize);
        for (at, word) in words.iter().enumerate() {
            if depth == 0
                && at > 0
                && !matches!(word.token, Token::Else | Token::OpenBrace)
                && words[at - 1].token == Token::CloseBrace
            {
                break;
            }
            width += word.text.width() + usize::from(word.has_space_before);
            depth = (depth + usize::from(word.token == Token::OpenBrace))
                .saturating_sub(usize::from(word.token == Token::CloseBrace));
            if width > WIDTH || (at > 0 && word.breaks > 0) || word.token == Token::Comment {
                return false;
            }
        }
        true
    }

    fn break_line(&mut self, word: &Word, last: Option<Token>, goes_on: bool) {
        if word.breaks > 1
            && last.is_some_and(|last| !last.is_opening())
            && !word.token.is_closing()
        {
            self.lines.push(Default::default());
        }
        self.indent = match self.open.last() {
            Some(&(indent, _)) if word.token.is_closing() => indent,
            Some(&(indent, None)) => indent + 1,
            _ if goes_on => self.item_indent + 1,
            enclosing => enclosing.map_or(0, |(indent, _)| indent + 1),
        };
        if !goes_on && self.open.last().is_none_or(|open| open.1.is_some()) {
            self.item_indent = self.indent;
        }
        self.lines.push(("  ".repeat(self.indent), String::new()));
    }

    fn write(&mut self, words: &[Word]) {
        let (mut last, mut last_code, mut owes_break, mut was_spread) = (None, None, true, false);
        for (at, word) in words.iter().enumerate() {
            let is_spread = self.open.last().is_some_and(|open| open.1 == Some(true));
            if word.token == Token::End && is_spread {
                (owes_break, last_code) = (true, None);
                continue;
            }
            let is_trailing = word.token == Token::Comment && word.breaks == 0 && at > 0;
            let starts_line = !is_trailing
                && (word.breaks > 0
                    || std::mem::take(&mut owes_break)
                    || (word.token == Token::CloseBrace && is_spread));
            if starts_line {
                owes_break = false;
                self.break_line(word, last, last_code == Some(Token::Comma));
            }
            match word.token {
                Token::OpenBrace => {
                    let is_inline = self.open.last().is_some_and(|open| open.1 == Some(false));
                    // The branches of an `if` are all spread, or none is.
                    owes_break =
                        !is_inline && (std::mem::take(&mut was_spread) || !self.fits(&words[at..]));
                    self.open.push((self.item_indent, Some(owes_break)));
                }
                Token::OpenParen | Token::OpenBracket => self.open.push((self.indent, None)),
                Token::CloseBrace => {
                    self.open.pop();
                    was_spread = is_spread
                        && words
                            .get(at + 1)
                            .is_some_and(|next| next.token == Token::Else);
                }
                Token::CloseParen | Token::CloseBracket => _ = self.open.pop(),
                _ => {}
            }
            match self.lines.last_mut() {
                Some((_, comment)) if is_trailing => comment.clone_from(&word.text),
                Some((code, _)) => {
                    *code += &format!(
                        "{}{}",
                        if word.has_space_before && !starts_line {
                            " "
                        } else {
                            ""
                        },
                        word.text
                    )
                }
                None => {}
            }
            (last, last_code) = (
                Some(word.token),
                if word.token == Token::Comment {
                    last_code
                } else {
                    Some(word.token)
                },
            );
        }
    }

    /// Comments on neighbouring lines start in one column.
    fn finish(self) -> String {
        let mut text = String::new();
        for run in self
            .lines
            .chunk_by(|a, b| !a.1.is_empty() && !b.1.is_empty())
        {
            let column = run.iter().map(|line| line.0.width()).max().unwrap_or(0) + 2;
            for (code, comment) in run {
                text += &format!(
                    "{code}{}{comment}\n",
                    " ".repeat(if comment.is_empty() {
                        0
                    } else {
                        column - code.width()
                    })
                );
            }
        }
        text
    }
}

/// `text[range]` in the one style, with line feeds; or its syntax errors.
pub fn format(text: &str, range: Range<usize>, file: FileId) -> Result<String, Vec<Diagnostic>> {
    let parsed = parse(text, range.clone(), file);
    if parsed
        .diagnostics
        .iter()
        .any(|diagnostic| diagnostic.is_error)
    {
        return Err(parsed
            .diagnostics
            .into_iter()
            .filter(|diagnostic| diagnostic.is_error)
            .collect());
    }
    let (mut operands, mut writer) = (Operands::default(), Writer::default());
    parsed.items.iter().for_each(|item| operands.item(item));
    writer.write(&words(text, &lexer::tokens(text, range), &operands));
    Ok(writer.finish())
}
