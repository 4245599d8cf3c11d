//! Galloping search for a bound on the denominators within which there is a match.
//!
//! `portfolio.rs` uses it to find any match among few denominators, and `optimum.rs` to find the
//! least largest denominator. The work under a bound can grow a thousandfold as soon as matches are
//! plentiful. So the stride doubles only while each bound is ruled out within its allowance of
//! steps, and falls to a quarter when an attempt gives up.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::family::Advised;
use crate::methods::Outcome;
use crate::runtime::Steps;

/// Returns the steps that each attempt gets in successive rounds. They grow fourfold, without end.
pub(super) fn allowances() -> impl Iterator<Item = Steps> {
    std::iter::successors(Some(2e6), |steps| Some(steps * 4.0))
}

/// The state of a galloping search, which a later round can resume with a larger allowance.
#[derive(Default)]
pub(super) struct GallopingBound {
    /// Every match has a denominator larger than this.
    pub ruled_out: BigUint,
    /// How far past the next denominator the next bound is tried.
    stride: BigUint,
}

impl GallopingBound {
    /// Raises the bound until `attempt_within` finds a match, or gives up even with a stride of 0,
    /// and returns that outcome. `Impossible` means that no bound is left to try.
    ///
    /// `known` is the largest denominator of a match in hand. Only smaller bounds are then tried,
    /// and at most half way to it. `next_denominator` gives the next candidate past a number.
    pub fn advance<T>(
        &mut self,
        known: Option<&BigUint>,
        next_denominator: impl Fn(&BigUint) -> Option<BigUint>,
        attempt_within: impl Fn(BigUint) -> Advised<Outcome<T>>,
    ) -> Advised<Outcome<T>> {
        let is_open = |next: &BigUint| known.is_none_or(|known| next < known);
        while let Some(next) = next_denominator(&self.ruled_out).filter(is_open) {
            let half_way = known.map(|known| (known - &next) / 2u32);
            let stride = half_way.into_iter().fold(self.stride.clone(), BigUint::min);
            match attempt_within(&next + &stride)? {
                Outcome::Impossible => {
                    self.ruled_out = next + &stride;
                    self.stride = stride * 2u32 + 1u32;
                }
                Outcome::OutOfSteps | Outcome::TooLarge(_) if !stride.is_zero() => {
                    self.stride = stride / 4u32;
                }
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Impossible)
    }
}
