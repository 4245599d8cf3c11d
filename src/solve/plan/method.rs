//! What each method can answer, once it has been picked.

use std::sync::Arc;

use num_bigint::BigUint;

use crate::family::{Advised, Bases, Refusal};
use crate::methods::constraints::Conditions;
use crate::methods::diagram::{Diagram, Found};
use crate::methods::divisors::List;
use crate::methods::ranking::Ranked;
use crate::methods::rows::{Counter, Layout, Tables, meet_in_the_middle};
use crate::methods::{Extreme, Tally};
use crate::runtime::{Error, MAX_TERMS, Watch, grouped};
use crate::solution::Fraction;

/// A method for some ascending n. It says nothing true of any other n.
pub(crate) enum Method {
    Counter(Layout),
    Diagram(Diagram),
}

impl Method {
    pub fn of_search(found: Found, conditions: &Conditions, watch: &Watch) -> Advised<Self> {
        Ok(Self::Diagram(found.diagram().restrict(&conditions.demands(), watch)?))
    }

    /// The count for each of `ns`.
    pub fn counts(self, ns: &[u32], watch: &Watch) -> Advised<Vec<BigUint>> {
        let by_n = match (self, ns) {
            (_, []) => Vec::new(),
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
        let by_n = match &self {
            Self::Counter(layout) => Counter::new(layout.clone(), max_n, watch)?.finish(watch)?,
            Self::Diagram(diagram) => diagram.by_n::<Extreme<LEAST>>(max_n, watch)?,
        };
        let denominator = |extreme: Extreme<LEAST>| match (extreme.key(), &self) {
            (None, _) => BigUint::ZERO,
            (Some(key), Self::Counter(layout)) => layout.grid.denominator(key),
            (Some(key), Self::Diagram(diagram)) => diagram.denominators[key as usize].clone(),
        };
        Ok(at(ns, by_n).map(denominator).collect())
    }

    /// The first of `ns` that has a match.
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
        }
    }

    /// `purpose` starts the sentence of a refusal.
    pub fn ranked<T: Tally>(
        self,
        (bases, ns): (&Bases, &[u32]),
        purpose: &'static str,
        watch: &Watch,
    ) -> Advised<Ranked<T>> {
        match self {
            Self::Counter(layout) => {
                Ok(Ranked::of_tables(Tables::new(layout, ns, purpose, watch)?))
            }
            Self::Diagram(diagram) => {
                Ranked::of_diagram(diagram.with_terms(ns, watch)?, bases, watch)
            }
        }
    }
}

/// The matches for one k, in the order of their ranks.
#[derive(Clone, Debug)]
pub(crate) enum Ranks<T> {
    Terms(Ranked<T>),
    /// These two are for plain solutions.
    Fractions(Ranked<T, Fraction>),
    Searched(Arc<List>),
}

impl<T: Tally> Ranks<T> {
    /// The largest denominator in any of the matches.
    pub fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        match self {
            Self::Terms(ranked) => ranked.largest(watch),
            Self::Fractions(ranked) => ranked.largest(watch),
            Self::Searched(list) => Ok(Some(list.count(false, watch)?.1.clone())),
        }
    }
}

pub(crate) fn past_the_limit_of_terms() -> Refusal {
    Error::Limit(format!(
        "a match, if there is one, is past the limit of {} terms",
        grouped(MAX_TERMS)
    ))
    .into()
}

/// The values for the `useful` ones among `ns`, with 0 for the others.
pub(super) fn spread(ns: &[u32], useful: &[u32], values: Vec<BigUint>) -> Vec<BigUint> {
    let mut known = useful.iter().zip(values).peekable();
    ns.iter()
        .map(|n| known.next_if(|(own, _)| *own == n).map_or(BigUint::ZERO, |(_, value)| value))
        .collect()
}

/// Picks from the values for n = 1, 2, ….
fn at<T: Default>(ns: &[u32], mut by_n: Vec<T>) -> impl Iterator<Item = T> {
    ns.iter().map(move |&n| std::mem::take(&mut by_n[n as usize - 1]))
}
