use std::collections::BTreeMap;

use unitfrac::{Error, Sampler};

use crate::support::{is_distinct, search};
use crate::{denominators, k, sums_to_one};

fn chi_squared(sampler: Sampler, level: Vec<Vec<u128>>) -> f64 {
    const EXPECTED: usize = 400;
    let mut seen: BTreeMap<_, _> = level.into_iter().map(|xs| (xs, 0.0)).collect();
    for solution in sampler.take(EXPECTED * seen.len()) {
        *seen.get_mut(&denominators(&solution)).unwrap() += 1.0;
    }
    seen.values().map(|count: &f64| (count - EXPECTED as f64).powi(2) / EXPECTED as f64).sum()
}

/// The bounds are the 0.1% and 99.9% points for 63 and for 27 degrees of freedom.
#[test]
fn samples_pass_a_chi_squared_test() {
    let all = chi_squared(Sampler::new(k(3), 6, 1).unwrap(), search(3, 6));
    assert!((33.9..103.4).contains(&all), "{all}");
    let level = search(3, 8).into_iter().filter(|xs| is_distinct(xs)).collect();
    let distinct = chi_squared(Sampler::distinct(k(3), 8, 1).unwrap(), level);
    assert!((9.8..55.5).contains(&distinct), "{distinct}");
}

#[test]
fn the_seed_decides_the_sample() {
    let sample = |seed| Sampler::new(k(7), 90, seed).unwrap().take(20).collect::<Vec<_>>();
    assert_eq!(sample(5), sample(5));
    assert_ne!(sample(5), sample(6));
    assert!(sample(5).iter().all(|solution| solution.n() == 90 && sums_to_one(solution)));
}

#[test]
fn an_empty_level_and_a_huge_table_are_refused() {
    assert!(matches!(Sampler::new(k(101), 9, 0), Err(Error::NotASolution(_))));
    assert!(matches!(Sampler::new(k(3), 10_000, 0), Err(Error::Limit(_))));
}
