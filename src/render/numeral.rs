//! Numbers for a page or a picture, where a long one is written as a product of powers.

use std::fmt;
use std::iter::repeat_n;

use num_bigint::BigUint;

use crate::family::{Bases, Term};
use crate::runtime::joined;
use crate::solution::Solution;

/// The most digits that are written out.
const LONGEST_IN_FULL: f64 = 24.0;

const RAISED_DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Debug)]
pub(super) enum Numeral {
    Plain(BigUint),
    /// Bases and their exponents, none of them 0.
    Powers(Vec<(u32, u32)>),
}

impl Numeral {
    pub fn product(powers: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let powers = Vec::from_iter(powers.into_iter().filter(|&(_, exponent)| exponent > 0));
        let digits = |&(base, exponent): &(u32, u32)| f64::from(base).log10() * f64::from(exponent);
        if powers.iter().map(digits).sum::<f64>() >= LONGEST_IN_FULL {
            return Self::Powers(powers);
        }
        let factors = powers.into_iter().map(|(base, exponent)| BigUint::from(base).pow(exponent));
        Self::Plain(factors.product())
    }

    pub fn denominator(bases: &Bases, term: &Term) -> Self {
        Self::product(bases.powers(term).map(|(base, exponent)| (base, exponent.into())))
    }

    /// About how many digits wide it is when typeset.
    pub fn width(&self) -> usize {
        self.to_string().chars().count()
    }

    /// For math mode.
    pub fn latex(&self) -> String {
        self.spelled(r"\cdot", |exponent| format!("^{{{exponent}}}"))
    }

    fn spelled(&self, times: &str, raise: impl Fn(u32) -> String) -> String {
        let power = |&(base, exponent): &(u32, u32)| match exponent {
            1 => base.to_string(),
            _ => format!("{base}{}", raise(exponent)),
        };
        match self {
            Self::Plain(number) => number.to_string(),
            Self::Powers(powers) => joined(powers.iter().map(power), times),
        }
    }
}

/// `18`, or `4·5³⁵`.
impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.spelled("·", raised))
    }
}

pub(super) fn raised(exponent: impl ToString) -> String {
    let digits = exponent.to_string().into_bytes();
    digits.into_iter().map(|digit| RAISED_DIGITS[usize::from(digit - b'0')]).collect()
}

/// A solution's numerators and denominators: 2/4, or 1/4 twice if it `expands`.
pub(super) fn fractions(
    solution: &Solution,
    expands: bool,
) -> impl Iterator<Item = (u32, Numeral)> {
    let numerals: Vec<_> = match solution.plain() {
        Some(plain) => {
            plain.fractions.iter().map(|(count, x)| (*count, Numeral::Plain(x.clone()))).collect()
        }
        None => {
            let bases = solution.bases();
            solution
                .terms()
                .iter()
                .map(|term| (term.count, Numeral::denominator(&bases, term)))
                .collect()
        }
    };
    numerals.into_iter().flat_map(move |(count, x)| {
        let (numerator, copies) = if expands { (1, count) } else { (count, 1) };
        repeat_n((numerator, x), copies as usize)
    })
}
