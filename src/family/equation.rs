//! A family together with a target.

use std::fmt;

use super::denominators::Family;
use super::k::K;
use super::target::Target;
use crate::runtime::{Error, Result, excerpt};

/// Which sums are meant: their denominators, and their value. The default is the paper's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sums {
    pub family: Family,
    pub target: Target,
}

impl Sums {
    /// Whether the solutions have no tree, and are just their denominators.
    pub fn is_plain(&self) -> bool {
        self.family.set().is_some() || !self.target.is_one()
    }

    /// Refuses `what`, which needs a tree, where the solutions are plain.
    pub fn check_has_tree(&self, what: &str) -> Result<()> {
        let cause = match self.family.set() {
            Some(set) => format!("the family {} is a set", excerpt(set)),
            None if self.target.is_one() => return Ok(()),
            None => format!("the target is {}", self.target),
        };
        let why = format!(
            "{what} is only for products of powers with target 1, which have a tree; {cause}"
        );
        Err(Error::Invalid(why))
    }

    /// Whether they are the paper's, and so go without saying.
    pub fn are_papers(&self) -> bool {
        self.family.is_paper() && self.target.is_one()
    }

    /// The k and the greatest n of the paper's tables, if they are the paper's.
    pub fn published_range(&self) -> Option<(impl Iterator<Item = K> + use<>, u32)> {
        self.are_papers().then(|| ((3..=19).filter_map(|k| K::new(k).ok()), 14))
    }

    /// As they display, with the target even if it is 1 where `other` has another.
    pub fn in_contrast_to(&self, other: Self) -> String {
        let is_unsaid = self.target.is_one() && !other.target.is_one();
        format!("{self}{}", if is_unsaid { " with target 1" } else { "" })
    }
}

/// With the target 1.
impl From<Family> for Sums {
    fn from(family: Family) -> Self {
        Self { family, target: Target::ONE }
    }
}

/// For messages: `3^a 5^b 7^c`, or `1..184 with target 5`.
impl fmt::Display for Sums {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.family.set() {
            Some(set) => f.write_str(&excerpt(set))?,
            None => self.family.fmt(f)?,
        }
        if self.target.is_one() { Ok(()) } else { write!(f, " with target {}", self.target) }
    }
}
