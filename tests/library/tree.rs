use std::collections::BTreeSet;

use proptest::prelude::*;
use unitfrac::{Filter, K, Record, Shard, Solution, Solutions};

use crate::support::{self, is_distinct, is_trivial, search};
use crate::{denominators, for_k, k, sums_to_one};

fn walked(filter: &Filter) -> Vec<Vec<u128>> {
    let mut all: Vec<_> =
        Solutions::new(filter).unwrap().map(|r| denominators(&r.solution)).collect();
    all.sort();
    all
}

#[test]
fn the_walk_finds_exactly_what_a_plain_search_finds() {
    let small = [(3, 9), (5, 10), (6, 11), (7, 11)];
    let middle = (9..=31).filter(|&k| k != 16).map(|k| (k, k / 4 + 9));
    let large = [100, 101, 102, 103, 124, 125, 126, 127].map(|k| (k, k / 2 + 6));
    for (k, max_n) in small.into_iter().chain(middle).chain(large) {
        for n in 1..=max_n {
            assert_eq!(walked(&for_k(k).n([n])), search(k, n), "k = {k}, n = {n}");
        }
    }
}

#[test]
fn pruning_and_counting_agree_with_filtering_a_plain_search() {
    for (k, max_n) in [(3, 9), (5, 9), (6, 9), (7, 9), (12, 12)] {
        let mut all: Vec<_> = (1..=max_n).flat_map(|n| search(k, n)).collect();
        all.sort();
        for bound in [0, 1, 2, 3, 4, 5, 8, 9, 11, 12, 17, 18, 27, 35, 36, 100, 144, 1000, 1 << 40] {
            for (distinct, trivial, least_n) in [false, true]
                .into_iter()
                .flat_map(|d| [(d, None, 1), (d, Some(true), 2), (d, Some(false), 7)])
            {
                let mut filter = for_k(k).n(least_n..=max_n).max_denominator(bound);
                filter = if distinct { filter.distinct() } else { filter };
                filter = match trivial {
                    Some(true) => filter.trivial(),
                    Some(false) => filter.nontrivial(),
                    None => filter,
                };
                let mut expected = all.clone();
                expected.retain(|xs| {
                    xs.len() >= least_n as usize
                        && xs.iter().all(|&x| x <= bound.into())
                        && (!distinct || is_distinct(xs))
                        && trivial.is_none_or(|trivial| trivial == is_trivial(xs))
                });
                assert_eq!(walked(&filter), expected, "{filter:?}");
                assert_eq!(unitfrac::count(&filter).unwrap(), expected.len().into(), "{filter:?}");
            }
        }
    }
}

#[test]
fn parents_and_moves_are_those_of_the_papers_figures() {
    for edge in support::rows(include_str!("../data/trees.tsv"), '\t') {
        let read = |text| Solution::parse(text, Some(edge[0].parse().unwrap())).unwrap();
        let (by, parent) = read(edge[1]).parent().unwrap();
        assert_eq!((by.to_string().as_str(), parent), (edge[3], read(edge[2])));
    }
}

#[test]
fn the_largest_denominator_may_lie_below_the_top_row() {
    let solution = Solution::new(k(3), vec![[0, 0, 1], [1, 0, 1], [3, 0, 0]]).unwrap();
    assert_eq!(solution.max_denominator(), 12u32.into());
    assert_eq!(denominators(&solution), [3, 4, 9, 9, 9, 12]);
}

#[test]
fn a_walk_ten_thousand_terms_deep_needs_little_stack() {
    let walk = || Solutions::new(&for_k(5).n([10_000]).distinct()).unwrap().collect::<Vec<_>>();
    let found =
        std::thread::Builder::new().stack_size(64 << 10).spawn(walk).unwrap().join().unwrap();
    assert_eq!(found.len(), 1);
    assert_eq!((found[0].solution.n(), found[0].depth), (10_000, 9_999));
}

#[test]
fn the_largest_k_has_only_trivial_solutions_within_the_limit() {
    assert_eq!(walked(&for_k(u32::MAX).n(1..=10_000)), [&[1][..], &[2, 2], &[2, 4, 4], &[4; 4]]);
}

#[test]
fn shards_are_equal_parts_that_make_up_the_list_in_order() {
    let jobs = [
        (for_k(3).n([12]), 7),
        (for_k(5).n(1..=16), 4),
        (for_k(3).distinct().under(1_000_000), 8),
        (for_k(3).distinct().n([9, 17]).nontrivial(), 5),
        (for_k(3).n([13]).under(300), 6),
        (Filter::new().k([5, 6, 7, 9, 12, 13].map(k)).n([18]), 11),
        (Filter::new().k([3, 5].map(k)).under(60), 4),
        (for_k(1001).n(1..=510), 8),
        (for_k(3).n([3]), 5),
    ];
    for (filter, count) in jobs {
        let whole: Vec<Record> = Solutions::new(&filter).unwrap().collect();
        let part =
            |index| Solutions::shard(&filter, Shard::new(index, count).unwrap()).unwrap().collect();
        let parts: Vec<Vec<Record>> = (1..=count).map(part).collect();
        assert!(parts.concat() == whole, "{filter:?}");
        assert!(parts.iter().all(|part| part.len().abs_diff(whole.len() / count as usize) <= 1));
    }
}

/// The level has 1,032,081,443 solutions, so no test could walk to the last part.
#[test]
fn a_shard_skips_the_work_of_the_others() {
    let last = Shard::new(1_000_000, 1_000_000).unwrap();
    assert_eq!(Solutions::shard(&for_k(3).n([21]), last).unwrap().count(), 1033);
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn every_expansion_sums_to_one_and_reduces_back_by_its_move(
        k in prop_oneof![3..24u32, 3..400u32].prop_filter_map("a power of 2", |k| K::new(k).ok()),
        choices in prop::collection::vec(any::<prop::sample::Index>(), 0..16),
    ) {
        let mut path = vec![Solution::root(k)];
        for choice in choices {
            let parent = path.last().unwrap();
            let children = parent.children();
            let different: BTreeSet<_> = children.iter().map(|(_, child)| child).collect();
            prop_assert_eq!(different.len(), children.len());
            for (by, child) in &children {
                prop_assert!(sums_to_one(child));
                prop_assert_eq!(child.parent(), Some((*by, parent.clone())));
                prop_assert_eq!(Some(child.max_denominator()), child.denominators().pop());
                prop_assert!(child.max_denominator() >= parent.max_denominator());
            }
            path.push(choice.get(&children).1.clone());
        }
        let expected: Vec<Record> = path.iter().cloned().map(Record::from).collect();
        prop_assert_eq!(path.last().unwrap().ancestry().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn every_shard_starts_where_the_one_before_it_ends(
        k in (3..60u32).prop_filter_map("a power of 2", |k| K::new(k).ok()),
        kind in 0..4,
        rows in 1..6u32,
        parts in 2..40u32,
    ) {
        let mut filter = Filter::new().k([k]);
        if kind & 1 == 1 {
            filter = filter.distinct();
        }
        if kind & 2 == 2 {
            filter = filter.under(3 * u64::from(k.get()).pow(rows));
        }
        let is_quick = |n: &u32| unitfrac::count(&filter.clone().n(1..=*n)).unwrap() < 20_000u32.into();
        let max_n = (1..80).take_while(is_quick).last().unwrap();
        let filter = filter.n([max_n - 1, max_n]);
        let part = |index| Solutions::shard(&filter, Shard::new(index, parts).unwrap()).unwrap();
        prop_assert!((1..=parts).flat_map(part).eq(Solutions::new(&filter).unwrap()));
    }
}
