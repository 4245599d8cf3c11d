//! A solution with no tree: its denominators lie in a set, or its target is not 1.

use std::cmp::Reverse;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::representation::{Form, Solution, sum_is_not};
use crate::family::{Kind, Parts, Sums, factors};
use crate::runtime::{Error, MAX_NUMBER_BITS, Result, check_term_count, excerpt};

/// Some copies of a unit fraction: their number, and the denominator.
pub(crate) type Fraction = (u32, BigUint);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Plain {
    /// With its own k as the last base, if it is a product.
    pub(super) family: Kind,
    pub(super) target: Parts,
    /// By ascending denominator, none with a count of 0.
    pub fractions: Vec<Fraction>,
}

impl Plain {
    pub fn largest(&self) -> &BigUint {
        &self.fractions.last().expect("a solution has a term").1
    }

    /// Among solutions with one n, these compare as the lists of denominators do.
    pub fn in_order(&self) -> impl Iterator<Item = (&BigUint, Reverse<u32>)> {
        self.fractions.iter().map(|(count, x)| (x, Reverse(*count)))
    }
}

impl Solution {
    /// For ascending fractions that are known to be a plain solution.
    pub(crate) fn of_fractions(Sums { family, target }: Sums, fractions: Vec<Fraction>) -> Self {
        Self(Form::Plain(Box::new(Plain { family: family.0, target: target.0, fractions })))
    }

    /// Checks that fractions, in any order, sum to exactly the target and lie in the family, which
    /// must have its own k.
    pub(crate) fn from_fractions(sums: Sums, all: &[Fraction]) -> Result<Self> {
        check_term_count(all.iter().map(|&(count, _)| u64::from(count)).sum())?;
        let mut fractions = Vec::with_capacity(all.len());
        all.iter().for_each(|(count, x)| add_copies(&mut fractions, *count, x));
        let (numerator, denominator) = sum(&fractions)?;
        if !sums.target.equals(&numerator, &denominator) {
            return Err(sum_is_not(sums.target, &numerator, &denominator));
        }
        check_members(sums, &fractions)?;
        Ok(Self::of_fractions(sums, fractions))
    }

    /// For a list to write the next solution of its plain question into.
    #[inline]
    pub(crate) fn fractions_mut(&mut self) -> &mut Vec<Fraction> {
        let Form::Plain(plain) = &mut self.0 else { unreachable!("it is of a plain question") };
        &mut plain.fractions
    }

    /// Becomes `other`, whose fractions are then of no use if it is plain. That spares a copy.
    #[inline]
    pub(crate) fn take_from(&mut self, other: &mut Self) {
        match (&mut self.0, &mut other.0) {
            (Form::Plain(own), Form::Plain(plain)) => {
                (own.family, own.target) = (plain.family, plain.target);
                std::mem::swap(&mut own.fractions, &mut plain.fractions);
            }
            _ => self.copy_from(other),
        }
    }
}

fn check_members(Sums { family, target }: Sums, fractions: &[Fraction]) -> Result<()> {
    // A long denominator may be too hard to factor alone, but it shares primes with the short ones.
    let shared_primes = || {
        let short = fractions.iter().filter_map(|(_, x)| x.to_u64());
        Vec::from_iter(short.chain([target.denominator()]).flat_map(factors))
    };
    for (_, x) in fractions {
        let is_member = match family.0 {
            Kind::Set(set) => {
                set.contains(x, &[]).or_else(|_| set.contains(x, &shared_primes()))?
            }
            Kind::Product(bases) => bases.factor(x).is_some(),
        };
        if !is_member {
            let why = format!("{} is not in the family {}", excerpt(x), Sums::from(family));
            return Err(Error::NotASolution(why));
        }
    }
    Ok(())
}

/// Adds copies of 1/`x` to fractions that ascend. It is quickest for a large one.
#[inline]
pub(crate) fn add_copies(fractions: &mut Vec<Fraction>, count: u32, x: &BigUint) {
    match fractions.iter().rposition(|(_, other)| other <= x) {
        Some(index) if fractions[index].1 == *x => fractions[index].0 += count,
        before => fractions.insert(before.map_or(0, |index| index + 1), (count, x.clone())),
    }
}

/// The sum as a numerator over the least common multiple, unless that is huge.
pub(crate) fn sum(fractions: &[Fraction]) -> Result<(BigUint, BigUint)> {
    let (mut numerator, mut lcm) = (BigUint::ZERO, BigUint::ONE);
    for (count, x) in fractions.iter().rev() {
        let rest = &lcm % x;
        if rest != BigUint::ZERO {
            let lacking = x / rest.gcd(x);
            (numerator, lcm) = (numerator * &lacking, lcm * lacking);
        }
        if lcm.bits() > 2 * MAX_NUMBER_BITS {
            let most = 2 * MAX_NUMBER_BITS;
            return Err(Error::Limit(format!(
                "the lcm of the denominators is past the limit of 2^{most}"
            )));
        }
        numerator += &lcm / x * *count;
    }
    Ok((numerator, lcm))
}
