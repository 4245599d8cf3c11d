#![cfg(target_os = "linux")]

use crate::harness::Sandbox;
use crate::support::rows;

/// In kilobytes. Unlike `-v`, this does not count address space that threads only reserve.
const MEMORY_CAP: &str = "-d 400000";

#[test]
fn every_limit_is_named_under_a_memory_cap() {
    let sandbox = Sandbox::new();
    for (arguments, limit) in [
        ("count --compute -k 4294967296 -n 3", "below 2^32"),
        ("count --compute -k 3 -n 10001", "10,000 terms"),
        ("count --compute -k 3 -n 1..99999999999999999999", "10,000 terms"),
        ("exists -k 3 -n 2^64", "2^64"),
        ("count -k 3 --under 9^9^9", "10^300"),
        ("count -k 3 --under 1e999999999", "10^300"),
        ("count -k 3 --contains 1e301", "10^300"),
        ("build -k 5 -n 500 --distinct", "10^300"),
        ("count -k 3..4000000000", "10,000 values"),
        ("count -k 3..9000 -k 10000..19000", "10,000 values"),
        ("show 9^9^9", "2^24000"),
        ("show 10001/10001", "10,000 terms"),
        ("tree --compute -k 3 -n 60 --format svg", "2,000 nodes"),
        ("tree --compute -k 3 -n 9 --format tikz", "2,000 nodes"),
        ("build -k 3 -n 60", "free disk"),
        ("build -k 3 -n 10000", "free disk"),
        ("build -k 3 -n 10000 --dry-run", "any disk"),
        ("build -k 1001 -n 10000", "disk"),
        ("build -k 3..9000 -n 100", "disk"),
        ("build -k 3 --under 1e6", "10,000 terms"),
        ("build -k 3 --distinct --under 1e300", "disk"),
        ("build -k 50000..59999 -n 10000", "1,000,000"),
        ("sample -k 3 -n 5000", "memory"),
        ("list --compute -k 3 -n 60 --shard 2/4", "2^64"),
        ("count --compute -k 3 -n 10000 --under 1e300", "memory"),
        ("count --compute -k 3 --under 1e30", "memory"),
        ("count --compute --primes 2,3 -n 50", "1e10 states"),
        ("list --compute --primes 2,3,5,7,11,13,17,19 -n 10000", "memory"),
        ("count --compute --primes 2,3 --under 1e9", "memory"),
        ("list --compute --primes 2,3 --under 1e5", "10,000 terms"),
        ("count --compute --primes 2,3,5 --distinct --under 1e300", "20,000"),
        ("exists --primes 2,3 -n 10001", "10,000 terms"),
    ] {
        sandbox.run_limited(MEMORY_CAP, arguments, b"").fails(2, limit);
        assert!(sandbox.files().is_empty(), "{arguments}");
    }
    sandbox.run_limited(MEMORY_CAP, "check", &vec![b'1'; 65 << 20]).fails(2, "64 MB");
    let many = sandbox.run_limited(MEMORY_CAP, "check", &b"3,".repeat(20 << 20));
    assert!(many.code == Some(2) && many.out.contains("10,000 terms"));
}

#[test]
fn what_is_just_within_a_limit_works() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.count("--compute -k 4294967295 -n 1..10000"), 4);
    assert_eq!(sandbox.count("--compute -k 5 --distinct -n 400 --max-denominator 1e300"), 1);
    assert_eq!(sandbox.json("show 10000/10000 -k 10")["n"], 10_000);
    sandbox.ok("build -k 5 --distinct --max-denominator 1e300");
    sandbox.ok("verify");
}

#[test]
fn a_table_of_mostly_zeros_takes_little_memory() {
    let table = "table --compute -k 3..300 -n 1..10000 --distinct --under 1e6 --format csv";
    assert_eq!(Sandbox::new().run_limited("-d 100000", table, b"").ok().lines().count(), 10_001);
}

#[test]
fn a_limit_of_the_process_is_kept_to_and_named() {
    let sandbox = Sandbox::new();
    for limit in ["-v 1000000", "-d 300000"] {
        sandbox.run_limited(limit, "sample -k 3 -n 1600", b"").fails(2, "the system leaves");
        sandbox
            .run_limited(limit, "sample -k 3 -n 1600 --memory 16G", b"")
            .fails(2, "the system leaves");
    }
    sandbox
        .run("sample -k 3 -n 1600 --memory 100M")
        .fails(2, "past the limit of 100 MB; raise --memory");
    sandbox.run("info --memory 500").fails(2, "such as 500M");
    sandbox.run("info --memory 1M").fails(2, "the least is 32M");
}

/// The cap would abort the process if it took much more than it was told.
#[test]
fn a_count_forgets_states_where_memory_is_short() {
    let sandbox = Sandbox::new();
    let table = "table --compute --primes 2,3 -n 9..13 --format csv";
    assert_eq!(
        sandbox.run_limited("-d 60000", &format!("{table} --memory 32M"), b"").ok(),
        sandbox.ok(table)
    );
    sandbox
        .run("list --compute --primes 2,3 -n 13 --memory 32M")
        .fails(2, "past the limit of 32 MB");
}

#[test]
fn memory_decides_whether_there_is_a_list_but_not_its_order() {
    let (sandbox, mut refused) = (Sandbox::new(), 0);
    for question in [
        "--primes 2,3 -n 12 --under 1e5",
        "--family '2^a 3^b, a<=10' -n 40",
        "--primes 3,5,7 --distinct -n 17 --under 3000",
    ] {
        let sample = format!("sample {question} --seed 1 --count 5");
        let usual = sandbox.ok(&sample);
        for memory in ["32M", "60M", "16G"] {
            let outcome = sandbox.run(&format!("{sample} --memory {memory}"));
            refused += usize::from(outcome.code == Some(2));
            assert!(
                outcome.out == usual || (outcome.code == Some(2) && outcome.out.is_empty()),
                "{outcome:?}"
            );
        }
    }
    assert!((1..=6).contains(&refused));
}

#[test]
fn an_easy_question_takes_no_search() {
    let sandbox = Sandbox::new();
    for (question, count) in [
        // All the reciprocals but 1/1 sum to 7/8, and to less than 3/4.
        ("--primes 3,5 --distinct --under 1e12", 1),
        ("--primes 5,7,11,13 --distinct --under 1e6", 1),
        ("--primes 5,7,11,13 --distinct --under 1e100 --nontrivial", 0),
        ("--primes 2,3,5 --under 1e100 --contains 2,3,6", 1),
        ("--family '2^a 3^b 5^c, c<=0' -n 20 --nontrivial", 0),
        ("--primes 2,3,101 -n 20 --nontrivial --under 100", 0),
        // 1/1, and k copies of 1/k.
        ("--family 'k^a, a<=1' -k 100000000", 2),
        // The four trivial solutions, and k copies of 1/k.
        ("-k 100000001 --max-denominator 100000001", 5),
        // 1/1, and j copies of 1/k for each j from 0 to k, with copies of 1/k^2 for the rest.
        ("--family 'k^a, a<=2' -k 100000", 100_002),
    ] {
        assert_eq!(
            sandbox.count(&format!("--compute --memory 32M {question}")),
            count,
            "{question}"
        );
    }
    assert_eq!(
        sandbox.listed("list --compute --primes 3,5 --distinct --under 1e12 --memory 32M"),
        [[1]]
    );
}

#[test]
fn a_refusal_advises_no_flag_that_was_given() {
    let sandbox = Sandbox::new();
    let refusal = sandbox.run("count --compute --primes 2,3,5 --distinct --under 1e300");
    refusal.fails(2, "name a small -n or lower the bound");
    sandbox.run("sample -k 3 -n 5000").fails(2, "lower -n, add --distinct or add --under");
}

#[test]
fn hard_carries_give_the_chain_of_a_plain_reduction() {
    let sandbox = Sandbox::new();
    for row in rows(include_str!("../data/hard-carries.tsv"), '\t') {
        let chain =
            sandbox.ok(&format!("ancestry --family '{}' -k {} '{}'", row[0], row[1], row[4]));
        let n = |line: &str| line.split(' ').nth(1).unwrap()["n=".len()..].parse::<u32>().unwrap();
        let found = [chain.lines().count() as u32 - 1, chain.lines().map(n).sum()];
        assert_eq!(found.map(|number| number.to_string()), row[2..4]);
    }
}

#[test]
fn a_solution_whose_carries_are_too_hard_is_refused_but_still_checked() {
    let (mut x, mut terms) = (unitfrac::BigUint::from(1u32), String::new());
    for prime in [29u32, 23, 19, 17, 13, 11, 7, 5, 3, 2].repeat(40) {
        x *= prime;
        terms += &format!("{}/{x}+", prime - 1);
    }
    let (sandbox, family) = (Sandbox::new(), "--primes 2,3,5,7,11,13,17,19,23,29");
    sandbox.run(&format!("show {family} {terms}1/{x}")).fails(2, "300,000,000 steps");
    sandbox.run_with_input(&format!("check {family}"), format!("{terms}1/{x}").as_bytes()).ok();
}

#[test]
fn a_build_makes_do_with_fewer_threads() {
    for limit in ["-v 1000000", "-d 100000"] {
        let sandbox = Sandbox::new();
        sandbox.run_limited(limit, "build -k 3 -n 9 --threads 128", b"").ok();
        sandbox.run_limited(&format!("{limit}; export RAYON_NUM_THREADS=128"), "verify", b"").ok();
    }
}

#[test]
fn searches_in_sets_keep_to_their_memory() {
    let sandbox = Sandbox::new();
    // With 9,998 copies of 1/1, the other two terms can only be 1/2 + 1/2.
    let long = "count --compute --family all -n 10000 --target 9999 --memory 32M";
    assert_eq!(sandbox.run_limited("-d 100000", long, b"").ok(), "1\n");
    let wide = "count --compute --family 1..330 --distinct --memory 100M";
    sandbox.run_limited("-d 200000", wide, b"").fails(2, "raise --memory");
    // OEIS A002966 has 147 with five terms, and none of those has a denominator over 1806.
    sandbox.run_limited("-d 100000", "build --family 1..20000 -n 5", b"").ok();
    assert_eq!(sandbox.count("-n 5"), 147);
}
