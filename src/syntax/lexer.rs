//! Tokens. What a word processor makes of a space, an arrow, a minus or a quote is read as the plain one.

use logos::Logos;
use std::ops::Range;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\u{a0}\u{2000}-\u{200b}\u{202f}\u{205f}\u{3000}\u{feff}\x0c]+")]
#[rustfmt::skip]
pub enum Token {
    #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*")] #[regex(r"`([^`\r\n]|``)*`")] Name,
    #[regex("[0-9]+")] Number,
    #[regex(r#""([^"\\\r\n]|\\[^\r\n])*""#)] #[regex(r#"[“„][^“”"\r\n]*[”“]"#)] String,
    #[regex(r"//[^\r\n]*", allow_greedy = true)] Comment,
    /// A line end or `;`.
    #[regex(r"\r\n|[\r\n;]")] End,

    #[token("const")] Const, #[token("controllable")] Controllable, #[token("uncontrollable")] Uncontrollable,
    #[token("plant")] Plant, #[token("spec")] Spec, #[token("buffer")] Buffer, #[token("template")] Template,
    #[token("synthesize")] Synthesize, #[token("localize")] Localize, #[token("let")] Let, #[token("assert")] Assert,
    #[token("print")] Print, #[token("export")] Export, #[token("import")] Import, #[token("for")] For,
    #[token("in")] In, #[token("if")] If, #[token("else")] Else, #[token("on")] On, #[token("other")] Other,
    #[token("none")] None, #[token("alphabet")] Alphabet, #[token("accept")] Accept, #[token("rabin")] Rabin,
    #[token("and")] And, #[token("or")] Or, #[token("not")] Not, #[token("true")] True, #[token("false")] False,

    #[token("(")] OpenParen, #[token(")")] CloseParen, #[token("[")] OpenBracket, #[token("]")] CloseBracket,
    #[token("{")] OpenBrace, #[token("}")] CloseBrace, #[token(",")] Comma, #[token(":")] Colon, #[token(".")] Dot,
    #[token("..")] DotDot, #[token("=")] Assign, #[token("==")] Equal, #[token("<")] Less, #[token(">")] Greater,
    #[token("+")] Plus, #[token("/")] Slash, #[token("%")] Percent,
    #[regex("[-−–]>|→|⟶")] Arrow, #[regex(r"\|\||‖|∥")] Parallel, #[regex("!=|≠")] NotEqual,
    #[regex("<=|≤")] LessEqual, #[regex(">=|≥")] GreaterEqual, #[regex("[-−]")] Minus, #[regex(r"[*×]")] Star,

    Invalid,
}

pub use crate::names::KEYWORDS;

/// The words that mean something in one place, and are ordinary names elsewhere.
pub const SOFT_KEYWORDS: [&str; 21] = [
    "initial",
    "marked",
    "states",
    "visit",
    "within",
    "capacity",
    "put",
    "get",
    "holds",
    "safety",
    "liveness",
    "minimum",
    "patience",
    "supervisor",
    "from",
    "by",
    "agent",
    "with",
    "marking",
    "to",
    "as",
];

impl Token {
    pub fn is_keyword(self) -> bool {
        (Self::Const as u8..=Self::False as u8).contains(&(self as u8))
    }

    pub fn is_opening(self) -> bool {
        matches!(self, Self::OpenParen | Self::OpenBracket | Self::OpenBrace)
    }

    pub fn is_closing(self) -> bool {
        matches!(
            self,
            Self::CloseParen | Self::CloseBracket | Self::CloseBrace
        )
    }

    /// Whether it can only begin a declaration.
    pub fn declares(self) -> bool {
        matches!(
            self,
            Self::Const | Self::Controllable | Self::Uncontrollable | Self::Buffer
        ) || matches!(
            self,
            Self::Template | Self::Synthesize | Self::Localize | Self::Import
        )
    }
}

/// A token between its two offsets.
pub type Spanned = (usize, Token, usize);

/// The tokens of `text[range]`, comments included. Any word after a dot is a name.
pub fn tokens(text: &str, range: Range<usize>) -> Vec<Spanned> {
    let mut tokens: Vec<Spanned> = Vec::new();
    for (token, span) in Token::lexer(&text[range.clone()]).spanned() {
        let (start, end) = (range.start + span.start, range.start + span.end);
        match (token.unwrap_or(Token::Invalid), tokens.last_mut()) {
            (Token::Invalid, Some((_, Token::Invalid, last_end))) if *last_end >= start => {
                *last_end = text.ceil_char_boundary(end)
            }
            (Token::Invalid, _) => tokens.push((
                text.floor_char_boundary(start),
                Token::Invalid,
                text.ceil_char_boundary(end),
            )),
            (word, Some((_, Token::Dot, _))) if word.is_keyword() => {
                tokens.push((start, Token::Name, end))
            }
            (token, _) => tokens.push((start, token, end)),
        }
    }
    tokens
}

/// The comment lines right above an item that starts its line.
pub fn comments_above(text: &str, item: usize) -> Vec<&str> {
    let mut lines = text[..item].rsplit('\n').map(str::trim);
    let starts_line = lines.next() == Some("");
    let mut comments: Vec<&str> = lines
        .take_while(|line| starts_line && line.starts_with("//"))
        .collect();
    comments.reverse();
    comments
}
