//! Questions about any family, answered with no file.

use crate::harness::Sandbox;
use crate::support::{is_distinct, search, search_in};

#[test]
fn a_family_is_counted_and_listed_with_one_flag() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.count("--compute --primes 3,5,7 --distinct -n 11"), 17);
    assert_eq!(sandbox.count("--compute --family '2^a k^b, a<=5' -k 3 -n 8"), 6426);
    let mut listed = sandbox.listed("list --compute --primes 2,3 -n 6");
    listed.sort();
    assert_eq!(listed, search_in(&[(2, None), (3, None)], u128::MAX, 6));
    assert!(sandbox.files().is_empty());
}

#[test]
fn a_list_has_one_order_whatever_the_threads_and_shards() {
    let sandbox = Sandbox::new();
    for question in ["--primes 2,3 -n 8", "--primes 2,3,5 --distinct -n 8 --under 200"] {
        let list = |threads: &str, more: &str| {
            let mut command = sandbox.command(&format!("list --compute {question} {more}"));
            command.env("RAYON_NUM_THREADS", threads).output().unwrap().stdout
        };
        let shards = [list("1", "--shard 1/3"), list("2", "--shard 2/3"), list("5", "--shard 3/3")];
        assert!(shards[0].len() > 1000 && shards.concat() == list("3", ""), "{question}");
    }
}

#[test]
fn named_denominators_keep_the_order_of_the_walk() {
    let sandbox = Sandbox::new();
    let mut expected = sandbox.listed("list --compute -k 3 -n ..10");
    expected.retain(|xs| xs.contains(&54) && !xs.contains(&4));
    assert_eq!(sandbox.listed("list --compute -k 3 -n ..10 --contains 54 --without 4"), expected);
}

#[test]
fn a_list_with_a_rare_denominator_starts_without_walking_the_rest() {
    let rare = 2 * 3u128.pow(40);
    let listed = Sandbox::new()
        .listed(&format!("list --compute -k 3 -n 60 --contains {rare} --without 2 --limit 3"));
    assert_eq!(listed.len(), 3);
    assert!(listed.iter().all(|xs| xs.len() == 60 && xs.contains(&rare) && !xs.contains(&2)));
}

#[test]
fn having_and_lacking_a_denominator_split_a_count_at_any_n() {
    let sandbox = Sandbox::new();
    for question in ["-k 3 -n 300", "-k 3 --distinct --under 1e30", "--primes 2,3 -n 9"] {
        let count = |more: &str| -> unitfrac::BigUint {
            sandbox.ok(&format!("count --compute {question} {more}")).trim().parse().unwrap()
        };
        for term in ["18", "3/12"] {
            let [with, without] =
                ["contains", "without"].map(|flag| count(&format!("--{flag} {term}")));
            assert_eq!(with + without, count(""), "{question} {term}");
        }
    }
}

#[test]
fn a_table_gives_the_extremes_of_the_largest_denominator() {
    let sandbox = Sandbox::new();
    let level = search(3, 7).into_iter().filter(|xs| is_distinct(xs));
    let largest = Vec::from_iter(level.map(|xs| xs[6]));
    for (of, value) in [("least", largest.iter().min()), ("largest", largest.iter().max())] {
        let table =
            sandbox.ok(&format!("table --compute -k 3 -n 2,7 --distinct --of {of} --format csv"));
        assert_eq!(table, format!("n,3\n2,none\n7,{}\n", value.unwrap()));
    }
}

#[test]
fn exists_gives_a_witness_or_the_least_n_that_has_one() {
    let sandbox = Sandbox::new();
    let ask = |n: u32| sandbox.run(&format!("exists --primes 3,5,7 --distinct -n {n}"));
    for (n, words) in [(9, "nor has any smaller n"), (14, "the least n with one is 11")] {
        let no = ask(n);
        assert!(
            no.code == Some(1) && no.out.starts_with("no:") && no.out.contains(words),
            "{}",
            no.out
        );
    }
    let yes = ask(31).ok();
    let witness = yes.strip_prefix("yes: ").unwrap();
    assert_eq!(witness.split('+').count(), 31);
    sandbox.run_with_input("check --primes 3,5,7", witness.as_bytes()).ok();
    let json = sandbox.run("exists --primes 3,5,7 --distinct -n 13 --format json").ok();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!((&json["least_n"], &json["witness"]["n"]), (&11.into(), &13.into()));
    assert_eq!(sandbox.run("exists -k 3 -n 9 --under 9").code, Some(1));
}

#[test]
fn a_sample_keeps_to_its_filter() {
    let sandbox = Sandbox::new();
    let question = "--primes 2,3 -n 6 --under 100 --nontrivial --contains 9 --without 2";
    let all = sandbox.ok(&format!("list --compute {question}"));
    let drawn = sandbox.ok(&format!("sample {question} --count 40 --seed 3"));
    assert!(drawn.lines().count() == 40 && drawn.lines().all(|line| all.contains(line)));
    sandbox.run("sample --primes 3,5,7 -n 4").fails(1, "no solution with n = 4");
    sandbox.run("sample -n 4").fails(2, "-k 3");
}
