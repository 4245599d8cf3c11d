//! Prime factors and divisors of 64-bit numbers, for sets of denominators and the searches in them.

use std::sync::LazyLock;

use num_bigint::BigUint;

/// A prime factorisation: the primes, ascending, each with its exponent.
pub(crate) type Factors = Vec<(u64, u32)>;

/// The primes below 2^16. A number from 2 to 2^32 that none of them divides is a prime.
pub(crate) static SMALL_PRIMES: LazyLock<Vec<u64>> =
    LazyLock::new(|| num_prime::nt_funcs::primes(1 << 16));

/// Factors `number`, which must be positive.
pub(crate) fn factors(number: u64) -> Factors {
    let factors = num_prime::nt_funcs::factorize64(number).into_iter();
    factors.map(|(prime, exponent)| (prime, exponent as u32)).collect()
}

pub(crate) fn product(factors: &[(u64, u32)]) -> BigUint {
    factors.iter().map(|&(prime, exponent)| BigUint::from(prime).pow(exponent)).product()
}

/// How often a prime divides a positive number.
pub(crate) fn exponent_in(mut number: u64, prime: u64) -> u32 {
    let mut exponent = 0;
    while number.is_multiple_of(prime) {
        (number, exponent) = (number / prime, exponent + 1);
    }
    exponent
}

/// All divisors of a positive `number`, ascending.
pub(crate) fn divisors(number: u64) -> Vec<u64> {
    let mut divisors = vec![1];
    for (prime, exponent) in factors(number) {
        let multiples = |&divisor: &u64| (0..=exponent).map(move |e| divisor * prime.pow(e));
        divisors = divisors.iter().flat_map(multiples).collect();
    }
    divisors.sort_unstable();
    divisors
}
