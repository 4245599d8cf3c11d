//! Triages the remainders, or *states*, of one layer of the ascending search.
//!
//! A state with two terms to go is finished by a lookup in the table of [`Pairs`]. One with three
//! is finished by a lookup for each possible first term, which spares the search its widest layer.
//! A state with more terms to go, or too large a denominator for the table, becomes an [`Opening`],
//! to be expanded into a further layer. A *rung* is an index into the ascending denominators.
//! A denominator is kept as [`Lanes`]: up to `N` exponents of the coprime factors of the bases.

use super::ladder::{Ladder, Rung, Windows};
use super::layer::{Opening, State};
use super::pairs::Pairs;
use super::remainder::{Arithmetic, Lanes, Numerator, Remainder};

/// One way to finish the state with the index `state`.
pub(super) struct Completion<const N: usize> {
    pub state: u32,
    /// The first of three terms, or `None` with two terms to go.
    pub rung: Option<u32>,
    /// The last two denominators, the smaller first. The linker checks that they may be taken.
    pub pair: [Lanes<N>; 2],
}

#[derive(Default)]
pub(super) struct Triaged<const N: usize> {
    /// The ways to finish, by state and then by descending rung.
    pub completions: Vec<Completion<N>>,
    pub openings: Vec<Opening>,
    /// How many first terms of three were tried, for the count of steps.
    pub tried: usize,
}

/// What all threads share while they triage a layer with `terms` to go.
pub(super) struct Finisher<'a, const N: usize> {
    pub terms: u32,
    pub arithmetic: &'a Arithmetic<N>,
    pub ladder: &'a Ladder<N>,
    pub windows: Windows,
    pub pairs: &'a Pairs<N>,
}

/// Bounds the logarithm of the denominator of what is left for the last two terms, from a remainder
/// r with two or three `terms` to go. `neg_log` is ln(1/r).
#[inline]
pub(super) fn pair_log_limit<const N: usize>(
    arithmetic: &Arithmetic<N>,
    remainder: &Remainder<N>,
    neg_log: f64,
    terms: u32,
) -> f64 {
    let log_denominator = arithmetic.log_of(&remainder.exponents.map(|exponent| exponent.max(0)));
    // The first of three terms has a denominator of at most 3/r.
    if terms == 2 { log_denominator } else { log_denominator + neg_log + 3f64.ln() }
}

impl<const N: usize> Finisher<'_, N> {
    /// Finishes or opens each of `states`, whose indexes in their layer begin at `start`.
    pub fn triage(&self, states: &[State<N>], start: u32) -> Triaged<N> {
        let Self { terms, arithmetic, ladder, pairs, .. } = *self;
        let mut triaged = Triaged::default();
        let (mut numerators, mut chosen) = (Vec::new(), Vec::new());
        for (state, State { remainder, earliest_rung, .. }) in (start..).zip(states) {
            let neg_log = arithmetic.neg_log(remainder);
            let window = self.windows.of(ladder, neg_log, *earliest_rung);
            let needed_limit = || pair_log_limit(arithmetic, remainder, neg_log, terms);
            if terms > 3 || needed_limit() >= pairs.log_limit {
                triaged.openings.extend((!window.is_empty()).then_some(Opening { state, window }));
            } else if terms == 2 {
                pairs.split(remainder, |pair| {
                    triaged.completions.push(Completion { state, rung: None, pair })
                });
            } else {
                // Doing all the subtractions first lets the cache misses of the lookups overlap.
                let rungs = &ladder.rungs[window.start as usize..window.end as usize];
                let numerator =
                    |rung: &Rung<N>| arithmetic.numerator_of_difference(remainder, &rung.exponents);
                numerators.clear();
                numerators.extend(rungs.iter().map(numerator));
                triaged.tried += rungs.len();
                // 0 can stand for a numerator that overflowed, so the filter cannot rule it out.
                let promising = window.zip(&numerators).rev().filter(|&(_, &numerator)| {
                    numerator == 0 || pairs.may_split(&Numerator::Small(numerator))
                });
                chosen.extend(promising.map(|(rung, _)| rung));
                for rung in chosen.drain(..) {
                    let x = &ladder.rungs[rung as usize].exponents;
                    let Some(pair_sum) = &arithmetic.minus(remainder, x) else { continue };
                    pairs.split(pair_sum, |pair| {
                        if ladder.may_precede(rung, arithmetic.log_of(&pair[0])) {
                            triaged.completions.push(Completion { state, rung: Some(rung), pair });
                        }
                    });
                }
            }
        }
        triaged
    }
}
