//! Galloping search: raises a bound on the denominators, until there is a match within it.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::family::Advised;
use crate::methods::Outcome;
use crate::runtime::Steps;

/// The steps that each way gets, round after round.
pub(super) fn allowances() -> impl Iterator<Item = Steps> {
    std::iter::successors(Some(2e6), |steps| Some(steps * 4.0))
}

/// The work under a bound can grow a thousandfold as soon as matches are plentiful. So the stride
/// doubles only while the answers are quick, and falls back when one is not.
#[derive(Default)]
pub(super) struct GallopingBound {
    /// No match has all its denominators within this.
    pub ruled_out: BigUint,
    stride: BigUint,
}

impl GallopingBound {
    /// Goes on until it finds a match, or has ruled out all bounds under `known`, which has one,
    /// or gives up at the very next denominator.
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
                    (self.ruled_out, self.stride) = (next + &stride, stride * 2u32 + 1u32)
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
