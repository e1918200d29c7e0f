//! What Tab offers.

use super::dispatch::Repl;
use super::vocabulary::{COMMANDS, STEPS, WHOLE, names, split_word};
use crate::eval::completions;
use crate::explain::Words;

/// Texts, any of which may replace what has been typed from `start` on.
pub struct Offers {
    pub start: usize,
    pub texts: Vec<String>,
}

/// Whether a path is being typed. `before` is the input up to the cursor.
pub fn wants_path(repl: &Repl, before: &str) -> bool {
    let (word, _) = split_word(before.trim_start_matches(':'));
    let is_command = before.starts_with(':') || repl.simulation.is_some();
    let takes_path = is_command && matches!(word, "load" | "debug" | "save");
    let is_in_string = before.matches('"').count() % 2 == 1;
    (takes_path && before.contains(' ')) || is_in_string
}

pub fn offers(repl: &Repl, before: &str) -> Offers {
    let mut offers = candidates(repl, before);
    let typed = &before[offers.start..];
    let fits = |text: &String| text.trim_start_matches('`').starts_with(typed);
    offers.texts.retain(fits);
    offers
}

/// All that can stand at the cursor, however the word there begins.
fn candidates(repl: &Repl, before: &str) -> Offers {
    let (word, _) = split_word(before.trim_start_matches(':'));
    let has_argument = before.contains(' ');

    if before.starts_with(':') && !has_argument {
        let commands = names(COMMANDS).chain([WHOLE.name]);
        let texts = commands.map(String::from).collect();
        return Offers { start: 1, texts };
    }

    if let Some(simulation) = &repl.simulation
        && (!has_argument || word == "why")
    {
        let start = before.rfind(' ').map_or(0, |space| space + 1);
        let mut texts = simulation.event_names(Words::new(&repl.state().events));
        if !has_argument {
            texts.extend(names(STEPS).map(String::from));
        }
        return Offers { start, texts };
    }

    // On an empty line, Tab indents.
    let last_line = before.rsplit('\n').next().unwrap_or(before);
    if last_line.trim().is_empty() {
        return Offers {
            start: before.len(),
            texts: vec!["  ".into()],
        };
    }

    let (start, offers) = completions(repl.state(), before);
    let texts = offers.into_iter().map(|(name, _)| name).collect();
    Offers { start, texts }
}
