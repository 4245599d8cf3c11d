use crate::harness::Sandbox;
use crate::support::{is_distinct, is_trivial};
use crate::{searched, sorted};

#[test]
fn each_filter_agrees_with_a_plain_search() {
    type Test = fn(&[u128]) -> bool;
    let sandbox = Sandbox::built("-k 3,6,9 -n 7");
    let all: Vec<_> = [3, 6, 9].into_iter().flat_map(|k| searched(k, 7)).collect();
    let cases: [(&str, Test); 14] = [
        ("--distinct", is_distinct),
        ("--trivial", is_trivial),
        ("--nontrivial -n 2..4,7", |xs| !is_trivial(xs) && [2, 3, 4, 7].contains(&xs.len())),
        ("--distinct --trivial", |xs| xs == [1]),
        ("--distinct --nontrivial", |xs| is_distinct(xs) && xs != [1]),
        ("--under 36", |xs| xs.iter().all(|&x| x < 36)),
        ("--max-denominator 4*3^2 --nontrivial", |xs| {
            !is_trivial(xs) && xs.iter().all(|&x| x <= 36)
        }),
        ("--trivial --under 4", |xs| xs.iter().all(|&x| x <= 2)),
        ("--under 1", |_| false),
        ("--under 1e30 -n 5-6", |xs| (5..=6).contains(&xs.len())),
        ("--contains 36", |xs| xs.contains(&36)),
        ("--contains 4 --contains 18 --distinct", |xs| {
            xs.contains(&4) && xs.contains(&18) && is_distinct(xs)
        }),
        ("--contains 81", |xs| xs.contains(&81)),
        ("--contains 7", |_| false),
    ];
    for (filter, test) in cases {
        let expected = sorted(all.iter().filter(|xs| test(xs)).cloned().collect());
        assert_eq!(sorted(sandbox.listed(&format!("list {filter}"))), expected, "{filter}");
        assert_eq!(sandbox.count(filter), expected.len(), "{filter}");
        let cells = sandbox.json(&format!("table {filter}"));
        let total: u64 =
            cells.as_array().unwrap().iter().map(|cell| cell["count"].as_u64().unwrap()).sum();
        assert_eq!(total as usize, expected.len(), "{filter}");
    }
}

/// The expected solutions are read off the paper's figure for k = 3.
#[test]
fn move_and_below_follow_the_papers_tree() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let id = |terms| sandbox.json(&format!("show -k 3 {terms}"))["id"].clone();
    assert_eq!(sandbox.listed("list --move 5"), [[2, 4, 6, 12]]);
    assert_eq!(
        sandbox.listed(&format!("list --below {}", id("2 3 6"))),
        [[2, 6, 6, 6], [2, 3, 12, 12], [2, 3, 9, 18]]
    );
    assert_eq!(sandbox.count(&format!("--below {}", id("2 2"))), 9);
    assert_eq!(sandbox.count(&format!("--below {} --move 4 -n 4", id("2 2"))), 2);
    sandbox.run("count --below 999").fails(3, "no solution with id 999");
    sandbox.run("count --move 6").fails(2, "1 to 5");
}

#[test]
fn a_list_is_ordered_by_k_n_largest_denominator_and_id() {
    let sandbox = Sandbox::built("-k 5 -n 8");
    sandbox.ok("build -k 3 -n 8");
    for filter in ["", "--distinct", "--below 1", "--contains 4"] {
        let records = sandbox.json(&format!("list {filter}"));
        let key = |record: &serde_json::Value| {
            ["k", "n", "max_denominator", "id"].map(|field| record[field].as_u64())
        };
        assert!(records.as_array().unwrap().iter().map(key).is_sorted(), "{filter}");
        let first = sandbox.json(&format!("list {filter} --limit 7"));
        assert_eq!(first.as_array().unwrap()[..], records.as_array().unwrap()[..7]);
    }
}

#[test]
fn bounds_past_63_bits_are_exact_from_a_file() {
    let sandbox = Sandbox::built("-k 5 -n 40 --distinct");
    for (bound, expected) in [
        ("--max-denominator 29802322387695312499", 27),
        ("--max-denominator 29802322387695312500", 28),
        ("--under 4*5^27", 27),
        ("--under 29802322387695312501", 28),
    ] {
        let filter = format!("-k 5 --distinct {bound}");
        assert_eq!(sandbox.count(&filter), expected, "{bound}");
        assert_eq!(sandbox.count(&format!("{filter} --compute")), expected, "{bound}");
        assert_eq!(
            sandbox.ok(&format!("tree {filter}")),
            sandbox.ok(&format!("tree {filter} -n 40"))
        );
    }
    let last = sandbox.listed("list --distinct --max-denominator 4*5^27").pop().unwrap();
    assert_eq!(last.last(), Some(&29_802_322_387_695_312_500));
    assert_eq!(sandbox.count("--distinct --contains 4*5^27"), 1);
    for (x, rows) in [("4*5^27", 27), ("29802322387695312501", 28)] {
        let found = sandbox.json(&format!("query distinct_under --param k=5 --param x={x}"));
        assert_eq!(found.as_array().unwrap().len(), rows);
    }
}

#[test]
fn computed_lists_and_their_shards_agree_with_a_plain_search() {
    let sandbox = Sandbox::new();
    assert_eq!(sorted(sandbox.listed("list --compute -k 3 -n 1..10")), searched(3, 10));
    let parts = (1..=3)
        .flat_map(|part| sandbox.listed(&format!("list --compute -k 3 -n 1..10 --shard {part}/3")));
    assert_eq!(sorted(parts.collect()), searched(3, 10));
    assert_eq!(sandbox.json("list --compute -k 3 -n 11").as_array().unwrap().len(), 15_561);
    let cut = sandbox.run("list --compute -k 3 -n 40 --limit 9000 --quiet");
    assert!(cut.out.lines().count() == 9000 && cut.err.contains("--limit 9000"));
    sandbox.run("list --compute -k 3 -n 5 --shard 0/3").fails(2, "1 <= I <= M");
    sandbox.run("list --compute -k 3").fails(2, "infinitely many");
    assert!(sandbox.files().is_empty());
}

#[test]
fn denominators_are_named_in_lists_and_fractions() {
    let sandbox = Sandbox::built("-k 3 -n 8");
    let all = searched(3, 8);
    let copies = |xs: &[u128], x| xs.iter().filter(|&&y| y == x).count();
    let expected = |test: &dyn Fn(&[u128]) -> bool| all.iter().filter(|xs| test(xs)).count();
    for (filter, count, note) in [
        ("--contains 2,3", expected(&|xs| xs.contains(&2) && xs.contains(&3)), ""),
        ("--contains '1/2 + 1/18'", expected(&|xs| xs.contains(&2) && xs.contains(&18)), ""),
        ("--contains '3/(4*3)'", expected(&|xs| copies(xs, 12) >= 3), ""),
        ("--without 2,3/12", expected(&|xs| !xs.contains(&2) && copies(xs, 12) < 3), ""),
        ("--contains 4 --without 2/4", expected(&|xs| copies(xs, 4) == 1), ""),
        ("--contains 1,458", expected(&|xs| xs.contains(&1458)), "1,458 is read as one number"),
        ("--contains 6,6", expected(&|xs| xs.contains(&6)), "write 2/6"),
    ] {
        let answer = sandbox.run(&format!("count -k 3 -n ..8 {filter}"));
        assert!(
            count > 0 && answer.err.contains(note) && answer.err.is_empty() == note.is_empty(),
            "{answer:?}"
        );
        assert_eq!(answer.ok(), format!("{count}\n"), "{filter}");
        assert_eq!(sandbox.count(&format!("--compute -k 3 -n ..8 {filter}")), count, "{filter}");
    }
    sandbox.run("count --contains 1/2*3").fails(2, "ambiguous");
    sandbox.run("count --without 0/2").fails(2, "numerator starts at 1");
}

#[test]
fn as_many_denominators_as_the_limit_allows_can_be_named() {
    let sandbox = Sandbox::built("-k 5 --distinct -n 260");
    let powers = (1..=250).flat_map(|b| [format!("5^{b}"), format!("2*5^{b}")]);
    let named = Vec::from_iter(powers).join(",");
    // The distinct solutions are 1/1 and 1/2 + 1/4 + 1/5 + … + 1/5^b + 1/(4·5^b).
    assert_eq!(sandbox.count(&format!("--distinct --without {named}")), 1);
    assert_eq!(sandbox.count(&format!("--distinct --contains {named}")), 0);
    let fives = Vec::from_iter((1..=250).map(|b| format!("5^{b}"))).join(",");
    let tens = fives.replace("5^", "2*5^");
    assert_eq!(
        sandbox.count(&format!("--distinct --contains {fives} --without {tens}")),
        260 - 252
    );
    sandbox.run(&format!("count --distinct --contains {named},2")).fails(2, "500 values");
}

/// A level of this file is scanned in several pieces.
#[test]
fn scans_of_large_levels_agree_with_plain_sql() {
    let sandbox = Sandbox::built("-k 3 -n 13");
    let below_4 = "id IN (WITH RECURSIVE t (id) AS (SELECT 4 UNION ALL SELECT s.id FROM t, solutions s WHERE parent_id = t.id) SELECT id FROM t)";
    for (filter, condition) in [
        ("--move 3", "move_id = 3"),
        ("--contains 18 --under 100", "multiplicities ->> '$[2][1]' > 0 AND max_denominator < 100"),
        ("--without 18", "coalesce(multiplicities ->> '$[2][1]', 0) = 0"),
        ("--below 4", below_4),
        ("--below 4 --under 1e4", &format!("{below_4} AND max_denominator < 1e4")),
    ] {
        let rows = sandbox.select(&format!("SELECT 1 FROM solutions WHERE n = 13 AND {condition}"));
        assert_eq!(sandbox.count(&format!("-n 13 {filter}")), rows.len(), "{filter}");
    }
}
