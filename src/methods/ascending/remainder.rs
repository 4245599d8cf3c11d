//! What is left of the target, exactly, in a form that is quick to subtract from.

use num_bigint::BigUint;
use num_traits::{CheckedSub, ToPrimitive, Zero};

use crate::methods::atoms::{Atoms, Powers};

/// An exponent for each atom, then zeros. No denominator has 2^15 bits, so each fits.
pub(super) type Lanes<const N: usize> = [i16; N];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Numerator {
    Small(u64),
    /// Only where it does not fit the other.
    Large(Box<BigUint>),
}

/// A positive numerator that no atom divides, over a product of powers of the atoms. An exponent
/// may be negative. Each number has just one such form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Remainder<const N: usize> {
    pub numerator: Numerator,
    pub exponents: Lanes<N>,
}

/// Granlund and Montgomery's test for a multiple, which gives the quotient too.
#[derive(Clone, Copy, Debug)]
struct Divisor {
    inverse_of_odd_part: u64,
    twos: u32,
    largest_quotient: u64,
}

impl Divisor {
    /// 1 stands for no atom, and divides no positive number.
    fn new(value: u64) -> Self {
        let odd = value >> value.trailing_zeros();
        // Each of Newton's steps doubles the number of bits that are right.
        let improved = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x)));
        Self {
            inverse_of_odd_part: (0..5).fold(odd, improved),
            twos: value.trailing_zeros(),
            largest_quotient: if value > 1 { u64::MAX / value } else { 0 },
        }
    }

    /// The quotient, and whether it is one.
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
    pub logs: [f64; N],
    /// The greatest value stands for every power that does not fit below it.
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

    /// The positive exponents alone.
    pub fn powers(lanes: &Lanes<N>) -> Powers {
        std::array::from_fn(|lane| lanes.get(lane).map_or(0, |&e| e.max(0) as u32))
    }

    /// The logarithm of a product of powers.
    #[inline]
    pub fn log_of(&self, lanes: &Lanes<N>) -> f64 {
        (0..N).map(|lane| self.logs[lane] * f64::from(lanes[lane])).sum()
    }

    /// The logarithm of 1/r.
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

    /// r − 1/x, if that is positive.
    #[inline]
    pub fn minus(&self, r: &Remainder<N>, x: &Lanes<N>) -> Option<Remainder<N>> {
        let exponents = std::array::from_fn(|lane| r.exponents[lane].max(x[lane]));
        if let Numerator::Small(numerator) = r.numerator {
            let (scale, share) = self.cofactors(&r.exponents, x);
            if scale.max(share) < u64::MAX {
                let scaled = u128::from(numerator) * u128::from(scale);
                return self.reduced(scaled.checked_sub(share.into())?, exponents);
            }
        }
        self.minus_at_length(r, x, exponents)
    }

    /// The numerator of r − 1/x, where that is positive and quick to find, and else 0.
    #[inline]
    pub fn numerator_of_difference(&self, r: &Remainder<N>, x: &Lanes<N>) -> u64 {
        let Numerator::Small(numerator) = r.numerator else { return 0 };
        let (scale, share) = self.cofactors(&r.exponents, x);
        let scaled = numerator.saturating_mul(scale);
        let mut numerator = scaled.saturating_sub(share);
        if scaled == u64::MAX || numerator == 0 {
            return 0;
        }
        for divisor in &self.divisors {
            // One factor is common, and taking it with no branch saves many a wrong guess.
            let (quotient, is_exact) = divisor.divide(numerator);
            numerator = std::hint::select_unpredictable(is_exact, quotient, numerator);
            while let Some(quotient) = divisor.quotient(numerator) {
                numerator = quotient;
            }
        }
        numerator
    }

    /// What brings each of two denominators to their common one.
    #[inline]
    fn cofactors(&self, a: &Lanes<N>, b: &Lanes<N>) -> (u64, u64) {
        (0..N).fold((1u64, 1u64), |(for_a, for_b), lane| {
            let gap = i32::from(b[lane]) - i32::from(a[lane]);
            let power = |exponent: i32| self.powers[lane][exponent.clamp(0, 64) as usize];
            (for_a.saturating_mul(power(gap)), for_b.saturating_mul(power(-gap)))
        })
    }

    #[cold]
    fn minus_at_length(
        &self,
        r: &Remainder<N>,
        x: &Lanes<N>,
        common: Lanes<N>,
    ) -> Option<Remainder<N>> {
        let cofactor = |own: &Lanes<N>| {
            let gap = |lane: usize| common[lane].abs_diff(own[lane]).into();
            self.atoms.product(&std::array::from_fn(|lane| if lane < N { gap(lane) } else { 0 }))
        };
        let scaled = match &r.numerator {
            Numerator::Small(small) => cofactor(&r.exponents) * *small,
            Numerator::Large(large) => cofactor(&r.exponents) * &**large,
        };
        self.fraction(scaled.checked_sub(&cofactor(x))?, common)
    }

    /// The remainder with this numerator and denominator, if it is positive.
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

    #[cold]
    fn reduced_wide(&self, mut numerator: u128, mut exponents: Lanes<N>) -> Option<Remainder<N>> {
        for (&atom, exponent) in self.atoms.values.iter().zip(&mut exponents) {
            while numerator.is_multiple_of(atom.into()) {
                (numerator, *exponent) = (numerator / u128::from(atom), *exponent - 1);
            }
        }
        Some(Remainder { numerator: Numerator::from(BigUint::from(numerator)), exponents })
    }

    /// The same for a numerator of any size.
    #[cold]
    pub fn fraction(
        &self,
        mut numerator: BigUint,
        mut exponents: Lanes<N>,
    ) -> Option<Remainder<N>> {
        if numerator.is_zero() {
            return None;
        }
        for (&atom, exponent) in self.atoms.values.iter().zip(&mut exponents) {
            while (&numerator % atom).is_zero() {
                numerator /= atom;
                *exponent -= 1;
            }
        }
        Some(Remainder { numerator: numerator.into(), exponents })
    }
}

impl From<BigUint> for Numerator {
    fn from(number: BigUint) -> Self {
        number.to_u64().map_or_else(|| Self::Large(Box::new(number)), Self::Small)
    }
}

impl Numerator {
    /// A hash that is the same on every run.
    #[inline]
    pub fn scrambled(&self) -> u64 {
        scramble(match self {
            Self::Small(small) => *small,
            Self::Large(large) => large.iter_u64_digits().fold(0, |all, d| scramble(all) ^ d),
        })
    }
}

impl<const N: usize> Remainder<N> {
    #[inline]
    pub fn scrambled(&self) -> u64 {
        let packed = self.exponents.iter().fold(0u64, |all, &e| all.rotate_left(13) ^ e as u64);
        scramble(self.numerator.scrambled() ^ packed)
    }
}

/// Multiplies by 2^64 over the golden ratio, and folds the halves together.
#[inline]
fn scramble(number: u64) -> u64 {
    let product = u128::from(number) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}
