//! A node of the search tree: the terms taken so far, and the *window* of candidates for the next.
//!
//! The candidates are an ascending sequence of numbers that includes every member of the set, and a
//! window is a range of indexes into it. The terms that every match must have are subtracted from
//! the target at the root, and are put back only when a solution is written.

use std::ops::Range;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::family::factors;
use crate::methods::constraints::{Natural, Remainder, SetConditions};
use crate::runtime::{Steps, bytes_of};
use crate::solution::{Fraction, add_copies};

/// The largest denominator that is tried. Each is factored, so it has to fit a machine word.
const LAST_TRIED: u64 = (1 << 63) - 1;

/// The first terms of some solutions, not counting the required terms.
#[derive(Debug)]
pub(super) struct Branch {
    /// The terms taken, by ascending denominator.
    taken: Vec<Run>,
    /// The number of terms in `taken`.
    pub taken_count: u32,
    pub remainder: Remainder,
    pub terms_left: u32,
}

/// The copies of one denominator in a branch.
#[derive(Clone, Copy, Debug)]
struct Run {
    denominator: u64,
    copies: u32,
}

/// The indexes of the candidates that can be the next denominator.
#[derive(Clone, Debug)]
pub(super) struct Window {
    pub indexes: Range<u64>,
    /// False if the window goes on past [`LAST_TRIED`], and `indexes` has only its start.
    pub is_complete: bool,
}

/// The last three denominators of a solution, ascending. If there are fewer, zeros come first.
pub(super) type LastTerms = [BigUint; 3];

impl Branch {
    /// Returns the branch with no terms taken. `n` must be [useful](SetConditions::useful_ns).
    pub fn root(conditions: &SetConditions, n: u32) -> Self {
        let remainder = conditions.remainder().expect("a useful n has a rest").clone();
        let terms_left = n - conditions.demands().required_count() as u32;
        Self { taken: Vec::new(), taken_count: 0, remainder, terms_left }
    }

    /// Returns the copies of `x` taken so far. No denominator taken may be larger than `x`.
    #[inline]
    pub fn copies_of(&self, x: u64) -> u32 {
        self.taken.last().filter(|run| run.denominator == x).map_or(0, |run| run.copies)
    }

    /// Returns the largest denominator taken, or 0 at a root.
    fn last(&self) -> u64 {
        self.taken.last().map_or(0, |run| run.denominator)
    }

    /// Returns the denominators taken, ascending, with repeats.
    pub fn denominators(&self) -> impl Iterator<Item = u64> {
        self.taken.iter().flat_map(|run| std::iter::repeat_n(run.denominator, run.copies as usize))
    }

    pub fn bytes(&self) -> f64 {
        let digits = self.remainder.numerator.bits() + self.remainder.denominator.bits();
        bytes_of(&self.taken) + bytes_of(&self.remainder.factors) + digits as f64 / 8.0
    }

    /// Returns the window for the next term. The branch must have at least three terms left.
    pub fn window(&self, conditions: &SetConditions) -> Window {
        let from = self.last() + u64::from(conditions.distinct);
        let mut window = conditions.window(&self.remainder, self.terms_left, from);
        // Only distinct terms narrow the window further, and only where its end is known.
        let may_narrow = conditions.distinct && self.terms_left != 3 && window.is_complete;
        if !may_narrow || window.indexes.is_empty() {
            return window;
        }
        // Distinct terms sum to no more than consecutive candidates do, so bisect for the last
        // candidate from which those reach the remainder. The margin is far above rounding errors.
        let wanted = self.remainder.approximately() * (1.0 - 1e-9);
        let all = conditions.indexes();
        let reaches = |index: u64| {
            let run = index..index + u64::from(self.terms_left);
            let reciprocal = |index| (conditions.candidates.get(index) as f64).recip();
            // A run that passes the last candidate is impossible under a bound, and else unknown.
            match run.end > all.end {
                true => conditions.ceiling.is_none(),
                false => run.map(reciprocal).sum::<f64>() >= wanted,
            }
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

    /// Returns the branch that also takes the candidate at `index`, which must be in the window.
    /// `None` means that it is not in the set, or has no copy to spare.
    pub fn child(&self, index: u64, conditions: &SetConditions) -> Option<Self> {
        let x = conditions.candidates.get(index);
        if conditions.spare(x) <= self.copies_of(x) {
            return None;
        }
        let remainder = self.remainder.minus(1, x, &factors(x)).filter(|r| !r.numerator.is_zero());
        let remainder = remainder.expect("a window's terms leave something");
        let run = Run { denominator: x, copies: self.copies_of(x) + 1 };
        let smaller = &self.taken[..self.taken.len() - usize::from(run.copies > 1)];
        let (taken_count, terms_left) = (self.taken_count + 1, self.terms_left - 1);
        Some(Self { taken: [smaller, &[run]].concat(), taken_count, remainder, terms_left })
    }

    /// Estimates the work of making this branch and its window: a fixed part, and one per term.
    pub fn steps(&self) -> Steps {
        1200.0 + 40.0 * f64::from(self.terms_left + self.taken_count)
    }

    /// Estimates the work for each candidate in the window. With three terms left that is finding
    /// the last pair. For the remainder u/v it grows as the square root of the number of divisors
    /// of v², and is ten times as much where v needs big integers.
    pub fn steps_per_candidate(&self) -> Steps {
        if self.terms_left > 3 {
            return 80.0;
        }
        let factors = self.remainder.factors.iter();
        let divisors: f64 = factors.map(|&(_, exponent)| f64::from(2 * exponent + 1)).product();
        let slowness = if self.remainder.denominator.bits() > 62 { 10.0 } else { 1.0 };
        slowness * (250.0 + 6.0 * divisors.min(1e12).sqrt())
    }

    /// Overwrites `fractions` with the terms taken, `last_terms` and `required`, ascending.
    pub fn write_solution(
        &self,
        last_terms: &LastTerms,
        required: &[Fraction],
        fractions: &mut Vec<Fraction>,
    ) {
        fractions.clear();
        fractions.extend(self.taken.iter().map(|run| (run.copies, run.denominator.into())));
        last_terms[3 - self.terms_left as usize..].iter().for_each(|x| add_copies(fractions, 1, x));
        required.iter().for_each(|(copies, x)| add_copies(fractions, *copies, x));
    }
}

impl SetConditions {
    /// Returns the window, not below `from`, for the first of `terms` ≥ 2 that sum to `remainder`.
    ///
    /// The first term 1/x is the largest, so for the remainder u/v we have v/u < x ≤ `terms`·v/u.
    /// With a bound B, each later term is at least 1/B, so x ≥ vB/(uB − (`terms` − 1)v).
    #[inline]
    pub(super) fn window<N: Natural>(
        &self,
        remainder: &Remainder<N>,
        terms: u32,
        from: u64,
    ) -> Window {
        let (u, v, terms) = (&remainder.numerator, &remainder.denominator, u64::from(terms));
        let empty = Window { indexes: 0..0, is_complete: true };
        let mut first = v.clone() / u.clone() + N::one();
        if let Some(bound) = self.ceiling {
            // The remainder and the least sum of the later terms, both in units of 1/(vB).
            let (whole, later) = (u.clone() * bound.into(), v.clone() * (terms - 1).into());
            if whole <= later {
                return empty;
            }
            first = first.max((v.clone() * bound.into()).div_ceil(&(whole - later)));
        }
        let last =
            (v.clone() * terms.into() / u.clone()).to_u64().into_iter().chain(self.ceiling).min();
        let is_complete = last.is_some_and(|last| last <= LAST_TRIED);
        let Some(first) = first.to_u64() else { return Window { is_complete, ..empty } };
        let start = self.candidates.below(first.max(from).max(self.set.least()));
        let end = self.candidates.up_to(last.map_or(LAST_TRIED, |last| last.min(LAST_TRIED)));
        Window { indexes: start..end.max(start), is_complete }
    }
}
