//! The one description of a question, for the library, the command line and the explorer.

use std::collections::BTreeSet;

use crate::limits::{MAX_LIST_VALUES, at_most_a_list, check_n};
use crate::notation::{format_k_list, format_list, list_too_long};
use crate::scope::region::Region;
use crate::{Bound, Error, K, Move, Result, Scope, Solution};

/// The most `contains` conditions; SQLite limits the depth of an expression.
const MAX_CONTAINED: usize = 500;

/// Conditions on solutions. A solution matches when it meets them all.
///
/// ```
/// use unitfrac::{Filter, K};
/// let filter = Filter::new().k([K::new(3)?]).distinct().under(100);
/// assert_eq!(unitfrac::count(&filter)?, 16u32.into());
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Filter {
    /// Empty when the question leaves k open.
    pub(crate) ks: BTreeSet<K>,
    /// Empty when the question leaves n open.
    pub(crate) ns: BTreeSet<u32>,
    pub(crate) scope: Scope,
    pub(crate) trivial: Option<bool>,
    pub(crate) contains: BTreeSet<Bound>,
    pub(crate) move_id: Option<Move>,
    pub(crate) below: Option<i64>,
}

impl Filter {
    /// The filter that everything matches.
    pub fn new() -> Self {
        Self::default()
    }

    /// The filter that everything in `scope` matches.
    pub(crate) fn within(scope: Scope) -> Self {
        Self { scope, ..Self::new() }
    }

    /// Only these k. With none, k is left open.
    pub fn k(self, ks: impl IntoIterator<Item = K>) -> Self {
        Self { ks: at_most_a_list(ks), ..self }
    }

    /// Only these numbers of terms. With none, n is left open.
    pub fn n(self, ns: impl IntoIterator<Item = u32>) -> Self {
        Self { ns: at_most_a_list(ns), ..self }
    }

    /// No denominator repeats.
    pub fn distinct(mut self) -> Self {
        self.scope.distinct = true;
        self
    }

    /// Every denominator is 1, 2 or 4.
    pub fn trivial(self) -> Self {
        Self { trivial: Some(true), ..self }
    }

    /// Some denominator is a multiple of k.
    pub fn nontrivial(self) -> Self {
        Self { trivial: Some(false), ..self }
    }

    /// Every denominator is less than `bound`.
    pub fn under(self, bound: impl Into<Bound>) -> Self {
        self.max_denominator(bound.into().predecessor())
    }

    /// Every denominator is at most `bound`.
    pub fn max_denominator(mut self, bound: impl Into<Bound>) -> Self {
        self.scope.max_denominator = Some(bound.into());
        self
    }

    /// This is one of the denominators. Calls add up. Needs a catalogue.
    pub fn contains(mut self, denominator: impl Into<Bound>) -> Self {
        self.contains.insert(denominator.into());
        self
    }

    /// Made from its parent by this move. Needs a catalogue.
    pub fn made_by(self, move_id: Move) -> Self {
        Self { move_id: Some(move_id), ..self }
    }

    /// A proper descendant of the solution with this id. Needs a catalogue.
    pub fn below(self, id: i64) -> Self {
        Self { below: Some(id), ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.ks.len() > MAX_LIST_VALUES {
            return Err(list_too_long("the list of k"));
        }
        if self.contains.len() > MAX_CONTAINED {
            return Err(Error::Limit(format!(
                "--contains is past the limit of {MAX_CONTAINED} values"
            )));
        }
        if self.contains.contains(&Bound::from(0)) {
            return Err(Error::Invalid("--contains 0: 0 is no denominator".into()));
        }
        self.ns.iter().try_for_each(|&n| check_n(n.into()).map(drop))
    }

    /// Whether the counter can answer it: it says nothing of single terms or of the tree.
    pub(crate) fn is_countable(&self) -> bool {
        self.contains.is_empty() && self.move_id.is_none() && self.below.is_none()
    }

    /// Where its matches for `k` lie.
    pub(crate) fn region(&self, k: K) -> Region {
        let region = self.scope.region(k);
        if self.trivial == Some(true) { region.trivial_part() } else { region }
    }

    pub(crate) fn wants_nontrivial(&self) -> bool {
        self.trivial == Some(false)
    }

    pub(crate) fn admits_n(&self, n: u32) -> bool {
        self.ns.is_empty() || self.ns.contains(&n)
    }

    /// Whether a solution meets the conditions on being distinct and trivial.
    #[inline]
    pub(crate) fn admits_kind(&self, solution: &Solution) -> bool {
        self.trivial.is_none_or(|trivial| trivial == solution.is_trivial())
            && (!self.scope.distinct || solution.is_distinct())
    }

    /// The command-line flags that ask the same.
    pub(crate) fn flags(&self) -> Vec<String> {
        let mut flags = Vec::new();
        if !self.ks.is_empty() {
            flags.push(format!("-k {}", format_k_list(self.ks.iter().copied())));
        }
        if !self.ns.is_empty() {
            flags.push(format!("-n {}", format_list(self.ns.iter().copied())));
        }
        flags.extend(self.scope.flags());
        flags.extend(
            self.trivial.map(|only| if only { "--trivial" } else { "--nontrivial" }.into()),
        );
        flags.extend(self.contains.iter().map(|denominator| format!("--contains {denominator}")));
        flags.extend(self.move_id.map(|id| format!("--move {id}")));
        flags.extend(self.below.map(|id| format!("--below {id}")));
        flags
    }
}
