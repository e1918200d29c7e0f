//! What other tools call their operations, and how desloc says the same.
//!
//! The words are those of TCT, libFAUDES, MDESops, UltraDES and CIF. None is reserved: the table is
//! asked only after an error.

use super::lexer::{Lexeme, Token};
use crate::diagnostics::Diagnostic;

/// The names of one operation, in lower case and without underscores, and desloc's way.
#[rustfmt::skip]
const OPERATIONS: &[(&[&str], &str)] = &[
    (
        &[
            "supcon", "supconnb", "supconclosed", "supc", "supremalsublanguage", "synthesize",
            "synthesise", "synthesis", "monolithicsupervisor", "supsynth", "datasynth",
        ],
        "a supervisor is made by a statement: `synthesize Sup { plant G; safety E }`",
    ),
    (
        &["omegasupcon", "omegasupconnb", "supbuechicon", "suprabincon"],
        "a live supervisor is made by a statement: `synthesize Sup { plant G; liveness E }`",
    ),
    (
        &["localize", "localise", "suplocalize", "supervisorlocalization"],
        "local controllers are made by a statement: `localize Loc from Sup`",
    ),
    (
        &[
            "sync", "parallel", "parallelcomposition", "parallelcomp", "compose", "shuffle",
            "omegaparallel",
        ],
        "the synchronous product is `A || B`",
    ),
    (
        &["meet", "product", "productcomp", "languageintersection"],
        "write `A || B`, after adding to each `alphabet` the events that only the other has",
    ),
    (
        &["supreduce", "supred", "monolithicreducedsupervisor"],
        "a reduced supervisor is `reduce(Sup)`",
    ),
    (
        &["nonconflict", "nonconflicting", "isnonconflicting", "isconflicting"],
        "`nonblocking(A || B)` tells whether two automata are free of conflict",
    ),
    (&["isnonblocking"], "write `nonblocking(A)`"),
    (
        &["condat", "iscontrollable"],
        "`is_controllable(K, G)` checks controllability, and `why(Sup, string, event)` tells who \
         disables an event",
    ),
    (
        &["minstate", "statemin", "minimal", "minimise"],
        "the smallest equivalent automaton is `minimize(A)`",
    ),
    (
        &["projection", "naturalprojection", "observer"],
        "write `project(A, events)`, which keeps the events that it is given",
    ),
    (
        &["isomorph", "languageequality", "languageequivalence"],
        "`equivalent(A, B)` compares the generated languages",
    ),
    (&["languageinclusion"], "write `subset(A, B)`"),
    (
        &["selfloop", "invproject", "inverseprojection", "allevents"],
        "self-loops are not needed: an automaton ignores the events outside its alphabet",
    ),
    (
        &["mutex", "mutualexclusion"],
        "`never(A.S, B.T)` is a spec that keeps components out of these states together",
    ),
    (
        &["create", "generator"],
        "an automaton is declared: `plant G { initial Idle; Idle -> Busy on start }`",
    ),
    (&["statenum"], "write `state_count(A)`"),
    (&["transnum"], "write `transition_count(A)`"),
    (&["readfsm"], "a file is read by a statement: `import \"G.fsm\" as G`"),
    (&["writefsm"], "a file is written by a statement: `export G to \"G.fsm\"`"),
];

pub fn way_to_say(name: &str) -> Option<String> {
    let plain = name.to_lowercase().replace('_', "");
    let (_, way) = OPERATIONS
        .iter()
        .find(|(names, _)| names.contains(&plain.as_str()))?;
    Some(format!("desloc has no function `{name}`; {way}"))
}

/// Adds desloc's way to the error for a call of the unknown `name`. A fix that the error offers
/// already, for a misspelling or a missing import, stays its help.
pub fn with_desloc_way(error: Diagnostic, name: &str) -> Diagnostic {
    match way_to_say(name) {
        Some(way) if error.fixes.is_empty() => error.help(way),
        Some(way) => error.note(way),
        None => error,
    }
}

/// Adds desloc's way to a syntax error that comes of a line such as `S = supcon(G, E)` or
/// `let L = localize(S)`. `tokens` are those of the item.
pub(super) fn with_desloc_statement(
    mut error: Diagnostic,
    text: &str,
    tokens: &[Lexeme],
) -> Diagnostic {
    let fault = error.span().start;
    let is_script_line = matches!(tokens, [first, second, ..]
        if first.token == Token::Name && matches!(second.token, Token::Assign | Token::Dot | Token::OpenParen));

    for &[word, bracket] in tokens.array_windows() {
        if bracket.token != Token::OpenParen {
            continue;
        }
        let is_cause = match word.token {
            Token::Localize | Token::Synthesize => fault == word.start || fault == bracket.start,
            _ => is_script_line && fault <= bracket.start,
        };
        if is_cause && let Some(way) = way_to_say(word.text(text)) {
            // `PLANT = sync(…)` is no misspelling of `plant`.
            error.fixes.clear();
            return error.help(way);
        }
    }
    error
}
