//! Catalogues of other families.

mod questions;
mod reference;

use std::collections::HashMap;

use serde_json::json;

use crate::harness::{DB, Sandbox};
use crate::support::is_distinct;
use reference::{FREE, Reference};

/// No solution in these tests has a denominator near this.
const NO_BOUND: u128 = 1 << 40;

#[test]
fn every_row_parent_move_and_depth_follows_the_definitions() {
    for (family, bases, max_n, distinct, bound) in [
        ("3^a", &[(3, FREE)][..], 13, false, NO_BOUND),
        ("2^a, a<=4", &[(2, 4)], 16, false, NO_BOUND),
        ("2^a 3^b", &[(2, FREE), (3, FREE)], 6, false, NO_BOUND),
        ("2^a 3^b", &[(2, FREE), (3, FREE)], 7, true, NO_BOUND),
        ("2^a 3^b", &[(2, FREE), (3, FREE)], 9, true, 99),
        ("2^a 3^b, a<=5", &[(2, 5), (3, FREE)], 6, false, 100),
        ("3^a 2^b, a<=2", &[(3, 2), (2, FREE)], 6, false, NO_BOUND),
        ("2^a 6^b", &[(2, FREE), (6, FREE)], 7, false, NO_BOUND),
        ("6^a 4^b, a<=2", &[(6, 2), (4, FREE)], 12, false, NO_BOUND),
        ("2^a 3^b 5^c", &[(2, FREE), (3, FREE), (5, FREE)], 5, false, NO_BOUND),
        ("2^a 3^b 5^c, a<=2, b<=1, c<=1", &[(2, 2), (3, 1), (5, 1)], 11, true, NO_BOUND),
        ("3^a 5^b 7^c", &[(3, FREE), (5, FREE), (7, FREE)], 11, false, 63),
        ("2^a 3^b 7^c", &[(2, FREE), (3, FREE), (7, FREE)], 6, true, 500),
    ] {
        let scope = [
            distinct.then(|| "--distinct".into()),
            (bound < NO_BOUND).then(|| format!("--max-denominator {bound}")),
        ];
        let scope = Vec::from_iter(scope.into_iter().flatten()).join(" ");
        let sandbox = Sandbox::built(&format!("--family '{family}' -n {max_n} {scope}"));
        let reference = Reference(bases);
        let all = Vec::from_iter((1..=max_n).flat_map(|n| reference.level(n, distinct, bound)));
        let ids: HashMap<&Vec<u128>, usize> = all.iter().zip(1..).collect();
        let mut records = sandbox.json("list --held").as_array().unwrap().clone();
        records.sort_by_key(|record| record["id"].as_u64());
        assert!(records.len() == all.len() && all.len() > 5, "{family} {scope}");

        for (xs, record) in all.iter().zip(records) {
            let chain = Vec::from_iter(std::iter::successors(reference.reduce(xs), |(_, xs)| {
                reference.reduce(xs)
            }));
            let parent =
                chain.iter().find_map(|(_, up)| ids.get(up).filter(|_| up.len() < xs.len()));
            let array = reference.array(xs);
            let expected = json!({
                "id": ids[xs], "k": bases.last().unwrap().0, "n": xs.len(), "parent_id": parent,
                "move_id": chain.first().map(|(by, _)| by), "is_distinct": is_distinct(xs),
                "is_trivial": array.len() == 1, "max_denominator": xs.last(), "depth": chain.len(),
                "multiplicities": array, "denominators": xs,
            });
            assert_eq!(record, expected, "{family} {scope}");
        }
        assert!(sandbox.ok("verify").contains(family));
    }
}

#[test]
fn threads_and_stages_change_no_row() {
    let whole = Sandbox::built("--family '2^a k^b, a<=4' -k 3 -n 9 --threads 1");
    let staged = Sandbox::built("--family '2^a k^b, a<=4' -k 3 -n 4 --threads 3");
    staged.ok("build -n 7");
    staged.ok("build --family '2^a 3^b, a<=4' -n 9 --threads 5");
    assert_eq!(staged.dump(), whole.dump());
    staged.ok("build -k 4..6 -n 6");
    assert_eq!(
        staged.json("info")["coverage"].as_array().unwrap().len(),
        3,
        "4 is 2^2, and is skipped"
    );
    staged.ok("verify");
}

#[test]
fn a_file_has_one_family() {
    let sandbox = Sandbox::built("--primes 2,3 -n 6");
    let before = sandbox.read(DB);
    for same in ["", "--family '2^x 3^y'", "--family '2^a k^b' -k 3"] {
        assert_eq!(sandbox.count(&format!("-n 6 {same}")), 227);
    }
    for other in ["--primes 2,5", "--family '2^a k^b' -k 5", "--family '2^a 3^b, a<=2'"] {
        let refusal = sandbox.run(&format!("count -n 6 {other}"));
        refusal.fails(3, "holds the family 2^a 3^b, not");
        assert_eq!(
            sandbox.ok(refusal.suggestion()),
            sandbox.ok(&format!("count --compute -n 6 {other}"))
        );
        let refusal = sandbox.run(&format!("build -n 4 {other}"));
        refusal.fails(2, "a file has one family");
        sandbox.ok(refusal.suggestion());
    }
    sandbox.run("build -k 3 -n 7").fails(2, "a file has one family");
    assert!(sandbox.read(DB) == before);
    assert_eq!(sandbox.json("show -k 3 --family '2^a k^b, a<=2' 2 3 6")["id"], json!(null));
}

#[test]
fn another_family_has_no_default_range_unless_it_is_finite() {
    let sandbox = Sandbox::new();
    sandbox.run("build --primes 2,3").fails(2, "add -n");
    sandbox.run("build --family '3^a k^b' -n 5").fails(2, "-k 2");
    assert!(sandbox.files().is_empty());
    // OEIS A033630(60).
    assert!(
        sandbox.ok("build --family '2^a 3^b 5^c, a<=2, b,c<=1' --distinct").contains(": 35 in all")
    );
    assert!(sandbox.run("count --distinct").err.starts_with("complete:"));
}

#[test]
fn verify_finds_each_kind_of_wrong_row() {
    let sandbox = Sandbox::built("--primes 2,3,5 --distinct -n 5");
    for (change, fault) in [
        (
            "UPDATE solutions SET parent_id = 1 WHERE id = (SELECT max(id) FROM solutions WHERE parent_id > 1)",
            "parent_id",
        ),
        ("UPDATE solutions SET move_id = 2 WHERE id = 5", "id 5: move_id"),
        ("UPDATE solutions SET depth = depth + 1 WHERE id = 20", "id 20: depth"),
        ("UPDATE solutions SET is_trivial = NOT is_trivial WHERE id = 5", "id 5: is_trivial"),
        ("UPDATE solutions SET max_denominator = 7 WHERE id = 5", "id 5: max_denominator"),
        (
            "UPDATE solutions SET multiplicities = '[[0,1,1,0,1,0]]' WHERE id = 2",
            "id 2: multiplicities",
        ),
        (
            "UPDATE solutions SET multiplicities = '[[0,0,3]]', is_distinct = 0 WHERE id = 2",
            "within the file's scope",
        ),
        (
            "UPDATE solutions SET multiplicities = (SELECT multiplicities FROM solutions WHERE id = 19) WHERE id = 20",
            "a repeat",
        ),
        ("DELETE FROM solutions WHERE id = 20", "missing row"),
        ("DELETE FROM denominators WHERE digits = '10'", "denominators (k = 5, b = 1, a = 1)"),
        ("UPDATE catalogue SET family = '2^a 3^b 5^c, a<=20, b<=1'", "multiplicities"),
    ] {
        let report = sandbox.edited_copy(change).run("verify");
        assert!(report.code == Some(1) && report.out.contains(fault), "{change}: {report:?}");
    }
}

#[test]
fn large_denominators_stay_exact_up_to_the_limit_of_a_file() {
    let family = "--family '2^a 5^b, a<=2, b<=500' --distinct";
    let sandbox = Sandbox::built(&format!("{family} -n 40"));
    // As in the paper's family, whose solutions these are.
    assert_eq!(sandbox.count("--distinct --under 4*5^27"), 27);
    assert_eq!(sandbox.count("--distinct --contains 4*5^27"), 1);
    sandbox.run(&format!("build {family} -n 440")).fails(2, "10^300");
    sandbox.ok("verify");
}
