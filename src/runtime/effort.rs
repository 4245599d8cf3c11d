//! Limits the work of reducing one solution to 1/1.
//!
//! Outside the family 2^a k^b, a reduction may need a *carry* (`family/reduction.rs`). With many
//! bases or a huge k that is a hard search, so it counts its steps in an [`Effort`].

use super::error::{Error, Result};
use super::limits::MAX_CARRY_STEPS;
use super::text::grouped;
use super::watch::Watch;

const STEPS_PER_CHECK: u64 = 1 << 16;

/// The steps of search spent on one solution. The default has no limit, and cannot be stopped.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    watch: Option<Watch>,
    steps: u64,
    next_check: u64,
}

impl Effort {
    /// An effort that fails past [`MAX_CARRY_STEPS`], or when `watch` is stopped.
    pub fn limited(watch: &Watch) -> Self {
        Self { watch: Some(watch.clone()), steps: 0, next_check: STEPS_PER_CHECK }
    }

    /// Starts the count again, for the next solution.
    pub fn reset(&mut self) {
        (self.steps, self.next_check) = (0, STEPS_PER_CHECK);
    }

    /// Fails if the watch is stopped. It counts nothing, so it suits long work that has no limit.
    pub fn check(&self) -> Result<()> {
        self.watch.as_ref().map_or(Ok(()), Watch::check)
    }

    /// Counts `steps`. The limit and the watch are checked only once in [`STEPS_PER_CHECK`].
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        self.steps += steps;
        if self.steps < self.next_check { Ok(()) } else { self.check_limit() }
    }

    #[cold]
    fn check_limit(&mut self) -> Result<()> {
        self.next_check = self.steps + STEPS_PER_CHECK;
        if self.watch.is_some() && self.steps > MAX_CARRY_STEPS {
            return Err(Error::Limit(format!(
                "it is a solution, but finding its place in the tree is past the limit of {} steps of search",
                grouped(MAX_CARRY_STEPS)
            )));
        }
        self.check()
    }
}
