//! From CIF's text to its tree, with the wording of syntax errors.

use super::actions::Nesting;
use super::lexer::{self, DataWords, Token};
use super::tree::File;
use crate::formats::{Read, Remark, invalid, unsupported};
use itertools::Itertools;
use lalrpop_util::ParseError;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/cif.rs"
);

/// A longer list of what was expected helps nobody.
const MOST_ALTERNATIVES: usize = 8;
const LONGEST_QUOTE: usize = 40;

/// A model without data may call an event `set` or `in`, which CIF itself would not allow.
/// `base` is added to each offset.
pub fn parse(text: &str, base: usize) -> Read<File<'_>> {
    parse_with(text, base, DataWords::Keywords)
        .or_else(|error| parse_with(text, base, DataWords::Names).map_err(|_| error))
}

fn parse_with(text: &str, base: usize, data_words: DataWords) -> Read<File<'_>> {
    let shifted = |error: Remark| Remark {
        at: base + error.at,
        ..error
    };
    let tokens = lexer::tokens(text, data_words).map(|next| {
        let (start, token, end) = next.map_err(shifted)?;
        Ok((base + start, token, base + end))
    });
    let parsed = grammar::FileParser::new().parse(&mut Nesting::default(), tokens);

    parsed.map_err(|error| match error {
        ParseError::User { error } => error,
        ParseError::UnrecognizedToken {
            token: (start, token, end),
            expected,
        } => unexpected_token(start, token, &text[start - base..end - base], &expected),
        ParseError::UnrecognizedEof { location, expected } => {
            mismatch(location, "the end of the file", &expected)
        }
        ParseError::InvalidToken { location }
        | ParseError::ExtraToken {
            token: (location, ..),
        } => invalid(location, "the file should end before this"),
    })
}

/// What a token stands for that CIF's own synthesis refuses too.
fn refused_feature(token: &str) -> Option<&'static str> {
    Some(match token {
        "func" => "functions",
        "cont" | "'" => "continuous variables",
        "dist" | "sample" => "distributions",
        "tau" => "silent edges",
        _ => return None,
    })
}

fn unexpected_token(at: usize, token: Token, spelling: &str, expected: &[String]) -> Remark {
    if let Some(feature) = refused_feature(spelling) {
        return unsupported(at, format_args!("{feature} (`{spelling}`)"));
    }

    let quote: String = spelling.chars().take(LONGEST_QUOTE).collect();
    let mut remark = mismatch(at, &format!("`{quote}`"), expected);
    let is_keyword = matches!(token, Token::Fixed(word) if lexer::is_reserved(word));
    if is_keyword && expected.iter().any(|terminal| terminal == "\"a name\"") {
        remark.message += &format!(", which is a keyword (as a name, it is written `${quote}`)");
    }
    remark
}

/// `expected` has the grammar's terminals, each in double quotes.
fn mismatch(at: usize, found: &str, expected: &[String]) -> Remark {
    let terminals: Vec<&str> = expected.iter().map(|one| one.trim_matches('"')).collect();
    let spell = |terminal: &&str| {
        if terminal.starts_with("a ") {
            terminal.to_string()
        } else {
            format!("`{terminal}`")
        }
    };

    let wanted = if terminals.len() <= MOST_ALTERNATIVES {
        terminals.iter().map(spell).join(" or ")
    } else if terminals.contains(&"edge") {
        "an edge, a location or `end`".into()
    } else if terminals.contains(&"controllable") {
        "a declaration".into()
    } else if terminals.contains(&"true") {
        "an expression".into()
    } else if terminals.contains(&"void") {
        "a name".into()
    } else if terminals.contains(&"bool") {
        "a type".into()
    } else if terminals.contains(&";") {
        "`;`".into()
    } else {
        "the rest of the expression".into()
    };
    invalid(at, format!("expected {wanted}, found {found}"))
}
