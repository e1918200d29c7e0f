//! Limits, progress and cancellation for long computations.

use super::Halt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Told what is being done, and how many things have been counted so far.
pub type Progress = Arc<dyn Fn(&'static str, usize) + Send + Sync>;

/// In a race, told the work so far. It may wait for the rivals, and says whether to go on.
pub type Pacer = Arc<dyn Fn(usize) -> bool + Send + Sync>;

/// The limits on a computation, and the way to watch and cancel it.
#[derive(Clone)]
pub struct Budget {
    pub max_states: usize,
    pub max_bytes: usize,
    /// For decision diagrams, in children of nodes that are looked at.
    pub max_work: usize,
    pub pacer: Option<Pacer>,
    pub cancelled: Arc<AtomicBool>,
    pub progress: Option<Progress>,
}

impl Default for Budget {
    fn default() -> Self {
        Self {
            max_states: 50_000_000,
            max_bytes: usize::MAX,
            max_work: usize::MAX,
            pacer: None,
            cancelled: Arc::default(),
            progress: None,
        }
    }
}

impl Budget {
    /// States and edges are numbered in 31 bits.
    const MAX_INDEX: usize = (1 << 31) - (1 << 27);
    /// What a graph and its table of known states need.
    const BYTES_PER_STATE: usize = 16;
    const BYTES_PER_EDGE: usize = 8;

    /// The same budget with no more than `states` states.
    pub fn capped(&self, states: usize) -> Self {
        Self {
            max_states: self.max_states.min(states),
            ..self.clone()
        }
    }

    pub fn poll(&self) -> Result<(), Halt> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Halt::Cancelled)
        } else {
            Ok(())
        }
    }

    pub fn report(&self, activity: &'static str, count: usize) -> Result<(), Halt> {
        if let Some(progress) = &self.progress {
            progress(activity, count);
        }
        self.poll()
    }

    /// Whether `bytes` of tables fit, with room for them to double and for a copy to be made.
    pub fn admit_bytes(&self, bytes: usize) -> Result<(), Halt> {
        if bytes > self.max_bytes / 4 {
            return Err(Halt::Memory {
                limit: self.max_bytes,
            });
        }
        self.poll()
    }

    /// Whether a graph may grow to this size, with `state_bytes` of data beside each state.
    pub fn admit(&self, states: usize, state_bytes: usize, edges: usize) -> Result<(), Halt> {
        if states > self.max_states.min(Self::MAX_INDEX) {
            return Err(Halt::States {
                limit: self.max_states.min(Self::MAX_INDEX),
            });
        }
        if edges > Self::MAX_INDEX {
            return Err(Halt::Memory {
                limit: self.max_bytes.min(Self::MAX_INDEX * Self::BYTES_PER_EDGE),
            });
        }
        self.admit_bytes(
            states * (state_bytes + Self::BYTES_PER_STATE) + edges * Self::BYTES_PER_EDGE,
        )
    }
}
