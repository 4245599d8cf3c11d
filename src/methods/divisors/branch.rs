//! The first terms of some solutions, and the candidates for their next.

use std::ops::Range;

use num_traits::Zero;

use crate::family::factors;
use crate::methods::constraints::{Natural, Remainder, SetConditions};
use crate::runtime::{Steps, bytes_of};

/// A term that is tried is factored, so it has to be a machine word.
const LAST_TRIED: u64 = (1 << 63) - 1;

/// The first terms of some solutions, but for the required ones.
#[derive(Debug)]
pub(super) struct Branch {
    /// By ascending denominator.
    pub taken: Vec<Run>,
    /// The number of terms in `taken`.
    pub taken_count: u32,
    pub rest: Remainder,
    /// The terms to go.
    pub terms: u32,
}

/// The copies of one denominator in a branch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub denominator: u64,
    pub copies: u32,
}

/// The candidates that the next term may be, by their indexes.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub indexes: Range<u64>,
    /// Otherwise there are more, which are too large to try.
    pub is_whole: bool,
}

impl SetConditions {
    /// The first of `terms` ≥ 2 terms is the largest, so it is less than their sum and at least
    /// their mean. With a bound, it must also leave room for the others.
    #[inline]
    pub(super) fn window<N: Natural>(&self, rest: &Remainder<N>, terms: u32, from: u64) -> Window {
        let (u, v, terms) = (&rest.numerator, &rest.denominator, u64::from(terms));
        let empty = Window { indexes: 0..0, is_whole: true };
        let mut first = v.clone() / u.clone() + N::one();
        if let Some(bound) = self.ceiling {
            let (room, others) = (u.clone() * bound.into(), v.clone() * (terms - 1).into());
            if room <= others {
                return empty;
            }
            first = first.max((v.clone() * bound.into()).div_ceil(&(room - others)));
        }
        let last =
            (v.clone() * terms.into() / u.clone()).to_u64().into_iter().chain(self.ceiling).min();
        let is_whole = last.is_some_and(|last| last <= LAST_TRIED);
        let Some(first) = first.to_u64() else { return Window { is_whole, ..empty } };
        let start = self.candidates.below(first.max(from).max(self.set.least()));
        let end = self.candidates.up_to(last.map_or(LAST_TRIED, |last| last.min(LAST_TRIED)));
        Window { indexes: start..end.max(start), is_whole }
    }
}

impl Branch {
    /// The n must be [useful](SetConditions::useful_ns).
    pub fn root(conditions: &SetConditions, n: u32) -> Self {
        let rest = conditions.remainder().expect("a useful n has a rest").clone();
        let terms = n - conditions.demands().required_count() as u32;
        Self { taken: Vec::new(), taken_count: 0, rest, terms }
    }

    /// The copies of `x` that it has, if no term is larger.
    #[inline]
    pub fn copies_of(&self, x: u64) -> u32 {
        self.taken.last().filter(|run| run.denominator == x).map_or(0, |run| run.copies)
    }

    pub fn last(&self) -> u64 {
        self.taken.last().map_or(0, |run| run.denominator)
    }

    /// The denominators that it has taken, ascending, with repeats.
    pub fn denominators(&self) -> impl Iterator<Item = u64> {
        self.taken.iter().flat_map(|run| std::iter::repeat_n(run.denominator, run.copies as usize))
    }

    /// The memory that grows with its terms.
    pub fn bytes(&self) -> f64 {
        let digits = self.rest.numerator.bits() + self.rest.denominator.bits();
        bytes_of(&self.taken) + bytes_of(&self.rest.factors) + digits as f64 / 8.0
    }

    /// With three terms to go or more.
    pub fn window(&self, conditions: &SetConditions) -> Window {
        let from = self.last() + u64::from(conditions.distinct);
        let mut window = conditions.window(&self.rest, self.terms, from);
        if !conditions.distinct || self.terms == 3 || !window.is_whole || window.indexes.is_empty()
        {
            return window;
        }
        // Distinct terms sum to no more than consecutive candidates do. The margin is far above
        // the error of the roundings.
        let (wanted, all) = (self.rest.approximately() * (1.0 - 1e-9), conditions.indexes());
        let reaches = |index: u64| {
            let run = index..index + u64::from(self.terms);
            let is_cut = run.end > all.end;
            let sum =
                || run.map(|index| (conditions.candidates.get(index) as f64).recip()).sum::<f64>();
            if is_cut { conditions.ceiling.is_none() } else { sum() >= wanted }
        };
        let (mut good, end) = (window.indexes.start, &mut window.indexes.end);
        if !reaches(good) {
            *end = good;
        }
        while good + 1 < *end {
            let middle = good.midpoint(*end);
            if reaches(middle) { good = middle } else { *end = middle }
        }
        window
    }

    /// With the candidate at an index of its window, if that may be taken.
    pub fn child(&self, index: u64, conditions: &SetConditions) -> Option<Self> {
        let x = Some(conditions.candidates.get(index))
            .filter(|&x| conditions.spare(x) > self.copies_of(x))?;
        let rest = self.rest.minus(1, x, &factors(x)).filter(|rest| !rest.numerator.is_zero());
        let rest = rest.expect("a window's terms leave something");
        let run = Run { denominator: x, copies: self.copies_of(x) + 1 };
        let smaller = &self.taken[..self.taken.len() - usize::from(run.copies > 1)];
        let taken = [smaller, &[run]].concat();
        Some(Self { taken, taken_count: self.taken_count + 1, rest, terms: self.terms - 1 })
    }

    /// The work of making it and its window.
    pub fn steps(&self) -> Steps {
        1200.0 + 40.0 * f64::from(self.terms + self.taken_count)
    }

    /// The work for each candidate of its window. For the last pair it grows with the root of
    /// the number of divisors, and long numbers make it slower.
    pub fn steps_a_term(&self) -> Steps {
        if self.terms > 3 {
            return 80.0;
        }
        let divisors: f64 =
            self.rest.factors.iter().map(|&(_, exponent)| f64::from(2 * exponent + 1)).product();
        let slowness = if self.rest.denominator.bits() > 62 { 10.0 } else { 1.0 };
        slowness * (250.0 + 6.0 * divisors.min(1e12).sqrt())
    }
}
