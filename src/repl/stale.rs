//! What is out of date, because something that it was built from has been entered again.

use crate::check::DefKind;
use crate::diagnostics::{Code, Diagnostic, Span, enumerate};
use crate::eval::State;
use crate::syntax::ast::DefId;
use foldhash::HashSet;

/// The declarations in force that were built from one that has since been replaced.
pub fn out_of_date(state: &State) -> Vec<DefId> {
    // A declaration uses only earlier ones, so one pass is enough.
    let mut stale = HashSet::default();
    for (id, def) in state.scope.defs() {
        let is_old = |&used: &DefId| {
            stale.contains(&used)
                || has_old_member(state, id, used)
                || has_old_definition(state, id, used)
        };
        let has_old_events = def.kind != DefKind::Event && state.has_replaced_events(id);
        if has_old_events || def.uses.iter().any(is_old) {
            stale.insert(id);
        }
    }

    let visible = state.scope.visible().map(|(id, _)| id);
    visible.filter(|id| stale.contains(id)).collect()
}

/// Whether a member of the family `used` was replaced after `user` was declared.
fn has_old_member(state: &State, user: DefId, used: DefId) -> bool {
    let mut replaced = state.replaced_members.iter();
    used != user && replaced.any(|member| member.family == used && user.0 < member.seen_from.0)
}

/// Whether the name of `used` now stands for something that `user` has not seen.
fn has_old_definition(state: &State, user: DefId, used: DefId) -> bool {
    let scope = &state.scope;
    let old = scope.def(used);
    if old.is_library {
        return false;
    }
    let Some(&current) = scope.user.get(&old.name) else {
        return false;
    };
    // Events that are declared again with the new value are up to date.
    current != used && current != user && !scope.def(user).uses.contains(&current)
}

/// The warning on what an input has put out of date, if it has. `input` is the whole of its text.
pub fn warning(before: &State, after: &State, input: Span) -> Option<Diagnostic> {
    let known = out_of_date(before);
    let mut stale = out_of_date(after);
    stale.retain(|id| !known.contains(id));
    let &first = stale.first()?;

    let scope = &after.scope;
    let is_first_new = first.0 as usize >= before.scope.len();
    let replacement = scope.visible().find(|(id, def)| {
        let old = before.scope.user.get(&def.name);
        old.is_some_and(|old| old != id)
    });
    let (span, cause) = if is_first_new {
        (scope.def(first).span, "built from what is out of date")
    } else if let Some((_, def)) = replacement {
        (def.span, "defined again here")
    } else {
        (input, "declared again here")
    };

    let names = enumerate(stale.iter().map(|&id| &scope.def(id).name), "and");
    let verb = if stale.len() == 1 { "is" } else { "are" };
    let warning = Diagnostic::new(Code::OutOfDate, span, format!("{names} {verb} out of date"))
        .here(cause)
        .note("what was built from the old value keeps it")
        .help("`:update` brings them up to date");
    Some(warning)
}
