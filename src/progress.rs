//! How far long work has come, and whether it should go on.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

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
/// Follows one command or request through all its work, on every thread.
#[derive(Clone, Default)]
pub(crate) struct Watch {
    deadline: Option<Instant>,
    is_stopped: Arc<AtomicBool>,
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
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("deadline", &self.deadline).finish_non_exhaustive()
    }
}
