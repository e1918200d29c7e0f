//! `:help`.

use super::console::{Done, refuse};
use super::reference;
use super::vocabulary::UPDATE;
use super::vocabulary::{COMMANDS, EVENT_STEP, STEPS, Usage, WHOLE, names};
use crate::check::functions::FUNCTIONS;
use crate::diagnostics::{Code, closest};
use crate::eval::Session;
use crate::explain::table;
use itertools::Itertools;

struct Topic {
    /// The words that lead to the example. The first is the topic's name.
    words: &'static [&'static str],
    example: &'static str,
}

const TOPICS: &[Topic] = &[
    Topic {
        words: &["const", "let"],
        example: "\
const N = 2                 // `-D N=5` overrides it
let Loop = Sup.plant || Loc",
    },
    Topic {
        words: &["controllable", "uncontrollable"],
        example: "\
controllable start[1..N], open    // a supervisor may prevent these
uncontrollable finish[1..N]",
    },
    Topic {
        words: &[
            "plant", "spec", "initial", "marked", "states", "alphabet", "on", "other",
        ],
        example: "\
plant Machine[i in 1..N] {    // what can happen; a `spec` says what may
  initial Idle
  marked Idle                 // with no such line, every state is marked
  Idle -> Busy on start[i]
  Busy -> Idle on finish[i]
}",
    },
    Topic {
        words: &["accept", "rabin"],
        example: "\
accept Idle                   // one of these states, infinitely often
accept on finish              // one of these events, infinitely often
rabin visit A within A, B     // A infinitely often, and in the end only A and B",
    },
    Topic {
        words: &["buffer", "capacity", "put", "get", "holds"],
        example: "buffer B { capacity 3; put finish[1]; get start[2]; holds 0 }",
    },
    Topic {
        words: &["template", "for", "if"],
        example: "\
template counter(up: events, n: int) {
  initial 0
  for k in 0..n { if k < n { (k) -> (k + 1) on up } }
}",
    },
    Topic {
        words: &["synthesize", "safety", "liveness", "minimum", "patience"],
        example: "\
synthesize Sup {
  plant Machine
  safety B
  liveness Fair     // these three are optional
  minimum Turns
  patience 2
}",
    },
    Topic {
        words: &[
            "strategy",
            "strict",
            "permissive",
            "spontaneous",
            "unobservable",
        ],
        example: "\
synthesize Sup {
  plant Lift
  liveness Served
  strategy permissive    // or `strict`
  spontaneous call
  unobservable slip
}",
    },
    Topic {
        words: &["var", "when", "do", "needs", "always"],
        example: "\
plant Tank {
  var level in 0..3 = 0
  initial S
  S -> S on fill when level < 3 do level = level + 1
}
spec Rules { fill needs Valve.Shut; always Tank.level <= 2 }",
    },
    Topic {
        words: &["localize"],
        example: "\
localize Loc from Sup         // may go on: by agent, with marking
localize Mono { supervisor S; plant G } by agent",
    },
    Topic {
        words: &["assert", "print"],
        example: "\
assert nonblocking(Sup)
print \"states\", state_count(Sup)",
    },
    Topic {
        words: &["import", "export"],
        example: "\
import std.patterns
import \"cell.wmod\" as Cell
export Loc to \"controllers.c\"",
    },
];

pub fn on(topic: &str, session: &Session, has_screen: bool) -> Done<String> {
    let mut commands: Vec<&Usage> = COMMANDS.iter().collect();
    if has_screen {
        commands.extend([&UPDATE, &WHOLE]);
    }

    match topic.trim_start_matches(':') {
        "" => Ok(overview(&commands)),
        "functions" => Ok(function_table(|_| true)),
        "simulate" => Ok(steps()),
        "library" | "std" => Ok(reference::library()),
        "glossary" => Ok(format!("{}\n", reference::glossary_words().join(", "))),
        word => match on_word(word, session, &commands) {
            Some(text) => Ok(text),
            None => refuse(no_help(word)),
        },
    }
}

fn overview(commands: &[&Usage]) -> String {
    let commands = command_table(commands);
    let topics = TOPICS.iter().map(|topic| topic.words[0]).join(", ");
    format!(
        "Type a declaration, a statement, or an expression to see its value.\n\
         {commands}Topics: glossary, library, functions, simulate, {topics}\n"
    )
}

fn command_table(commands: &[&Usage]) -> String {
    let row = |usage: &&Usage| vec![format!(":{}", usage.synopsis()), usage.summary.into()];
    table(&commands.iter().map(row).collect_vec())
}

fn function_table(is_wanted: impl Fn(&str) -> bool) -> String {
    let rows = FUNCTIONS
        .iter()
        .filter(|function| is_wanted(function.name))
        .map(|function| vec![function.usage(), function.summary.into()]);
    table(&rows.collect_vec())
}

fn steps() -> String {
    let steps = [&EVENT_STEP].into_iter().chain(STEPS);
    let rows = steps.map(|step| vec![step.synopsis(), step.summary.into()]);
    format!("After `:simulate X`:\n{}", table(&rows.collect_vec()))
}

/// On a keyword, a declared name, a function, a template, a word of the glossary, a command or a diagnostic code, in that order.
fn on_word(word: &str, session: &Session, commands: &[&Usage]) -> Option<String> {
    let meaning = reference::meaning(word);
    if let Some(topic) = TOPICS.iter().find(|topic| topic.words.contains(&word)) {
        let meaning = meaning.map(|text| text + "\n").unwrap_or_default();
        return Some(format!("{meaning}{}\n", topic.example));
    }
    if let Some(def) = session.state.scope.find(word)
        && let Some(text) = session.documentation(def)
    {
        return Some(text);
    }
    if FUNCTIONS.iter().any(|function| function.name == word) {
        return Some(function_table(|name| name == word) + &meaning.unwrap_or_default());
    }
    if let Some(template) = reference::templates()
        .iter()
        .find(|template| template.name == word)
    {
        return Some(template.help());
    }
    if meaning.is_some() {
        return meaning;
    }
    if let Some(command) = commands.iter().find(|command| command.name == word) {
        return Some(command_table(&[command]));
    }
    if word == UPDATE.name {
        return Some(command_table(&[&UPDATE]));
    }
    if let Some(step) = STEPS.iter().find(|step| step.name == word) {
        return Some(format!(
            "In the simulator:\n{}",
            table(&[vec![step.synopsis(), step.summary.into()]])
        ));
    }
    let code = Code::from_name(word)?;
    Some(format!("{}\n", code.explanation()))
}

fn no_help(word: &str) -> String {
    let keywords = TOPICS.iter().flat_map(|topic| topic.words).copied();
    let functions = FUNCTIONS.iter().map(|function| function.name);
    let hint = match closest(
        word,
        keywords
            .chain(functions)
            .chain(names(COMMANDS))
            .chain(reference::glossary_words())
            .chain(reference::templates().iter().map(|template| template.name)),
    ) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "`:help` lists the topics".into(),
    };
    format!("there is no help on `{word}`; {hint}")
}
