//! [`K`], the last base of a product of powers, such as the k of 2^a k^b in Louwsma's paper.

use std::fmt;

use crate::runtime::{Error, Result};

/// The k of the denominators 2^a k^b: a positive integer below 2^32 that is no power of 2.
///
/// Other families have other k, which come from [`Family::k`](crate::Family::k).
///
/// ```
/// use unitfrac::K;
/// assert_eq!(K::new(6)?.get(), 6);
/// assert!(K::new(8).is_err());
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct K(u32);

impl K {
    /// The least k of the paper's family.
    pub(crate) const LEAST: Self = Self(3);

    /// The placeholder where denominators are a set such as `odd`, with no k. It is the k of such a
    /// [`Solution`](crate::Solution), and of the one column of a [`CountTable`](crate::CountTable).
    pub const NONE: Self = Self(1);

    /// Checks that `k` is positive and no power of 2.
    pub fn new(k: u32) -> Result<Self> {
        if k == 0 {
            return Err(Error::Invalid("k = 0 is not positive; the least k is 3".into()));
        }
        if k.is_power_of_two() {
            return Err(Error::Invalid(format!(
                "k = {k} is a power of 2 (2^{}), so a denominator would not be 2^a k^b in just \
                 one way; the first k are 3, 5, 6, 7, 9",
                k.ilog2()
            )));
        }
        Ok(Self(k))
    }

    /// Wraps `k` without a check. Which values are valid depends on the family.
    pub(super) fn unchecked(k: u32) -> Self {
        Self(k)
    }

    pub(crate) fn unless_none(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }

    /// The number itself.
    pub fn get(self) -> u32 {
        self.0
    }
}

impl fmt::Display for K {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
