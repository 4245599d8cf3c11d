//! [`Target`], the value that the unit fractions sum to, and [`Equation`], a family of denominators
//! together with a target. The default, from Louwsma's paper, is 2^a k^b with a ≤ 2 and target 1.

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::Zero;

use super::denominators::Family;
use super::k::K;
use crate::runtime::{Error, Result, excerpt};

/// A positive rational in lowest terms, whose two parts are below 2^64. The default is 1.
///
/// ```
/// use unitfrac::Target;
/// assert_eq!("4/80".parse::<Target>()?, Target::new(1, 20)?);
/// assert!("0.05".parse::<Target>().is_err());
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Target(pub(crate) Ratio);

/// A numerator and a denominator. Ratios compare as tuples, not by the value of the fraction.
pub(crate) type Ratio = (u64, u64);

impl Default for Target {
    fn default() -> Self {
        Self::ONE
    }
}

impl Target {
    pub(crate) const ONE: Self = Self((1, 1));

    /// Checks that `numerator` and `denominator` are positive, and reduces the fraction.
    pub fn new(numerator: u64, denominator: u64) -> Result<Self> {
        Self::reduced(&numerator.into(), &denominator.into())
    }

    /// Like [`Target::new`] for parts of any size, which must fit 64 bits once reduced.
    pub(crate) fn reduced(numerator: &BigUint, denominator: &BigUint) -> Result<Self> {
        if denominator.is_zero() {
            return Err(Error::Invalid("a target cannot have the denominator 0".into()));
        }
        if numerator.is_zero() {
            let why = "0 is no target: unit fractions have a positive sum";
            return Err(Error::Invalid(why.into()));
        }
        let common = numerator.gcd(denominator);
        let narrow = |part: BigUint| {
            let why = || format!("{} is past the limit of 2^64 - 1 in a target", excerpt(&part));
            u64::try_from(&part).map_err(|_| Error::Limit(why()))
        };
        Ok(Self((narrow(numerator / &common)?, narrow(denominator / &common)?)))
    }

    /// The numerator, in lowest terms.
    pub fn numerator(self) -> u64 {
        self.0.0
    }

    /// The denominator, in lowest terms.
    pub fn denominator(self) -> u64 {
        self.0.1
    }

    pub(crate) fn is_one(self) -> bool {
        self == Self::ONE
    }

    /// Whether a fraction, reduced or not, has this value.
    pub(crate) fn equals(self, numerator: &BigUint, denominator: &BigUint) -> bool {
        !denominator.is_zero() && numerator * self.denominator() == denominator * self.numerator()
    }

    pub(crate) fn approximately(self) -> f64 {
        self.numerator() as f64 / self.denominator() as f64
    }
}

/// Writes `4/13`, or `2` for a whole number.
impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            (whole, 1) => write!(f, "{whole}"),
            (numerator, denominator) => write!(f, "{numerator}/{denominator}"),
        }
    }
}

/// The allowed denominators and the sum that they must reach. The default is the paper's equation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Equation {
    pub family: Family,
    pub target: Target,
}

impl Equation {
    /// Whether the solutions are *plain*: just denominators, with no tree of parents and children.
    pub fn is_plain(&self) -> bool {
        self.family.set().is_some() || !self.target.is_one()
    }

    /// Fails if the solutions are plain. `what` names the thing that needs a tree, for the message.
    pub fn check_has_tree(&self, what: &str) -> Result<()> {
        let cause = match self.family.set() {
            Some(set) => format!("the family {} is a set", excerpt(set)),
            None if self.target.is_one() => return Ok(()),
            None => format!("the target is {}", self.target),
        };
        let why = "is only for products of powers with target 1, which have a tree";
        Err(Error::Invalid(format!("{what} {why}; {cause}")))
    }

    pub fn is_paper(&self) -> bool {
        self.family.is_paper() && self.target.is_one()
    }

    /// The values of k and the greatest n in the paper's tables. `None` for any other equation.
    pub fn published_range(&self) -> Option<(impl Iterator<Item = K> + use<>, u32)> {
        self.is_paper().then(|| ((3..=19).filter_map(|k| K::new(k).ok()), 14))
    }

    /// Displays this equation, and spells out a target of 1 if `other` has a different target.
    pub fn in_contrast_to(&self, other: Self) -> String {
        let is_unsaid = self.target.is_one() && !other.target.is_one();
        format!("{self}{}", if is_unsaid { " with target 1" } else { "" })
    }
}

impl From<Family> for Equation {
    fn from(family: Family) -> Self {
        Self { family, target: Target::ONE }
    }
}

/// Writes the equation for a message: `3^a 5^b 7^c`, or `1..184 with target 5`.
impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family.set() {
            Some(set) => f.write_str(&excerpt(set))?,
            None => self.family.fmt(f)?,
        }
        if self.target.is_one() { Ok(()) } else { write!(f, " with target {}", self.target) }
    }
}
