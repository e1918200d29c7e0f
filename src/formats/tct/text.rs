//! TCT's `.ADS` text: a name, and then sections of numbers under headings.

use super::numbered::Numbered;
use super::numbers::Numbers;
use crate::formats::self_contained::SelfContained;
use crate::formats::{Document, Named, Read, UniqueNames, Written, invalid, offset_in};
use foldhash::HashMap;
use itertools::Itertools;

const SIZE: &str = "State size";
const MARKED: &str = "Marker states";
const VOCAL: &str = "Vocal states";
const TRANSITIONS: &str = "Transitions";

/// The lines that say something, without their comments.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r'])
        .map(|line| line.split('#').next().unwrap_or(line).trim())
        .filter(|line| !line.is_empty())
}

pub fn is_text(text: &str) -> bool {
    let is_first_heading = |line: &str| line.starts_with(SIZE) && !line.contains('\t');
    lines(text).take(2).any(is_first_heading)
}

#[derive(Default)]
struct Sections<'a> {
    name: Option<&'a str>,
    /// By their headings.
    words: HashMap<&'static str, Vec<&'a str>>,
}

fn heading_of(line: &str) -> Option<&'static str> {
    if !line.starts_with(char::is_alphabetic) {
        return None;
    }
    let spaced = line.split_whitespace().join(" ");
    let mut headings = [SIZE, MARKED, VOCAL, TRANSITIONS].into_iter();
    headings.find(|heading| spaced.starts_with(heading))
}

/// The data that someone has typed on the line of a heading. The digits in its brackets are none.
fn after_heading(line: &str) -> &str {
    let is_data = |c: char| c.is_ascii_digit() || c.is_whitespace() || c == '*';
    &line[line.trim_end_matches(is_data).len()..]
}

fn sections(text: &str) -> Read<Sections<'_>> {
    let mut sections = Sections::default();
    let mut current = None;
    for line in lines(text) {
        let mut data = line;
        if let Some(heading) = heading_of(line) {
            if sections.words.contains_key(heading) {
                return Err(invalid(offset_in(text, line), "this section comes twice"));
            }
            current = Some(heading);
            data = after_heading(line);
        }
        match current {
            Some(heading) => sections
                .words
                .entry(heading)
                .or_default()
                .extend(data.split_whitespace()),
            None => sections.name = Some(line),
        }
    }
    Ok(sections)
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let Sections { name, words } = sections(text)?;
    let required = |heading: &str| {
        words.get(heading).map(Vec::as_slice).ok_or_else(|| {
            let message =
                format!("the file needs the sections `{SIZE}`, `{MARKED}` and `{TRANSITIONS}`");
            invalid(text.len(), message)
        })
    };
    let at = |word: &str| offset_in(text, word);
    let number = |word: &str| {
        let expected = |_| invalid(at(word), format!("expected a number, found `{word}`"));
        word.parse::<i64>().map_err(expected)
    };

    let [size] = required(SIZE)? else {
        return Err(invalid(
            text.find(SIZE).unwrap_or(0),
            "expected one number of states",
        ));
    };
    let mut numbered = Numbered::new(name, number(size)?, at(size), document)?;
    for &word in required(MARKED)? {
        match word {
            "*" => numbered.mark_all(),
            _ => numbered.mark(number(word)?, at(word))?,
        }
    }
    if let Some(word) = words.get(VOCAL).and_then(|vocal| vocal.first()) {
        numbered.drop_vocal(at(word));
    }
    for edge in required(TRANSITIONS)?.chunks(3) {
        let [source, event, target] = edge else {
            return Err(invalid(
                at(edge[0]),
                "a transition needs a source, an event and a target",
            ));
        };
        numbered.edge(number(source)?, number(event)?, number(target)?, at(source))?;
    }
    numbered.finish();
    Ok(())
}

pub fn write(named: &Named, numbers: &Numbers, written: &mut Written) -> String {
    let SelfContained { graph, marked, .. } = SelfContained::new(named, "TCT", written);
    let name = UniqueNames::default().identifier(&named.name);
    let name = name.replace(TRANSITIONS, "transitions");

    let mut text = format!("# Written by desloc\n\n{name}\n\n");
    text += &format!(
        "{SIZE} (State set will be (0,1....,size-1)):\n{}\n\n",
        graph.len()
    );
    text += &format!("{MARKED}:\n");
    for state in marked.iter().positions(|&is_marked| is_marked) {
        text += &format!("{state}\n");
    }
    text += &format!("\n{VOCAL}:\n\n{TRANSITIONS}:\n");
    for (source, edge) in graph.transitions() {
        text += &format!("{source} {} {}\n", numbers.of(edge.event), edge.target);
    }
    text
}
