#![cfg(target_os = "linux")]

use crate::harness::Sandbox;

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
        ("sample -k 3 -n 5000", "2 GB"),
        ("list --compute -k 3 -n 60 --shard 2/4", "2^64"),
        ("count --compute -k 3 -n 10000 --under 1e300", "2 GB"),
        ("count --compute -k 3 --under 1e30", "2 GB"),
        ("count --compute --primes 2,3 -n 50", "2 GB"),
        ("list --compute --primes 2,3,5,7,11,13,17,19 -n 10000", "2 GB"),
        ("count --compute --primes 2,3 --under 1e9", "2 GB"),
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
