//! [`Scope`], which says whether a list, a count or a catalogue is about all solutions or only
//! those with distinct denominators, and [`Bound`], its optional limit on the denominators.

use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;

use crate::runtime::{Error, MAX_BOUND_EXPONENT, Result, excerpt};

/// Which solutions a catalogue holds, whatever their k and n.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// Only distinct solutions, with the ancestors that link them to the root.
    pub distinct: bool,
    /// The inclusive bound on denominators.
    pub max_denominator: Option<Bound>,
}

impl Scope {
    /// Whether every solution within `other` is within this scope.
    pub(crate) fn includes(&self, other: &Self) -> bool {
        let within = |limit| other.max_denominator.as_ref().is_some_and(|bound| bound <= limit);
        (other.distinct || !self.distinct) && self.max_denominator.as_ref().is_none_or(within)
    }

    /// The bound as it was probably typed, if there is one: 10^12 − 1 is "under 1e12".
    pub(crate) fn bound_as_typed(&self) -> Option<TypedBound> {
        let bound = self.max_denominator.as_ref()?.value();
        let is_strict = bound.to_string().ends_with("99");
        let digits = (bound + u32::from(is_strict)).to_string();
        let leading = digits.trim_end_matches('0');
        let zeros = digits.len() - leading.len();
        let digits = if zeros > 9 { format!("{leading}e{zeros}") } else { digits };
        Some(if is_strict { TypedBound::Under(digits) } else { TypedBound::AtMost(digits) })
    }
}

/// A bound as a person would type it, with the exact spelling of its number.
pub(crate) enum TypedBound {
    Under(String),
    AtMost(String),
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.distinct { "distinct " } else { "" };
        let (relation, digits) = match self.bound_as_typed() {
            None if !self.distinct => return f.write_str("all solutions"),
            None => return f.write_str("the distinct solutions"),
            Some(TypedBound::Under(digits)) => ("under", digits),
            Some(TypedBound::AtMost(digits)) => ("up to", digits),
        };
        write!(f, "the {kind}solutions with denominators {relation} {digits}")
    }
}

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

    /// Subtracts 1, which turns a strict bound into an inclusive one. 0 stays 0.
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
