//! Counts in parts, and `verify` on a folder of parts.

use std::fs;

use crate::harness::{Outcome, Sandbox};
use crate::support;

fn parts(sandbox: &Sandbox, question: &str, count: u32) -> Vec<usize> {
    let part = |index| sandbox.count(&format!("--compute {question} --shard {index}/{count}"));
    (1..=count).map(part).collect()
}

/// The sources are those of the same rows in `tests/data`.
#[test]
fn the_parts_add_up_to_the_published_counts() {
    let sandbox = Sandbox::new();
    for (question, expected) in [
        ("--family all -n 7", 294_314),
        ("--family all -n 7 --distinct", 245_765),
        ("--family all -n ..6", 1 + 1 + 3 + 14 + 147 + 3462),
        ("--family odd -n 9 --distinct", 5),
        ("--family all -n 6 --distinct --max-denominator 256", 640),
        ("--family 1..184 --distinct --target 5", 16),
        ("--primes 3,5,7 --distinct -n 15", 374_349),
        ("--primes 3,5,7 --distinct -n ..13", 1 + 17 + 2034),
        ("--primes 2,3 --distinct --under 1000", 2_483_204),
        ("-k 3,5,6,7 -n 14 --nontrivial", 447_690),
    ] {
        for count in [1, 2, 7] {
            let parts = parts(&sandbox, question, count);
            assert_eq!(parts.iter().sum::<usize>(), expected, "{question}: {parts:?}");
        }
    }
    let searched = support::search(3, 6).len();
    assert_eq!(parts(&sandbox, "-k 3 -n 6", 3), [searched, 0, 0]);
    assert!(sandbox.run("count --compute -k 3 -n 6 --shard 2/3").err.contains("cannot be split"));
}

#[test]
fn the_parts_add_up_under_every_kind_of_condition() {
    let sandbox = Sandbox::new();
    for family in
        ["--family all", "--family even", "--family 1..5000", "--primes 2,3", "--primes 2,3,5"]
    {
        for condition in [
            "-n ..5",
            "-n 1,2",
            "-n 3 --contains 2,3,6",
            "-n 2..5 --contains 2",
            "-n 5 --without 3/12",
            "-n ..4 --target 5/12 --distinct",
        ] {
            let question = format!("{family} {condition}");
            let listed = sandbox.listed(&format!("list --compute {question}")).len();
            assert_eq!(parts(&sandbox, &question, 3).iter().sum::<usize>(), listed, "{question}");
        }
    }
    for question in ["--primes 2,3 -n ..9 --nontrivial", "--primes 2,3,5 -n 7 --trivial"] {
        let listed = sandbox.listed(&format!("list --compute {question}")).len();
        assert_eq!(parts(&sandbox, question, 4).iter().sum::<usize>(), listed, "{question}");
    }
    for index in 1..=2 {
        for (question, cause) in [("-k 3", "infinitely many"), ("--family all -n 12", "hopeless")] {
            sandbox.run(&format!("count --compute {question} --shard {index}/2")).fails(2, cause);
        }
    }
}

#[test]
fn a_search_is_shared_out_whatever_the_threads_and_the_memory() {
    let sandbox = Sandbox::new();
    for question in ["--family all -n 7", "--primes 3,5,7 --distinct -n 15", "--primes 2,3 -n 12"] {
        let usual = parts(&sandbox, question, 4);
        assert!(usual.iter().all(|&part| part > usual.iter().sum::<usize>() / 50), "{usual:?}");
        let mut tight =
            sandbox.command(&format!("count --compute {question} --shard 3/4 --memory 32M"));
        let tight = Outcome::of(tight.env("RAYON_NUM_THREADS", "1"), b"").ok();
        assert_eq!(tight, format!("{}\n", usual[2]), "{question}");
    }
}

/// A folder with the three parts of a command.
fn with_parts(command: &str, ending: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("parts")).unwrap();
    for index in 1..=3 {
        let part = output(&sandbox, &format!("{command} --shard {index}/3 --format {ending}"));
        sandbox.write(&format!("parts/{index}.{ending}"), part);
    }
    sandbox
}

fn output(sandbox: &Sandbox, command: &str) -> Vec<u8> {
    sandbox.command(command).output().unwrap().stdout
}

#[track_caller]
fn assert_fault(sandbox: &Sandbox, faults: &[&str]) {
    let Outcome { code, out, .. } = sandbox.run("verify parts");
    let is_named = faults.iter().all(|fault| out.contains(fault));
    assert!(code == Some(1) && is_named && !out.contains("solutions in"), "{out}");
}

#[test]
fn a_folder_must_have_each_part_of_one_job_once() {
    for (command, ending) in [("count", "json"), ("list", "parquet")] {
        let command = format!("{command} --compute --family all");
        let sandbox = with_parts(&format!("{command} -n 6"), ending);
        sandbox.write("parts/_SUCCESS", "");
        sandbox.write("parts/notes.txt", "by the way");
        assert!(sandbox.ok("verify parts").contains("\n3462 solutions in 3 parts"));
        let second = format!("parts/2.{ending}");
        assert!(sandbox.ok(&format!("verify {second}")).starts_with("ok: part 2/3 "));

        let (first, own) = (sandbox.read(&format!("parts/1.{ending}")), sandbox.read(&second));
        let other = |rest: &str| output(&sandbox, &format!("{command} {rest} --format {ending}"));
        for (contents, fault) in [
            (first, "is part 1 again"),
            (other("-n 5 --shard 2/3"), "another question"),
            (other("-n 6 --shard 2/4"), "one of 4 parts, not of 3"),
            (own[..own.len() - 9].to_vec(), "is no whole part"),
            (Vec::new(), "it is empty"),
        ] {
            sandbox.write(&second, contents);
            assert_fault(&sandbox, &[&format!("2.{ending} "), fault, "missing: 2\n"]);
        }
        fs::remove_file(sandbox.path(&second)).unwrap();
        fs::remove_file(sandbox.path(&format!("parts/3.{ending}"))).unwrap();
        assert_fault(&sandbox, &["missing: 2-3\n"]);
        fs::remove_file(sandbox.path(&format!("parts/1.{ending}"))).unwrap();
        assert_fault(&sandbox, &["there is no part"]);
    }
}

#[test]
fn a_part_that_is_cut_by_a_limit_or_split_by_another_version_is_a_fault() {
    let list = with_parts("list --compute -k 3 -n 6 --limit 5", "parquet");
    assert_fault(&list, &["the first 5 of"]);

    let count = with_parts("count --compute --family all -n 5", "json");
    let older = String::from_utf8(count.read("parts/2.json")).unwrap();
    count.write("parts/2.json", older.replace(env!("CARGO_PKG_VERSION"), "0.0.9"));
    assert_fault(&count, &["unitfrac 0.0.9"]);
}

#[test]
fn no_damage_to_a_footer_causes_a_panic() {
    let sandbox = with_parts("list --compute -k 3 -n 4", "parquet");
    let sound = sandbox.read("parts/1.parquet");
    for at in (sound.len() / 3..sound.len()).step_by(3) {
        let mut damaged = sound.clone();
        damaged[at] ^= [0xff, 0x80, 0x0f][at / 3 % 3];
        sandbox.write(&format!("parts/damaged-{at}.parquet"), damaged);
    }
    assert_fault(&sandbox, &["is no whole part"]);
}

#[test]
fn a_count_in_json_has_its_question_and_its_verdict() {
    let result = Sandbox::built("-k 3 -n 4").json("count -k 3");
    assert_eq!(result["count"], (1..=4).map(|n| support::search(3, n).len()).sum::<usize>());
    assert_eq!(result["query"], "unitfrac count -k 3");
    assert!(result["verdict"].as_str().unwrap().starts_with("partial:"));
}

#[test]
fn missing_parts_are_also_named_as_the_tasks_that_make_them() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("job")).unwrap();
    // Task i of these 3 makes the parts i, i + 3, ….
    sandbox.write("job/_job-7-3-12345", "");
    for part in [1, 2, 3, 4, 5] {
        let count = format!("count --compute --family all -n 4 --shard {part}/7 --format json");
        sandbox.write(&format!("job/part-{part}.json"), sandbox.ok(&count));
    }
    let outcome = sandbox.run("verify job");
    assert!(
        outcome.out.contains("missing: 6-7") && outcome.err.contains("--array=1,3"),
        "{outcome:?}"
    );
}
