use rusqlite::types::Value;

use crate::harness::{DB, Sandbox};
use crate::support::{is_distinct, rows};
use crate::{searched, sorted};

#[test]
fn the_default_catalogue_is_the_papers_range() {
    let sandbox = Sandbox::built("");
    assert_eq!(sandbox.count(""), 674_956);
    assert_eq!(sandbox.ok("table --nontrivial --format csv"), include_str!("../data/table1.csv"));
    let distinct = sandbox.ok("table -k 3..9 --nontrivial --distinct --format csv");
    assert_eq!(distinct, include_str!("../data/table2.csv"));

    for edge in rows(include_str!("../data/trees.tsv"), '\t') {
        let stored = sandbox.select(&format!(
            "SELECT p.multiplicities, s.move_id FROM solutions s JOIN solutions p ON p.id = s.parent_id
             WHERE s.k = {} AND s.n <= 5 AND s.multiplicities = '{}'",
            edge[0], edge[1]
        ));
        assert_eq!(
            stored,
            [[Value::Text(edge[2].into()), Value::Integer(edge[3].parse().unwrap())]]
        );
    }
    for row in rows(include_str!("../data/counts.csv"), ',')
        .iter()
        .filter(|row| ["6", "14"].contains(&row[1]))
    {
        let count =
            sandbox.count(&format!("-k {} -n {} --max-denominator {}", row[0], row[1], row[3]));
        assert_eq!(count.to_string(), row[4]);
    }

    let by_sql = sandbox.select(
        "select equation from equations where k = 3 and is_distinct and max_denominator < 100 order by n, max_denominator, id",
    );
    let listed = sandbox.ok("list -k 3 --distinct --under 100");
    let listed: Vec<_> =
        listed.lines().map(|line| [Value::Text(line.split("  ").nth(1).unwrap().into())]).collect();
    assert_eq!(listed.len(), 16);
    assert_eq!(by_sql, listed);

    let partial = sandbox.run("count -k 3 --distinct --under 1e6 --quiet");
    assert_eq!(partial.out, "2765\n");
    assert!(
        partial.err.starts_with("partial:")
            && partial.err.contains("n = 28")
            && partial.err.contains("46,368")
    );
    assert_eq!(sandbox.ok(partial.suggestion()), "46368\n");
}

#[test]
fn stored_solutions_are_those_of_a_plain_search() {
    for (k, max_n) in
        [(3, 8), (5, 9), (6, 10), (12, 14), (101, 56), (102, 56), (103, 56), (104, 56)]
    {
        let sandbox = Sandbox::built(&format!("-k {k} -n {max_n}"));
        assert_eq!(sorted(sandbox.listed("list")), searched(k, max_n), "k = {k}");
        sandbox.ok("verify");
    }
}

#[test]
fn any_number_of_threads_gives_the_same_rows_and_ids() {
    let [one, many] =
        [1, 5].map(|threads| Sandbox::built(&format!("-k 3,5 -n 12 --threads {threads}")).dump());
    assert!(one == many);
}

#[test]
fn extending_adds_only_what_is_missing() {
    let sandbox = Sandbox::built("-k 5,7 -n 7");
    let before = sandbox.select("SELECT * FROM solutions");
    sandbox.ok("build -k 3,5 -n 9");
    assert_eq!(sandbox.select("SELECT * FROM solutions")[..before.len()], before);
    assert_eq!(sorted(sandbox.listed("list -k 5")), searched(5, 9));
    sandbox.ok("verify");

    let bytes = sandbox.read(DB);
    assert!(sandbox.ok("build -k 3 -n 8").contains("nothing to add"));
    assert!(sandbox.read(DB) == bytes);
}

#[test]
fn a_dry_run_gives_rows_and_size_and_writes_nothing() {
    for options in ["-k 3,5 -n 12", "-k 3 --distinct --under 1e6", "-k 7 -n 24"] {
        let sandbox = Sandbox::new();
        let words = sandbox.ok(&format!("build {options} --dry-run"));
        assert!(sandbox.files().is_empty());
        sandbox.ok(&format!("build {options}"));
        let words: Vec<_> = words.split(' ').collect();
        assert_eq!(words[2].replace(',', ""), sandbox.json("info")["rows"].to_string());
        let megabytes: f64 =
            words[words.iter().position(|&word| word == "MB;").unwrap() - 1].parse().unwrap();
        let ratio = megabytes * 1e6 / sandbox.read(DB).len() as f64;
        assert!((0.92..1.2).contains(&ratio), "{options}: {ratio}");
    }
}

#[test]
fn bad_input_names_its_cause_and_creates_nothing() {
    let sandbox = Sandbox::new();
    for (arguments, code, cause) in [
        ("build -k 0", 2, "not positive"),
        ("build -k 1", 2, "power of 2"),
        ("build -k 3,8", 2, "k = 8 is a power of 2"),
        ("build -k abc", 2, "\"abc\" is not one whole number"),
        ("build -k -3", 2, "\"-3\""),
        ("build -k 9..3", 2, "write 3..9"),
        ("build -k 3,005", 2, "ambiguous"),
        ("build -n 0", 2, "n starts at 1"),
        ("build --under 1", 2, "raise the bound"),
        ("build --threads 0", 2, "--threads"),
        ("build --db nowhere/a.sqlite", 1, "cannot use the folder nowhere"),
        ("count", 1, "no such file"),
        ("verify", 1, "unitfrac build"),
        ("serve", 1, "no such file"),
        ("info --db .", 1, "folder"),
    ] {
        sandbox.run(arguments).fails(code, cause);
        assert!(sandbox.files().is_empty(), "{arguments}");
    }
}

#[test]
fn a_scoped_file_holds_the_matches_and_few_ancestors() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 1e6");
    assert_eq!(sandbox.count("--distinct --under 1e6"), 46_368);
    assert_eq!(sandbox.count("--distinct --under 1e4"), 987);
    assert_eq!(sandbox.listed("list --distinct --under 1e3").len(), 144);
    let info = sandbox.json("info");
    assert_eq!(info["coverage"][0]["max_n"], 28);
    assert!(info["rows"].as_u64().unwrap() <= 3 * 46_368);
    sandbox.ok("verify");

    let bounded = Sandbox::built("-k 3 --max-denominator 18");
    assert_eq!(bounded.count("--max-denominator 18"), 280);
    bounded.ok("verify");
}

#[test]
fn a_scoped_level_does_not_depend_on_how_far_the_build_goes() {
    for scope in ["--distinct", "--distinct --under 500", "--under 60"] {
        let stepwise = Sandbox::built(&format!("-k 3 -n 4 {scope}"));
        stepwise.ok(&format!("build -k 3 -n 9 {scope}"));
        assert!(stepwise.dump() == Sandbox::built(&format!("-k 3 -n 9 {scope}")).dump(), "{scope}");
    }
}

#[test]
fn a_distinct_file_has_no_row_that_links_nothing() {
    for k in [3, 5, 6, 7, 9] {
        let sandbox = Sandbox::built(&format!("-k {k} --distinct --under 2000"));
        let idle = "SELECT id FROM solutions s WHERE NOT is_distinct AND NOT EXISTS (SELECT 1 FROM solutions WHERE parent_id = s.id)";
        assert!(sandbox.select(idle).is_empty(), "k = {k}");
        let mut listed = sandbox.listed("list --distinct --under 2000");
        listed.retain(|xs| xs.len() <= 8);
        let expected =
            searched(k, 8).into_iter().filter(|xs| is_distinct(xs) && xs.iter().all(|&x| x < 2000));
        assert_eq!(sorted(listed), expected.collect::<Vec<_>>());
    }
}

#[test]
fn a_file_has_one_scope() {
    let sandbox = Sandbox::built("-k 3 -n 5 --distinct --under 100");
    let bytes = sandbox.read(DB);
    for scope in ["", "--distinct", "--under 100", "--distinct --under 101"] {
        sandbox.run(&format!("build -k 3 -n 6 {scope}")).fails(2, "--distinct --under 100");
        assert!(sandbox.read(DB) == bytes);
    }
    sandbox.ok("build -k 3 -n 6 --distinct --max-denominator 99");
}
