//! A limit on the searches that one solution's carries may take.

use super::error::{Error, Result};
use super::limits::MAX_CARRY_STEPS;
use super::text::grouped;
use super::watch::Watch;

const STEPS_PER_LOOK: u64 = 1 << 16;

/// The default has no limit, and nothing stops it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effort {
    watch: Option<Watch>,
    steps: u64,
    next_look: u64,
}

impl Effort {
    pub fn limited(watch: &Watch) -> Self {
        Self { watch: Some(watch.clone()), steps: 0, next_look: STEPS_PER_LOOK }
    }

    /// For the next solution.
    pub fn renew(&mut self) {
        (self.steps, self.next_look) = (0, STEPS_PER_LOOK);
    }

    /// For work that is not limited, but may go on for long.
    pub fn check(&self) -> Result<()> {
        self.watch.as_ref().map_or(Ok(()), Watch::check)
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<()> {
        self.steps += steps;
        if self.steps < self.next_look { Ok(()) } else { self.look() }
    }

    #[cold]
    fn look(&mut self) -> Result<()> {
        self.next_look = self.steps + STEPS_PER_LOOK;
        if self.watch.is_some() && self.steps > MAX_CARRY_STEPS {
            return Err(Error::Limit(format!(
                "it is a solution, but finding its place in the tree is past the limit of {} steps of search",
                grouped(MAX_CARRY_STEPS)
            )));
        }
        self.check()
    }
}
