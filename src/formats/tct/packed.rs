//! PiTCT's `.DES` files, which are MessagePack.

use super::numbered::Numbered;
use super::numbers::Numbers;
use crate::formats::self_contained::SelfContained;
use crate::formats::{Document, Named, Read, Remark, Written, invalid, unsupported};
use itertools::Itertools;
use rmpv::Value;

/// Far more than the layout has.
const DEEPEST: usize = 32;

fn wrong(what: &str) -> Remark {
    invalid(0, format!("{what} is missing or has the wrong type"))
}

fn integer(value: &Value, what: &str) -> Read<i64> {
    value.as_i64().ok_or_else(|| wrong(what))
}

pub fn read(bytes: &[u8], document: &mut Document) -> Read<()> {
    let mut rest = bytes;
    let root = rmpv::decode::read_value_with_max_depth(&mut rest, DEEPEST).map_err(|error| {
        invalid(
            bytes.len() - rest.len(),
            format!("the MessagePack is damaged: {error}"),
        )
    })?;

    let size = integer(&root["size"], "`size`")?;
    let mut numbered = Numbered::new(None, size, 0, document)?;
    if integer(&root["init"], "`init`")? != 0 {
        return Err(unsupported(0, "control data (`init` is not 0)"));
    }
    match &root["states"] {
        Value::Nil if size == 0 => {}
        Value::Map(states) => {
            for (number, state) in states {
                read_state(
                    integer(number, "the number of a state")?,
                    state,
                    &mut numbered,
                )?;
            }
        }
        _ => return Err(wrong("`states`")),
    }
    numbered.finish();
    Ok(())
}

fn read_state(source: i64, state: &Value, numbered: &mut Numbered) -> Read<()> {
    if state["marked"].as_bool().ok_or_else(|| wrong("`marked`"))? {
        numbered.mark(source, 0)?;
    }
    if state["vocal"].as_i64().is_some_and(|output| output != 0) {
        numbered.drop_vocal(0);
    }

    let edges = match &state["next"] {
        Value::Nil => &[][..],
        Value::Array(edges) => edges,
        _ => return Err(wrong("`next`")),
    };
    for edge in edges {
        let event = integer(&edge[0], "an event")?;
        let target = integer(&edge[1], "a target")?;
        numbered.edge(source, event, target, 0)?;
    }
    Ok(())
}

fn map<const LENGTH: usize>(entries: [(&str, Value); LENGTH]) -> Value {
    Value::Map(entries.map(|(key, value)| (key.into(), value)).into())
}

pub fn write(named: &Named, numbers: &Numbers, written: &mut Written) -> Vec<u8> {
    let SelfContained { graph, marked, .. } = SelfContained::new(named, "TCT", written);

    let mut states = Vec::new();
    for (state, is_marked) in graph.states().zip(marked) {
        let edges = graph.edges(state).iter();
        let pairs = edges
            .map(|edge| [numbers.of(edge.event), edge.target])
            .sorted();
        let pairs: Vec<Value> = pairs.map(Value::from_iter).collect();
        let next = if pairs.is_empty() {
            Value::Nil
        } else {
            pairs.into()
        };
        let entry = map([
            ("marked", is_marked.into()),
            ("next", next),
            ("vocal", 0.into()),
        ]);
        states.push((state.into(), entry));
    }
    let root = map([
        ("name", "libtct".into()),
        ("version", "2.0".into()),
        ("size", graph.len().into()),
        ("init", 0.into()),
        ("states", Value::Map(states)),
    ]);

    let mut bytes = Vec::new();
    // Writing to memory cannot fail.
    _ = rmpv::encode::write_value(&mut bytes, &root);
    bytes
}
