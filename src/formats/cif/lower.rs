//! Makes the document's events and automata from the scopes of a model.
//!
//! Each automaton and each input becomes an automaton. The invariants of a group, and those of an
//! automaton that are not of its own kind, become automata of one state after all others.

use super::automata::Builder;
use super::channels::Events;
use super::rules::Rules;
use super::scopes::{Scope, Scopes};
use super::tree::{self, ComponentKind, Declared};
use super::values::Values;
use crate::formats::Document;
use crate::formats::Draft;
use crate::formats::Read;
use crate::formats::Standing;
use crate::formats::data::DataDraft;
use crate::formats::draft::Unfinished;
use crate::syntax::ast::Role;
use foldhash::HashSet;

pub fn lower(scopes: &Scopes, document: &mut Document) -> Read<()> {
    let mut values = Values::new(scopes, document);
    let events = Events::declare(&mut values)?;

    let mut declared = Vec::new();
    for &scope in &scopes.order {
        let mut inputs = Vec::new();
        for declaration in &scopes[scope].body.declarations {
            if let Declared::Input(of) = &declaration.declared {
                inputs.push(values.input(scope, declaration, of)?);
            }
        }
        declared.push((scope, inputs, values.declare_discrete(scope)?));
    }

    let mut automata = Vec::new();
    let mut loose_rules = Vec::new();
    for (scope, inputs, mut data) in declared {
        automata.extend(inputs.into_iter().map(Unfinished::from));
        let mut rules = Rules::of(scope, &events, &mut values)?;
        if let ComponentKind::Automaton(role) = scopes[scope].kind {
            let mut draft = heading(&scopes[scope], role, values.document);
            Builder {
                values: &mut values,
                events: &events,
                scope,
                draft: &mut draft,
                data: &mut data,
            }
            .build()?;
            if let Some(role) = role {
                add_rules(&mut data, std::mem::take(rules.binding(role)));
            }
            automata.push(Unfinished { draft, data });
        }
        loose_rules.push((&scopes[scope], rules));
    }

    finish(automata, loose_rules, document);
    document.follow_specs_that_plants_read();
    Ok(())
}

fn heading(scope: &Scope, role: Option<tree::Role>, document: &mut Document) -> Draft {
    let mut draft = Draft::new(&scope.name, scope.at, None);
    match role {
        Some(role) => set_role(&mut draft, role),
        None => {
            let message = format!(
                "`{}` is neither a plant nor a requirement, and takes no part in synthesis",
                draft.name
            );
            document.warn(scope.at, message);
        }
    }
    draft
}

fn set_role(draft: &mut Draft, role: tree::Role) {
    match role {
        tree::Role::Plant => draft.role = Some(Role::Plant),
        tree::Role::Requirement => draft.role = Some(Role::Spec),
        tree::Role::Supervisor => draft.standing = Standing::StoredSupervisor,
    }
}

fn add_rules(data: &mut DataDraft, rules: DataDraft) {
    data.needs.extend(rules.needs);
    data.always.extend(rules.always);
    data.initial_when.extend(rules.initial_when);
    data.marked_when.extend(rules.marked_when);
}

fn finish(automata: Vec<Unfinished>, loose_rules: Vec<(&Scope, Rules)>, document: &mut Document) {
    // An event in no alphabet never happens, and a rule must not bring it to life.
    let possible: HashSet<usize> = automata
        .iter()
        .flat_map(|one| own_events(&one.draft, &one.data))
        .collect();
    let settle_needs = |data: &mut DataDraft, own: &[usize]| {
        data.needs.retain(|(event, _)| possible.contains(event));
        let named = data.needs.iter().map(|need| need.0);
        data.unmoved_by = named.filter(|event| !own.contains(event)).collect();
    };

    for Unfinished {
        mut draft,
        mut data,
    } in automata
    {
        let own = own_events(&draft, &data);
        settle_needs(&mut data, &own);
        draft.set_data(data);
        document.drafts.push(draft);
    }
    for (scope, mut rules) in loose_rules {
        let kinds = [
            (tree::Role::Plant, "physics"),
            (tree::Role::Requirement, "rules"),
            (tree::Role::Supervisor, "supervisor"),
        ];
        for (role, word) in kinds {
            let mut data = std::mem::take(rules.binding(role));
            settle_needs(&mut data, &[]);
            if data.has_rules() {
                let name = document.free_name(&scope.absolute_name(word));
                let mut draft = Draft::of_rules(&name, scope.at, None, data);
                set_role(&mut draft, role);
                document.drafts.push(draft);
            }
        }
    }
}

fn own_events(draft: &Draft, data: &DataDraft) -> Vec<usize> {
    let used = data.edges.iter().map(|edge| edge.step.event);
    draft.alphabet.iter().copied().chain(used).collect()
}
