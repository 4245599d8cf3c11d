//! Sorts the states of a layer into those that the table of pairs finishes, with two or three
//! terms to go, and those that need a further layer.

use super::ladder::{Ladder, Rung, Windows};
use super::layer::{Opening, State};
use super::pairs::Pairs;
use super::remainder::{Arithmetic, Lanes, Numerator, Remainder};

/// A way to finish a state.
pub(super) struct Completion<const N: usize> {
    pub state: u32,
    /// The first of three terms.
    pub rung: Option<u32>,
    pub pair: [Lanes<N>; 2],
}

/// What became of some states.
#[derive(Default)]
pub(super) struct Triaged<const N: usize> {
    /// By state, and then by descending rung.
    pub completions: Vec<Completion<N>>,
    pub openings: Vec<Opening>,
    /// How many terms were tried.
    pub tried: usize,
}

pub(super) struct Finisher<'a, const N: usize> {
    pub terms: u32,
    pub arithmetic: &'a Arithmetic<N>,
    pub ladder: &'a Ladder<N>,
    pub windows: Windows,
    pub pairs: &'a Pairs<N>,
}

/// The last two terms of a state sum to a fraction whose denominator has at most this logarithm.
#[inline]
pub(super) fn pair_log_limit<const N: usize>(
    arithmetic: &Arithmetic<N>,
    (left, neg_log): (&Remainder<N>, f64),
    terms: u32,
) -> f64 {
    let own = arithmetic.log_of(&left.exponents.map(|exponent| exponent.max(0)));
    // The first of three terms has a denominator of at most 3/r.
    if terms == 2 { own } else { own + neg_log + 3f64.ln() }
}

impl<const N: usize> Finisher<'_, N> {
    /// The states are numbered from `start`.
    pub fn sort_out(&self, states: &[State<N>], start: u32) -> Triaged<N> {
        let Self { terms, arithmetic, ladder, pairs, .. } = *self;
        let (mut sorted, mut numerators, mut chosen) = (Triaged::default(), Vec::new(), Vec::new());
        for (state, State { left, first, .. }) in (start..).zip(states) {
            let neg_log = arithmetic.neg_log(left);
            let window = self.windows.of(ladder, neg_log, *first);
            if terms > 3 || pair_log_limit(arithmetic, (left, neg_log), terms) >= pairs.log_limit {
                sorted.openings.extend((!window.is_empty()).then_some((state, window)));
            } else if terms == 2 {
                pairs.split(left, |pair| {
                    sorted.completions.push(Completion { state, rung: None, pair })
                });
            } else {
                // Subtracting first lets the looks into the table wait for memory together.
                let rungs = &ladder.rungs[window.start as usize..window.end as usize];
                let numerator =
                    |rung: &Rung<N>| arithmetic.numerator_of_difference(left, &rung.exponents);
                numerators.clear();
                numerators.extend(rungs.iter().map(numerator));
                sorted.tried += rungs.len();
                let promising = window.zip(&numerators).rev().filter(|&(_, &numerator)| {
                    numerator == 0 || pairs.may_split(&Numerator::Small(numerator))
                });
                chosen.extend(promising.map(|(rung, _)| rung));
                for rung in chosen.drain(..) {
                    let x = &ladder.rungs[rung as usize].exponents;
                    let Some(rest) = &arithmetic.minus(left, x) else { continue };
                    pairs.split(rest, |pair| {
                        if ladder.may_precede(rung, arithmetic.log_of(&pair[0])) {
                            sorted.completions.push(Completion { state, rung: Some(rung), pair });
                        }
                    });
                }
            }
        }
        sorted
    }
}
