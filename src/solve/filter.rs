//! The one description of a question, for the library, the command line and the explorer.

use std::collections::{BTreeMap, BTreeSet};

use crate::family::{Bound, Equation, Family, K, Move, Scope, Target};
use crate::methods::constraints::{Copies, Region};
use crate::parse::list_too_long;
use crate::runtime::{
    Error, MAX_LIST_VALUES, MAX_NAMED_DENOMINATORS, Result, at_most_a_list, check_n,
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
    /// `None` means the catalogue's, or with no catalogue the paper's.
    pub(crate) family: Option<Family>,
    /// `None` means the catalogue's if the family is, and else 1.
    pub(crate) target: Option<Target>,
    /// Empty when the question leaves k open.
    pub(crate) ks: BTreeSet<K>,
    /// Empty when the question leaves n open.
    pub(crate) ns: BTreeSet<u32>,
    pub(crate) scope: Scope,
    pub(crate) trivial: Option<bool>,
    pub(crate) copies: BTreeMap<Bound, Copies>,
    pub(crate) move_id: Option<Move>,
    pub(crate) below: Option<i64>,
    pub(crate) is_held: bool,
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

    /// In this family. Without one, a catalogue answers in its own, and all else in the paper's.
    pub fn family(self, family: Family) -> Self {
        Self { family: Some(family), ..self }
    }

    /// The terms sum to this, and not to 1 or to a catalogue's own target. With neither a family
    /// nor k, the family is then `all`, unless a catalogue of plain solutions is asked.
    pub fn target(self, target: Target) -> Self {
        Self { target: Some(target), ..self }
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

    /// No term uses k. In the paper's family, every denominator is 1, 2 or 4.
    pub fn trivial(self) -> Self {
        Self { trivial: Some(true), ..self }
    }

    /// Some term uses k.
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

    /// This is one of the denominators. Calls add up.
    pub fn contains(self, denominator: impl Into<Bound>) -> Self {
        self.contains_copies(denominator, 1)
    }

    /// This denominator occurs at least `copies` times. Calls add up.
    pub fn contains_copies(mut self, denominator: impl Into<Bound>, copies: u32) -> Self {
        let allowed = self.copies.entry(denominator.into()).or_insert(Copies::ANY);
        allowed.least = allowed.least.max(copies);
        self
    }

    /// This is none of the denominators. Calls add up.
    pub fn without(self, denominator: impl Into<Bound>) -> Self {
        self.without_copies(denominator, 1)
    }

    /// This denominator occurs fewer than `copies` times. Calls add up.
    pub fn without_copies(mut self, denominator: impl Into<Bound>, copies: u32) -> Self {
        let allowed = self.copies.entry(denominator.into()).or_insert(Copies::ANY);
        allowed.most = allowed.most.min(copies.saturating_sub(1));
        // Nothing occurs fewer than 0 times.
        allowed.least = allowed.least.max((copies == 0).into());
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

    /// Only what the catalogue holds: its scope, and its k and n. Needs a catalogue.
    pub fn held(self) -> Self {
        Self { is_held: true, ..self }
    }

    pub(crate) fn with_equation(self, Equation { family, target }: Equation) -> Self {
        self.family(family).target(target)
    }

    /// What it means with no catalogue, or once it is settled.
    pub(crate) fn equation(&self) -> Equation {
        self.equation_or(Equation::default())
    }

    pub(crate) fn asked_family(&self) -> Family {
        self.equation().family
    }

    /// What it means to a catalogue of `held`.
    pub(crate) fn equation_or(&self, held: Equation) -> Equation {
        let keeps_family = held.is_plain() || self.target.is_none_or(Target::is_one);
        let family = self.family.unwrap_or_else(|| match self.ks.is_empty() {
            _ if keeps_family => held.family,
            true => Family::all(),
            false => Family::default(),
        });
        let is_held = family.for_any_k() == held.family.for_any_k();
        Equation {
            family,
            target: self.target.or(is_held.then_some(held.target)).unwrap_or_default(),
        }
    }

    /// Whether its solutions have no tree.
    pub(crate) fn is_plain(&self) -> bool {
        self.equation().is_plain()
    }

    /// The same, checked, with its family and target named, and with k filled in where the family
    /// fixes it.
    pub(crate) fn resolved(&self, held: Equation) -> Result<Self> {
        let equation @ Equation { family, .. } = self.equation_or(held);
        let mut settled = self.clone().with_equation(equation);
        settled.validate()?;
        let mut named_ks = self.ks.iter().filter(|&&k| Some(k) != family.fixed_k());
        named_ks.try_for_each(|k| family.k(k.get()).map(drop))?;
        settled.ks.extend(family.fixed_k());
        if family.is_paper() {
            settled.family = Some(Family::default());
            self.move_id.map(|by| Move::new(by.id())).transpose()?;
        }
        Ok(settled)
    }

    /// Checks what does not depend on a catalogue's family.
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
        let of_the_tree = [
            (self.trivial.is_some(), "the kind, trivial or nontrivial,"),
            (self.move_id.is_some(), "a move"),
            (self.below.is_some(), "an ancestor"),
        ];
        of_the_tree
            .iter()
            .filter(|(is_asked, _)| *is_asked)
            .try_for_each(|(_, what)| self.equation().check_has_tree(what))?;
        self.ns.iter().try_for_each(|&n| check_n(n.into()).map(drop))
    }

    /// Whether counting can answer it: it says nothing of the tree or of a file.
    pub(crate) fn is_countable(&self) -> bool {
        self.move_id.is_none() && self.below.is_none() && !self.is_held
    }

    /// The same without its conditions on the tree, so with at least the same matches.
    pub(crate) fn without_tree(&self) -> Self {
        Self { move_id: None, below: None, ..self.clone() }
    }

    /// Whether it is countable and says nothing of single denominators either.
    pub(crate) fn is_by_levels(&self) -> bool {
        self.is_countable() && self.copies.is_empty()
    }

    /// Where its matches for `k` lie, in the paper's family.
    pub(crate) fn region(&self, k: K) -> Region {
        let region = self.scope.region(k);
        if self.trivial == Some(true) { region.trivial_part() } else { region }
    }

    pub(crate) fn admits_n(&self, n: u32) -> bool {
        self.ns.is_empty() || self.ns.contains(&n)
    }
}
