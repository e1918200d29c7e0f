//! Reads a generator, section by section.

use super::alphabet;
use super::states::States;
use super::tree::{self, Element, Item, Kind};
use crate::formats::{AcceptDraft, Document, Draft, PairDraft, Read, invalid, unsupported};

pub fn is_generator(text: &str) -> bool {
    tree::first_tag(text).is_some_and(|tag| tag.ends_with("Generator"))
}

struct Reader<'d> {
    states: States<'d>,
    /// In the short form, an event is declared by its use.
    has_alphabet: bool,
    is_rabin: bool,
}

pub fn read(text: &str, document: &mut Document) -> Read<()> {
    let file = tree::parse(text)?;
    let root = generator(&file)?;
    let name_item = root.items.first().and_then(|item| item.kind.as_name());
    let sections = &root.items[usize::from(name_item.is_some())..];
    let name = name_item.map(Into::into).or_else(|| root.attribute("name"));
    let name = name.as_deref().filter(|name| !name.is_empty());
    let draft = Draft::new(name.unwrap_or(&document.stem), root.at, None);

    let mut reader = Reader {
        states: States::new(draft, document),
        has_alphabet: false,
        is_rabin: root
            .attribute("ftype")
            .is_some_and(|kind| kind == "RabinAutomaton"),
    };
    for item in sections {
        let Kind::Element(section) = &item.kind else {
            return Err(invalid(item.at, "expected a section, such as `<TransRel>`"));
        };
        reader.section(section)?;
    }

    let mut draft = reader.states.draft;
    // A run has to meet one of the pairs.
    if reader.is_rabin && draft.rabin.is_empty() {
        draft.accept.push(AcceptDraft::default());
    }
    document.drafts.push(draft);
    root.advise_of_unknown(document);
    Ok(())
}

fn generator<'e, 'a>(file: &'e Element<'a>) -> Read<&'e Element<'a>> {
    match file.elements()?[..] {
        [root] if root.tag == "Generator" => Ok(root),
        [root] => {
            let feature = format!("`<{}>` in place of `<Generator>`", root.tag);
            Err(unsupported(root.at, feature))
        }
        [_, second, ..] => Err(invalid(second.at, "the file goes on after its generator")),
        [] => Err(invalid(0, "expected `<Generator>`")),
    }
}

impl Reader<'_> {
    fn section(&mut self, section: &Element) -> Read<()> {
        match section.tag {
            "Alphabet" | "A" => {
                self.has_alphabet = true;
                let events = alphabet::read(section, self.states.document)?;
                self.states.draft.alphabet.extend(events);
            }
            "States" | "StateSet" | "S" => self.states.declare_all(section)?,
            "TransRel" | "TransitionRelation" | "T" => self.transitions(section)?,
            "InitStates" | "I" => {
                for state in self.states.find_all(section)? {
                    self.states.draft.set_initial(state, section.at)?;
                }
            }
            "MarkedStates" | "M" => {
                let marked = self.states.find_all(section)?;
                self.states.draft.marked.extend(marked);
            }
            "RabinAcceptance" => {
                self.is_rabin = true;
                for pair in section.elements()? {
                    self.rabin_pair(pair)?;
                }
            }
            other => {
                return Err(unsupported(
                    section.at,
                    format_args!("the section `<{other}>`"),
                ));
            }
        }
        Ok(())
    }

    fn rabin_pair(&mut self, pair: &Element) -> Read<()> {
        let mut sets = pair.elements()?;
        sets.sort_by_key(|set| set.tag);
        let [
            within @ Element { tag: "I", .. },
            visit @ Element { tag: "R", .. },
        ] = sets[..]
        else {
            return Err(invalid(pair.at, "a Rabin pair has one `<R>` and one `<I>`"));
        };
        let pair = PairDraft {
            visit: vec![self.states.find_all(visit)?],
            within: self.states.find_all(within)?,
        };
        self.states.draft.rabin.push(pair);
        Ok(())
    }

    fn transitions(&mut self, section: &Element) -> Read<()> {
        let mut items = section.items.iter();
        while let Some(Item { kind, at }) = items.next() {
            match kind {
                Kind::Element(edge) if edge.tag == "Transition" && edge.items.is_empty() => {
                    let source = edge.required("x1")?;
                    let event = edge.required("event")?;
                    let target = edge.required("x2")?;
                    self.edge(
                        &Kind::of_bare(&source),
                        &event,
                        &Kind::of_bare(&target),
                        *at,
                    )?;
                }
                Kind::Element(_) | Kind::Letters(_) | Kind::Bits(_) => {
                    let feature = "a transition with attributes, such as guards or timing,";
                    return Err(unsupported(*at, feature));
                }
                source => {
                    let event = items.next().and_then(|item| item.kind.as_name());
                    let Some((event, target)) = event.zip(items.next()) else {
                        let message = "a transition needs a source, an event and a target";
                        return Err(invalid(*at, message));
                    };
                    self.edge(source, event, &target.kind, *at)?;
                }
            }
        }
        Ok(())
    }

    fn edge(&mut self, source: &Kind, name: &str, target: &Kind, at: usize) -> Read<()> {
        let source = self.states.find(source, at)?;
        let target = self.states.find(target, at)?;
        let known_events = self.states.document.events.len();
        let event = self.states.document.event(name, None, at)?;
        if self.has_alphabet && event == known_events {
            return Err(invalid(
                at,
                format!("the event `{name}` is not in the alphabet"),
            ));
        }
        self.states.draft.add_edge(source, event, target, at);
        Ok(())
    }
}
