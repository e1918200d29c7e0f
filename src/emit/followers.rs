//! An agent whose controllers include conditions. It follows all that they read.

use super::machine::{Coder, Machine, Move, Register};
use crate::automata::Event;
use crate::extended::Term;
use crate::model::Agent;
use crate::model::Localization;
use indexmap::IndexMap;
use itertools::Itertools;

pub struct Follower<'a> {
    pub registers: Vec<&'a Register>,
    /// For each event that it must be sent.
    pub moves: IndexMap<Event, Vec<&'a Move>>,
    /// For each event that it controls.
    pub allowed: IndexMap<Event, Term>,
}

impl<'a> Follower<'a> {
    pub fn of(agent: &Agent, localization: &Localization, machine: &'a Machine) -> Option<Self> {
        localization
            .controllers_of(agent)
            .find(|one| one.conditions().is_some())?;
        let mut allowed = IndexMap::new();
        for &event in localization
            .controllers_of(agent)
            .flat_map(|one| &one.controls)
        {
            allowed.insert(event, machine.steps[&event].is_allowed());
        }

        let needed = machine.needed_by(allowed.values());
        let mut moves = IndexMap::new();
        for (&event, step) in &machine.steps {
            let own = step
                .moves
                .iter()
                .filter(|one| needed.contains(&one.owner))
                .collect_vec();
            if !own.is_empty() {
                moves.insert(event, own);
            }
        }
        let registers = machine
            .registers
            .values()
            .filter(|one| needed.contains(&one.owner))
            .collect();
        Some(Self {
            registers,
            moves,
            allowed,
        })
    }
}

/// Puts registers into their first states.
pub fn reset(registers: &[&Register], coder: &Coder) -> Vec<String> {
    let reset = |register: &&Register| {
        coder.assignment(
            &coder.place(register),
            &coder.state(register, register.first),
        )
    };
    registers.iter().flat_map(reset).collect()
}
