//! The denominators that the ascending search may take, and the range of them to try next.
//!
//! The *ladder* lists the denominators in ascending order, lazily, as a family may have no last
//! one. An entry, or its index, is a *rung*. With a remainder r and t terms to go, the next
//! denominator lies in [1/r, t/r], and the rungs in that range are a *window*. Windows are found by
//! binary search on natural logarithms, and `neg_log` is always ln(1/r).

use std::ops::Range;

use super::remainder::{Arithmetic, Lanes};
use crate::family::{Advised, Ascending, Remedy, Term};
use crate::methods::constraints::Conditions;
use crate::runtime::{Error, MAX_NUMBER_BITS, Reservation, Watch};

/// The margin for rounding. Logarithms stay below 10^5 and are rounded a few dozen times, and sums
/// of up to 10^7 ratios are off by less than 10^-7 of themselves. So a window that is wider by this
/// loses nothing, and exact subtraction rejects any rung too many.
const SLACK: f64 = 1e-6;

/// One denominator, as exponents of up to `N` atoms (the coprime factors of the bases).
#[derive(Clone, Copy, Debug)]
pub(super) struct Rung<const N: usize> {
    pub exponents: Lanes<N>,
    /// Whether a path may take the denominator more than once.
    pub repeats: bool,
}

/// The denominators that may be taken, ascending, as far as the search has needed them.
pub(super) struct Ladder<const N: usize> {
    pub rungs: Vec<Rung<N>>,
    /// The logarithm of each rung.
    logs: Vec<f64>,
    /// The denominators that are not listed yet, or `None` once all are.
    unlisted: Option<Ascending>,
    reservation: Reservation,
}

/// The bounds from which windows are found, for one number of terms to go.
pub(super) struct Windows {
    /// For each rung, ln(1/s), where s is the greatest sum of that many terms that starts there.
    least_neg_logs: Vec<f64>,
    /// ln(1/s) for a lower bound s on every sum, or infinity while the ladder has no known end.
    greatest_neg_log: f64,
}

impl<const N: usize> Ladder<N> {
    pub fn new(conditions: &Conditions, watch: &Watch) -> Advised<Self> {
        Ok(Self {
            rungs: Vec::new(),
            logs: Vec::new(),
            unlisted: Some(conditions.allowed.ascending()),
            reservation: watch.reserve(0.0, "counting")?,
        })
    }

    pub fn is_whole(&self) -> bool {
        self.unlisted.is_none()
    }

    /// Returns false only if the denominator of `rung` is greater than e^`log`.
    #[inline]
    pub fn may_precede(&self, rung: u32, log: f64) -> bool {
        self.logs[rung as usize] <= log + SLACK
    }

    /// Lists every denominator with which `terms` terms can start and sum to e^−`neg_log` or more.
    /// The windows need one denominator beyond those, or `terms` of them if terms are distinct.
    pub fn extend(
        &mut self,
        neg_log: f64,
        terms: u32,
        conditions: &Conditions,
        arithmetic: &Arithmetic<N>,
        watch: &Watch,
    ) -> Advised<()> {
        let top = neg_log + f64::from(terms).ln() + SLACK;
        let lookahead = if conditions.distinct { terms as usize } else { 1 };
        while let Some(unlisted) = &mut self.unlisted
            && self.logs.len().checked_sub(lookahead).is_none_or(|rung| self.logs[rung] <= top)
        {
            // The size of six `Term`s for each rung also covers the queues inside `unlisted`.
            // Reserve before drawing a term, as the search may resume after a shortage of memory.
            self.reservation.resize((self.rungs.len() * 6 * size_of::<Term>()) as f64)?;
            let Some(term) = unlisted.next().filter(|term| conditions.admits(term)) else {
                self.unlisted = None;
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

    /// Prepares the windows for `terms` to go. The greatest sum from a rung is `terms` copies of
    /// it, or if `distinct`, the sum of `terms` consecutive rungs.
    pub fn windows(&self, terms: u32, distinct: bool) -> Windows {
        let logs = &self.logs[..];
        let count = terms as usize;
        let mut least_neg_logs = Vec::from_iter(logs.iter().map(|log| log - f64::from(terms).ln()));
        if distinct {
            // `tails[i]` is the sum of the listed terms from rung i on, divided by the term of i.
            // `scaled` gives the tail from `later` on, divided by the term of `rung` instead.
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
    /// Returns the rungs from `first` on that may come next, for the remainder e^−`neg_log`.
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
