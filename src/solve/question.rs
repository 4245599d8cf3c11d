//! A question for one k, made once from a filter. The methods see nothing else.

use std::sync::Arc;

use num_bigint::BigUint;

use super::filter::Filter;
use crate::family::{Bases, Equation, Family, K, Scope, Target};
use crate::methods::constraints::{Conditions, Region, SetConditions};
use crate::runtime::{Result, Steps};
use crate::solution::{Fraction, Solution};

/// What it takes to set up the work for one k.
pub(super) const STEPS_A_K: Steps = 20e3;

#[derive(Clone, Debug)]
pub(crate) struct Question {
    /// As it was named.
    pub family: Family,
    pub scope: Scope,
    pub(super) trivial: Option<bool>,
    pub(super) denominators: Denominators,
    /// Ascending, and empty where n is left open.
    pub(super) ns: Arc<[u32]>,
    pub(super) order: Ordering,
}

/// Whether anyone sees the order in which a method meets the matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ordering {
    /// A list or a sample shows it, so the method must be the one that earlier versions picked.
    Released,
    /// The matches are only counted, measured or sorted, so the quickest method will do.
    Free,
}

/// Which terms a match may have, and their sum.
#[derive(Clone, Debug)]
pub(super) enum Denominators {
    Product(Conditions),
    Set(SetConditions),
}

impl Question {
    /// One for each of `ks`. The filter must be settled; its conditions on the tree and on a file
    /// are left out.
    pub fn for_each(
        filter: &Filter,
        ks: impl IntoIterator<Item = K>,
    ) -> impl Iterator<Item = Result<Self>> {
        let (Equation { family, target }, Filter { scope, trivial, .. }) =
            (filter.equation(), filter);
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
            Ok(Self {
                family,
                scope: scope.clone(),
                trivial: *trivial,
                denominators,
                ns: ns.clone(),
                order: Ordering::Released,
            })
        })
    }

    /// For all the solutions that a catalogue of this scope could hold.
    pub fn within(equation: Equation, scope: &Scope, k: K) -> Result<Self> {
        let filter = Filter::within(scope.clone()).with_equation(equation);
        Self::for_each(&filter, [k]).next().expect("there is one for each k")
    }

    /// The same for some ascending n, of which there must be one.
    pub fn with_ns(&self, ns: &[u32]) -> Self {
        Self { ns: ns.into(), ..self.clone() }
    }

    /// This question, for work whose result does not depend on the order of the matches.
    pub fn in_any_order(self) -> Self {
        Self { order: Ordering::Free, ..self }
    }

    /// The same with a tighter bound on the denominators. It is only for finding one match.
    pub(super) fn up_to(&self, bound: BigUint) -> Self {
        let denominators = match &self.denominators {
            Denominators::Product(conditions) => Denominators::Product(conditions.up_to(bound)),
            Denominators::Set(conditions) => Denominators::Set(conditions.within(Some(bound))),
        };
        Self { denominators, ..self.clone() }
    }

    /// This, and all that follows from it, is only for a product of powers.
    pub(super) fn product(&self) -> &Conditions {
        match &self.denominators {
            Denominators::Product(conditions) => conditions,
            Denominators::Set(_) => unreachable!("a set is never asked what needs a tree"),
        }
    }

    pub fn bases(&self) -> &Bases {
        &self.product().bases
    }

    /// With its own k as the last base, if it is a product.
    pub(super) fn own_family(&self) -> Family {
        self.family.set().map_or_else(|| Family::of(*self.bases()), |_| self.family)
    }

    pub fn k(&self) -> K {
        self.own_family().least_k()
    }

    pub(super) fn target(&self) -> Target {
        match &self.denominators {
            Denominators::Product(conditions) => conditions.target,
            Denominators::Set(conditions) => conditions.target,
        }
    }

    /// With its family as it was named.
    pub fn equation(&self) -> Equation {
        Equation { family: self.family, target: self.target() }
    }

    /// Whether it leaves finitely many denominators.
    pub fn is_finite(&self) -> bool {
        match &self.denominators {
            Denominators::Product(conditions) => conditions.is_finite(),
            Denominators::Set(conditions) => conditions.is_finite(),
        }
    }

    pub(super) fn plain_solution(&self, fractions: Vec<Fraction>) -> Solution {
        Solution::of_fractions(Equation { family: self.own_family(), ..self.equation() }, fractions)
    }

    /// A solution of its family and target, for a list to write its matches into.
    pub(super) fn blank_solution(&self) -> Solution {
        match self.equation().is_plain() {
            true => self.plain_solution(Vec::new()),
            false => Solution::root_of(*self.bases()),
        }
    }

    pub(super) fn named_ns(&self) -> Option<&[u32]> {
        Some(&*self.ns).filter(|ns| !ns.is_empty())
    }

    pub(super) fn admits_n(&self, n: u32) -> bool {
        self.ns.is_empty() || self.ns.binary_search(&n).is_ok()
    }

    /// Where its matches lie, in the paper's family.
    pub fn region(&self) -> Region {
        let region = self.scope.region(self.k());
        if self.trivial == Some(true) { region.trivial_part() } else { region }
    }
}
