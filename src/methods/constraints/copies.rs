//! How often a denominator may occur. `--contains` raises the least number of its copies,
//! `--without` lowers the most, and `--distinct` lowers the most of every denominator to 1.

use num_bigint::BigUint;

use crate::methods::diagram::Demands;

/// No limit on the copies of a term.
pub(crate) const ANY_NUMBER: u32 = u32::MAX;

/// How often a denominator may occur, both ends included. If `least > most`, nothing matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Copies {
    pub least: u32,
    pub most: u32,
}

impl Copies {
    pub const ANY: Self = Self { least: 0, most: ANY_NUMBER };

    /// The limits on an allowed denominator: the question's own `limits`, if any, and `distinct`.
    #[inline]
    pub fn of(limits: Option<&Self>, distinct: bool) -> Self {
        let Self { least, most } = *limits.unwrap_or(&Self::ANY);
        Self { least, most: if distinct { most.min(1) } else { most } }
    }

    #[inline]
    pub fn admits(self, count: u32) -> bool {
        (self.least..=self.most).contains(&count)
    }

    /// How often the denominator may occur besides the copies that it must have.
    #[inline]
    pub fn spare(self) -> u32 {
        if self.most == ANY_NUMBER { ANY_NUMBER } else { self.most.saturating_sub(self.least) }
    }
}

/// Collects what a search does not enforce: required terms, and finite limits of two or more spare
/// copies. `value` gives a denominator, and is called only for those, as it may be slow.
pub(super) fn demands<'a, X>(
    limits: impl Iterator<Item = (X, Copies)>,
    value: impl Fn(&X) -> BigUint,
) -> Demands<'a> {
    let mut demands = Demands::default();
    for (x, copies) in limits {
        if copies.least > 0 {
            demands.required.push((value(&x), copies.least));
        }
        if (2..ANY_NUMBER).contains(&copies.spare()) {
            demands.most_copies.insert(value(&x), copies.spare());
        }
    }
    demands.required.sort_unstable();
    demands
}
