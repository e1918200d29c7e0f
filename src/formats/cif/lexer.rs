//! CIF's tokens. Comments, annotations, and print and SVG declarations say nothing about behaviour,
//! and are dropped here.

use crate::formats::{Read, Remark, invalid};
use foldhash::HashSet;
use logos::Logos;
use std::iter::Peekable;
use std::sync::LazyLock;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+")]
#[logos(skip(r"//[^\r\n]*", allow_greedy = true))]
pub enum Token<'a> {
    /// With its `$`, until `tokens` has told it from a keyword.
    #[regex(r"\$?([A-Za-z_]|[^\x00-\x7f\s])", word)]
    Name(&'a str),
    #[regex("[0-9]+")]
    Number(&'a str),
    #[regex(r"[0-9]+(\.[0-9]+|(\.[0-9]+)?[eE][-+]?[0-9]+)")]
    Real(&'a str),
    #[regex(r#""([^"\\]|\\[^\r\n])*""#, |lexer| &lexer.slice()[1..lexer.slice().len() - 1])]
    Text(&'a str),
    /// A symbol or a keyword.
    #[regex(r"[-+*/(){}\[\],;:.^!?~'=<>]|\.\.|:=|=>|<=>|!=|<=|>=")]
    Fixed(&'a str),
    #[regex("@@?[A-Za-z_][A-Za-z0-9_]*(:[A-Za-z_][A-Za-z0-9_]*)*")]
    Annotation,
    #[token("/*", block_comment)]
    Comment,
}

fn word<'a>(lexer: &mut logos::Lexer<'a, Token<'a>>) -> Option<&'a str> {
    let is_letter = |c: char| c.is_alphabetic() || c == '_';
    if !lexer.slice().ends_with(is_letter) {
        return None;
    }
    let rest = lexer.remainder();
    let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '$');
    lexer.bump(end.unwrap_or(rest.len()));
    Some(lexer.slice())
}

fn block_comment<'a>(lexer: &mut logos::Lexer<'a, Token<'a>>) -> bool {
    let Some(end) = lexer.remainder().find("*/") else {
        return false;
    };
    lexer.bump(end + "*/".len());
    true
}

/// A token between its start and its end.
pub type Spanned<'a> = (usize, Token<'a>, usize);

const STRUCTURE_WORDS: &str = "alg alphabet automaton const cont controllable def disables disc do \
    edge end enum equation event false func goto group import initial input invariant location \
    marked monitor namespace needs now plant requirement supervisor tau true type uncontrollable \
    urgent void when";

const DATA_WORDS: &str = "and any bool case dict dist div elif else if in int list mod not or real \
    sample self set string sub switch time tuple";

/// The first words of the declarations that are dropped.
const OUTPUT_WORDS: &str = "print printfile svgcopy svgfile svgin svgmove svgout";

/// Words that CIF reserves, but that are plain names to our grammar.
const OTHER_WORDS: &str = "abs acos acosh asin asinh atan atanh attr bernoulli beta binomial break \
    cbrt ceil constant continue cos cosh del der empty erlang exp exponential file final floor fmt \
    for gamma geometric id ln log lognormal max min normal poisson pop post pow pre random return \
    round scale sign sin sinh size sqrt tan tanh text to triangle uniform value weibull while";

type Words = LazyLock<HashSet<&'static str>>;

static STRUCTURE: Words = LazyLock::new(|| STRUCTURE_WORDS.split(' ').collect());
static DATA: Words = LazyLock::new(|| DATA_WORDS.split(' ').collect());
static OUTPUT: Words = LazyLock::new(|| OUTPUT_WORDS.split(' ').collect());
static OTHER: Words = LazyLock::new(|| OTHER_WORDS.split(' ').collect());

/// Whether CIF needs a `$` to take the word as a name.
pub fn is_reserved(word: &str) -> bool {
    [&STRUCTURE, &DATA, &OUTPUT, &OTHER]
        .iter()
        .any(|words| words.contains(word))
}

/// What the words of types and expressions, such as `set` and `in`, are taken for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DataWords {
    Keywords,
    Names,
}

/// The tokens that the grammar sees. They are made as it asks for them, since a list of them would
/// be ten times the size of the text.
pub fn tokens(text: &str, data_words: DataWords) -> impl Iterator<Item = Read<Spanned<'_>>> {
    let mut rest = scan(text).peekable();
    let mut previous = None;
    std::iter::from_fn(move || {
        let next = next_token(&mut rest, previous, data_words).transpose()?;
        previous = next.as_ref().ok().map(|&(_, token, _)| token);
        Some(next)
    })
}

fn next_token<'a>(
    rest: &mut Peekable<impl Scanned<'a>>,
    previous: Option<Token>,
    data_words: DataWords,
) -> Read<Option<Spanned<'a>>> {
    let starts_statement = matches!(previous, None | Some(Token::Fixed(";" | ":" | "end")));
    let must_be_name = matches!(previous, Some(Token::Fixed("location" | "goto" | ".")));

    while let Some((start, token, end)) = rest.next().transpose()? {
        let token = match token {
            Token::Annotation => {
                skip_arguments(start, rest)?;
                continue;
            }
            Token::Name(word) if starts_statement && OUTPUT.contains(word) => {
                skip_declaration(start, rest)?;
                continue;
            }
            Token::Name(word) if !must_be_name && is_keyword(word, data_words) => {
                Token::Fixed(word)
            }
            Token::Name(word) => Token::Name(word.trim_start_matches('$')),
            _ => token,
        };
        return Ok(Some((start, token, end)));
    }
    Ok(None)
}

fn is_keyword(word: &str, data_words: DataWords) -> bool {
    STRUCTURE.contains(word) || (data_words == DataWords::Keywords && DATA.contains(word))
}

/// All tokens but the comments, with each word as a name.
fn scan(text: &str) -> impl Scanned<'_> {
    let tokens = Token::lexer(text).spanned();
    tokens.filter_map(|(token, span)| match token {
        Ok(Token::Comment) => None,
        Ok(token) => Some(Ok((span.start, token, span.end))),
        Err(()) => Some(Err(unreadable(text, span.start))),
    })
}

fn unreadable(text: &str, at: usize) -> Remark {
    let rest = &text[at..];
    if rest.starts_with(['"', '/']) {
        return invalid(at, "this string or comment is never closed");
    }
    let character = rest.chars().next().unwrap_or_default().escape_debug();
    invalid(
        at,
        format!("the character `{character}` has no meaning in CIF"),
    )
}

trait Scanned<'a>: Iterator<Item = Read<Spanned<'a>>> {}

impl<'a, T: Iterator<Item = Read<Spanned<'a>>>> Scanned<'a> for T {}

/// Skips a bracket and all up to its partner, if one comes next.
fn skip_arguments<'a>(at: usize, rest: &mut Peekable<impl Scanned<'a>>) -> Read<()> {
    let opening = rest.next_if(|next| matches!(next, Ok((_, Token::Fixed("("), _))));
    let mut depth = usize::from(opening.is_some());
    while depth > 0 {
        match rest.next().transpose()? {
            Some((_, Token::Fixed("("), _)) => depth += 1,
            Some((_, Token::Fixed(")"), _)) => depth -= 1,
            Some(_) => {}
            None => return Err(invalid(at, "a bracket after this is never closed")),
        }
    }
    Ok(())
}

/// Skips to the end of a print or SVG declaration. A lost `;` must not swallow the next statement.
fn skip_declaration<'a>(at: usize, rest: &mut Peekable<impl Scanned<'a>>) -> Read<()> {
    const INNER_WORDS: [&str; 7] = ["do", "end", "event", "false", "initial", "true", "when"];
    loop {
        skip_arguments(at, rest)?;
        match rest.next().transpose()?.map(|(_, token, _)| token) {
            Some(Token::Fixed(";")) => return Ok(()),
            Some(Token::Name(word)) if STRUCTURE.contains(word) && !INNER_WORDS.contains(&word) => {
                break;
            }
            Some(_) => {}
            None => break,
        }
    }
    Err(invalid(at, "this declaration does not end in `;`"))
}
