//! An upper bound on denominators.

use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::runtime::{Error, MAX_BOUND_EXPONENT, Result, excerpt};

/// A whole number from 0 to 10^300 with which denominators are compared, exactly.
///
/// ```
/// use unitfrac::Bound;
/// assert_eq!("1e6".parse::<Bound>()?, Bound::from(1_000_000));
/// assert_eq!("4*5^27".parse::<Bound>()?.to_string(), "29802322387695312500");
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bound(BigUint);

impl Bound {
    /// Checks that `value` is at most 10^300.
    pub fn new(value: BigUint) -> Result<Self> {
        if value > Self::largest().0 {
            return Err(Self::past_limit(value));
        }
        Ok(Self(value))
    }

    /// The number itself.
    pub fn value(&self) -> &BigUint {
        &self.0
    }

    pub(crate) fn largest() -> Self {
        Self(BigUint::from(10u32).pow(MAX_BOUND_EXPONENT))
    }

    /// The inclusive bound that admits the same denominators as this one taken strictly.
    pub(crate) fn predecessor(self) -> Self {
        if self.0.is_zero() { self } else { Self(self.0 - 1u32) }
    }

    pub(crate) fn past_limit(value: impl fmt::Display) -> Error {
        Error::Limit(format!("{} is past the limit of 10^{MAX_BOUND_EXPONENT}", excerpt(value)))
    }
}

impl From<u64> for Bound {
    fn from(value: u64) -> Self {
        Self(value.into())
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
