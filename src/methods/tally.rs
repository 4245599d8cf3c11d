//! The values that dynamic programming keeps for a set of *ways* to finish a solution.
//!
//! `rows/` and the decision diagrams split such a set into the ways that take a term and those
//! that skip it. They are generic over [`Tally`], as over a semiring, so one recurrence tells
//! whether there is a way (`bool`), counts the ways (the integers) or finds an [`Extreme`] among
//! them. A term is known by its *key*, an index that ascends with its denominator.

use std::fmt::Debug;
use std::ops::SubAssign;
use std::panic::RefUnwindSafe;

use num_bigint::BigUint;
use num_traits::{One, Zero};

/// A summary of a set of ways to finish a solution. The default stands for the empty set.
pub(crate) trait Tally:
    Clone + Debug + Default + Send + Sync + RefUnwindSafe + 'static
{
    /// Whether [`take`](Self::take) and [`shift_keys`](Self::shift_keys) do anything.
    const SEES_TERMS: bool = false;

    /// Returns the tally of the one way that takes no more terms.
    fn finished() -> Self;

    fn is_none(&self) -> bool;

    /// Adds the ways of `other`, a disjoint set.
    fn merge(&mut self, other: &Self);

    /// Adds the term with this key to each way.
    fn take(&mut self, _key: u32) {}

    fn shift_keys(&mut self, _offset: u32) {}

    /// Brings the tally's heap memory, if it has any, into the cache.
    fn prefetch(&self) {}

    /// Returns the length of a big integer in bits, and 0 for a tally of fixed size.
    fn bits(&self) -> u64 {
        0
    }

    /// Estimates the bytes that one tally takes, for about 2^`bits` ways.
    fn bytes(_bits: f64) -> f64 {
        size_of::<Self>() as f64
    }
}

/// A tally that is a count, and so can number the solutions.
pub(crate) trait Rank:
    Tally + Ord + From<u64> + TryInto<u64> + for<'a> SubAssign<&'a Self>
{
}

impl Rank for u64 {}
impl Rank for BigUint {}

impl Tally for bool {
    fn finished() -> Self {
        true
    }

    fn is_none(&self) -> bool {
        !self
    }

    fn merge(&mut self, other: &Self) {
        *self |= other;
    }
}

/// Implements counts that are exact below `MAX`, which stands for that many ways or more.
macro_rules! saturating_tally {
    ($($number:ty),*) => {$(
        impl Tally for $number {
            fn finished() -> Self {
                1
            }

            fn is_none(&self) -> bool {
                *self == 0
            }

            fn merge(&mut self, other: &Self) {
                *self = self.saturating_add(*other);
            }
        }
    )*};
}

saturating_tally!(u64, u128);

/// A saturating count of about 256 bits. It spares a large diagram the memory traffic of `BigUint`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wide {
    low: u128,
    high: u128,
}

impl Wide {
    /// Returns false if the count has saturated, and so stands for any that is too large.
    pub fn is_exact(self) -> bool {
        self.high < u128::MAX
    }
}

impl Tally for Wide {
    fn finished() -> Self {
        Self { low: 1, high: 0 }
    }

    fn is_none(&self) -> bool {
        *self == Self::default()
    }

    #[inline]
    fn merge(&mut self, other: &Self) {
        let (low, carry) = self.low.overflowing_add(other.low);
        let high = self.high.saturating_add(other.high).saturating_add(carry.into());
        *self = Self { low, high };
    }
}

impl From<Wide> for BigUint {
    fn from(Wide { low, high }: Wide) -> Self {
        (Self::from(high) << 128) + low
    }
}

impl Tally for BigUint {
    fn finished() -> Self {
        Self::one()
    }

    fn is_none(&self) -> bool {
        self.is_zero()
    }

    fn merge(&mut self, other: &Self) {
        if !other.is_zero() {
            *self += other;
        }
    }

    /// Long numbers lie scattered in memory, and an addition waits for each in turn. Bare reads
    /// of several depend on nothing, so their waits overlap.
    fn prefetch(&self) {
        const WORDS_PER_CACHE_LINE: usize = 8;
        let one_word_of_each_line = self.iter_u64_digits().step_by(WORDS_PER_CACHE_LINE);
        std::hint::black_box(one_word_of_each_line.fold(0, |all, word| all | word));
    }

    fn bits(&self) -> u64 {
        self.bits()
    }

    fn bytes(bits: f64) -> f64 {
        // The allocator takes some 16 bytes besides the digits.
        (size_of::<Self>() + 16) as f64 + bits / 8.0
    }
}

/// The least (if `LEAST`) or the greatest key that is the largest of some way's terms.
///
/// `merge` and `take` rely on the derived order, in which `NoTerm` is below every key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extreme<const LEAST: bool> {
    #[default]
    NoWay,
    /// The extreme way has no terms.
    NoTerm,
    Key(u32),
}

impl<const LEAST: bool> Extreme<LEAST> {
    pub fn key(self) -> Option<u32> {
        if let Self::Key(key) = self { Some(key) } else { None }
    }
}

impl<const LEAST: bool> Tally for Extreme<LEAST> {
    const SEES_TERMS: bool = true;

    fn finished() -> Self {
        Self::NoTerm
    }

    fn is_none(&self) -> bool {
        *self == Self::NoWay
    }

    fn merge(&mut self, other: &Self) {
        if self.is_none() || (!other.is_none() && (other < self) == LEAST) {
            *self = *other;
        }
    }

    fn take(&mut self, key: u32) {
        if !self.is_none() {
            *self = Self::Key(key).max(*self);
        }
    }

    fn shift_keys(&mut self, offset: u32) {
        if let Self::Key(key) = self {
            *key += offset;
        }
    }
}
