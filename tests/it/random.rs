//! Random models with a variable, beside the same models unfolded by hand into plain automata.

use crate::support::seeded;
use proptest::prelude::*;

const EVENTS: [&str; 4] = ["a", "b", "u", "v"];
const VALUES: usize = 3;

/// A guard `x != unless`, and an assignment `x = (x * times + plus) % 3`.
#[derive(Clone, Copy, Debug)]
struct Edge {
    unless: usize,
    times: usize,
    plus: usize,
    target: usize,
}

#[derive(Debug)]
struct Model {
    /// For each of two states and each event.
    edges: Vec<Option<Edge>>,
    /// The spec forbids this event at this value.
    forbidden: (usize, usize),
    /// The value that has to come again and again.
    goal: usize,
}

fn model() -> impl Strategy<Value = Model> {
    let edge = (0..2 * VALUES, 0..2usize, 0..VALUES, 0..2usize).prop_map(
        |(unless, times, plus, target)| Edge {
            unless,
            times,
            plus,
            target,
        },
    );
    let edges = prop::collection::vec(prop::option::weighted(0.55, edge), 2 * EVENTS.len());
    (edges, (0..EVENTS.len(), 0..VALUES), 0..VALUES).prop_map(|(edges, forbidden, goal)| Model {
        edges,
        forbidden,
        goal,
    })
}

impl Model {
    fn edges(&self) -> impl Iterator<Item = (usize, usize, Edge)> {
        let numbered = self.edges.iter().enumerate();
        numbered.filter_map(|(place, edge)| {
            Some((place / EVENTS.len(), place % EVENTS.len(), (*edge)?))
        })
    }

    fn unfolded(&self, is_spec: bool) -> String {
        let mut text = String::from("initial 0; states (0..5); alphabet a, b, u, v\n");
        for (
            source,
            event,
            Edge {
                unless,
                times,
                plus,
                target,
            },
        ) in self.edges()
        {
            for x in
                (0..VALUES).filter(|&x| x != unless && !(is_spec && self.forbidden == (event, x)))
            {
                text += &format!(
                    "{} -> {} on {}\n",
                    source * VALUES + x,
                    target * VALUES + (x * times + plus) % VALUES,
                    EVENTS[event]
                );
            }
        }
        text
    }

    fn declarations(&self) -> String {
        let mut edges = String::new();
        for (
            source,
            event,
            Edge {
                unless,
                times,
                plus,
                target,
            },
        ) in self.edges()
        {
            edges += &format!(
                "{source} -> {target} on {} when x != {unless} do x = (x * {times} + {plus}) % 3\n",
                EVENTS[event]
            );
        }
        let plant = self.unfolded(false);
        let spec = self.unfolded(true);
        let (event, value) = self.forbidden;
        let event = EVENTS[event];
        let goal = self.goal;
        format!(
            "controllable a, b\nuncontrollable u, v
plant P {{ var x in 0..2 = 0; initial 0; states 0, 1; alphabet a, b, u, v\n{edges}}}
spec Rule {{ {event} needs P.x != {value} }}
spec Goal {{ accept when P.x == {goal} }}
plant Plain {{ {plant} }}
spec PlainRule {{ {spec} }}
spec PlainGoal {{ {plant} accept {goal}, ({goal} + 3) }}
"
        )
    }
}

fn error_codes(source: &str) -> Vec<&'static str> {
    crate::support::errors(source)
        .into_iter()
        .map(|(code, _)| code)
        .collect()
}

proptest! {
    #![proptest_config(seeded(120))]

    /// The plain problem is solved on lists, which the naive algorithms check. So is the closed loop.
    #[test]
    fn variables_mean_what_their_unfolding_does(
        model in model(),
        clause in prop::sample::select(vec!["", "spontaneous v"]),
        strategy in prop::sample::select(vec!["strict", "permissive"]),
        form in prop::sample::select(vec!["", "as conditions"]),
    ) {
        let start = model.declarations();
        let plain = format!("synthesize Ref {{ plant Plain; safety PlainRule; liveness PlainGoal; {clause} }}\n");
        let own = format!("synthesize Sup {{ plant P; safety Rule; liveness Goal; strategy {strategy}; {clause} }}\n");
        let expected = error_codes(&format!("{start}{plain}"));
        prop_assert!(expected.is_empty() || expected == ["no-supervisor"], "{expected:?}");
        prop_assert_eq!(&error_codes(&format!("{start}{own}")), &expected);

        if expected.is_empty() {
            let claims = format!("localize Loc from Sup {form}
assert equivalent(Sup.safety, Ref.safety) and equivalent(Sup.supremal, Ref.supremal)
let Loop = minimize(Sup.plant || Loc)
assert equivalent(Loop, Sup) and subset(Loop, Ref.supremal) and is_controllable(Loop, Plain)
assert deadlock_free(Loop) and satisfies(Loop, PlainGoal)");
            prop_assert_eq!(error_codes(&format!("{start}{plain}{own}{claims}")), [""; 0]);
        }
    }
}
