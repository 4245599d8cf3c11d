//! How often a denominator may occur. `--contains` raises the least number of its copies,
//! `--without` lowers the most, and `--distinct` lowers the most of every denominator to 1.

use num_bigint::BigUint;

use crate::methods::diagram::Demands;

/// No limit on the copies of a term.
pub(crate) const ANY_NUMBER: u32 = u32::MAX;

/// How often a denominator may occur. Both ends count. `least` may exceed `most`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Copies {
    pub least: u32,
    pub most: u32,
}

impl Copies {
    pub const ANY: Self = Self { least: 0, most: ANY_NUMBER };

    /// The limits on an allowed denominator, from those that the question `named` for it, if any.
    #[inline]
    pub fn of(named: Option<&Self>, distinct: bool) -> Self {
        let Self { least, most } = *named.unwrap_or(&Self::ANY);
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

/// What the limits on some denominators leave to be done after a search. `value` is called only
/// for those that leave something, as it may be dear.
pub(super) fn demands<'a, X>(
    named: impl Iterator<Item = (X, Copies)>,
    value: impl Fn(&X) -> BigUint,
) -> Demands<'a> {
    let mut demands = Demands::default();
    for (x, copies) in named {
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
