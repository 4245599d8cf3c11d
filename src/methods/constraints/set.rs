//! The conditions on solutions whose denominators come from a set, such as the odd numbers, and the
//! tests that show with no search that nothing matches.
//!
//! Searches go through the set by index into its *candidates*, an ascending sequence that includes
//! every member and maybe more. They start from the *remainder*: the target less required terms.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::copies::{self, Copies};
use super::remainder::Remainder;
use crate::family::{Candidates, Scope, Set, Target, factors};
use crate::methods::diagram::Demands;
use crate::runtime::{Error, MAX_TERMS, Result, excerpt};
use crate::solution::{Fraction, sum};

/// The most reciprocals that [`SetConditions::falls_short`] adds up one by one.
const SUMMED_CANDIDATES: u64 = 1 << 15;

/// Which members of a set may occur and how often, and what they must sum to.
#[derive(Clone, Debug)]
pub(crate) struct SetConditions {
    pub set: &'static Set,
    pub candidates: Arc<Candidates>,
    pub target: Target,
    pub distinct: bool,
    /// The largest denominator allowed: the question's bound or the set's own, whichever is lower.
    bound: Option<BigUint>,
    /// The same bound, for code that works in `u64`. `None` also if the bound is 2^64 or more.
    pub ceiling: Option<u64>,
    /// The search by prime powers skips a denominator that has a prime power above this, unless
    /// that power divides the remainder's denominator.
    pub smoothness: u64,
    /// The denominators whose copies the filter limits.
    named: BTreeMap<BigUint, Copies>,
    /// The target minus the required terms, or a sentence on why nothing matches.
    remainder: Result<Remainder, String>,
}

impl SetConditions {
    /// `named` limits the copies of some denominators. Fails if a required one exceeds 64 bits.
    pub fn new(
        set: &'static Set,
        target: Target,
        scope: &Scope,
        named: impl IntoIterator<Item = (BigUint, Copies)>,
    ) -> Result<Self> {
        let named = BTreeMap::from_iter(named);
        if let Some((x, _)) = named.iter().find(|(x, copies)| x.bits() > 64 && copies.least > 0) {
            let x = excerpt(x);
            let why = format!("{x} is past the limit of 2^64 - 1 for a term that a set must have");
            return Err(Error::Limit(why));
        }
        let unbounded = Self {
            set,
            candidates: Arc::new(set.candidates()),
            target,
            distinct: scope.distinct,
            bound: None,
            ceiling: None,
            smoothness: u64::MAX,
            named,
            remainder: Err(String::new()), // A placeholder, which `within` replaces.
        };
        let scope_bound = scope.max_denominator.as_ref().map(|bound| bound.value().clone());
        Ok(unbounded.within(scope_bound.into_iter().chain(set.greatest().map(BigUint::from)).min()))
    }

    /// These conditions with `bound` as a further bound on denominators.
    pub fn within(&self, bound: Option<BigUint>) -> Self {
        let bound = self.bound.clone().into_iter().chain(bound).min();
        let mut within =
            Self { ceiling: bound.as_ref().and_then(BigUint::to_u64), bound, ..self.clone() };
        within.remainder = within.compute_remainder();
        within
    }

    pub fn with_smoothness(&self, smoothness: u64) -> Self {
        Self { smoothness, ..self.clone() }
    }

    /// A number y > `x` with no member strictly between `x` and y. It need not be a member itself.
    /// `None` only if no member above `x` is within the bound.
    pub fn next_candidate(&self, x: &BigUint) -> Option<BigUint> {
        let all = self.indexes();
        match x.to_u64().map(|x| self.candidates.up_to(x).max(all.start)) {
            Some(index) if index < all.end => Some(self.candidates.get(index).into()),
            // Candidates stop below 2^64. Unless the bound does too, go on in steps of 1.
            _ => Some(x + 1u32).filter(|next| {
                self.ceiling.is_none() && self.bound.as_ref().is_none_or(|bound| next <= bound)
            }),
        }
    }

    pub fn is_finite(&self) -> bool {
        self.bound.is_some()
    }

    /// The target minus the required terms. `None` if it is evident that nothing matches.
    pub fn remainder(&self) -> Option<&Remainder> {
        self.remainder.as_ref().ok()
    }

    pub fn obstacle(&self) -> Option<&str> {
        self.remainder.as_ref().err().map(String::as_str)
    }

    /// The indexes of the candidates from the least member up to the bound, or up to 2^64.
    pub fn indexes(&self) -> Range<u64> {
        let start = self.candidates.below(self.set.least());
        start..self.candidates.up_to(self.ceiling.unwrap_or(u64::MAX)).max(start)
    }

    #[inline]
    fn copies(&self, x: &BigUint) -> Copies {
        Copies::of(self.named.get(x), self.distinct)
    }

    /// How often `x` may occur besides its required copies. It does not test that `x` is a member.
    #[inline]
    pub fn spare_copies(&self, x: &BigUint) -> u32 {
        self.copies(x).spare()
    }

    /// Like [`spare_copies`](Self::spare_copies), but 0 for a non-member. Neither tests the bound.
    #[inline]
    pub fn spare(&self, x: u64) -> u32 {
        if self.set.has(x) { self.spare_copies(&x.into()) } else { 0 }
    }

    /// Whether `x` is a member within the bound. `likely` has primes to try first if `x` must be
    /// factored. Fails if `x` is too large to factor.
    #[inline]
    pub fn admits(&self, x: &BigUint, likely: &[(u64, u32)]) -> Result<bool> {
        Ok(self.bound.as_ref().is_none_or(|bound| x <= bound) && self.set.contains(x, likely)?)
    }

    /// The terms that every match has, ascending.
    pub fn required(&self) -> Vec<Fraction> {
        let required = self.named.iter().filter(|(_, copies)| copies.least > 0);
        required.map(|(x, copies)| (copies.least, x.clone())).collect()
    }

    /// The required terms, and each limit of two or more spare copies. The search by prime powers
    /// knows only whether a term may repeat, so these are applied to its diagram afterwards.
    pub fn demands(&self) -> Demands<'static> {
        copies::demands(self.named.keys().map(|x| (x, self.copies(x))), |&x| x.clone())
    }

    /// Whether `fractions`, by ascending denominator, meet every condition and sum to the target.
    pub fn is_match(&self, fractions: &[Fraction]) -> bool {
        let count_of = |x| fractions.iter().find(|(_, y)| y == x).map_or(0, |&(count, _)| count);
        let is_allowed = |(count, x): &Fraction| {
            self.copies(x).admits(*count) && self.admits(x, &[]).is_ok_and(|admits| admits)
        };
        fractions.iter().map(|&(count, _)| u64::from(count)).sum::<u64>() <= MAX_TERMS.into()
            && self.named.iter().all(|(x, copies)| copies.admits(count_of(x)))
            && fractions.iter().all(is_allowed)
            && sum(fractions)
                .is_ok_and(|(numerator, denominator)| self.target.equals(&numerator, &denominator))
    }

    /// Filters `ns`, dropping each number of terms at which it is evident that nothing matches.
    pub fn useful_ns(&self, ns: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let Some(remainder) = self.remainder() else { return Vec::new() };
        let (required, indexes) = (self.demands().required_count(), self.indexes());
        // The *free* terms are those besides the required ones. If distinct and within a bound,
        // they cannot outnumber the candidates. There are none exactly if the remainder is 0.
        let is_limited = self.distinct && self.ceiling.is_some();
        let most_free = if is_limited { indexes.end - indexes.start } else { u64::MAX };
        let can_fill = |free| (free == 0) == remainder.numerator.is_zero() && free <= most_free;
        let leaves_room = |n: u32| u64::from(n).checked_sub(required).is_some_and(can_fill);
        ns.into_iter().filter(|&n| leaves_room(n) && self.is_congruent(n)).collect()
    }

    /// Whether the set's residue class lets `n` terms sum to the target u/v.
    ///
    /// With g = gcd(`residue`, `modulus`), each member is g times a number that is `residue`/g
    /// modulo `modulus`/g. So n·v ≡ u·`residue` modulo `modulus`/g, even after both sides are
    /// divided by gcd(g, v). For the odd numbers and the target 1, this says that n is odd.
    pub fn is_congruent(&self, n: u32) -> bool {
        let (residue, modulus) = self.set.class();
        let g = residue.gcd(&modulus);
        let cancelled = g.gcd(&self.target.denominator());
        let left = u128::from(n) * u128::from(self.target.denominator() / cancelled);
        let right = u128::from(self.target.numerator()) * u128::from(residue / cancelled);
        left.abs_diff(right).is_multiple_of((modulus / g).into())
    }

    /// Subtracts the required terms from the target, or says why evidently nothing matches.
    fn compute_remainder(&self) -> Result<Remainder, String> {
        let Self { set, target, ceiling, .. } = *self;
        for (prime, exponent) in factors(target.denominator()) {
            let power = prime.pow(exponent);
            if set.highest_exponent(prime).is_some_and(|highest| highest < exponent) {
                let claim = format!("no sum of denominators from {} is {target}", excerpt(set));
                return Err(format!("{claim}, as {power} divides none of them"));
            }
            if ceiling.is_some_and(|ceiling| ceiling < power) {
                return Err(format!(
                    "a sum of {target} needs a denominator that {power} divides, and none is so large"
                ));
            }
        }
        let mut remainder = Remainder::of(target);
        for (copies, x) in self.required() {
            let x = x.to_u64().expect("a required term was checked to be small");
            if !set.has(x) || ceiling.is_some_and(|ceiling| x > ceiling) {
                return Err(format!("{x} is required, but is not one of the denominators"));
            }
            if copies > self.copies(&x.into()).most {
                return Err(format!("more copies of 1/{x} are required than are allowed"));
            }
            let difference = remainder.minus(copies, x, &factors(x));
            remainder = difference
                .ok_or_else(|| format!("the required terms sum to more than {target}"))?;
        }
        if self.distinct && self.falls_short(&remainder) {
            let why =
                format!("all the unit fractions that could be used sum to less than {target}");
            return Err(why);
        }
        Ok(remainder)
    }

    /// Whether the usable unit fractions that fit in `remainder`, one copy of each, sum to less
    /// than `remainder`. False if that cannot be shown. The margin of 10^−9 covers rounding.
    fn falls_short(&self, remainder: &Remainder) -> bool {
        if remainder.numerator.is_zero() {
            return false;
        }
        // `least` is the least denominator that fits. From 2^64 on, it exceeds any `ceiling`.
        let Some(least) = remainder.denominator.div_ceil(&remainder.numerator).to_u64() else {
            return self.ceiling.is_some();
        };
        let (all, wanted) = (self.indexes(), remainder.approximately() * (1.0 - 1e-9));
        let start = all.start.max(self.candidates.below(least));
        let end = all.end.min(start.saturating_add(SUMMED_CANDIDATES));
        // The candidates in `start..end` are added one by one. `sum` starts at an upper bound on
        // the reciprocals of all later ones: 0 if there are none, and else known only for powers.
        let mut sum = match *self.candidates {
            _ if end >= all.end && self.ceiling.is_some() => 0.0,
            // The later ones are j^e for j > `end`, bounded by the integral of 1/j^e from `end` on.
            Candidates::Powers(e) => (end as f64).powi(1 - e as i32) / f64::from(e - 1),
            _ => return false,
        };
        let mut usable =
            (start..end).map(|index| self.candidates.get(index)).filter(|&x| self.spare(x) > 0);
        usable.all(|x| {
            sum += (x as f64).recip();
            sum < wanted
        }) && sum < wanted
    }
}
