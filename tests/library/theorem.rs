use unitfrac::{Filter, K, least_nontrivial_n, table, witness};

use crate::{k, sums_to_one};

#[test]
fn the_theorem_agrees_with_the_counter_and_its_witnesses_are_solutions() {
    for k in (3..=200).filter_map(|k| K::new(k).ok()) {
        let last = k.get() / 2 + 12;
        let counts = table(&Filter::new().k([k]).n(1..=last).nontrivial()).unwrap();
        for n in 1..=last {
            let exists = counts.get(k, n) != Some(&0u32.into());
            assert_eq!(u64::from(n) >= least_nontrivial_n(k), exists, "k = {k}, n = {n}");
            let witness = witness(k, n.into());
            assert_eq!(witness.is_some(), exists);
            assert!(witness.is_none_or(|w| w.n() == n && !w.is_trivial() && sums_to_one(&w)));
        }
    }
}

#[test]
fn witnesses_are_the_arrays_of_the_proof() {
    let array = |k_value, n| witness(k(k_value), n).unwrap().multiplicities().to_vec();
    assert_eq!(array(3, 3), [[0, 1, 0], [1, 1, 0]]);
    // s = 2 and t = 1 in each of the proof's four cases.
    assert_eq!(array(12, 10), [[0, 1, 1], [2, 1, 1], [2, 2, 0]]);
    assert_eq!(array(13, 10), [[0, 1, 1], [3, 0, 0], [2, 2, 1]]);
    assert_eq!(array(14, 11), [[0, 1, 1], [3, 0, 1], [2, 3, 0]]);
    assert_eq!(array(15, 12), [[0, 1, 1], [3, 1, 0], [2, 3, 1]]);
}

#[test]
fn the_threshold_of_the_largest_k_does_not_wrap() {
    assert_eq!(least_nontrivial_n(k(u32::MAX)), 1_073_741_827);
    assert_eq!(witness(k(3), u64::MAX), None);
}
