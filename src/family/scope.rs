//! Which solutions a walk, a count or a catalogue is about.

use std::fmt;

use super::bound::Bound;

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
        let within = |own| other.max_denominator.as_ref().is_some_and(|bound| bound <= own);
        (other.distinct || !self.distinct) && self.max_denominator.as_ref().is_none_or(within)
    }

    /// The bound as it was likely typed: whether it is strict, and its shortest exact spelling.
    pub(crate) fn rounder_bound(&self) -> Option<(bool, String)> {
        let bound = self.max_denominator.as_ref()?.value();
        let is_strict = bound.to_string().ends_with("99");
        let digits = (bound + u32::from(is_strict)).to_string();
        let leading = digits.trim_end_matches('0');
        let zeros = digits.len() - leading.len();
        Some((is_strict, if zeros > 9 { format!("{leading}e{zeros}") } else { digits }))
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.distinct { "distinct " } else { "" };
        match self.rounder_bound() {
            None if !self.distinct => f.write_str("all solutions"),
            None => f.write_str("the distinct solutions"),
            Some((true, digits)) => {
                write!(f, "the {kind}solutions with denominators under {digits}")
            }
            Some((false, digits)) => {
                write!(f, "the {kind}solutions with denominators up to {digits}")
            }
        }
    }
}
