//! libFAUDES's token streams, which only look like XML, as trees.

use crate::formats::{Read, invalid};
use crate::limits;
use logos::Logos;
use std::borrow::Cow;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"%[^\n]*", allow_greedy = true))]
#[logos(skip r"<!--([^-]|-[^-])*-->")]
#[logos(skip r"<[?!][A-Za-z][^>]*>")]
enum Token {
    #[regex(r#"</?[A-Za-z]([^>"']|"[^"]*"|'[^']*')*>"#)]
    Tag,
    #[regex(r#""[^"]*"|'[^']*'"#)]
    Quoted,
    #[regex(r#"[^\s<>"'%][^\s<>]*"#)]
    Bare,
}

pub enum Kind<'a> {
    Name(Cow<'a, str>),
    Index(u64),
    /// `+C+`, without the signs.
    Letters(&'a str),
    /// `0x3`.
    Bits(u64),
    Element(Element<'a>),
}

pub struct Item<'a> {
    pub kind: Kind<'a>,
    pub at: usize,
}

#[derive(Default)]
pub struct Element<'a> {
    pub tag: &'a str,
    pub at: usize,
    attributes: Vec<(&'a str, &'a str)>,
    pub items: Vec<Item<'a>>,
}

fn unescape(text: &str) -> Cow<'_, str> {
    let entities = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&apos;", "'"),
        ("&amp;", "&"),
    ];
    if text.contains('&') {
        entities
            .iter()
            .fold(text.to_owned(), |text, (entity, plain)| {
                text.replace(entity, plain)
            })
            .into()
    } else {
        text.into()
    }
}

impl<'a> Element<'a> {
    fn open(written: &'a str, at: usize) -> Read<Self> {
        let inner = written[1..written.len() - 1].trim_end_matches('/');
        let (tag, mut rest) = inner.split_once(char::is_whitespace).unwrap_or((inner, ""));
        let mut attributes = Vec::new();
        while !rest.trim().is_empty() {
            let next = rest.split_once('=').map(|(key, after)| {
                let after = after.trim_start();
                let quoted = ['"', '\'']
                    .into_iter()
                    .find_map(|quote| after.strip_prefix(quote)?.split_once(quote));
                (
                    key.trim(),
                    quoted
                        .or_else(|| after.split_once(char::is_whitespace))
                        .unwrap_or((after, "")),
                )
            });
            let (key, (value, after)) =
                next.ok_or_else(|| invalid(at, "an attribute of this tag has no value"))?;
            attributes.push((key, value));
            rest = after;
        }
        Ok(Self {
            tag,
            at,
            attributes,
            items: Vec::new(),
        })
    }

    pub fn attribute(&self, key: &str) -> Option<Cow<'a, str>> {
        self.attributes
            .iter()
            .find(|(name, _)| *name == key)
            .map(|(_, value)| unescape(value))
    }

    pub fn required(&self, key: &str) -> Read<Cow<'a, str>> {
        self.attribute(key)
            .ok_or_else(|| invalid(self.at, format!("this `{}` has no `{key}`", self.tag)))
    }

    /// The items, which all have to be elements.
    pub fn elements(&self) -> Read<Vec<&Self>> {
        self.items
            .iter()
            .map(|item| {
                if let Kind::Element(inner) = &item.kind {
                    Ok(inner)
                } else {
                    Err(invalid(item.at, "expected a tag"))
                }
            })
            .collect()
    }
}

/// A word as it is meant without quotes.
pub fn bare(word: &str) -> Kind<'_> {
    let letters = word
        .strip_prefix('+')
        .and_then(|rest| rest.strip_suffix('+'))
        .map(Kind::Letters);
    let bits = || {
        word.strip_prefix("0x")
            .and_then(|digits| u64::from_str_radix(digits, 16).ok())
            .map(Kind::Bits)
    };
    letters
        .or_else(bits)
        .or_else(|| word.parse().ok().map(Kind::Index))
        .unwrap_or_else(|| Kind::Name(unescape(word)))
}

/// The whole file, as an element with no tag.
pub fn parse(text: &str) -> Read<Element<'_>> {
    let (mut current, mut outer) = (Element::default(), Vec::new());
    for (token, span) in Token::lexer(text).spanned() {
        let token = token.map_err(|()| invalid(span.start, "a tag or a string is not closed"))?;
        let (written, mut at) = (&text[span.clone()], span.start);
        let kind = match token {
            Token::Quoted => Kind::Name(unescape(&written[1..written.len() - 1])),
            Token::Bare => bare(written),
            Token::Tag if written.starts_with("</") => {
                let parent = outer
                    .pop()
                    .filter(|_| written[2..written.len() - 1].trim() == current.tag);
                at = current.at;
                Kind::Element(std::mem::replace(
                    &mut current,
                    parent.ok_or_else(|| {
                        invalid(
                            span.start,
                            format!("`{written}` closes nothing that is open"),
                        )
                    })?,
                ))
            }
            Token::Tag if written.ends_with("/>") => Kind::Element(Element::open(written, at)?),
            Token::Tag if outer.len() > limits::NESTING => {
                return Err(invalid(
                    at,
                    format!("tags are nested more than {} deep", limits::NESTING),
                ));
            }
            Token::Tag => {
                outer.push(std::mem::replace(&mut current, Element::open(written, at)?));
                continue;
            }
        };
        current.items.push(Item { kind, at });
    }
    if outer.is_empty() {
        Ok(current)
    } else {
        Err(invalid(
            current.at,
            format!("`<{}>` is never closed", current.tag),
        ))
    }
}

/// The name of the first tag.
pub fn first_tag(text: &str) -> Option<&str> {
    let (token, span) = Token::lexer(text).spanned().next()?;
    (token == Ok(Token::Tag))
        .then(|| text[span][1..].split(|c: char| !c.is_alphanumeric()).next())?
}
