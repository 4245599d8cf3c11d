//! Which solutions a walk, a count or a catalogue is about.

use std::fmt;

use super::K;
use super::bound::{Bound, Ceiling};
use crate::text::grouped;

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
    pub(crate) fn region(&self, k: K) -> Region {
        let ceiling = Ceiling::new(k, self.max_denominator.as_ref());
        Region { k, distinct: self.distinct, ceiling }
    }

    /// Whether every solution within `other` is within this scope.
    pub(crate) fn includes(&self, other: &Self) -> bool {
        let within = |own| other.max_denominator.as_ref().is_some_and(|bound| bound <= own);
        (other.distinct || !self.distinct) && self.max_denominator.as_ref().is_none_or(within)
    }

    /// The flags that would narrow `other` to within this scope.
    pub(crate) fn flags_missing_from(&self, other: &Self) -> Vec<String> {
        let bound = Self { distinct: false, ..self.clone() };
        let max_denominator = self.max_denominator.clone().filter(|_| !bound.includes(other));
        Self { distinct: self.distinct && !other.distinct, max_denominator }.flags()
    }

    /// The command-line flags that ask for this scope.
    pub(crate) fn flags(&self) -> Vec<String> {
        let distinct = self.distinct.then(|| "--distinct".to_owned());
        let bound = self.max_denominator.as_ref().map(|bound| {
            // People give round numbers, so show the form that is round.
            if bound.to_string().ends_with("99") {
                format!("--under {}", bound.value() + 1u32)
            } else {
                format!("--max-denominator {bound}")
            }
        });
        distinct.into_iter().chain(bound).collect()
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.distinct { "distinct solutions" } else { "all solutions" })?;
        match &self.max_denominator {
            Some(bound) => write!(f, " with denominators up to {}", grouped(bound)),
            None => Ok(()),
        }
    }
}

/// A scope worked out for one k.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Region {
    pub k: K,
    pub distinct: bool,
    pub ceiling: Ceiling,
}

impl Region {
    /// Its trivial solutions.
    pub fn trivial_part(self) -> Self {
        Self { ceiling: self.ceiling.bottom_row(), ..self }
    }
}
