//! Tokens. What a word processor makes of a space, an arrow, a minus or a quote is read as the
//! plain one.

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

    // The lexer gives these as names; `soft_words.rs` finds them by where they stand.
    Var, When, Do, Always, Needs,
    /// It has no text, and opens a line that has `needs`.
    NeedsAhead,

    Invalid,
}

pub use crate::names::KEYWORDS;

/// The words that mean something in one place, and are ordinary names elsewhere.
pub const SOFT_KEYWORDS: [&str; 32] = [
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
    "conditions",
    "strategy",
    "strict",
    "permissive",
    "spontaneous",
    "unobservable",
    "var",
    "when",
    "do",
    "needs",
    "always",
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
            Self::Const
                | Self::Controllable
                | Self::Uncontrollable
                | Self::Buffer
                | Self::Template
                | Self::Synthesize
                | Self::Localize
                | Self::Import
        )
    }

    pub fn is_soft_word(self) -> bool {
        matches!(
            self,
            Self::Var | Self::When | Self::Do | Self::Always | Self::Needs
        )
    }

    fn is_atom(self) -> bool {
        matches!(
            self,
            Self::Name | Self::Number | Self::String | Self::True | Self::False
        )
    }

    pub fn can_start_value(self) -> bool {
        self.is_atom()
            || matches!(
                self,
                Self::OpenParen | Self::OpenBracket | Self::Not | Self::Minus
            )
    }

    pub fn can_end_value(self) -> bool {
        self.is_atom() || matches!(self, Self::CloseParen | Self::CloseBracket)
    }
}

/// A token, and where it stands. There may be millions, so the offsets are small.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub start: u32,
    pub end: u32,
}

impl Lexeme {
    pub fn new(token: Token, range: Range<usize>) -> Self {
        Self {
            token,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(self, source: &str) -> &str {
        &source[self.range()]
    }

    /// Whether it ends a line, which a `;` does not.
    pub fn is_line_end(self, source: &str) -> bool {
        self.token == Token::End && self.text(source) != ";"
    }
}

/// The tokens of `text[range]`, comments included. Any word after a dot is a name.
pub fn tokens(text: &str, range: Range<usize>) -> Vec<Lexeme> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    for (token, span) in Token::lexer(&text[range.clone()]).spanned() {
        let start = range.start + span.start;
        let end = range.start + span.end;
        let Ok(mut token) = token else {
            let characters = text.floor_char_boundary(start)..text.ceil_char_boundary(end);
            push_invalid(&mut lexemes, Lexeme::new(Token::Invalid, characters));
            continue;
        };
        if token.is_keyword() && lexemes.last().is_some_and(|last| last.token == Token::Dot) {
            token = Token::Name;
        }
        lexemes.push(Lexeme::new(token, start..end));
    }
    lexemes
}

/// A stretch of text that cannot be read is one token.
fn push_invalid(lexemes: &mut Vec<Lexeme>, invalid: Lexeme) {
    match lexemes.last_mut() {
        Some(last) if last.token == Token::Invalid && last.end >= invalid.start => {
            last.end = invalid.end;
        }
        _ => lexemes.push(invalid),
    }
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
