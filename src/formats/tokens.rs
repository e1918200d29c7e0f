//! A cursor over the tokens of a text, for the readers that descend a grammar.

use super::{Read, Remark, invalid, offset_in};
use crate::limits;

/// Tokens are slices of the text; the end is the empty one.
pub struct Tokens<'a> {
    text: &'a str,
    tokens: Vec<&'a str>,
    next: usize,
}

impl<'a> Tokens<'a> {
    /// Words are runs of `in_word`, strings stand in double quotes, and any other character is a token by itself.
    /// `comment` gives the length of a comment at the start of a text.
    pub fn new(
        text: &'a str,
        in_word: fn(char) -> bool,
        comment: fn(&str) -> Option<usize>,
    ) -> Read<Self> {
        let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
        while let Some(first) = rest.chars().next() {
            let mut is_escaped = false;
            let ends_string = |c: char| {
                let was_escaped = is_escaped;
                is_escaped = !was_escaped && c == '\\';
                !was_escaped && c == '"'
            };
            let (is_comment, length) = match comment(rest) {
                Some(length) => (true, Some(length).filter(|&length| length <= rest.len())),
                None if first == '"' => (false, rest[1..].find(ends_string).map(|end| end + 2)),
                None => (
                    false,
                    Some(
                        rest.find(|c| !in_word(c))
                            .unwrap_or(rest.len())
                            .max(first.len_utf8()),
                    ),
                ),
            };
            let (token, after) = rest.split_at(length.ok_or_else(|| {
                invalid(
                    offset_in(text, rest),
                    "this string or comment is never closed",
                )
            })?);
            tokens.extend((!is_comment).then_some(token));
            rest = after.trim_start();
        }
        Ok(Self {
            text,
            tokens,
            next: 0,
        })
    }

    pub fn ahead(&self, count: usize) -> &'a str {
        self.tokens
            .get(self.next + count)
            .copied()
            .unwrap_or(&self.text[self.text.len()..])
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
        self.next += usize::from(is_next);
        is_next
    }

    pub fn expected(&self, what: &str) -> Remark {
        let found = if self.peek().is_empty() {
            "the end of the file".into()
        } else {
            format!("`{}`", self.peek().chars().take(40).collect::<String>())
        };
        invalid(self.at(), format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, token: &str) -> Read<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.expected(&format!("`{token}`")))
        }
    }

    /// One or more, with `separator` between them.
    pub fn separated<T>(
        &mut self,
        separator: &str,
        mut one: impl FnMut(&mut Self) -> Read<T>,
    ) -> Read<Vec<T>> {
        let mut all = vec![one(self)?];
        while self.eat(separator) {
            all.push(one(self)?);
        }
        Ok(all)
    }

    pub fn deeper(&self, depth: usize) -> Read<usize> {
        if depth < limits::NESTING {
            Ok(depth + 1)
        } else {
            Err(invalid(
                self.at(),
                format!("this is nested more than {} deep", limits::NESTING),
            ))
        }
    }
}
