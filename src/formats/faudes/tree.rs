//! libFAUDES's token streams, which only look like XML, as trees.

use crate::formats::{Document, Read, invalid};
use crate::limits;
use logos::Logos;
use std::borrow::Cow;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"%[^\r\n]*", allow_greedy = true))]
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

/// `&amp;` comes last, so that nothing is replaced twice.
const ENTITIES: [(&str, &str); 5] = [
    ("&lt;", "<"),
    ("&gt;", ">"),
    ("&quot;", "\""),
    ("&apos;", "'"),
    ("&amp;", "&"),
];

/// Attributes that any tag may have, and that say nothing about behaviour.
const LABELS: [&str; 4] = ["name", "ftype", "xmlns", "version"];

pub enum Kind<'a> {
    Name(Cow<'a, str>),
    /// A bare number is the index of a state, but the name of anything else.
    Number {
        index: u64,
        spelling: &'a str,
    },
    /// `+C+`, without the signs.
    Letters(&'a str),
    /// `0x3`.
    Bits(u64),
    Element(Element<'a>),
}

impl<'a> Kind<'a> {
    /// A word as it is meant without quotes.
    pub fn of_bare(word: &'a str) -> Self {
        if let Some(letters) = word
            .strip_prefix('+')
            .and_then(|rest| rest.strip_suffix('+'))
        {
            return Self::Letters(letters);
        }
        let hexadecimal = word.strip_prefix("0x");
        if let Some(bits) = hexadecimal.and_then(|digits| u64::from_str_radix(digits, 16).ok()) {
            return Self::Bits(bits);
        }
        match word.parse() {
            Ok(index) => Self::Number {
                index,
                spelling: word,
            },
            Err(_) => Self::Name(unescape(word)),
        }
    }

    /// Where no state is meant.
    pub fn as_name(&self) -> Option<&str> {
        match self {
            Self::Name(name) => Some(name),
            Self::Number { spelling, .. } => Some(spelling),
            _ => None,
        }
    }

    pub fn as_index(&self) -> Option<u64> {
        match self {
            Self::Number { index, .. } => Some(*index),
            _ => None,
        }
    }
}

pub struct Item<'a> {
    pub kind: Kind<'a>,
    pub at: usize,
}

struct Attribute<'a> {
    key: &'a str,
    value: &'a str,
}

#[derive(Default)]
pub struct Element<'a> {
    pub tag: &'a str,
    pub at: usize,
    attributes: Vec<Attribute<'a>>,
    pub items: Vec<Item<'a>>,
}

fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let mut plain = text.to_owned();
    for (entity, character) in ENTITIES {
        plain = plain.replace(entity, character);
    }
    plain.into()
}

/// The value at the start of `text`, with or without quotes, and what follows it.
fn split_value(text: &str) -> (&str, &str) {
    let in_quotes = |quote: char| text.strip_prefix(quote)?.split_once(quote);
    in_quotes('"')
        .or_else(|| in_quotes('\''))
        .or_else(|| text.split_once(char::is_whitespace))
        .unwrap_or((text, ""))
}

impl<'a> Element<'a> {
    fn open(written: &'a str, at: usize) -> Read<Self> {
        let inner = written[1..written.len() - 1].trim_end_matches('/');
        let (tag, mut rest) = inner.split_once(char::is_whitespace).unwrap_or((inner, ""));

        let mut attributes = Vec::new();
        while !rest.trim().is_empty() {
            let Some((key, after_key)) = rest.split_once('=') else {
                return Err(invalid(at, "an attribute of this tag has no value"));
            };
            let (value, after_value) = split_value(after_key.trim_start());
            attributes.push(Attribute {
                key: key.trim(),
                value,
            });
            rest = after_value;
        }
        Ok(Self {
            tag,
            at,
            attributes,
            items: Vec::new(),
        })
    }

    pub fn attribute(&self, key: &str) -> Option<Cow<'a, str>> {
        let found = self.attributes.iter().find(|one| one.key == key)?;
        Some(unescape(found.value))
    }

    pub fn required(&self, key: &str) -> Read<Cow<'a, str>> {
        self.attribute(key)
            .ok_or_else(|| invalid(self.at, format!("this `{}` has no `{key}`", self.tag)))
    }

    /// Whether a flag such as `<Marked/>` holds. It does unless its `value` denies it.
    pub fn is_set(&self) -> Read<bool> {
        if let Some(item) = self.items.first() {
            let message = format!(
                "`<{}>` holds nothing: its `value` says whether it is set",
                self.tag
            );
            return Err(invalid(item.at, message));
        }
        let Some(value) = self.attribute("value") else {
            return Ok(true);
        };
        match value.trim().to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(invalid(
                self.at,
                format!("`value` is `{value}`, not `true` or `false`"),
            )),
        }
    }

    /// The items, which all have to be elements.
    pub fn elements(&self) -> Read<Vec<&Self>> {
        let mut elements = Vec::new();
        for item in &self.items {
            let Kind::Element(inner) = &item.kind else {
                return Err(invalid(item.at, "expected a tag"));
            };
            elements.push(inner);
        }
        Ok(elements)
    }

    /// Advises of each attribute, here and further in, that the reader does not look at.
    pub fn advise_of_unknown(&self, document: &mut Document) {
        let heeded: &[&str] = match self.tag {
            "State" => &["id"],
            "Transition" => &["x1", "event", "x2"],
            "Consecutive" => &["from", "to"],
            _ => &["value"],
        };
        for Attribute { key, .. } in &self.attributes {
            if !heeded.contains(key) && !LABELS.contains(key) && !key.contains(':') {
                let message = format!("the attribute `{key}` of `{}` is ignored", self.tag);
                document.advise(self.at, message);
            }
        }
        for item in &self.items {
            if let Kind::Element(inner) = &item.kind {
                inner.advise_of_unknown(document);
            }
        }
    }
}

/// The elements that are not closed yet.
#[derive(Default)]
struct Open<'a> {
    innermost: Element<'a>,
    outer: Vec<Element<'a>>,
}

impl<'a> Open<'a> {
    fn add(&mut self, kind: Kind<'a>, at: usize) {
        self.innermost.items.push(Item { kind, at });
    }

    fn tag(&mut self, written: &'a str, at: usize) -> Read<()> {
        if written.starts_with("</") {
            return self.close(written, at);
        }
        let element = Element::open(written, at)?;
        if written.ends_with("/>") {
            self.add(Kind::Element(element), at);
        } else if self.outer.len() > limits::NESTING {
            let message = format!("tags are nested more than {} deep", limits::NESTING);
            return Err(invalid(at, message));
        } else {
            self.outer
                .push(std::mem::replace(&mut self.innermost, element));
        }
        Ok(())
    }

    fn close(&mut self, written: &str, at: usize) -> Read<()> {
        let is_its_partner = written[2..written.len() - 1].trim() == self.innermost.tag;
        let Some(parent) = self.outer.pop_if(|_| is_its_partner) else {
            return Err(invalid(
                at,
                format!("`{written}` closes nothing that is open"),
            ));
        };
        let closed = std::mem::replace(&mut self.innermost, parent);
        let start = closed.at;
        self.add(Kind::Element(closed), start);
        Ok(())
    }
}

/// The whole file, as an element with no tag.
pub fn parse(text: &str) -> Read<Element<'_>> {
    let mut open = Open::default();
    for (token, span) in Token::lexer(text).spanned() {
        let at = span.start;
        let written = &text[span];
        match token {
            Ok(Token::Quoted) => open.add(Kind::Name(unescape(&written[1..written.len() - 1])), at),
            Ok(Token::Bare) => open.add(Kind::of_bare(written), at),
            Ok(Token::Tag) => open.tag(written, at)?,
            Err(()) => return Err(invalid(at, "a tag or a string is not closed")),
        }
    }

    let innermost = open.innermost;
    if !open.outer.is_empty() {
        return Err(invalid(
            innermost.at,
            format!("`<{}>` is never closed", innermost.tag),
        ));
    }
    Ok(innermost)
}

/// The name of the first tag.
pub fn first_tag(text: &str) -> Option<&str> {
    let (Ok(Token::Tag), span) = Token::lexer(text).spanned().next()? else {
        return None;
    };
    text[span][1..].split(|c: char| !c.is_alphanumeric()).next()
}
