use unitfrac::{Bound, Error, Filter, K, Solutions, count, table};

use crate::support::rows;
use crate::{for_k, k};

#[test]
fn the_counter_gives_both_tables_of_the_paper() {
    let tables = [
        (include_str!("../data/table1.csv"), Filter::new()),
        (include_str!("../data/table2.csv"), Filter::new().distinct()),
    ];
    for (expected, filter) in tables {
        let header = expected.lines().next().unwrap().split(',').skip(1);
        let ks: Vec<K> = header.map(|k| k.parse().unwrap()).collect();
        let table = table(&filter.k(ks.clone()).n(1..=14).nontrivial()).unwrap();
        for row in rows(expected, ',') {
            let counts =
                ks.iter().map(|&k| table.get(k, row[0].parse().unwrap()).unwrap().to_string());
            assert_eq!(counts.collect::<Vec<_>>(), row[1..]);
        }
    }
}

#[test]
fn counts_past_the_paper_are_exact() {
    for row in rows(include_str!("../data/counts.csv"), ',') {
        let mut filter = for_k(row[0].parse().unwrap()).n(row[1].parse());
        if row[2] == "1" {
            filter = filter.distinct();
        }
        if let Ok(bound) = row[3].parse::<Bound>() {
            filter = filter.max_denominator(bound);
        }
        assert_eq!(count(&filter).unwrap().to_string(), row[4], "{row:?}");
        assert_eq!(table(&filter).unwrap().total().to_string(), row[4], "{row:?}");
        if row[4].len() <= 6 {
            assert_eq!(Solutions::new(&filter).unwrap().count().to_string(), row[4], "{row:?}");
        }
    }
}

#[test]
fn distinct_solutions_under_a_million_run_to_28_terms() {
    let table = table(&for_k(3).distinct().under(1_000_000)).unwrap();
    assert_eq!(table.ns().last(), Some(&28));
    assert_ne!(table.get(k(3), 28), Some(&0u32.into()));
}

#[test]
fn a_question_without_a_finite_answer_is_refused() {
    for filter in [for_k(3), for_k(7).distinct(), Filter::new().n([3]), for_k(3).n([3]).below(1)] {
        assert!(matches!(count(&filter), Err(Error::Invalid(_))), "{filter:?}");
    }
    assert!(matches!(count(&for_k(3).n(1..)), Err(Error::Limit(_))));
}

#[test]
fn the_mathematics_can_make_a_question_finite() {
    assert_eq!(count(&for_k(3).trivial()).unwrap(), 4u32.into());
    assert_eq!(count(&for_k(9).distinct()).unwrap(), 1u32.into());
    assert_eq!(count(&for_k(9).distinct().nontrivial()).unwrap(), 0u32.into());
}
