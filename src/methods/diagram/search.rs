//! Making a diagram in steps, so that two methods can take turns until one is done.

use super::graph::Diagram;
use crate::family::Advised;
use crate::runtime::{Steps, Watch};

pub(crate) enum Found {
    /// It has still to be narrowed by [`Diagram::meeting`].
    Diagram(Diagram),
    /// Where only counts were wanted: each n that has a solution, ascending, with its count.
    Counts(Vec<(u32, u128)>),
}

impl Found {
    pub fn diagram(self) -> Diagram {
        match self {
            Self::Diagram(diagram) => diagram,
            Self::Counts(_) => unreachable!("a search drops its diagram only when it is told to"),
        }
    }
}

/// Finds the ways to make up what the required terms leave.
pub(crate) trait Search {
    /// The work that it will have done after its next step. Where it keeps its diagram, this
    /// depends on the question alone, so the same question is always listed by the same method.
    fn cost(&self) -> Steps;

    /// Does some more of the work. The last step gives what it found.
    fn step(&mut self, watch: &Watch) -> Advised<Option<Found>>;

    /// Whether it has come to the last of the denominators.
    fn has_met_the_end(&self) -> bool {
        true
    }
}

impl dyn Search {
    /// A [`step`](Search::step) that counts against a trial.
    pub fn advance(&mut self, watch: &Watch) -> Advised<Option<Found>> {
        let before = self.cost();
        let found = self.step(watch)?;
        watch.spend(self.cost() - before)?;
        Ok(found)
    }

    pub fn finish(&mut self, watch: &Watch) -> Advised<Found> {
        loop {
            if let Some(found) = self.advance(watch)? {
                return Ok(found);
            }
        }
    }

    /// `None` if it would cost more.
    pub fn finish_within(&mut self, cost: Steps, watch: &Watch) -> Advised<Option<Found>> {
        while self.cost() <= cost {
            if let Some(found) = self.advance(watch)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
