//! [`Filter`] says which solutions are wanted, in the library, the command line and the explorer.
//!
//! The *family* is the allowed denominators: by default 2^a k^b with a ≤ 2, as in Louwsma's paper,
//! whose solutions form a tree. The *target* is their sum. A filter may leave these and k unnamed.
//! [`Filter::resolved`] fills them in, from a catalogue (a file of solutions) or from the defaults.

use std::collections::{BTreeMap, BTreeSet};

use crate::family::{Bound, Equation, Family, K, Move, Scope, Target};
use crate::methods::constraints::{Copies, Region};
use crate::parse::list_too_long;
use crate::runtime::{
    Error, MAX_LIST_VALUES, MAX_NAMED_DENOMINATORS, Result, check_n, collect_capped,
};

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
    /// `None` means the catalogue's family, or with no catalogue the paper's.
    pub(crate) family: Option<Family>,
    /// `None` means the catalogue's target if the family is the catalogue's, and else 1.
    pub(crate) target: Option<Target>,
    /// Empty if any k will do.
    pub(crate) ks: BTreeSet<K>,
    /// The numbers of terms. Empty if any will do.
    pub(crate) ns: BTreeSet<u32>,
    pub(crate) scope: Scope,
    pub(crate) trivial: Option<bool>,
    /// How often each denominator that is required or forbidden may occur.
    pub(crate) copies: BTreeMap<Bound, Copies>,
    pub(crate) move_id: Option<Move>,
    /// The id of a solution that must be a proper ancestor.
    pub(crate) below: Option<i64>,
    /// Whether only the solutions that the catalogue holds are wanted.
    pub(crate) keeps_to_file: bool,
}

impl Filter {
    /// Returns the filter that everything matches.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn within(scope: Scope) -> Self {
        Self { scope, ..Self::new() }
    }

    /// Sets the family. Without one, a catalogue answers in its own, and all else in the paper's.
    pub fn family(self, family: Family) -> Self {
        Self { family: Some(family), ..self }
    }

    /// Sets the sum of the terms, in place of 1 or a catalogue's own target. With a target other
    /// than 1 and neither a family nor k, the family is `all`, unless the filter is put to a
    /// catalogue of plain solutions (those of a set, or of such a target).
    pub fn target(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
    }

    /// Keeps only these k. An empty list allows any.
    pub fn k(self, ks: impl IntoIterator<Item = K>) -> Self {
        Self { ks: collect_capped(ks), ..self }
    }

    /// Keeps only these numbers of terms. An empty list allows any.
    pub fn n(self, ns: impl IntoIterator<Item = u32>) -> Self {
        Self { ns: collect_capped(ns), ..self }
    }

    /// Requires that no denominator repeats.
    pub fn distinct(mut self) -> Self {
        self.scope.distinct = true;
        self
    }

    /// Requires that no term uses k. In the paper's family, that leaves only 1, 2 and 4.
    pub fn trivial(self) -> Self {
        Self { trivial: Some(true), ..self }
    }

    /// Requires that some term uses k.
    pub fn nontrivial(self) -> Self {
        Self { trivial: Some(false), ..self }
    }

    /// Requires every denominator to be less than `bound`.
    pub fn under(self, bound: impl Into<Bound>) -> Self {
        self.max_denominator(bound.into().predecessor())
    }

    /// Requires every denominator to be at most `bound`.
    pub fn max_denominator(mut self, bound: impl Into<Bound>) -> Self {
        self.scope.max_denominator = Some(bound.into());
        self
    }

    /// Requires `denominator` to occur. The conditions of earlier calls stay.
    pub fn contains(self, denominator: impl Into<Bound>) -> Self {
        self.contains_copies(denominator, 1)
    }

    /// Requires `denominator` to occur at least `copies` times. Earlier conditions stay.
    pub fn contains_copies(mut self, denominator: impl Into<Bound>, copies: u32) -> Self {
        let allowed = self.copies.entry(denominator.into()).or_insert(Copies::ANY);
        allowed.least = allowed.least.max(copies);
        self
    }

    /// Forbids `denominator`. The conditions of earlier calls stay.
    pub fn without(self, denominator: impl Into<Bound>) -> Self {
        self.without_copies(denominator, 1)
    }

    /// Requires `denominator` to occur fewer than `copies` times. Earlier conditions stay.
    pub fn without_copies(mut self, denominator: impl Into<Bound>, copies: u32) -> Self {
        let allowed = self.copies.entry(denominator.into()).or_insert(Copies::ANY);
        allowed.most = allowed.most.min(copies.saturating_sub(1));
        // Nothing occurs fewer than 0 times, so 0 makes the limits contradict each other.
        allowed.least = allowed.least.max((copies == 0).into());
        self
    }

    /// Keeps the solutions that this move makes from their parent. Needs a catalogue.
    pub fn made_by(self, move_id: Move) -> Self {
        Self { move_id: Some(move_id), ..self }
    }

    /// Keeps the proper descendants of the solution with this id. Needs a catalogue.
    pub fn below(self, id: i64) -> Self {
        Self { below: Some(id), ..self }
    }

    /// Keeps only what the catalogue holds: its scope, and its k and n. Needs a catalogue.
    pub fn held(self) -> Self {
        Self { keeps_to_file: true, ..self }
    }

    pub(crate) fn with_equation(self, Equation { family, target }: Equation) -> Self {
        self.family(family).target(target)
    }

    /// Returns the family and target of a resolved filter, or of one that is put to no catalogue.
    pub(crate) fn equation(&self) -> Equation {
        self.equation_or(Equation::default())
    }

    pub(crate) fn asked_family(&self) -> Family {
        self.equation().family
    }

    /// Returns the family and target that the filter means to a catalogue of the equation `stored`.
    pub(crate) fn equation_or(&self, stored: Equation) -> Equation {
        // A target other than 1 has no tree, so it does not inherit a family that is stored as one.
        let keeps_family = stored.is_plain() || self.target.is_none_or(Target::is_one);
        let family = self.family.unwrap_or_else(|| match self.ks.is_empty() {
            _ if keeps_family => stored.family,
            true => Family::all(),
            false => Family::default(),
        });
        let is_stored_family = family.for_any_k() == stored.family.for_any_k();
        let target = self.target.or(is_stored_family.then_some(stored.target)).unwrap_or_default();
        Equation { family, target }
    }

    /// Whether the matches have no tree, as the family is a set or the target is not 1.
    pub(crate) fn is_plain(&self) -> bool {
        self.equation().is_plain()
    }

    /// Returns a checked copy that names its family and target, and also k where the family fixes
    /// it. `stored` is the equation of the catalogue, or the default if there is none.
    pub(crate) fn resolved(&self, stored: Equation) -> Result<Self> {
        let equation @ Equation { family, .. } = self.equation_or(stored);
        let mut resolved = self.clone().with_equation(equation);
        resolved.validate()?;
        let mut named_ks = self.ks.iter().filter(|&&k| Some(k) != family.fixed_k());
        named_ks.try_for_each(|k| family.k(k.get()).map(drop))?;
        resolved.ks.extend(family.fixed_k());
        if family.is_paper() {
            resolved.family = Some(Family::default());
            self.move_id.map(|by| Move::new(by.id())).transpose()?;
        }
        Ok(resolved)
    }

    /// Makes the checks that need no catalogue: the limits on lists and on n, and that only
    /// solutions with a tree are asked for a kind, a move or an ancestor.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.ks.len() > MAX_LIST_VALUES {
            return Err(list_too_long("the list of k"));
        }
        if self.copies.len() > MAX_NAMED_DENOMINATORS {
            return Err(Error::Limit(format!(
                "the denominators to have or lack are past the limit of {MAX_NAMED_DENOMINATORS} values"
            )));
        }
        if self.copies.contains_key(&Bound::from(0)) {
            return Err(Error::Invalid("0 is no denominator".into()));
        }
        let tree_conditions = [
            (self.trivial.is_some(), "the kind, trivial or nontrivial,"),
            (self.move_id.is_some(), "a move"),
            (self.below.is_some(), "an ancestor"),
        ];
        let mut asked = tree_conditions.iter().filter(|(is_asked, _)| *is_asked);
        asked.try_for_each(|(_, what)| self.equation().check_has_tree(what))?;
        self.ns.iter().try_for_each(|&n| check_n(n.into()).map(drop))
    }

    /// Whether counting can answer the filter: it names no move, ancestor or catalogue's contents.
    pub(crate) fn is_countable(&self) -> bool {
        self.move_id.is_none() && self.below.is_none() && !self.keeps_to_file
    }

    /// Returns a copy with no condition on the move or on an ancestor, which loses no match.
    pub(crate) fn without_tree(&self) -> Self {
        Self { move_id: None, below: None, ..self.clone() }
    }

    /// Whether the filter is [countable](Self::is_countable), and names no single denominator.
    pub(crate) fn is_by_levels(&self) -> bool {
        self.is_countable() && self.copies.is_empty()
    }

    /// Returns the region of the paper's tree for `k` to which a walk for the matches can keep.
    pub(crate) fn region(&self, k: K) -> Region {
        let region = self.scope.region(k);
        if self.trivial == Some(true) { region.trivial_part() } else { region }
    }

    pub(crate) fn admits_n(&self, n: u32) -> bool {
        self.ns.is_empty() || self.ns.contains(&n)
    }
}
