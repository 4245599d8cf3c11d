//! Exact arithmetic on remainders: what of the target the ascending search has yet to fill.
//!
//! Every denominator is a product of *atoms*, the pairwise coprime factors of the bases. So a
//! remainder is kept as a numerator and an exponent for each atom: with the atoms 2 and 3, 5/12 is
//! 5 with [2, 1], and 2/3 is 1 with [−1, 1]. Subtracting a unit fraction then needs no gcd, only
//! tests of divisibility by the atoms. Numerators that fit 64 bits take a fast path.

use num_bigint::BigUint;
use num_traits::{CheckedSub, ToPrimitive, Zero};

use crate::methods::atoms::{Atoms, Powers};

/// A product of powers of the atoms, as an exponent (a *lane*) for each, padded with zeros. No
/// denominator has 2^15 bits, so each exponent fits.
pub(super) type Lanes<const N: usize> = [i16; N];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Numerator {
    Small(u64),
    /// A numerator of 2^64 or more. Smaller ones are always `Small`, so that equality is exact.
    Large(Box<BigUint>),
}

/// A positive numerator that no atom divides, over a product of powers of the atoms. An exponent
/// may be negative. Each number has just one such form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Remainder<const N: usize> {
    pub numerator: Numerator,
    pub exponents: Lanes<N>,
}

/// An atom prepared for exact division by a multiplication modulo 2^64. This is Granlund and
/// Montgomery's test for a multiple, which gives the quotient too.
#[derive(Clone, Copy, Debug)]
struct Divisor {
    inverse_of_odd_part: u64,
    twos: u32,
    largest_quotient: u64,
}

impl Divisor {
    /// Prepares `value`. A 1 pads the unused lanes, and is made to divide no positive number.
    fn new(value: u64) -> Self {
        let odd = value >> value.trailing_zeros();
        // `odd` is its own inverse to 3 bits, and each of Newton's steps doubles the right bits.
        let improved = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
        Self {
            inverse_of_odd_part: (0..5).fold(odd, improved),
            twos: value.trailing_zeros(),
            largest_quotient: if value > 1 { u64::MAX / value } else { 0 },
        }
    }

    /// Returns the quotient and true if `number` is a multiple, and otherwise garbage and false.
    #[inline]
    fn divide(self, number: u64) -> (u64, bool) {
        let quotient = number.wrapping_mul(self.inverse_of_odd_part).rotate_right(self.twos);
        (quotient, quotient <= self.largest_quotient)
    }

    #[inline]
    fn quotient(self, number: u64) -> Option<u64> {
        let (quotient, is_exact) = self.divide(number);
        is_exact.then_some(quotient)
    }
}

/// Arithmetic on the remainders of a family with at most `N` atoms.
#[derive(Clone, Debug)]
pub(super) struct Arithmetic<const N: usize> {
    pub atoms: Atoms,
    /// The natural logarithm of each atom.
    pub logs: [f64; N],
    /// The powers 0 to 64 of each atom, saturating at `u64::MAX`.
    powers: [[u64; 65]; N],
    divisors: [Divisor; N],
}

impl<const N: usize> Arithmetic<N> {
    pub fn new(atoms: Atoms) -> Self {
        let values: [u64; N] =
            std::array::from_fn(|lane| atoms.values.get(lane).map_or(1, |&atom| atom.into()));
        Self {
            atoms,
            logs: values.map(|atom| (atom as f64).ln()),
            powers: values.map(|atom| std::array::from_fn(|e| atom.saturating_pow(e as u32))),
            divisors: values.map(Divisor::new),
        }
    }

    pub fn lanes(powers: &Powers) -> Lanes<N> {
        std::array::from_fn(|lane| powers[lane] as i16)
    }

    /// Converts `lanes` to [`Powers`], with 0 for each negative exponent.
    pub fn powers(lanes: &Lanes<N>) -> Powers {
        std::array::from_fn(|lane| lanes.get(lane).map_or(0, |&e| e.max(0) as u32))
    }

    /// Returns the natural logarithm of a product of powers of the atoms.
    #[inline]
    pub fn log_of(&self, lanes: &Lanes<N>) -> f64 {
        (0..N).map(|lane| self.logs[lane] * f64::from(lanes[lane])).sum()
    }

    /// Returns ln(1/r).
    #[inline]
    pub fn neg_log(&self, r: &Remainder<N>) -> f64 {
        let numerator = match &r.numerator {
            Numerator::Small(small) => (*small as f64).ln(),
            Numerator::Large(large) => {
                let dropped = large.bits() - 64;
                let leading = (&**large >> dropped).to_f64().unwrap_or(f64::MAX);
                leading.ln() + dropped as f64 * std::f64::consts::LN_2
            }
        };
        self.log_of(&r.exponents) - numerator
    }

    /// Returns r − 1/x, or `None` if that is not positive.
    #[inline]
    pub fn minus(&self, r: &Remainder<N>, x: &Lanes<N>) -> Option<Remainder<N>> {
        let exponents = std::array::from_fn(|lane| r.exponents[lane].max(x[lane]));
        if let Numerator::Small(numerator) = r.numerator {
            let (scale, subtrahend) = self.lcm_factors(&r.exponents, x);
            if scale.max(subtrahend) < u64::MAX {
                let scaled = u128::from(numerator) * u128::from(scale);
                return self.reduced(scaled.checked_sub(subtrahend.into())?, exponents);
            }
        }
        self.minus_big(r, x, exponents)
    }

    /// Returns the numerator of r − 1/x, or 0 if that is not positive or overflows on the way.
    #[inline]
    pub fn numerator_of_difference(&self, r: &Remainder<N>, x: &Lanes<N>) -> u64 {
        let Numerator::Small(numerator) = r.numerator else { return 0 };
        let (scale, subtrahend) = self.lcm_factors(&r.exponents, x);
        let scaled = numerator.saturating_mul(scale);
        let mut numerator = scaled.saturating_sub(subtrahend);
        if scaled == u64::MAX || numerator == 0 {
            return 0;
        }
        for divisor in &self.divisors {
            // A single factor is common, and taking it with no branch saves many mispredictions.
            let (quotient, is_exact) = divisor.divide(numerator);
            numerator = std::hint::select_unpredictable(is_exact, quotient, numerator);
            while let Some(quotient) = divisor.quotient(numerator) {
                numerator = quotient;
            }
        }
        numerator
    }

    /// Returns lcm/a and lcm/b for the lcm of two denominators, saturating at `u64::MAX`.
    #[inline]
    fn lcm_factors(&self, a: &Lanes<N>, b: &Lanes<N>) -> (u64, u64) {
        (0..N).fold((1u64, 1u64), |(for_a, for_b), lane| {
            let gap = i32::from(b[lane]) - i32::from(a[lane]);
            let power = |exponent: i32| self.powers[lane][exponent.clamp(0, 64) as usize];
            (for_a.saturating_mul(power(gap)), for_b.saturating_mul(power(-gap)))
        })
    }

    /// Does [`minus`](Self::minus) with big integers. `common` is the lcm of the two denominators.
    #[cold]
    fn minus_big(&self, r: &Remainder<N>, x: &Lanes<N>, common: Lanes<N>) -> Option<Remainder<N>> {
        let lcm_factor = |lanes: &Lanes<N>| {
            let gap = |lane: usize| common[lane].abs_diff(lanes[lane]).into();
            self.atoms.product(&std::array::from_fn(|lane| if lane < N { gap(lane) } else { 0 }))
        };
        let scaled = match &r.numerator {
            Numerator::Small(small) => lcm_factor(&r.exponents) * *small,
            Numerator::Large(large) => lcm_factor(&r.exponents) * &**large,
        };
        self.fraction(scaled.checked_sub(&lcm_factor(x))?, common)
    }

    /// Divides the atoms out of `numerator` to make a [`Remainder`]. Returns `None` for 0.
    #[inline]
    pub fn reduced(&self, numerator: u128, mut exponents: Lanes<N>) -> Option<Remainder<N>> {
        let Ok(mut numerator) = u64::try_from(numerator) else {
            return self.reduced_wide(numerator, exponents);
        };
        if numerator == 0 {
            return None;
        }
        for (divisor, exponent) in self.divisors.iter().zip(&mut exponents) {
            while let Some(quotient) = divisor.quotient(numerator) {
                (numerator, *exponent) = (quotient, *exponent - 1);
            }
        }
        Some(Remainder { numerator: Numerator::Small(numerator), exponents })
    }

    /// Does [`reduced`](Self::reduced) for a numerator of 2^64 or more.
    #[cold]
    fn reduced_wide(&self, mut numerator: u128, mut exponents: Lanes<N>) -> Option<Remainder<N>> {
        for (&atom, exponent) in self.atoms.values.iter().zip(&mut exponents) {
            while numerator.is_multiple_of(atom.into()) {
                (numerator, *exponent) = (numerator / u128::from(atom), *exponent - 1);
            }
        }
        Some(Remainder { numerator: Numerator::from(BigUint::from(numerator)), exponents })
    }

    /// Does [`reduced`](Self::reduced) for a numerator of any size.
    #[cold]
    pub fn fraction(&self, mut numerator: BigUint, mut lanes: Lanes<N>) -> Option<Remainder<N>> {
        if numerator.is_zero() {
            return None;
        }
        for (&atom, exponent) in self.atoms.values.iter().zip(&mut lanes) {
            while (&numerator % atom).is_zero() {
                numerator /= atom;
                *exponent -= 1;
            }
        }
        Some(Remainder { numerator: numerator.into(), exponents: lanes })
    }
}

impl From<BigUint> for Numerator {
    fn from(number: BigUint) -> Self {
        number.to_u64().map_or_else(|| Self::Large(Box::new(number)), Self::Small)
    }
}

impl Numerator {
    /// Returns a hash that is the same on every run, as shards and the order of states rest on it.
    #[inline]
    pub fn stable_hash(&self) -> u64 {
        mix(match self {
            Self::Small(small) => *small,
            Self::Large(large) => large.iter_u64_digits().fold(0, |all, d| mix(all) ^ d),
        })
    }
}

impl<const N: usize> Remainder<N> {
    #[inline]
    pub fn stable_hash(&self) -> u64 {
        let packed = self.exponents.iter().fold(0u64, |all, &e| all.rotate_left(13) ^ e as u64);
        mix(self.numerator.stable_hash() ^ packed)
    }
}

/// Multiplies by 2^64 over the golden ratio, and folds the halves together.
#[inline]
fn mix(number: u64) -> u64 {
    let product = u128::from(number) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
