//! All that comes before `--BODY--`.

use super::condition::Condition;
use super::labels::Labels;
use super::tokens::Tokens;
use crate::automata::StateId;
use crate::formats::{Document, Read, invalid, unsupported};
use foldhash::HashSet;

const BODY: &str = "--BODY--";
/// The headers that have a meaning here, and that may stand only once.
const SINGLE: [&str; 5] = [
    "States",
    "AP",
    "Acceptance",
    "controllable-AP",
    "marked-states",
];

/// A number, and the header that has it.
#[derive(Clone, Copy)]
pub struct Mention {
    pub number: u64,
    pub at: usize,
}

#[derive(Default)]
pub struct Headers<'a> {
    pub name: Option<String>,
    pub states: Option<StateId>,
    pub start: Vec<Mention>,
    pub labels: Labels<'a>,
    pub marked: Option<Vec<Mention>>,
    pub sets: u64,
    pub condition: Condition,
}

struct Header<'a> {
    name: &'a str,
    at: usize,
    /// The place of the first token after the colon.
    value: usize,
}

fn is_at_next_header(tokens: &Tokens) -> bool {
    matches!(tokens.peek(), "" | BODY) || tokens.ahead(1) == ":"
}

/// Later versions 1.x keep the meaning of all that version 1 has.
fn version(tokens: &mut Tokens) -> Read<()> {
    tokens.expect("HOA")?;
    tokens.expect(":")?;
    let version = tokens.peek();
    if !version.starts_with('v') {
        return Err(tokens.expected("a version, such as `v1`"));
    }
    if version != "v1" && !version.starts_with("v1.") {
        return Err(invalid(
            tokens.at(),
            format!("this is HOA `{version}`, and desloc reads `v1`"),
        ));
    }
    tokens.take();
    Ok(())
}

/// Finds the headers, and stops at the first token that starts none.
fn list<'a>(tokens: &mut Tokens<'a>) -> Vec<Header<'a>> {
    let mut headers = Vec::new();
    while tokens.peek() != BODY && tokens.ahead(1) == ":" {
        let at = tokens.at();
        let name = tokens.take();
        tokens.take();
        headers.push(Header {
            name,
            at,
            value: tokens.next,
        });
        while !is_at_next_header(tokens) {
            tokens.take();
        }
    }
    headers
}

impl<'a> Headers<'a> {
    /// Leaves `tokens` at the start of the body.
    pub fn read(tokens: &mut Tokens<'a>, document: &mut Document) -> Read<Self> {
        version(tokens)?;
        let mut listed = list(tokens);
        let end = tokens.next;
        // They come in any order, and others refer to the propositions.
        listed.sort_by_key(|header| header.name != "AP");

        let mut headers = Self::default();
        let mut seen = HashSet::default();
        for header in listed {
            if !seen.insert(header.name) && SINGLE.contains(&header.name) {
                return Err(invalid(header.at, "this header comes twice"));
            }
            tokens.next = header.value;
            headers.add(&header, tokens, document)?;
        }

        tokens.next = end;
        if !tokens.eat(BODY) {
            return Err(tokens.expected("a header or `--BODY--`"));
        }
        if !seen.contains("Acceptance") {
            return Err(invalid(0, "the `Acceptance` header is missing"));
        }
        Ok(headers)
    }

    fn add(
        &mut self,
        header: &Header,
        tokens: &mut Tokens<'a>,
        document: &mut Document,
    ) -> Read<()> {
        let at = header.at;
        let mention = |number| Mention { number, at };
        match header.name {
            "name" => self.name = tokens.string(),
            "States" => self.states = Some(document.plausible(tokens.number()?, at)?),
            "Start" => self.start.push(mention(tokens.one_state()?)),
            "AP" => self.labels.events = propositions(tokens, document)?,
            "Alias" => self.alias(tokens, document)?,
            "controllable-AP" => set_kinds(&tokens.numbers(), at, document)?,
            "marked-states" => {
                self.marked = Some(tokens.numbers().into_iter().map(mention).collect())
            }
            "Acceptance" => {
                self.sets = tokens.number()?;
                self.condition = Condition::read(tokens, self.sets, 0)?;
            }
            // The format promises that a header in lower case does not change the meaning.
            name if name.starts_with(char::is_lowercase) => return Ok(()),
            name => return Err(unsupported(at, format_args!("the header `{name}`"))),
        }
        if !is_at_next_header(tokens) {
            return Err(tokens.expected("a header or `--BODY--`"));
        }
        Ok(())
    }

    fn alias(&mut self, tokens: &mut Tokens<'a>, document: &Document) -> Read<()> {
        let at = tokens.at();
        if !tokens.peek().starts_with('@') {
            return Err(tokens.expected("a name that starts with `@`"));
        }
        let alias = tokens.take();
        let set = self.labels.formula(tokens, 0)?;
        let words = set.as_slice().len();
        if self.labels.aliases.insert(alias, set).is_some() {
            return Err(invalid(at, "this alias is declared twice"));
        }
        document.admit(self.labels.aliases.len() * words, at)
    }
}

/// Declares them as events, and gives their number.
fn propositions(tokens: &mut Tokens, document: &mut Document) -> Read<usize> {
    for place in 0..tokens.number()? {
        let at = tokens.at();
        let Some(name) = tokens.string() else {
            return Err(tokens.expected("the name of a proposition"));
        };
        if document.event(&name, None, at)? as u64 != place {
            return Err(invalid(at, "this proposition is declared twice"));
        }
    }
    Ok(document.events.len())
}

fn set_kinds(controllable: &[u64], at: usize, document: &mut Document) -> Read<()> {
    for event in document.events.values_mut() {
        event.controllable = Some(false);
    }
    for &place in controllable {
        let Some((_, event)) = document.events.get_index_mut(place as usize) else {
            return Err(invalid(at, format!("there is no proposition {place}")));
        };
        event.controllable = Some(true);
    }
    Ok(())
}
