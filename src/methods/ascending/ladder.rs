//! The denominators that a search may take, ascending, listed as far as it has needed them.

use std::ops::Range;

use super::remainder::{Arithmetic, Lanes};
use crate::family::{Advised, Ascending, Remedy, Term};
use crate::methods::constraints::Conditions;
use crate::runtime::{Error, MAX_NUMBER_BITS, Reservation, Watch};

/// Logarithms stay below 10^5 and are rounded a few dozen times, and sums of up to 10^7 ratios
/// are off by less than 10^-7 of themselves. So a window that is wider by this loses nothing, and
/// exact subtraction turns away what it has too much.
const SLACK: f64 = 1e-6;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rung<const N: usize> {
    pub exponents: Lanes<N>,
    pub repeats: bool,
}

pub(super) struct Ladder<const N: usize> {
    pub rungs: Vec<Rung<N>>,
    logs: Vec<f64>,
    /// `None` once all are listed.
    later: Option<Ascending>,
    reservation: Reservation,
}

/// Finds the rungs at which some number of terms can start and sum to a remainder.
pub(super) struct Windows {
    /// For each rung, the logarithm of 1/s, where s is the greatest sum that starts there.
    least_neg_logs: Vec<f64>,
    /// The same for the least sum of all.
    greatest_neg_log: f64,
}

impl<const N: usize> Ladder<N> {
    pub fn new(conditions: &Conditions, watch: &Watch) -> Advised<Self> {
        Ok(Self {
            rungs: Vec::new(),
            logs: Vec::new(),
            later: Some(conditions.allowed.ascending()),
            reservation: watch.reserve(0.0, "counting")?,
        })
    }

    pub fn is_whole(&self) -> bool {
        self.later.is_none()
    }

    /// False only if a denominator with this logarithm is less than that of the rung.
    #[inline]
    pub fn may_precede(&self, rung: u32, log: f64) -> bool {
        self.logs[rung as usize] <= log + SLACK
    }

    /// Lists all that `terms` terms can start with, if they sum to e^−`neg_log` or more, and as many
    /// again as can follow in a row.
    pub fn extend(
        &mut self,
        (neg_log, terms): (f64, u32),
        conditions: &Conditions,
        arithmetic: &Arithmetic<N>,
        watch: &Watch,
    ) -> Advised<()> {
        let top = neg_log + f64::from(terms).ln() + SLACK;
        let spare = if conditions.distinct { terms as usize } else { 1 };
        while let Some(later) = &mut self.later
            && self.logs.len().checked_sub(spare).is_none_or(|rung| self.logs[rung] <= top)
        {
            // Besides the vectors here, there are the queues of those to come. A search may go on
            // after a shortage, so no term is taken before there is room for it.
            self.reservation.resize((self.rungs.len() * 6 * size_of::<Term>()) as f64)?;
            let Some(term) = later.next().filter(|term| conditions.admits(term)) else {
                self.later = None;
                break;
            };
            if conditions.bases.log10(&term) > MAX_NUMBER_BITS as f64 * 2f64.log10() {
                let why = format!("denominators run past the limit of 2^{MAX_NUMBER_BITS}");
                return Err(Error::Limit(why).advising([Remedy::AskForLess]));
            }
            watch.check_at(self.rungs.len())?;
            if let copies @ 1.. = conditions.spare(&term) {
                let exponents = Arithmetic::lanes(&arithmetic.atoms.of(&term));
                self.rungs.push(Rung { exponents, repeats: copies > 1 });
                self.logs.push(arithmetic.log_of(&exponents));
            }
        }
        Ok(())
    }

    pub fn windows(&self, terms: u32, distinct: bool) -> Windows {
        let (logs, count) = (&self.logs[..], terms as usize);
        let mut least_neg_logs = Vec::from_iter(logs.iter().map(|log| log - f64::from(terms).ln()));
        if distinct {
            // The sum of all listed terms from each on, as a multiple of that term.
            let mut tails = vec![1.0; logs.len()];
            let scaled = |tails: &[f64], rung: usize, later: usize| {
                tails.get(later).map_or(0.0, |tail| tail * (logs[rung] - logs[later]).exp())
            };
            for rung in (0..logs.len()).rev() {
                tails[rung] += scaled(&tails, rung, rung + 1);
                let sum = tails[rung] - scaled(&tails, rung, rung + count);
                least_neg_logs[rung] = logs[rung] - sum.ln();
            }
            least_neg_logs.truncate((logs.len() + 1).saturating_sub(count));
        }
        let greatest_neg_log = match logs.last().filter(|_| self.is_whole()) {
            Some(last) => last - f64::from(terms).ln(),
            None => f64::INFINITY,
        };
        Windows { least_neg_logs, greatest_neg_log }
    }
}

impl Windows {
    /// The rungs from `first` on, for the remainder e^−`neg_log`.
    #[inline]
    pub fn of<const N: usize>(&self, ladder: &Ladder<N>, neg_log: f64, first: u32) -> Range<u32> {
        if neg_log > self.greatest_neg_log + SLACK {
            return 0..0;
        }
        let start = ladder.logs.partition_point(|&log| log < neg_log - SLACK) as u32;
        let end = self.least_neg_logs.partition_point(|&least| least <= neg_log + SLACK) as u32;
        start.max(first).min(end)..end
    }
}
