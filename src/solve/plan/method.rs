//! What each method can answer, once it has been picked.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::family::{Advised, Refusal};
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Counted, Diagram, Found};
use crate::methods::divisors::{DivisorSearch, List};
use crate::methods::ranking::{Paths, RankedList, SortedList};
use crate::methods::rows::{Counter, Layout, Tables, meet_in_the_middle};
use crate::methods::{Extreme, Rank};
use crate::runtime::{Error, MAX_TERMS, Watch, grouped};
use crate::solution::Solution;
use crate::solve::question::Question;

/// The purpose that a refusal names when a search for one match lacks memory.
pub(crate) const FINDING: &str = "finding a solution";

/// A method for some ascending n. It says nothing true of any other n.
pub(crate) enum Method {
    Counter(Layout),
    Diagram(Diagram),
    /// Only for a set.
    Divisors(DivisorSearch),
}

impl Method {
    pub fn of_search(found: Found, conditions: &Conditions, watch: &Watch) -> Advised<Self> {
        Ok(Self::Diagram(found.diagram().restrict(&conditions.demands(), watch)?))
    }

    /// The count for each of `ns`.
    pub fn counts(self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        let by_n = match (self, ns) {
            (_, []) => Vec::new(),
            (Self::Divisors(search), _) => {
                return Ok(search.summaries(watch)?.iter().map(|all| all.count.into()).collect());
            }
            (Self::Counter(layout), &[n]) => {
                return Ok(vec![meet_in_the_middle::count(&layout, n, watch)?]);
            }
            (Self::Counter(layout), &[.., max_n]) => {
                Counter::new(layout, max_n, watch)?.finish(watch)?
            }
            (Self::Diagram(diagram), &[.., max_n]) => diagram.counts_by_n(max_n, watch)?,
        };
        Ok(at(ns, by_n).collect())
    }

    /// The least or the greatest largest denominator for each of `ns`, or 0 where none matches.
    pub fn extremes<const LEAST: bool>(self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        let max_n = ns.last().copied().unwrap_or(0);
        let values = |by_n: Vec<Extreme<LEAST>>, of_key: &dyn Fn(u32) -> BigUint| {
            at(ns, by_n).map(|extreme| extreme.key().map_or(BigUint::ZERO, of_key)).collect()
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
                summaries.map(|all| if LEAST { all.least } else { all.greatest }).collect()
            }
        })
    }

    /// The first of `ns` that has a match, in a product.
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

    /// The first match with `n` terms of a question about a product. There must be one.
    pub fn first_match(self, question: &Question, n: u32, watch: &Watch) -> Advised<Solution> {
        let terms = match self.with_terms(&[n], watch)? {
            Self::Counter(layout) => {
                Paths::of_tables(Tables::<bool>::new(layout, &[n], FINDING, watch)?).first()
            }
            Self::Diagram(diagram) if question.equation().is_plain() => {
                let paths = Paths::<Counted<bool>, _>::plain(diagram, watch)?;
                return Ok(question.plain_solution(paths.first()));
            }
            Self::Diagram(diagram) => {
                Paths::<Counted<bool>>::of_diagram(diagram, question.bases(), watch)?.first()
            }
            Self::Divisors(_) => unreachable!("only a set is searched by divisors"),
        };
        Ok(Solution::of_terms(*question.bases(), terms))
    }

    /// The matches with `ns` terms as a ranked list. `purpose` starts the sentence of a refusal.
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
                Arc::new(Paths::<Counted<T>, _>::plain(diagram, watch)?)
            }
            Self::Diagram(diagram) => {
                Arc::new(Paths::<Counted<T>>::of_diagram(diagram, question.bases(), watch)?)
            }
            Self::Divisors(search) => List::new(search),
        })
    }

    /// The plain matches with `ns` terms, in the order of their ids.
    pub fn sorted(self, ns: &[u32], watch: &Watch) -> Advised<Arc<dyn SortedList>> {
        Ok(match self.with_terms(ns, watch)? {
            Self::Counter(_) => unreachable!("the counter is only for solutions with a tree"),
            Self::Diagram(diagram) => Arc::new(Counted::<u64>::new(diagram, watch)?),
            Self::Divisors(search) => List::new(search),
        })
    }

    /// Narrows a diagram to `ns`. With none it stays whole, as it is over all n or has no match.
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
    /// The n that the method is for, or none if it is a diagram over all n.
    pub ns: Vec<u32>,
    /// No match has more terms.
    pub max_n: u32,
}

pub(crate) fn past_the_limit_of_terms() -> Refusal {
    Error::Limit(format!(
        "a match, if there is one, is past the limit of {} terms",
        grouped(MAX_TERMS)
    ))
    .into()
}

/// The values for the `useful` ones among `ns`, with 0 for the others.
pub(crate) fn spread(ns: &[u32], useful: &[u32], values: Vec<BigUint>) -> Vec<BigUint> {
    let mut known = useful.iter().zip(values).peekable();
    ns.iter()
        .map(|n| known.next_if(|(own, _)| *own == n).map_or(BigUint::ZERO, |(_, value)| value))
        .collect()
}

/// Picks from the values for n = 1, 2, ….
fn at<T: Default>(ns: &[u32], mut by_n: Vec<T>) -> impl Iterator<Item = T> {
    ns.iter().map(move |&n| std::mem::take(&mut by_n[n as usize - 1]))
}
