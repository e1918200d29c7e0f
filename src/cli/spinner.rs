//! The sign that long work is going on.

use crate::automata::Progress;
use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

/// Work that is done sooner than this shows no progress.
const QUIET: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Activity {
    since: Option<Instant>,
    bar: Option<ProgressBar>,
}

#[derive(Clone, Default)]
pub struct Spinner(Arc<Mutex<Activity>>);

impl Spinner {
    pub fn progress(&self) -> Progress {
        let spinner = self.clone();
        Arc::new(move |what, count| spinner.show(what, count))
    }

    fn show(&self, what: &str, count: usize) {
        // If another thread is at it, its figure will do.
        let Ok(mut activity) = self.0.try_lock() else {
            return;
        };
        if activity.since.get_or_insert_with(Instant::now).elapsed() > QUIET {
            let bar = activity.bar.get_or_insert_with(new_bar);
            bar.set_message(format!("{} {what}", HumanCount(count as u64)));
        }
    }

    pub fn clear(&self) {
        if let Ok(mut activity) = self.0.lock()
            && let Some(bar) = std::mem::take(&mut *activity).bar
        {
            bar.finish_and_clear();
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed}  {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_spinner());
    let bar = ProgressBar::new_spinner().with_style(style);
    bar.enable_steady_tick(TICK);
    bar
}
