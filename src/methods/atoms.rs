//! Splits a family's bases into atoms: coprime numbers of which every denominator is a product.
//!
//! The searches keep denominators as exponents of the atoms, which need not be prime. As atoms are
//! pairwise coprime, an lcm is the greater exponent of each. The atoms of 4^a 9^b are 4 and 9, and
//! those of 2^a 6^b are 2 and 3.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::family::{Bases, Term};
use crate::runtime::MAX_BASES;

/// A product of the atoms, as the exponent of each, padded with zeros.
pub(crate) type Powers = [u32; MAX_BASES];

/// The atoms of a family, with the conversions between its terms and their [`Powers`].
#[derive(Clone, Debug)]
pub(crate) struct Atoms {
    bases: Bases,
    /// The bases themselves, unless two share a factor, which only a family of two bases allows.
    /// Then the primes of the first base, and the part of the second that is coprime to them.
    pub values: Vec<u32>,
    /// Each base as a product of the atoms.
    base_powers: Vec<Powers>,
}

impl Atoms {
    pub fn new(bases: Bases) -> Self {
        let values = match *bases.values() {
            [first, mut second] if first.gcd(&second) > 1 => {
                let mut values = Vec::new();
                let mut unfactored = first;
                for prime in 2..=first {
                    if divide_out(&mut unfactored, prime) > 0 {
                        divide_out(&mut second, prime);
                        values.push(prime);
                    }
                }
                values.extend((second > 1).then_some(second));
                values
            }
            _ => bases.values().to_vec(),
        };
        let powers = |&(mut base): &u32| {
            std::array::from_fn(|atom| values.get(atom).map_or(0, |&p| divide_out(&mut base, p)))
        };
        Self { bases, base_powers: bases.values().iter().map(powers).collect(), values }
    }

    /// Returns the denominator of `term` as a product of the atoms.
    pub fn of(&self, term: &Term) -> Powers {
        let bases = || self.base_powers.iter().zip(term.exponents());
        std::array::from_fn(|atom| bases().map(|(base, &e)| base[atom] * u32::from(e)).sum())
    }

    pub fn product(&self, powers: &Powers) -> BigUint {
        self.values.iter().zip(powers).map(|(&atom, &e)| BigUint::from(atom).pow(e)).product()
    }

    /// Returns the unit fraction with this denominator, or `None` if it is no product of the bases.
    pub fn term(&self, powers: &Powers) -> Option<Term> {
        match self.values == self.bases.values() {
            true => Some(self.bases.term(powers.map(|exponent| exponent as u16), 1)),
            false => self.bases.factor(&self.product(powers)),
        }
    }
}

/// Divides `number` by `divisor` as often as that is exact, and returns how often.
fn divide_out(number: &mut u32, divisor: u32) -> u32 {
    let mut times = 0;
    while number.is_multiple_of(divisor) {
        *number /= divisor;
        times += 1;
    }
    times
}
