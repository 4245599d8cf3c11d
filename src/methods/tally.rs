//! What a recurrence keeps of a set of ways to finish a solution.
//!
//! Every method splits such a set into the ways that take a term and those that skip it. So one
//! pass can count them, or only tell whether there is one, or find an extreme among them.

use std::fmt::Debug;
use std::ops::SubAssign;
use std::panic::RefUnwindSafe;

use num_bigint::BigUint;
use num_traits::{One, Zero};

/// The default stands for no way at all.
pub(crate) trait Tally:
    Clone + Debug + Default + Send + Sync + RefUnwindSafe + 'static
{
    /// Whether [`take`](Self::take) and [`raise`](Self::raise) do anything.
    const SEES_TERMS: bool = false;

    /// The one way that takes no more terms.
    fn finished() -> Self;

    fn is_none(&self) -> bool;

    /// Takes in other ways.
    fn merge(&mut self, other: &Self);

    /// Adds a term to each way. Keys ascend with denominators.
    fn take(&mut self, _key: u32) {}

    /// Adds to every key.
    fn raise(&mut self, _keys: u32) {}

    /// Brings it into the cache.
    fn fetch(&self) {}

    /// How large it is, where that varies.
    fn bits(&self) -> u64 {
        0
    }

    /// The memory of one, for about 2^`bits` ways.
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

/// These count exactly below their greatest value, which stands for all the rest.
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

/// A count of about 256 bits, low half first. It spares a large diagram the memory traffic of `BigUint`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wide(u128, u128);

impl Wide {
    /// Otherwise it stands for any count that is too large.
    pub fn is_exact(self) -> bool {
        self.1 < u128::MAX
    }
}

impl Tally for Wide {
    fn finished() -> Self {
        Self(1, 0)
    }

    fn is_none(&self) -> bool {
        *self == Self(0, 0)
    }

    #[inline]
    fn merge(&mut self, other: &Self) {
        let (low, carry) = self.0.overflowing_add(other.0);
        *self = Self(low, self.1.saturating_add(other.1).saturating_add(carry.into()));
    }
}

impl From<Wide> for BigUint {
    fn from(Wide(low, high): Wide) -> Self {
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
    fn fetch(&self) {
        const WORDS_PER_CACHE_LINE: usize = 8;
        std::hint::black_box(
            self.iter_u64_digits().step_by(WORDS_PER_CACHE_LINE).fold(0, |all, word| all | word),
        );
    }

    fn bits(&self) -> u64 {
        self.bits()
    }

    fn bytes(bits: f64) -> f64 {
        (size_of::<Self>() + 16) as f64 + bits / 8.0
    }
}

/// The least, or else the greatest, key of a way's largest denominator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Extreme<const LEAST: bool> {
    #[default]
    NoWay,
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

    fn raise(&mut self, keys: u32) {
        if let Self::Key(key) = self {
            *key += keys;
        }
    }
}
