//! How far long work has come, and whether it should go on.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::advice::Advised;
use crate::memory::{Budget, Held};
use crate::{Error, Result};

/// How far a build or a verification has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Rows done so far.
    pub done: u64,
    /// Rows in all.
    pub total: u64,
}

/// A tight loop looks at its watch once in this many turns.
const TURNS_PER_LOOK: usize = 1 << 12;

/// Follows one command or request through all its work, on every thread: its time, its memory and
/// its progress.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    deadline: Option<Instant>,
    is_stopped: Arc<AtomicBool>,
    budget: Budget,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Watch {
    /// The same, but ending after `limit` at the latest.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain([Instant::now() + limit]).min();
        Self { deadline, ..self.clone() }
    }

    /// The same, passing on reports. Their units are the work's own, and a total of 0 is unknown.
    pub fn reporting(&self, on_progress: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(on_progress)), ..self.clone() }
    }

    /// Ends the work under this watch and all that were made from it.
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// Fails with [`Error::Interrupted`] once the work should end.
    pub fn check(&self) -> Result<()> {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        if is_late || self.is_stopped.load(Ordering::Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    /// Reports progress, then checks.
    pub fn report(&self, done: u64, total: u64) -> Result<()> {
        if let Some(on_progress) = &self.on_progress {
            on_progress(Progress { done, total });
        }
        self.check()
    }

    /// [`check`](Self::check) for each turn of a tight loop.
    #[inline]
    pub fn check_at(&self, turn: usize) -> Result<()> {
        if turn.is_multiple_of(TURNS_PER_LOOK) { self.check() } else { Ok(()) }
    }

    /// [`report`](Self::report) for each turn of a tight loop.
    #[inline]
    pub fn report_at(&self, turn: usize, turns: usize) -> Result<()> {
        match turn.is_multiple_of(TURNS_PER_LOOK) {
            true => self.report(turn as u64, turns as u64),
            false => Ok(()),
        }
    }

    /// The same with no reports, for a part of some work that reports as a whole.
    pub fn silent(&self) -> Self {
        Self { on_progress: None, ..self.clone() }
    }

    /// Takes a share of the memory that this watch, and all made from it, may spend on tables.
    pub fn hold(&self, bytes: f64, purpose: &'static str) -> Advised<Held> {
        self.budget.hold(bytes, purpose)
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
