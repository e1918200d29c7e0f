//! The events of a generator, with their flags in all three spellings: letters, bits and tags.

use super::tree::{Element, Item, Kind};
use crate::formats::{Document, Read, invalid, unsupported};

#[derive(Clone, Copy)]
enum Flag {
    Controllable,
    Observable,
    Forcible,
    /// Only hierarchical synthesis looks at the level of an event.
    HighLevel,
    Preemptible,
}

/// In the order of their bits, from the lowest.
const BITS: [Flag; 4] = [
    Flag::Controllable,
    Flag::Observable,
    Flag::Forcible,
    Flag::HighLevel,
];

/// What the file says about one event.
struct Flags<'d> {
    event: usize,
    document: &'d mut Document,
}

/// Declares the events of `<Alphabet>`.
pub fn read(section: &Element, document: &mut Document) -> Read<Vec<usize>> {
    let mut events = Vec::new();
    for Item { kind, at } in &section.items {
        let at = *at;
        if let Some(name) = kind.as_name() {
            events.push(document.event(name, None, at)?);
            continue;
        }
        if let Kind::Element(element) = kind
            && element.tag == "Event"
        {
            events.push(document.event(&element.required("name")?, None, at)?);
        }

        let Some(&event) = events.last() else {
            return Err(invalid(at, "these flags follow no event"));
        };
        Flags { event, document }.read(kind, at)?;
    }

    // A file with no controllable event is most likely a spec, whose events have the kinds that the
    // plant gives them.
    if document
        .events
        .values()
        .any(|event| event.controllable == Some(true))
    {
        for event in document.events.values_mut() {
            event.controllable.get_or_insert(false);
        }
    }
    Ok(events)
}

impl Flags<'_> {
    fn read(&mut self, kind: &Kind, at: usize) -> Read<()> {
        match kind {
            Kind::Letters(letters) => self.letters(letters, at),
            Kind::Bits(bits) => self.bits(*bits, at),
            Kind::Element(event) if event.tag == "Event" => {
                for item in &event.items {
                    self.read(&item.kind, item.at)?;
                }
            }
            Kind::Element(flag) => self.tag(flag)?,
            Kind::Name(_) | Kind::Number { .. } => return Err(invalid(at, "expected a tag")),
        }
        Ok(())
    }

    /// A capital sets a flag, and a small letter clears it.
    fn letters(&mut self, letters: &str, at: usize) {
        for letter in letters.chars() {
            let flag = match letter.to_ascii_uppercase() {
                'C' => Flag::Controllable,
                'O' => Flag::Observable,
                'F' => Flag::Forcible,
                'A' => Flag::HighLevel,
                'P' => Flag::Preemptible,
                _ => {
                    let message = format!("the flag `+{letter}+` is not known, and is ignored");
                    self.document.advise(at, message);
                    continue;
                }
            };
            // Where both stand, libFAUDES heeds the small one.
            self.set(flag, !letters.contains(letter.to_ascii_lowercase()), at);
        }
    }

    fn bits(&mut self, bits: u64, at: usize) {
        for (place, flag) in BITS.into_iter().enumerate() {
            self.set(flag, bits >> place & 1 == 1, at);
        }
        let others = bits >> BITS.len() << BITS.len();
        if others != 0 {
            let message = format!("the flags `{others:#x}` are not known, and are ignored");
            self.document.advise(at, message);
        }
    }

    fn tag(&mut self, element: &Element) -> Read<()> {
        let at = element.at;
        let flag = match element.tag {
            "Controllable" => Flag::Controllable,
            "Observable" => Flag::Observable,
            "Forcible" => Flag::Forcible,
            "HighLevel" | "LowLevel" => Flag::HighLevel,
            "Preemptible" => Flag::Preemptible,
            "Flags" => {
                let Kind::Bits(bits) = Kind::of_bare(&element.required("value")?) else {
                    return Err(invalid(
                        at,
                        "the `value` of `<Flags>` is a number such as `0x3`",
                    ));
                };
                self.bits(bits, at);
                return Ok(());
            }
            other => {
                return Err(unsupported(
                    at,
                    format_args!("the event attribute `<{other}>`"),
                ));
            }
        };
        self.set(flag, element.is_set()?, at);
        Ok(())
    }

    fn set(&mut self, flag: Flag, is_set: bool, at: usize) {
        let document = &mut *self.document;
        match flag {
            Flag::Controllable => document.events[self.event].controllable = Some(is_set),
            Flag::Observable if !is_set => document.note_unobservable(self.event),
            Flag::Forcible if is_set => document.warn(at, "that events are forcible is dropped"),
            Flag::Preemptible if is_set => {
                document.advise(at, "that events are preemptible (`+P+`) is ignored");
            }
            _ => {}
        }
    }
}
