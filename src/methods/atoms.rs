//! Pairwise coprime numbers of which every denominator is a product.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::family::{Bases, Term};
use crate::runtime::MAX_BASES;

/// One exponent for each atom, then zeros.
pub(crate) type Powers = [u32; MAX_BASES];

/// The bases themselves, unless two share a factor. Then the primes of the first base, and what
/// they leave of the second.
#[derive(Clone, Debug)]
pub(crate) struct Atoms {
    bases: Bases,
    pub values: Vec<u32>,
    of_base: Vec<Powers>,
}

impl Atoms {
    pub fn new(bases: Bases) -> Self {
        let values = match *bases.values() {
            [first, mut second] if first.gcd(&second) > 1 => {
                let (mut values, mut rest) = (Vec::new(), first);
                for prime in 2..=first {
                    if divide_out(&mut rest, prime) > 0 {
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
        Self { bases, of_base: bases.values().iter().map(powers).collect(), values }
    }

    pub fn of(&self, term: &Term) -> Powers {
        let bases = || self.of_base.iter().zip(term.exponents());
        std::array::from_fn(|atom| bases().map(|(base, &e)| base[atom] * u32::from(e)).sum())
    }

    pub fn product(&self, powers: &Powers) -> BigUint {
        self.values.iter().zip(powers).map(|(&atom, &e)| BigUint::from(atom).pow(e)).product()
    }

    /// The unit fraction with this denominator, if it is a product of the bases.
    pub fn term(&self, powers: &Powers) -> Option<Term> {
        match self.values == self.bases.values() {
            true => Some(self.bases.term(powers.map(|exponent| exponent as u16), 1)),
            false => self.bases.factor(&self.product(powers)),
        }
    }
}

fn divide_out(number: &mut u32, divisor: u32) -> u32 {
    let mut times = 0;
    while number.is_multiple_of(divisor) {
        *number /= divisor;
        times += 1;
    }
    times
}
