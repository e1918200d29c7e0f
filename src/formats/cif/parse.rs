//! CIF's text as a tree. Whatever goes beyond events and locations is refused by name.

use crate::formats::tokens::Tokens;
use crate::formats::{Read, Remark, unsupported};

#[derive(Clone, Copy)]
pub struct Word<'a> {
    pub text: &'a str,
    pub at: usize,
}

/// `a.b.c`; an absolute one starts with `.` or `^`.
pub struct Path<'a> {
    pub is_absolute: bool,
    pub words: Vec<Word<'a>>,
}

pub enum Declaration<'a> {
    Event(Option<bool>),
    Component(Body<'a>),
    Definition(Vec<Word<'a>>, Body<'a>),
    Instance(Path<'a>, Vec<Path<'a>>),
}

/// The file, a group, or an automaton.
#[derive(Default)]
pub struct Body<'a> {
    /// The first keyword of its heading.
    pub kind: &'a str,
    pub declarations: Vec<(Word<'a>, Declaration<'a>)>,
    pub alphabet: Option<Vec<Path<'a>>>,
    pub monitor: Option<Vec<Path<'a>>>,
    pub locations: Vec<Location<'a>>,
}

pub struct Location<'a> {
    pub name: Word<'a>,
    pub is_initial: bool,
    pub is_marked: bool,
    pub edges: Vec<(Vec<Path<'a>>, Option<Word<'a>>)>,
}

const KINDS: [&str; 5] = ["plant", "requirement", "supervisor", "automaton", "group"];

fn feature(word: &str) -> Option<&'static str> {
    Some(match word {
        "disc" | "alg" | "cont" | "input" | "equation" => "variables",
        "const" | "enum" | "type" | "func" => "data",
        "when" => "guards",
        "do" => "updates",
        "invariant" | "needs" | "disables" => "invariants",
        "import" | "namespace" => "models in several files",
        "tau" => "silent edges",
        "urgent" | "now" => "timing",
        "!" | "?" | "void" => "channels",
        "print" | "printfile" | "svgfile" | "svgin" | "svgout" | "svgcopy" | "svgmove" => {
            "input and output declarations"
        }
        _ => return None,
    })
}

/// The refusal of the statement ahead if it has a feature that we lack, and else a syntax error.
fn unexpected(tokens: &mut Tokens, wanted: &str) -> Remark {
    let error = tokens.expected(wanted);
    while !["", ";"].contains(&tokens.peek()) {
        if let Some(feature) = feature(tokens.peek()) {
            return unsupported(tokens.at(), format_args!("{feature} (`{}`)", tokens.peek()));
        }
        tokens.take();
    }
    error
}

fn expect(tokens: &mut Tokens, token: &str) -> Read<()> {
    if tokens.eat(token) {
        Ok(())
    } else {
        Err(unexpected(tokens, &format!("`{token}`")))
    }
}

fn word<'a>(tokens: &mut Tokens<'a>) -> Read<Word<'a>> {
    let text = tokens.peek().trim_start_matches('$');
    match text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && feature(tokens.peek()).is_none()
    {
        true => Ok(Word {
            at: tokens.at(),
            text,
        })
        .inspect(|_| _ = tokens.take()),
        false => Err(unexpected(tokens, "a name")),
    }
}

fn path<'a>(tokens: &mut Tokens<'a>) -> Read<Path<'a>> {
    Ok(Path {
        is_absolute: tokens.eat(".") || tokens.eat("^"),
        words: tokens.separated(".", word)?,
    })
}

/// Paths up to and with `close`.
fn paths<'a>(tokens: &mut Tokens<'a>, close: &str) -> Read<Vec<Path<'a>>> {
    let paths = if tokens.peek() == close {
        Vec::new()
    } else {
        tokens.separated(",", path)?
    };
    expect(tokens, close).map(|()| paths)
}

/// Annotations say nothing about behaviour.
fn skip_annotations(tokens: &mut Tokens) -> Read<()> {
    while tokens.eat("@") {
        tokens.eat("@");
        tokens.separated(":", |tokens| Ok(tokens.take()))?;
        let mut depth = usize::from(tokens.eat("("));
        while depth > 0 && !tokens.peek().is_empty() {
            let token = tokens.take();
            depth = depth + usize::from(token == "(") - usize::from(token == ")");
        }
    }
    Ok(())
}

fn comment(text: &str) -> Option<usize> {
    let line = || {
        text.starts_with("//")
            .then(|| text.find('\n').unwrap_or(text.len()))
    };
    text.strip_prefix("/*")
        .map(|rest| rest.find("*/").map_or(usize::MAX, |end| end + 4))
        .or_else(line)
}

pub fn parse(text: &str) -> Read<Body<'_>> {
    body(
        &mut Tokens::new(text, |c| c.is_alphanumeric() || "_$".contains(c), comment)?,
        "group",
        "",
        0,
    )
}

fn body<'a>(tokens: &mut Tokens<'a>, kind: &'a str, end: &str, depth: usize) -> Read<Body<'a>> {
    let mut body = Body {
        kind,
        ..Body::default()
    };
    loop {
        skip_annotations(tokens)?;
        match tokens.peek() {
            next if next == end => return tokens.expect(end).map(|()| body),
            next @ ("controllable" | "uncontrollable" | "event") => {
                tokens.take();
                let controllable = (next != "event").then_some(next == "controllable");
                body.declarations.extend(
                    tokens
                        .separated(",", word)?
                        .into_iter()
                        .map(|name| (name, Declaration::Event(controllable))),
                );
                expect(tokens, ";")?;
            }
            "alphabet" if kind != "group" => {
                body.alphabet = Some(
                    tokens
                        .expect("alphabet")
                        .and_then(|()| paths(tokens, ";"))?,
                )
            }
            "monitor" if kind != "group" => {
                body.monitor = Some(tokens.expect("monitor").and_then(|()| paths(tokens, ";"))?)
            }
            "location" if kind != "group" => body.locations.push(location(tokens)?),
            next @ ("initial" | "marked") => {
                return Err(unsupported(
                    tokens.at(),
                    format_args!("a predicate (`{next}`) outside a location"),
                ));
            }
            next if KINDS.contains(&next) => body.declarations.push(component(tokens, depth)?),
            _ if tokens.ahead(1) == ":" => {
                let (name, _, definition) = (word(tokens)?, tokens.take(), path(tokens)?);
                expect(tokens, "(")?;
                body.declarations
                    .push((name, Declaration::Instance(definition, paths(tokens, ")")?)));
                expect(tokens, ";")?;
            }
            _ => return Err(unexpected(tokens, "a declaration")),
        }
    }
}

fn component<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Read<(Word<'a>, Declaration<'a>)> {
    let (at, depth, kind) = (tokens.at(), tokens.deeper(depth)?, tokens.take());
    tokens.eat("automaton");
    let is_definition = tokens.eat("def");
    if !is_definition && tokens.ahead(1) != ":" && !tokens.ahead(1).is_empty() && kind != "group" {
        return Err(unsupported(
            at,
            format_args!("invariants (`{kind}` with no automaton)"),
        ));
    }
    let name = word(tokens)?;
    if !is_definition {
        expect(tokens, ":")?;
        return Ok((
            name,
            Declaration::Component(body(tokens, kind, "end", depth)?),
        ));
    }
    expect(tokens, "(")?;
    let group = |tokens: &mut Tokens<'a>| path(tokens).and_then(|_| tokens.separated(",", word));
    let parameters = if tokens.peek() == ")" {
        Vec::new()
    } else {
        tokens.separated(";", group)?.concat()
    };
    [")", ":"]
        .into_iter()
        .try_for_each(|token| expect(tokens, token))?;
    Ok((
        name,
        Declaration::Definition(parameters, body(tokens, kind, "end", depth)?),
    ))
}

fn location<'a>(tokens: &mut Tokens<'a>) -> Read<Location<'a>> {
    let (at, _) = (tokens.at(), tokens.take());
    let name = if [":", ";"].contains(&tokens.peek()) {
        Word { text: "*", at }
    } else {
        word(tokens)?
    };
    let mut location = Location {
        name,
        is_initial: false,
        is_marked: false,
        edges: Vec::new(),
    };
    if tokens.eat(";") {
        return Ok(location);
    }
    expect(tokens, ":")?;
    loop {
        skip_annotations(tokens)?;
        let (at, next) = (tokens.at(), tokens.peek());
        if tokens.eat("initial") || tokens.eat("marked") {
            let holds = tokens.eat("true") || !tokens.eat("false");
            if !["", ";"].contains(&tokens.peek()) {
                return Err(unsupported(at, format_args!("a predicate after `{next}`")));
            }
            *(if next == "initial" {
                &mut location.is_initial
            } else {
                &mut location.is_marked
            }) = holds;
        } else if tokens.eat("edge") {
            if ["goto", ";"].contains(&tokens.peek()) {
                return Err(unsupported(at, "silent edges (an edge with no event)"));
            }
            let events = tokens.separated(",", path)?;
            location.edges.push((
                events,
                tokens.eat("goto").then(|| word(tokens)).transpose()?,
            ));
        } else {
            return Ok(location);
        }
        expect(tokens, ";")?;
    }
}
