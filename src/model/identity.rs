//! Telling apart things that may have the same name.

use std::sync::atomic::{AtomicU64, Ordering};

/// Equal only to its own copies. It has no order, so it cannot reach any output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(u64);

impl Identity {
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}
