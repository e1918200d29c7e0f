//! Runs of a family's members, as ranges: `move[1,1..6]`.

use itertools::Itertools;

/// A shorter run is as short written out.
const SHORTEST_RUN: usize = 3;

/// What comes before a name's last index, and that index.
fn last_index(name: &str) -> Option<(&str, i64)> {
    let inside = name.strip_suffix(']')?;
    let (head, index) = inside.split_at(inside.rfind(['[', ','])? + 1);
    Some((head, index.parse().ok()?))
}

pub fn with_ranges<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let follows = |a: &&str, b: &&str| {
        last_index(a)
            .zip(last_index(b))
            .is_some_and(|(a, b)| a.0 == b.0 && a.1.checked_add(1) == Some(b.1))
    };
    let mut shortened = Vec::new();
    for run in names.collect_vec().chunk_by(follows) {
        match last_index(run[0]).filter(|_| run.len() >= SHORTEST_RUN) {
            Some((head, first)) => shortened.push(format!(
                "{head}{first}..{}]",
                first + (run.len() as i64 - 1)
            )),
            None => shortened.extend(run.iter().copied().map(String::from)),
        }
    }
    shortened
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_runs_in_the_last_index_become_ranges() {
        let names = [
            "a", "m[1,1]", "m[1,2]", "m[1,3]", "m[2,4]", "m[2,5]", "n[6]", "n[8]",
        ];
        assert_eq!(
            super::with_ranges(names.into_iter()),
            ["a", "m[1,1..3]", "m[2,4]", "m[2,5]", "n[6]", "n[8]"]
        );
    }
}
