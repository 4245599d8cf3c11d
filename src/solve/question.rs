//! A [`Question`] is a filter worked out for one k, and is all that the methods get to see.
//!
//! Its family of denominators is a *product* of powers, such as 2^a k^b, whose last base is k, or a
//! *set*, such as the odd numbers. `plan/` and `find/` add the methods that answer a question.

use std::sync::Arc;

use num_bigint::BigUint;

use super::filter::Filter;
use crate::family::{Bases, Equation, Family, K, Scope, Target};
use crate::methods::constraints::{Conditions, Region, SetConditions};
use crate::runtime::{Result, Steps};
use crate::solution::{Fraction, Solution};

/// The cost of setting up the work for one k.
pub(super) const STEPS_PER_K: Steps = 20e3;

/// The conditions of a filter for one k.
#[derive(Clone, Debug)]
pub(crate) struct Question {
    /// The family as the filter names it, so its last base may be the letter k.
    pub family: Family,
    pub scope: Scope,
    /// `Some(true)` if no term may use k, and `Some(false)` if some term must.
    pub(super) trivial: Option<bool>,
    pub(super) denominators: Denominators,
    /// The numbers of terms that are asked for, ascending. Empty if any will do.
    pub(super) ns: Arc<[u32]>,
    pub(super) order: MatchOrder,
}

/// Whether anyone sees the order in which a method meets the matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MatchOrder {
    /// A list or a sample shows the order, so the method must be the one that earlier releases use.
    Released,
    /// The matches are only counted, measured or sorted, so the quickest method will do.
    Free,
}

/// The denominators that a match may have, and the target that its terms sum to.
#[derive(Clone, Debug)]
pub(super) enum Denominators {
    Product(Conditions),
    Set(SetConditions),
}

impl Question {
    /// Makes a question for each of `ks`, lazily. The filter must be [resolved](Filter::resolved).
    /// Its conditions on the move, on an ancestor and on what a catalogue holds are ignored.
    pub fn for_each(
        filter: &Filter,
        ks: impl IntoIterator<Item = K>,
    ) -> impl Iterator<Item = Result<Self>> {
        let Equation { family, target } = filter.equation();
        let Filter { scope, trivial, .. } = filter;
        let ns = Arc::from_iter(filter.ns.iter().copied());
        ks.into_iter().map(move |k| {
            let named = filter.copies.iter().map(|(x, &copies)| (x.value().clone(), copies));
            let denominators = match family.set() {
                Some(set) => Denominators::Set(SetConditions::new(set, target, scope, named)?),
                None => {
                    let mut conditions = Conditions::new(family.bases(k)?, target, scope, *trivial);
                    named.for_each(|(x, copies)| conditions.name(&x, copies));
                    Denominators::Product(conditions)
                }
            };
            let (scope, trivial, ns) = (scope.clone(), *trivial, ns.clone());
            Ok(Self { family, scope, trivial, denominators, ns, order: MatchOrder::Released })
        })
    }

    /// Makes the question that matches all that a catalogue of this equation and scope could hold.
    pub fn within(equation: Equation, scope: &Scope, k: K) -> Result<Self> {
        let filter = Filter::within(scope.clone()).with_equation(equation);
        Self::for_each(&filter, [k]).next().expect("there is one for each k")
    }

    /// Returns this question for other numbers of terms. `ns` must ascend, and not be empty.
    pub fn with_ns(&self, ns: &[u32]) -> Self {
        Self { ns: ns.into(), ..self.clone() }
    }

    /// Frees the choice of method, for work that does not depend on the order of the matches.
    pub fn in_any_order(self) -> Self {
        Self { order: MatchOrder::Free, ..self }
    }

    /// Returns a copy with a tighter bound but the old `scope`, so only for finding one match.
    pub(super) fn up_to(&self, bound: BigUint) -> Self {
        let denominators = match &self.denominators {
            Denominators::Product(conditions) => Denominators::Product(conditions.up_to(bound)),
            Denominators::Set(conditions) => Denominators::Set(conditions.within(Some(bound))),
        };
        Self { denominators, ..self.clone() }
    }

    /// Returns the conditions of a question about a product. Panics if the family is a set.
    pub(super) fn product(&self) -> &Conditions {
        match &self.denominators {
            Denominators::Product(conditions) => conditions,
            Denominators::Set(_) => unreachable!("a set is never asked what needs a tree"),
        }
    }

    /// Returns the bases of a product, with k filled in. Panics if the family is a set.
    pub fn bases(&self) -> &Bases {
        &self.product().bases
    }

    /// Returns the family with this question's k in place of the letter k. A set is unchanged.
    pub(super) fn family_with_k(&self) -> Family {
        self.family.set().map_or_else(|| Family::of(*self.bases()), |_| self.family)
    }

    pub fn k(&self) -> K {
        self.family_with_k().least_k()
    }

    pub(super) fn target(&self) -> Target {
        match &self.denominators {
            Denominators::Product(conditions) => conditions.target,
            Denominators::Set(conditions) => conditions.target,
        }
    }

    /// Returns the target with the family as the filter names it.
    pub fn equation(&self) -> Equation {
        Equation { family: self.family, target: self.target() }
    }

    /// Whether only finitely many denominators are allowed.
    pub fn is_finite(&self) -> bool {
        match &self.denominators {
            Denominators::Product(conditions) => conditions.is_finite(),
            Denominators::Set(conditions) => conditions.is_finite(),
        }
    }

    /// Wraps the fractions of a match as a plain solution, which is one with no tree.
    pub(super) fn plain_solution(&self, fractions: Vec<Fraction>) -> Solution {
        let equation = Equation { family: self.family_with_k(), ..self.equation() };
        Solution::of_fractions(equation, fractions)
    }

    /// Returns a placeholder of the right family and target, for a list to write its matches into.
    pub(super) fn blank_solution(&self) -> Solution {
        match self.equation().is_plain() {
            true => self.plain_solution(Vec::new()),
            false => Solution::root_of(*self.bases()),
        }
    }

    /// Returns the numbers of terms that are asked for, or `None` if any will do.
    pub(super) fn named_ns(&self) -> Option<&[u32]> {
        Some(&*self.ns).filter(|ns| !ns.is_empty())
    }

    pub(super) fn admits_n(&self, n: u32) -> bool {
        self.ns.is_empty() || self.ns.binary_search(&n).is_ok()
    }

    /// Returns the region of the paper's tree to which a walk for the matches can keep.
    pub fn region(&self) -> Region {
        let region = self.scope.region(self.k());
        if self.trivial == Some(true) { region.trivial_part() } else { region }
    }
}
