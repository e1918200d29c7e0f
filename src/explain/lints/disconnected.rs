//! A problem that falls into groups which share no event.

use crate::automata::Event;
use crate::diagnostics::{Code, Diagnostic, enumerate, sentence};
use crate::extended::{Frame, Member};
use crate::model::{Listed, Problem};
use foldhash::HashMap;

const SHOWN_GROUPS: usize = 6;

pub fn disconnected(problem: &Problem) -> Option<Diagnostic> {
    let demands = problem.demands().into_iter().flat_map(|(_, listed)| listed);
    let mut all: Vec<&Listed> = problem.plant.iter().chain(demands).collect();
    all.retain(|one| {
        !one.component.alphabet().is_empty() || !one.component.member.reads().is_empty()
    });
    let groups = groups(&all);
    if groups.len() < 2 {
        return None;
    }

    let describe = |group: &Vec<usize>| {
        let names = group.iter().map(|&member| &all[member].component.name);
        format!("{{{}}}", enumerate(names, "and"))
    };
    let mut shown: Vec<String> = groups.iter().take(SHOWN_GROUPS).map(describe).collect();
    if groups.len() > SHOWN_GROUPS {
        shown.push("more".into());
    }

    let smallest = groups.iter().rev().min_by_key(|group| group.len())?;
    let message = format!(
        "this problem falls into {} groups that share no event",
        groups.len()
    );
    let warning = Diagnostic::new(Code::Disconnected, all[smallest[0]].span, message)
        .here("apart from the rest")
        .note(format!("the groups are {}", sentence(shown, "and")))
        .help("a spec that links them may be missing; if not, each can be solved on its own");
    Some(warning)
}

/// The places of the components, by the groups that shared events and reads make. All are sorted.
fn groups(all: &[&Listed]) -> Vec<Vec<usize>> {
    let mut having: HashMap<Event, Vec<usize>> = HashMap::default();
    for (place, one) in all.iter().enumerate() {
        for &event in one.component.alphabet() {
            having.entry(event).or_default().push(place);
        }
    }

    let linked = links_by_reading(all);

    let mut is_grouped = vec![false; all.len()];
    let mut groups = Vec::new();
    for first in 0..all.len() {
        let mut group = Vec::new();
        let mut pending = vec![first];
        while let Some(member) = pending.pop() {
            if std::mem::replace(&mut is_grouped[member], true) {
                continue;
            }
            group.push(member);
            pending.extend(&linked[member]);
            for event in all[member].component.alphabet() {
                pending.extend(having.remove(event).unwrap_or_default());
            }
        }
        if !group.is_empty() {
            group.sort_unstable();
            groups.push(group);
        }
    }
    groups
}

/// For each component, those that it reads or is read by.
fn links_by_reading(all: &[&Listed]) -> Vec<Vec<usize>> {
    let members: Vec<Member> = all.iter().map(|one| one.component.member.clone()).collect();
    let frame = Frame::without_reads(&members);
    let mut linked = vec![Vec::new(); all.len()];
    for (reader, member) in members.iter().enumerate() {
        for reading in member
            .reads()
            .iter()
            .filter_map(|slot| frame.find(slot.id()))
        {
            let read = frame.owner(reading.place);
            linked[reader].push(read);
            linked[read].push(reader);
        }
    }
    linked
}
