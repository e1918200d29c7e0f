//! `:help`.

use super::commands::COMMANDS;
use super::simulate::STEPS;
use crate::check::functions::FUNCTIONS;
use crate::diagnostics::{Code, closest};
use crate::eval::{Session, summary::table};
use itertools::Itertools;

/// The words that lead to each example.
#[rustfmt::skip]
const TOPICS: [(&str, &str); 10] = [
    ("const let", "const N = 2                 // `-D N=5` overrides it\nlet Loop = Sup.plant || Loc"),
    ("controllable uncontrollable", "controllable start[1..N], open    // a supervisor may prevent these\nuncontrollable finish[1..N]"),
    ("plant spec initial marked states alphabet on other", "plant Machine[i in 1..N] {    // what can happen; a `spec` says what may\n  initial Idle\n  marked Idle                 // with no such line, every state is marked\n  Idle -> Busy on start[i]\n  Busy -> Idle on finish[i]\n}"),
    ("accept rabin", "accept Idle                   // one of these states, infinitely often\naccept on finish              // one of these events, infinitely often\nrabin visit A within A, B     // only in a liveness spec"),
    ("buffer capacity put get holds", "buffer B { capacity 3; put finish[1]; get start[2]; holds 0 }"),
    ("template for if", "template counter(up: events, n: int) {\n  initial 0\n  for k in 0..n { if k < n { (k) -> (k + 1) on up } }\n}"),
    ("synthesize safety liveness minimum patience", "synthesize Sup {\n  plant Machine\n  safety B\n  liveness Fair     // these three are optional\n  minimum Turns\n  patience 2\n}"),
    ("localize", "localize Loc from Sup         // may go on: by agent, with marking\nlocalize Mono { supervisor S; plant G } by agent"),
    ("assert print", "assert nonblocking(Sup)\nprint \"states\", state_count(Sup)"),
    ("import export", "import std.patterns\nimport \"cell.wmod\" as Cell\nexport Loc to \"controllers.c\""),
];

pub fn on(topic: &str, session: &Session) -> Result<String, String> {
    let commands = COMMANDS
        .iter()
        .map(|(name, takes, what)| vec![format!(":{name} {takes}"), what.to_string()]);
    let functions = FUNCTIONS
        .iter()
        .map(|function| vec![function.usage(), function.summary.into()]);
    let topics = || TOPICS.iter().flat_map(|topic| topic.0.split(' '));
    let word = topic.trim_start_matches(':');
    let declared = session
        .state
        .scope
        .find(word)
        .and_then(|def| session.documentation(def));
    Ok(match word {
        "" => {
            let heads = TOPICS
                .iter()
                .filter_map(|topic| topic.0.split(' ').next())
                .join(", ");
            format!(
                "Type a declaration, a statement, or an expression to see its value.\n{}Topics: functions, simulate, {heads}\n",
                table(&commands.collect_vec())
            )
        }
        "functions" => table(&functions.collect_vec()),
        "simulate" => format!(
            "After `:simulate X`:\n{}",
            table(
                &STEPS
                    .iter()
                    .map(|(name, takes, what)| vec![
                        format!("{name} {takes}").trim().into(),
                        what.to_string()
                    ])
                    .collect_vec()
            )
        ),
        _ if let Some((_, example)) = TOPICS
            .iter()
            .find(|topic| topic.0.split(' ').contains(&word)) =>
        {
            format!("{example}\n")
        }
        _ if let Some(text) = declared => text,
        _ if let Some(at) = FUNCTIONS.iter().position(|function| function.name == word) => {
            table(&functions.skip(at).take(1).collect_vec())
        }
        _ if let Some(at) = COMMANDS.iter().position(|command| command.0 == word) => {
            table(&commands.skip(at).take(1).collect_vec())
        }
        _ if let Some(code) = Code::from_name(word) => format!("{}\n", code.explanation()),
        _ => {
            let guess = closest(
                word,
                topics()
                    .chain(FUNCTIONS.iter().map(|function| function.name))
                    .chain(COMMANDS.iter().map(|command| command.0)),
            );
            return Err(format!(
                "there is no help on `{word}`; {}",
                guess.map_or("`:help` lists the topics".into(), |name| format!(
                    "did you mean `{name}`?"
                ))
            ));
        }
    })
}
