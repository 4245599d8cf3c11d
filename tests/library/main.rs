//! Tests of the public library.

mod counting;
mod families;
mod family_counts;
mod layers;
mod long_work;
mod notation;
mod sampling;
mod sets;
#[path = "../support/mod.rs"]
mod support;
mod theorem;
mod tree;

use unitfrac::{Filter, K, Solution};

fn k(value: u32) -> K {
    K::new(value).unwrap()
}

fn for_k(value: u32) -> Filter {
    Filter::new().k([k(value)])
}

fn denominators(solution: &Solution) -> Vec<u128> {
    solution.denominators().iter().map(|x| x.try_into().unwrap()).collect()
}

/// Adds the fractions themselves, with none of the library's shortcuts.
fn sums_to_one(solution: &Solution) -> bool {
    let xs = solution.denominators();
    let common = xs.last().unwrap() * 4u32 * solution.k().get();
    xs.iter().all(|x| &common % x == 0u32.into())
        && xs.iter().map(|x| &common / x).sum::<unitfrac::BigUint>() == common
}

/// A quick property test that tries the same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(240_209_515),
        failure_persistence: None,
        ..Default::default()
    }
}
