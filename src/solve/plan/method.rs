//! [`Method`] is the algorithm that `products.rs` or `sets.rs` has picked for a question, ready to
//! run. This file takes each kind of answer from it: counts, extremes, one match, or a list.
//!
//! Throughout, `ns` are the ascending numbers of terms that the method was picked for. A family of
//! denominators is a *product* of powers or a *set*. Solutions form a tree in a product with the
//! target 1, and are called *plain* otherwise.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::family::{Advised, Refusal};
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Diagram, Found, TalliedDiagram};
use crate::methods::divisors::{DivisorSearch, List};
use crate::methods::ranking::{Paths, RankedList, SortedList};
use crate::methods::rows::{Counter, Layout, Tables, meet_in_the_middle};
use crate::methods::{Extreme, Rank};
use crate::runtime::{Error, MAX_TERMS, Watch, grouped};
use crate::solution::Solution;
use crate::solve::question::Question;

/// The purpose that a refusal names when a search for one match lacks memory.
pub(crate) const FINDING: &str = "finding a solution";

/// A method that is prepared for some numbers of terms. Its answers for any others are wrong.
pub(crate) enum Method {
    /// Dynamic programming over the cells of an array, not yet run. Only for solutions with a tree.
    Counter(Layout),
    /// A zero-suppressed decision diagram from a finished search, with a path for each match.
    Diagram(Diagram),
    /// The search by divisors, not yet run. Only for a set.
    Divisors(DivisorSearch),
}

impl Method {
    /// Takes the diagram of a finished search, and applies the conditions that searches leave out.
    pub fn of_search(found: Found, conditions: &Conditions, watch: &Watch) -> Advised<Self> {
        Ok(Self::Diagram(found.diagram().restrict(&conditions.demands(), watch)?))
    }

    pub fn counts(self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        let by_n = match (self, ns) {
            (_, []) => Vec::new(),
            (Self::Divisors(search), _) => {
                let summaries = search.summaries(watch)?;
                return Ok(summaries.iter().map(|summary| summary.count.into()).collect());
            }
            (Self::Counter(layout), &[n]) => {
                return Ok(vec![meet_in_the_middle::count(&layout, n, watch)?]);
            }
            (Self::Counter(layout), &[.., max_n]) => {
                Counter::new(layout, max_n, watch)?.finish(watch)?
            }
            (Self::Diagram(diagram), &[.., max_n]) => diagram.counts_by_n(max_n, watch)?,
        };
        Ok(values_at(ns, by_n).collect())
    }

    /// Returns, for each of `ns`, the least (if `LEAST`) or else the greatest value that the
    /// largest denominator of a match takes, or 0 where nothing matches.
    pub fn extremes<const LEAST: bool>(self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        let max_n = ns.last().copied().unwrap_or(0);
        let values = |by_n: Vec<Extreme<LEAST>>, of_key: &dyn Fn(u32) -> BigUint| {
            values_at(ns, by_n).map(|extreme| extreme.key().map_or(BigUint::ZERO, of_key)).collect()
        };
        Ok(match self {
            Self::Counter(layout) => {
                let by_n = Counter::new(layout.clone(), max_n, watch)?.finish(watch)?;
                values(by_n, &|key| layout.grid.denominator(key))
            }
            Self::Diagram(diagram) => values(diagram.by_n(max_n, watch)?, &|key| {
                diagram.denominators[key as usize].clone()
            }),
            Self::Divisors(search) => {
                let summaries = search.summaries(watch)?.into_iter();
                summaries.map(|of_n| if LEAST { of_n.least } else { of_n.greatest }).collect()
            }
        })
    }

    /// Returns the first of `ns` that has a match, if any has. The family must be a product.
    pub fn first_n(&self, ns: &[u32], watch: &Watch) -> Advised<Option<u32>> {
        let max_n = ns.last().copied().unwrap_or(0);
        match self {
            Self::Diagram(diagram) => diagram.first_n(ns, watch),
            Self::Counter(layout) => {
                let mut counter = Counter::<bool>::new(layout.clone(), max_n, watch)?;
                for n in 1..=max_n {
                    if counter.advance(watch)? == Some(true) && ns.binary_search(&n).is_ok() {
                        return Ok(Some(n));
                    }
                }
                Ok(None)
            }
            Self::Divisors(_) => unreachable!("only a set is searched by divisors"),
        }
    }

    /// Returns the first match with `n` terms. There must be one, and the family must be a product.
    pub fn first_match(self, question: &Question, n: u32, watch: &Watch) -> Advised<Solution> {
        let terms = match self.with_terms(&[n], watch)? {
            Self::Counter(layout) => {
                Paths::of_tables(Tables::<bool>::new(layout, &[n], FINDING, watch)?).first()
            }
            Self::Diagram(diagram) if question.equation().is_plain() => {
                let paths = Paths::<TalliedDiagram<bool>, _>::plain(diagram, watch)?;
                return Ok(question.plain_solution(paths.first()));
            }
            Self::Diagram(diagram) => {
                Paths::<TalliedDiagram<bool>>::of_diagram(diagram, question.bases(), watch)?.first()
            }
            Self::Divisors(_) => unreachable!("only a set is searched by divisors"),
        };
        Ok(Solution::of_terms(*question.bases(), terms))
    }

    /// Returns the matches as a list with ranks of type `T`. `purpose`, such as "listing", names
    /// the work if it is refused for lack of memory.
    pub fn ranked<T: Rank>(
        self,
        question: &Question,
        ns: &[u32],
        purpose: &'static str,
        watch: &Watch,
    ) -> Advised<Arc<dyn RankedList<T>>> {
        Ok(match self.with_terms(ns, watch)? {
            Self::Counter(layout) => {
                Arc::new(Paths::of_tables(Tables::<T>::new(layout, ns, purpose, watch)?))
            }
            Self::Diagram(diagram) if question.equation().is_plain() => {
                Arc::new(Paths::<TalliedDiagram<T>, _>::plain(diagram, watch)?)
            }
            Self::Diagram(diagram) => {
                Arc::new(Paths::<TalliedDiagram<T>>::of_diagram(diagram, question.bases(), watch)?)
            }
            Self::Divisors(search) => List::new(search),
        })
    }

    /// Returns the matches in the order of their ids. They must be plain solutions, with no tree.
    pub fn sorted(self, ns: &[u32], watch: &Watch) -> Advised<Arc<dyn SortedList>> {
        Ok(match self.with_terms(ns, watch)? {
            Self::Counter(_) => unreachable!("the counter is only for solutions with a tree"),
            Self::Diagram(diagram) => Arc::new(TalliedDiagram::<u64>::new(diagram, watch)?),
            Self::Divisors(search) => List::new(search),
        })
    }

    /// Restricts a diagram to the matches with `ns` terms. If `ns` is empty it stays whole, as it
    /// is then meant for all n or has no match.
    fn with_terms(self, ns: &[u32], watch: &Watch) -> Advised<Self> {
        match self {
            Self::Diagram(all) if !ns.is_empty() => all.with_terms(ns, watch).map(Self::Diagram),
            method => Ok(method),
        }
    }
}

/// The method that was picked to list the matches of a question.
pub(super) struct Listing {
    pub method: Method,
    /// The numbers of terms that the method is for. Empty if it is a diagram over all n.
    pub ns: Vec<u32>,
    /// No match has more terms.
    pub max_n: u32,
}

/// Returns the refusal for a search that has ruled out every n up to [`MAX_TERMS`].
pub(crate) fn past_the_limit_of_terms() -> Refusal {
    let limit = grouped(MAX_TERMS);
    Error::Limit(format!("a match, if there is one, is past the limit of {limit} terms")).into()
}

/// Spreads the `values` for `useful`, a subsequence of `ns`, over all of `ns`, with 0 in the gaps.
pub(crate) fn pad_with_zeros(ns: &[u32], useful: &[u32], values: Vec<BigUint>) -> Vec<BigUint> {
    let mut known = useful.iter().zip(values).peekable();
    let value = |n| known.next_if(|&(at, _)| at == n).map_or(BigUint::ZERO, |(_, value)| value);
    ns.iter().map(value).collect()
}

/// Picks the values for `ns` from `by_n`, which starts at n = 1.
fn values_at<T: Default>(ns: &[u32], mut by_n: Vec<T>) -> impl Iterator<Item = T> {
    ns.iter().map(move |&n| std::mem::take(&mut by_n[n as usize - 1]))
}
