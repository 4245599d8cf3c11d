//! Numbers as LaTeX and the drawings show them. A denominator may have thousands of digits, so a
//! long one is written as a product of powers, such as 4·5³⁵, where its factors are known.

use std::fmt;
use std::iter::repeat_n;

use num_bigint::BigUint;

use crate::family::{Bases, Term};
use crate::runtime::joined;
use crate::solution::Solution;

/// A product with more digits than this is written as powers.
const MAX_DIGITS_IN_FULL: f64 = 24.0;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Debug)]
pub(super) enum Numeral {
    InFull(BigUint),
    /// Bases and their exponents, none of them 0.
    Powers(Vec<(u32, u32)>),
}

impl Numeral {
    /// Returns the product of the (base, exponent) pairs, multiplied out only if it is short.
    pub fn product(powers: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let powers = Vec::from_iter(powers.into_iter().filter(|&(_, exponent)| exponent > 0));
        let digits = |&(base, exponent): &(u32, u32)| f64::from(base).log10() * f64::from(exponent);
        if powers.iter().map(digits).sum::<f64>() >= MAX_DIGITS_IN_FULL {
            return Self::Powers(powers);
        }
        let factors = powers.into_iter().map(|(base, exponent)| BigUint::from(base).pow(exponent));
        Self::InFull(factors.product())
    }

    pub fn denominator(bases: &Bases, term: &Term) -> Self {
        Self::product(bases.powers(term).map(|(base, exponent)| (base, exponent.into())))
    }

    /// Returns about how many digits wide the number is when typeset.
    pub fn width(&self) -> usize {
        self.to_string().chars().count()
    }

    pub fn latex(&self) -> String {
        self.spelled(r"\cdot", |exponent| format!("^{{{exponent}}}"))
    }

    fn spelled(&self, times: &str, raise: impl Fn(u32) -> String) -> String {
        let power = |&(base, exponent): &(u32, u32)| match exponent {
            1 => base.to_string(),
            _ => format!("{base}{}", raise(exponent)),
        };
        match self {
            Self::InFull(number) => number.to_string(),
            Self::Powers(powers) => joined(powers.iter().map(power), times),
        }
    }
}

/// Writes `18`, or `4·5³⁵`.
impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled("·", superscript))
    }
}

pub(super) fn superscript(exponent: impl ToString) -> String {
    let digits = exponent.to_string().into_bytes();
    digits.into_iter().map(|digit| SUPERSCRIPTS[usize::from(digit - b'0')]).collect()
}

/// Returns a solution's (numerator, denominator) pairs: 2/4, or with `expands` 1/4 twice.
pub(super) fn fractions(sum: &Solution, expands: bool) -> impl Iterator<Item = (u32, Numeral)> {
    let numerals = if let Some(plain) = sum.plain() {
        Vec::from_iter(plain.fractions.iter().map(|(n, x)| (*n, Numeral::InFull(x.clone()))))
    } else {
        let (bases, terms) = (sum.bases(), sum.terms());
        terms.iter().map(|term| (term.count, Numeral::denominator(&bases, term))).collect()
    };
    numerals.into_iter().flat_map(move |(count, x)| {
        let (numerator, copies) = if expands { (1, count) } else { (count, 1) };
        repeat_n((numerator, x), copies as usize)
    })
}
