//! Finds the misspelt target of an edge.
//!
//! An edge makes the states that it names, so a slip of the finger gives a new state, and no
//! error. That state is a dead end, is named in one place only, and is nearly called what another
//! state is. Each suspect costs one pass over the names.

use super::builder::{Builder, Findings};
use crate::automata::{Graph, StateId, StateSet};
use crate::diagnostics::{Code, Diagnostic, Span, tick};
use crate::syntax::{quote, quote_state, split_indexed};
use foldhash::HashSet;
use itertools::Itertools;

/// The suspects of one body that are looked into. A body with more has dead ends on purpose.
const SUSPECTS: usize = 20;
/// Any two shorter names are much alike. Longer ones are not typed by hand.
const NAME_LENGTHS: std::ops::RangeInclusive<usize> = 3..=80;

impl Builder {
    pub(super) fn report_typos(
        &self,
        graph: &Graph,
        reachable: &StateSet,
        findings: &mut Findings,
    ) {
        let suspects = self.suspects(graph);
        for (place, &suspect) in suspects.iter().enumerate() {
            // Of two suspects that are alike, only the later one is taken for the slip.
            // A state that cannot be reached is more likely the slip, and has its own warning.
            if let Some(meant) = self.state_meant(suspect, &suspects[place..])
                && reachable.contains(meant as usize)
            {
                let advice = self.likely_typo(suspect, meant, findings);
                findings.diagnostics.push(advice);
            }
        }
    }

    /// The dead ends that only one edge's target names, one for each place in the source.
    fn suspects(&self, graph: &Graph) -> Vec<StateId> {
        let mentioned = self.mentioned_states();
        let targets: HashSet<StateId> = graph
            .transitions()
            .map(|(_, edge)| edge.target)
            .filter(|&target| graph.edges(target).is_empty())
            .collect();
        let origin = |state: StateId| &self.origins[state as usize];
        targets
            .into_iter()
            .filter(|&state| !origin(state).is_repeated)
            .filter(|&state| !mentioned.contains(self.name_of(state)))
            .sorted()
            .unique_by(|&state| origin(state).first)
            .take(SUSPECTS)
            .collect()
    }

    /// The names on `marked`, `accept` and `rabin` lines.
    fn mentioned_states(&self) -> HashSet<&str> {
        let mut mentions = Vec::from_iter(self.marked_states());
        for line in &self.accept {
            mentions.extend(&line.states);
        }
        for line in &self.rabin {
            mentions.extend(&line.visit);
            mentions.extend(line.within.iter().flatten());
        }
        mentions.iter().map(|state| state.name.as_str()).collect()
    }

    /// A state with the same indices, and a name that is one slip away.
    fn state_meant(&self, suspect: StateId, excluded: &[StateId]) -> Option<StateId> {
        let (written, indices) = base_and_indices(self.name_of(suspect));
        let place = self.origins[suspect as usize].first;
        let mut meant = None;
        for (state, origin) in (0..).zip(&self.origins) {
            let (base, own_indices) = base_and_indices(self.name_of(state));
            // `Held[3]` is spelt well if `Held[2]` stands somewhere else.
            if base == written && (origin.is_repeated || origin.first != place) {
                return None;
            }
            let is_candidate = own_indices == indices && !excluded.contains(&state);
            if meant.is_none() && is_candidate && is_slip(written, base) {
                meant = Some(state);
            }
        }
        meant
    }

    fn likely_typo(&self, suspect: StateId, meant: StateId, findings: &Findings) -> Diagnostic {
        let span = self.origins[suspect as usize].first;
        let (written, _) = base_and_indices(self.name_of(suspect));
        let (base, _) = base_and_indices(self.name_of(meant));

        // Indices may be computed, so the fix leaves them as they are written.
        let has_indices = findings.sources.text(span).ends_with(']');
        let (replaced, replacement) = if has_indices {
            (name_before_indices(span, findings), quote(base))
        } else {
            (span, quote_state(self.name_of(meant)))
        };

        let state = self.describe(suspect);
        let message = format!("{state} of {} looks misspelt", findings.name);
        let help = format!(
            "did you mean {}? If {} is meant, name it on a `states` line too",
            tick(&replacement),
            tick(written)
        );
        Diagnostic::new(Code::LikelyTypo, span, message)
            .here("named only here, and no edge leaves it")
            .label(
                self.origins[meant as usize].first,
                "a state of nearly that name",
            )
            .help(help)
            .fix(format!("Change to {replacement}"), replaced, replacement)
    }
}

/// The place of `Held` in `Held[i + 1]`.
fn name_before_indices(span: Span, findings: &Findings) -> Span {
    let text = findings.sources.text(span);
    let length = text.find('[').unwrap_or(text.len());
    Span {
        end: span.start + length as u32,
        ..span
    }
}

fn base_and_indices(name: &str) -> (&str, &str) {
    split_indexed(name).unwrap_or((name, ""))
}

/// Whether the case is wrong, or one letter is wrong, missing, added or swapped with the next.
fn is_slip(written: &str, meant: &str) -> bool {
    let length = written.chars().count();
    let meant_length = meant.chars().count();
    if !NAME_LENGTHS.contains(&length.max(meant_length)) || length.abs_diff(meant_length) > 1 {
        return false;
    }
    match strsim::osa_distance(&written.to_lowercase(), &meant.to_lowercase()) {
        0 => written != meant,
        1 => without_counters(written) != without_counters(meant),
        _ => false,
    }
}

/// `Slot1` and `Slot2` are two names, not one misspelt.
pub fn differ_in_digits(a: &str, b: &str) -> bool {
    let is_kept = |c: &char| !c.is_ascii_digit();
    a.chars().filter(is_kept).eq(b.chars().filter(is_kept))
}

/// The words of a name, without the digits and single letters that tell the members of a series
/// apart: `Slot1`, `SlotB` and `Slot_c` all give `Slot`.
fn without_counters(name: &str) -> Vec<String> {
    let characters: Vec<char> = name.chars().collect();
    let mut words: Vec<String> = Vec::new();
    for (place, character) in characters.iter().enumerate() {
        if words.is_empty() || starts_word(&characters, place) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut()
            && character.is_alphabetic()
        {
            word.push(*character);
        }
    }
    words.retain(|word| word.chars().count() > 1);
    words
}

/// A word starts after a digit or a sign, and at the last capital of `SlotB` and of `BFull`.
fn starts_word(name: &[char], place: usize) -> bool {
    let before = name[place - 1];
    let continues_small = name.get(place + 1).is_some_and(|next| next.is_lowercase());
    !before.is_alphabetic()
        || (name[place].is_uppercase() && (before.is_lowercase() || continues_small))
}
