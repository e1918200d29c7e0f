//! A cursor over the tokens of a HOA file.

use crate::formats::{Read, Remark, invalid, offset_in, unsupported};
use crate::limits;

const LONGEST_QUOTE: usize = 40;

/// Tokens are slices of the text: words, strings, and any other character by itself. The end is
/// the empty one.
pub struct Tokens<'a> {
    text: &'a str,
    tokens: Vec<&'a str>,
    /// The place of the next token.
    pub next: usize,
}

/// What follows the spaces and comments at the start, or else the comment that is never closed.
fn skip_comments(text: &str) -> Result<&str, &str> {
    let mut rest = text.trim_start();
    while rest.starts_with("/*") {
        rest = rest[comment_length(rest).ok_or(rest)?..].trim_start();
    }
    Ok(rest)
}

/// Comments nest.
fn comment_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let mut length = 0;
    loop {
        match text.as_bytes().get(length..length + 2)? {
            b"/*" => depth += 1,
            b"*/" => depth -= 1,
            _ => {
                length += 1;
                continue;
            }
        }
        length += 2;
        if depth == 0 {
            return Some(length);
        }
    }
}

/// `None` for a string that is never closed.
fn token_length(text: &str) -> Option<usize> {
    let mut characters = text.char_indices();
    let (_, first) = characters.next()?;
    if first != '"' {
        let in_word = |c: char| c.is_ascii_alphanumeric() || "_-@.".contains(c);
        let word = text.find(|c| !in_word(c)).unwrap_or(text.len());
        return Some(word.max(first.len_utf8()));
    }
    loop {
        match characters.next()? {
            (end, '"') => return Some(end + 1),
            (_, '\\') => _ = characters.next(),
            _ => {}
        }
    }
}

pub fn is_hoa(text: &str) -> bool {
    skip_comments(text).is_ok_and(|rest| rest.starts_with("HOA:"))
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Read<Self> {
        let unclosed = |rest| {
            invalid(
                offset_in(text, rest),
                "this string or comment is never closed",
            )
        };
        let mut tokens = Vec::new();
        let mut rest = skip_comments(text).map_err(unclosed)?;
        while !rest.is_empty() {
            let length = token_length(rest).ok_or_else(|| unclosed(rest))?;
            tokens.push(&rest[..length]);
            rest = skip_comments(&rest[length..]).map_err(unclosed)?;
        }
        Ok(Self {
            text,
            tokens,
            next: 0,
        })
    }

    pub fn ahead(&self, count: usize) -> &'a str {
        let end = &self.text[self.text.len()..];
        self.tokens.get(self.next + count).unwrap_or(&end)
    }

    pub fn peek(&self) -> &'a str {
        self.ahead(0)
    }

    pub fn at(&self) -> usize {
        offset_in(self.text, self.peek())
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.next += 1;
        token
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        if is_next {
            self.take();
        }
        is_next
    }

    pub fn expected(&self, what: &str) -> Remark {
        let found = match self.peek() {
            "" => "the end of the file".into(),
            token => format!("`{token:.LONGEST_QUOTE$}`"),
        };
        invalid(self.at(), format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, token: &str) -> Read<()> {
        if !self.eat(token) {
            return Err(self.expected(&format!("`{token}`")));
        }
        Ok(())
    }

    pub fn number(&mut self) -> Read<u64> {
        let number = self.peek().parse().map_err(|_| self.expected("a number"))?;
        self.take();
        Ok(number)
    }

    /// As many as come next.
    pub fn numbers(&mut self) -> Vec<u64> {
        let mut numbers = Vec::new();
        while let Ok(number) = self.peek().parse() {
            self.take();
            numbers.push(number);
        }
        numbers
    }

    /// The number of a state, where the format would also allow a conjunction of them.
    pub fn one_state(&mut self) -> Read<u64> {
        let state = self.number()?;
        if self.peek() == "&" {
            return Err(unsupported(self.at(), "alternation (`&` between states)"));
        }
        Ok(state)
    }

    /// If one comes next.
    pub fn string(&mut self) -> Option<String> {
        let inside = self.peek().strip_prefix('"')?.strip_suffix('"')?;
        self.take();

        let mut string = String::new();
        let mut characters = inside.chars();
        while let Some(character) = characters.next() {
            match character {
                '\\' => string.extend(characters.next()),
                _ => string.push(character),
            }
        }
        Some(string)
    }

    pub fn deeper(&self, depth: usize) -> Read<usize> {
        if depth >= limits::NESTING {
            let message = format!("this is nested more than {} deep", limits::NESTING);
            return Err(invalid(self.at(), message));
        }
        Ok(depth + 1)
    }
}
