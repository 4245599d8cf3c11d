//! Solves one block of the search by divisors, whose *branch* fixes all terms but the last three.
//!
//! Those three are an *ending* (x, y, z). The solver tries each of the block's candidates x, and
//! factors it with a segmented sieve. From the factored remainder, `pairs.rs` finds y and z.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::blocks::Block;
use super::branch::{Branch, LastTerms, Window};
use super::pairs::Splitter;
use crate::family::{Advised, Factors, Refusal, SMALL_PRIMES, factors};
use crate::methods::constraints::{Natural, Remainder, SetConditions, reduce};
use crate::runtime::Watch;

/// Up to this many candidates for the second-last term are quicker to try than the divisors.
const SHORT_WINDOW: u64 = 48;

/// Candidates that lie further apart than this, on average, are factored one by one.
const WIDEST_SIEVED_GAP: u64 = 8;

/// Solves blocks on one thread, and reuses its buffers from one block to the next.
#[derive(Default)]
pub(super) struct Solver {
    splitter: Splitter,
    sieve: Sieve,
}

/// The work on one block. `found` receives each ending.
struct Task<'a, F> {
    conditions: &'a SetConditions,
    branch: &'a Branch,
    watch: &'a Watch,
    found: F,
    /// The pairs offered so far, which paces the checks of the watch.
    pairs_met: usize,
}

/// Why a block is not solved to its end.
enum Stop {
    /// Only one ending was wanted, and this is it.
    FirstFound(LastTerms),
    Refused(Refusal),
}

impl<E: Into<Refusal>> From<E> for Stop {
    fn from(refusal: E) -> Self {
        Self::Refused(refusal.into())
    }
}

type Flow = Result<(), Stop>;

impl Solver {
    /// Calls `found` with each ending in the block. They are sorted only by their first term.
    pub fn all(
        &mut self,
        block: &Block,
        conditions: &SetConditions,
        watch: &Watch,
        mut found: impl FnMut(LastTerms),
    ) -> Advised<()> {
        let keep_going = |last_terms| {
            found(last_terms);
            Ok(())
        };
        match self.solve(block, conditions, watch, keep_going) {
            Err(Stop::Refused(refusal)) => Err(refusal),
            _ => Ok(()),
        }
    }

    pub fn first(
        &mut self,
        block: &Block,
        conditions: &SetConditions,
        watch: &Watch,
    ) -> Advised<Option<LastTerms>> {
        match self.solve(block, conditions, watch, |last_terms| Err(Stop::FirstFound(last_terms))) {
            Ok(()) => Ok(None),
            Err(Stop::FirstFound(last_terms)) => Ok(Some(last_terms)),
            Err(Stop::Refused(refusal)) => Err(refusal),
        }
    }

    /// Calls `found` with each ending. A branch has under three terms left only if it is a root.
    fn solve(
        &mut self,
        Block { branch, indexes }: &Block,
        conditions: &SetConditions,
        watch: &Watch,
        found: impl FnMut(LastTerms) -> Flow,
    ) -> Flow {
        let Remainder { numerator: u, denominator: v, factors } = &branch.remainder;
        let mut task = Task { conditions, branch, watch, found, pairs_met: 0 };
        match branch.terms_left {
            0 => (task.found)(LastTerms::default()),
            1 if u.is_one() && conditions.admits(v, factors)? && conditions.spare_copies(v) > 0 => {
                (task.found)([BigUint::ZERO, BigUint::ZERO, v.clone()])
            }
            1 => Ok(()),
            2 => task.pairs(0, &branch.remainder, &mut self.splitter),
            _ => {
                let (first, last) = (indexes.start, indexes.end - 1);
                // The quick path in `u128` needs ux and vx below 2^63, for every x in the block.
                let fits = |part: &BigUint| {
                    part.to_u128().filter(|_| (part * conditions.candidates.get(last)).bits() <= 63)
                };
                match fits(u).zip(fits(v)) {
                    Some((u, v)) => self.triples(task, [u, v], first..=last),
                    None => self.triples(task, [u.clone(), v.clone()], first..=last),
                }
            }
        }
    }

    /// Tries the candidate at each of `indexes` as the third-last term. The remainder is u/v.
    fn triples<N: Natural>(
        &mut self,
        mut task: Task<impl FnMut(LastTerms) -> Flow>,
        [u, v]: [N; 2],
        indexes: RangeInclusive<u64>,
    ) -> Flow {
        let Task { conditions, branch, .. } = task;
        let first = conditions.candidates.get(*indexes.start());
        let last = conditions.candidates.get(*indexes.end());
        let is_dense = last - first < WIDEST_SIEVED_GAP * (indexes.end() - indexes.start());
        self.sieve.cover(is_dense.then_some(first..=last));
        let mut remainder =
            Remainder { numerator: N::zero(), denominator: N::one(), factors: Vec::new() };
        for x in indexes.map(|index| conditions.candidates.get(index)) {
            task.watch.check()?;
            if conditions.spare(x) > branch.copies_of(x) {
                remainder.numerator = u.clone() * x.into() - v.clone();
                remainder.denominator = v.clone() * x.into();
                reduce(&mut remainder, [&branch.remainder.factors, self.sieve.factors(x)], false);
                task.pairs(x, &remainder, &mut self.splitter)?;
            }
        }
        Ok(())
    }
}

impl<F: FnMut(LastTerms) -> Flow> Task<'_, F> {
    /// Finds the endings whose third-last term `x` leaves `remainder`. With no such term, `x` is 0.
    #[inline]
    fn pairs<N: Natural>(
        &mut self,
        x: u64,
        remainder: &Remainder<N>,
        splitter: &mut Splitter,
    ) -> Flow {
        let conditions = self.conditions;
        // Without a bound or wide gaps between candidates, a short window is not worth looking for.
        let may_be_short = conditions.ceiling.is_some() || !conditions.set.is_a_progression();
        let window = may_be_short.then(|| conditions.window(remainder, 2, x));
        let is_short =
            |w: &Window| w.is_complete && w.indexes.end - w.indexes.start <= SHORT_WINDOW;
        let Some(short_window) = window.filter(is_short) else {
            return splitter.split(remainder, |y, z| self.offer(x, y, z, &remainder.factors));
        };
        let (u, v) = (&remainder.numerator, &remainder.denominator);
        for y in short_window.indexes.map(|index| N::from(conditions.candidates.get(index))) {
            // 1/z = u/v − 1/y = (uy − v)/(vy).
            let (z, excess) = (v.clone() * y.clone()).div_rem(&(u.clone() * y.clone() - v.clone()));
            if excess.is_zero() {
                self.offer(x, y, z, &remainder.factors)?;
            }
        }
        Ok(())
    }

    /// Passes on the ending (x, y, z) if it ascends, and the conditions allow y and z that often.
    /// `likely_primes` speeds up the test of whether they are in the set.
    #[inline]
    fn offer<N: Natural>(&mut self, x: u64, y: N, z: N, likely_primes: &Factors) -> Flow {
        self.pairs_met += 1;
        self.watch.check_at(self.pairs_met)?;
        if y < x.into() {
            return Ok(());
        }
        // Which copy of its denominator each is. If y = x, it follows the branch's and x itself.
        let copies_of_y = if y == x.into() { self.branch.copies_of(x) + 2 } else { 1 };
        let copies_of_z = if z == y { copies_of_y + 1 } else { 1 };
        let last_terms = [x.into(), y.into(), z.into()];
        for (term, copies) in last_terms[1..].iter().zip([copies_of_y, copies_of_z]) {
            let is_spare = copies <= self.conditions.spare_copies(term);
            if !is_spare || !self.conditions.admits(term, likely_primes)? {
                return Ok(());
            }
        }
        (self.found)(last_terms)
    }
}

/// A segmented sieve, which factors the numbers of one range.
#[derive(Default)]
struct Sieve {
    first: u64,
    /// For each number, the count of its sieved primes and then the primes. No `u64` has over 15.
    primes: Vec<[u16; 16]>,
    /// The buffer that [`factors`](Self::factors) returns.
    factors: Factors,
}

impl Sieve {
    /// Sieves `numbers`. After `None`, each number is factored by itself.
    fn cover(&mut self, numbers: Option<RangeInclusive<u64>>) {
        self.primes.clear();
        let Some((first, last)) = numbers.map(RangeInclusive::into_inner) else { return };
        self.first = first;
        self.primes.resize((last - first + 1) as usize, [0; 16]);
        for &prime in SMALL_PRIMES.iter().take_while(|&&prime| prime * prime <= last) {
            let offset = (first.next_multiple_of(prime) - first) as usize;
            for entry in self.primes.iter_mut().skip(offset).step_by(prime as usize) {
                entry[0] += 1;
                entry[usize::from(entry[0])] = prime as u16;
            }
        }
    }

    #[inline]
    fn factors(&mut self, mut x: u64) -> &Factors {
        if self.primes.is_empty() {
            self.factors = factors(x);
            return &self.factors;
        }
        let entry = &self.primes[(x - self.first) as usize];
        self.factors.clear();
        for prime in entry[1..=entry[0].into()].iter().map(|&prime| u64::from(prime)) {
            let mut exponent = 1;
            x /= prime;
            while x.is_multiple_of(prime) {
                (x, exponent) = (x / prime, exponent + 1);
            }
            self.factors.push((prime, exponent));
        }
        match x {
            1 => {}
            // With no prime factor below 2^16 left, a number below 2^32 is a prime.
            ..=0xffff_ffff => self.factors.push((x, 1)),
            _ => self.factors.extend(factors(x)),
        }
        &self.factors
    }
}
