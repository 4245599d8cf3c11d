//! Finds the last three terms of the solutions in one block.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::blocks::Block;
use super::branch::Branch;
use super::pairs::Splitter;
use crate::family::{Advised, Factors, Refusal, SMALL_PRIMES, factors};
use crate::methods::constraints::{Natural, Remainder, SetConditions, reduce};
use crate::runtime::Watch;
use crate::solution::{Fraction, add_copies};

/// So few candidates for the second-last term are quicker to try than the divisors.
const SHORT_WINDOW: u64 = 48;

/// Candidates that lie further apart than this, on average, are factored one by one.
const WIDEST_SIEVED_GAP: u64 = 8;

/// The last terms of a solution, ascending. Where it has fewer than three, zeros stand first.
pub(super) type LastTerms = [BigUint; 3];

impl Branch {
    /// Writes the whole solution with this ending.
    pub fn complete(
        &self,
        last_terms: &LastTerms,
        required: &[Fraction],
        fractions: &mut Vec<Fraction>,
    ) {
        fractions.clear();
        fractions.extend(self.taken.iter().map(|run| (run.copies, run.denominator.into())));
        last_terms[3 - self.terms as usize..].iter().for_each(|x| add_copies(fractions, 1, x));
        required.iter().for_each(|(copies, x)| add_copies(fractions, *copies, x));
    }
}

/// The memory that one thread uses again from one block to the next.
#[derive(Default)]
pub(super) struct Solver {
    splitter: Splitter,
    sieve: Sieve,
}

/// One block's work, and where its solutions go.
struct Task<'a, F> {
    conditions: &'a SetConditions,
    branch: &'a Branch,
    watch: &'a Watch,
    found: F,
    pairs_met: usize,
}

/// Why a block is not solved to its end.
enum Stop {
    /// One ending is all that was wanted.
    With(LastTerms),
    Refused(Refusal),
}

impl<E: Into<Refusal>> From<E> for Stop {
    fn from(refusal: E) -> Self {
        Self::Refused(refusal.into())
    }
}

type Going = Result<(), Stop>;

impl Solver {
    /// Gives `found` each ending, by ascending first term.
    pub fn all(
        &mut self,
        block: &Block,
        conditions: &SetConditions,
        watch: &Watch,
        mut found: impl FnMut(LastTerms),
    ) -> Advised<()> {
        let go_on = |last_terms| {
            found(last_terms);
            Ok(())
        };
        match self.solve(block, conditions, watch, go_on) {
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
        match self.solve(block, conditions, watch, |last_terms| Err(Stop::With(last_terms))) {
            Ok(()) => Ok(None),
            Err(Stop::With(last_terms)) => Ok(Some(last_terms)),
            Err(Stop::Refused(refusal)) => Err(refusal),
        }
    }

    fn solve(
        &mut self,
        Block { branch, indexes }: &Block,
        conditions: &SetConditions,
        watch: &Watch,
        found: impl FnMut(LastTerms) -> Going,
    ) -> Going {
        let Remainder { numerator: u, denominator: v, factors } = &branch.rest;
        let mut task = Task { conditions, branch, watch, found, pairs_met: 0 };
        match branch.terms {
            0 => (task.found)(LastTerms::default()),
            1 if u.is_one() && conditions.admits(v, factors)? && conditions.spare_copies(v) > 0 => {
                (task.found)([BigUint::ZERO, BigUint::ZERO, v.clone()])
            }
            1 => Ok(()),
            2 => task.pairs(0, &branch.rest, &mut self.splitter),
            _ => {
                let (first, last) = (indexes.start, indexes.end - 1);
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

    fn triples<N: Natural>(
        &mut self,
        mut task: Task<impl FnMut(LastTerms) -> Going>,
        [u, v]: [N; 2],
        indexes: RangeInclusive<u64>,
    ) -> Going {
        let Task { conditions, branch, .. } = task;
        let [first, last] =
            [*indexes.start(), *indexes.end()].map(|index| conditions.candidates.get(index));
        let is_dense = last - first < WIDEST_SIEVED_GAP * (indexes.end() - indexes.start());
        self.sieve.cover(is_dense.then_some(first..=last));
        let mut rest =
            Remainder { numerator: N::zero(), denominator: N::one(), factors: Vec::new() };
        for x in indexes.map(|index| conditions.candidates.get(index)) {
            task.watch.check()?;
            if conditions.spare(x) > branch.copies_of(x) {
                rest.numerator = u.clone() * x.into() - v.clone();
                rest.denominator = v.clone() * x.into();
                reduce(&mut rest, [&branch.rest.factors, self.sieve.factors(x)], false);
                task.pairs(x, &rest, &mut self.splitter)?;
            }
        }
        Ok(())
    }
}

impl<F: FnMut(LastTerms) -> Going> Task<'_, F> {
    /// The endings that start with `x`, which leaves `rest`.
    #[inline]
    fn pairs<N: Natural>(&mut self, x: u64, rest: &Remainder<N>, splitter: &mut Splitter) -> Going {
        let conditions = self.conditions;
        let may_be_short = conditions.ceiling.is_some() || !conditions.set.is_a_progression();
        let window = may_be_short.then(|| conditions.window(rest, 2, x));
        let Some(short) =
            window.filter(|w| w.is_whole && w.indexes.end - w.indexes.start <= SHORT_WINDOW)
        else {
            return splitter.split(rest, |y, z| self.offer(x, y, z, &rest.factors));
        };
        for y in short.indexes.map(|index| N::from(conditions.candidates.get(index))) {
            let left = rest.numerator.clone() * y.clone() - rest.denominator.clone();
            let (z, excess) = (rest.denominator.clone() * y.clone()).div_rem(&left);
            if excess.is_zero() {
                self.offer(x, y, z, &rest.factors)?;
            }
        }
        Ok(())
    }

    /// Passes an ending on if it ascends, and its last two terms may be taken so often.
    #[inline]
    fn offer<N: Natural>(&mut self, x: u64, y: N, z: N, likely: &Factors) -> Going {
        self.pairs_met += 1;
        self.watch.check_at(self.pairs_met)?;
        if y < x.into() {
            return Ok(());
        }
        let copies_of_y = if y == x.into() { self.branch.copies_of(x) + 2 } else { 1 };
        let copies_of_z = if z == y { copies_of_y + 1 } else { 1 };
        let last_terms = [x.into(), y.into(), z.into()];
        for (term, copies) in last_terms[1..].iter().zip([copies_of_y, copies_of_z]) {
            if copies > self.conditions.spare_copies(term)
                || !self.conditions.admits(term, likely)?
            {
                return Ok(());
            }
        }
        (self.found)(last_terms)
    }
}

/// The small primes of consecutive numbers.
#[derive(Default)]
struct Sieve {
    first: u64,
    /// For each number: how many it has, and then those. No number below 2^64 has more than 15.
    primes: Vec<[u16; 16]>,
    factors: Factors,
}

impl Sieve {
    fn cover(&mut self, numbers: Option<RangeInclusive<u64>>) {
        self.primes.clear();
        let Some((first, last)) = numbers.map(RangeInclusive::into_inner) else { return };
        self.first = first;
        self.primes.resize((last - first + 1) as usize, [0; 16]);
        for &prime in SMALL_PRIMES.iter().take_while(|&&prime| prime * prime <= last) {
            let offset = (first.next_multiple_of(prime) - first) as usize;
            for own in self.primes.iter_mut().skip(offset).step_by(prime as usize) {
                own[0] += 1;
                own[usize::from(own[0])] = prime as u16;
            }
        }
    }

    #[inline]
    fn factors(&mut self, mut x: u64) -> &Factors {
        if self.primes.is_empty() {
            self.factors = factors(x);
            return &self.factors;
        }
        let own = &self.primes[(x - self.first) as usize];
        self.factors.clear();
        for prime in own[1..=own[0].into()].iter().map(|&prime| u64::from(prime)) {
            let mut exponent = 1;
            x /= prime;
            while x.is_multiple_of(prime) {
                (x, exponent) = (x / prime, exponent + 1);
            }
            self.factors.push((prime, exponent));
        }
        match x {
            1 => {}
            ..=0xffff_ffff => self.factors.push((x, 1)),
            _ => self.factors.extend(factors(x)),
        }
        &self.factors
    }
}
