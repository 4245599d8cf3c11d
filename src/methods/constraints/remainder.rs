//! The *remainder*: what is left of the target once some terms are taken. It carries the prime
//! factors of its denominator, so a search can cancel it with no gcd and need not factor it anew.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{CheckedSub, ToPrimitive};

use crate::family::{Factors, Target, factors};

/// An unsigned integer type. Hot loops use `u128` where everything is known to fit, else `BigUint`.
pub(crate) trait Natural: Integer + Clone + From<u64> + ToPrimitive + Into<BigUint> {}

impl<N: Integer + Clone + From<u64> + ToPrimitive + Into<BigUint>> Natural for N {}

/// A fraction in lowest terms.
#[derive(Clone, Debug)]
pub(crate) struct Remainder<N = BigUint> {
    pub numerator: N,
    pub denominator: N,
    /// The primes of the denominator, ascending, with their exponents.
    pub factors: Factors,
}

impl Remainder {
    pub fn of(target: Target) -> Self {
        let (numerator, denominator) = (target.numerator().into(), target.denominator().into());
        Self { numerator, denominator, factors: factors(target.denominator()) }
    }

    /// Subtracts `copies`/`x`, given the prime `factors` of `x`. `None` if the result is negative.
    pub fn minus(&self, copies: u32, x: u64, factors: &[(u64, u32)]) -> Option<Self> {
        let numerator = (&self.numerator * x).checked_sub(&(&self.denominator * copies))?;
        let mut remainder =
            Self { numerator, denominator: &self.denominator * x, factors: Vec::new() };
        reduce(&mut remainder, [&self.factors, factors], copies > 1);
        Some(remainder)
    }

    pub fn exponent(&self, prime: u64) -> u32 {
        self.factors.iter().find(|factor| factor.0 == prime).map_or(0, |factor| factor.1)
    }

    /// The value as a float, which is right to a few roundings for any value from 2^−64 to 2^64.
    pub fn approximately(&self) -> f64 {
        let scaled = (&self.numerator << 128u32) / &self.denominator;
        scaled.to_f64().expect("it is a number") / 2f64.powi(128)
    }
}

/// Brings `remainder`, which holds u/v − c/x as (ux − cv)/(vx), to lowest terms, and sets its
/// factors by merging those of v and x. Set `any_may_cancel` if c is more than 1. Otherwise only a
/// prime of both v and x can cancel, as u and v are coprime.
#[inline]
pub(crate) fn reduce<N: Natural>(
    remainder: &mut Remainder<N>,
    [mut of_v, mut of_x]: [&[(u64, u32)]; 2],
    any_may_cancel: bool,
) {
    remainder.factors.clear();
    loop {
        let (prime, mut exponent, is_shared);
        match (of_v, of_x) {
            ([], []) => return,
            ([a, v @ ..], [b, x @ ..]) if a.0 == b.0 => {
                (prime, exponent, is_shared, of_v, of_x) = (a.0, a.1 + b.1, true, v, x);
            }
            ([a, v @ ..], _) if of_x.first().is_none_or(|b| a.0 < b.0) => {
                (prime, exponent, is_shared, of_v) = (a.0, a.1, false, v);
            }
            _ => (prime, exponent, is_shared, of_x) = (of_x[0].0, of_x[0].1, false, &of_x[1..]),
        }
        while (is_shared || any_may_cancel)
            && exponent > 0
            && remainder.numerator.is_multiple_of(&prime.into())
        {
            remainder.numerator = remainder.numerator.clone() / prime.into();
            remainder.denominator = remainder.denominator.clone() / prime.into();
            exponent -= 1;
        }
        remainder.factors.extend((exponent > 0).then_some((prime, exponent)));
    }
}
