use crate::harness::{Outcome, Sandbox};
use crate::support;

/// No solution with denominators up to 36 has more than 36 terms, so the larger file has them all.
#[test]
fn the_verdict_is_complete_exactly_when_a_whole_file_has_no_more() {
    let whole = Sandbox::built("-k 3 --max-denominator 36");
    let filters = [
        "",
        "--trivial",
        "--distinct",
        "--nontrivial",
        "--move 2",
        "--move 3",
        "--move 5",
        "--contains 2",
        "--contains 1",
        "--contains 2 --contains 3",
        "--contains 2 --contains 3 --contains 6",
        "--contains 2 --contains 3 --contains 4",
        "--below 4",
        "--below 7 --move 4",
        "--distinct --move 3",
        "--distinct --contains 2",
        "--distinct --below 4",
        "--contains 5",
    ];
    for held_n in [4, 6, 13, 21] {
        let part = Sandbox::built(&format!("-k 3 -n {held_n} --max-denominator 36"));
        for filter in filters.iter().flat_map(|filter| {
            [4, 18, 36].map(|bound| format!("{filter} --max-denominator {bound}"))
        }) {
            let answer = part.run(&format!("count {filter}"));
            let is_whole = answer.out == whole.ok(&format!("count {filter}"));
            let verdict = if is_whole { "complete:" } else { "partial:" };
            assert!(
                answer.err.contains(verdict) && !answer.err.contains("may"),
                "n <= {held_n}, {filter}: {answer:?}"
            );
        }
    }
}

#[test]
fn the_mathematics_settles_questions_with_no_bound() {
    let sandbox = Sandbox::built("-k 3..9 -n 6");
    for (filter, verdict) in [
        ("-k 3", "partial:"),
        ("-k 7 --distinct", "partial:"),
        ("-k 9 --distinct", "complete:"),
        ("--trivial", "complete:"),
        ("-n 6", "complete:"),
        ("-k 5 --move 5", "complete:"),
        ("-k 6 --move 3", "complete:"),
        ("-k 3 --move 2 --distinct", "complete:"),
        ("-k 3 --contains 3^40", "partial:"),
        ("-k 7 --move 1", "partial:"),
        ("-k 7 --move 4", "partial:"),
        ("-k 5 --move 3 --under 1e9", "partial:"),
        ("-k 3 --contains 2 --contains 3 --contains 6", "complete:"),
        ("-k 5 --below 4", "complete:"),
    ] {
        let answer = sandbox.run(&format!("count {filter}"));
        assert!(
            answer.err.contains(verdict) && !answer.err.contains("may"),
            "{filter}: {answer:?}"
        );
        let quiet = sandbox.run(&format!("count {filter} --quiet")).err;
        assert_eq!(quiet.is_empty(), verdict == "complete:");
    }
    assert_eq!(sandbox.run("count -k 3 -n 6").err, "");
}

#[test]
fn a_count_that_the_file_lacks_never_reads_as_0() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    sandbox.ok("build -k 5,101 -n 4");
    let table = sandbox.run("table --format csv");
    assert!(
        table.out.ends_with("4,8,3,1\n5,21,,\n") && table.err.starts_with("partial:"),
        "{table:?}"
    );
    let count = sandbox.run("count -n 5");
    assert!(count.err.starts_with("partial:") && count.err.contains("for k = 5 "), "{count:?}");
}

#[test]
fn a_wider_question_is_answered_if_the_file_has_every_match() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 1000");
    let distinct = |n| support::search(3, n).iter().filter(|xs| support::is_distinct(xs)).count();
    assert_eq!(sandbox.count("-k 3 -n 5 --distinct"), distinct(5));
    assert_eq!(sandbox.listed("list -n 3 --contains 2,3"), [[2, 3, 6]]);
    sandbox.run("count -k 3 -n 9 --distinct").fails(3, "the question is wider");
    assert_eq!(sandbox.count("-k 3,5 -n 4,99 --held"), distinct(4));
    sandbox.run("count -k 5 --held").fails(3, "does not hold k = 5");
}

#[test]
fn a_verdict_that_runs_out_of_steps_never_reads_as_complete() {
    let sandbox = Sandbox::built("-k 3..1000 -n 3");
    let answer = sandbox.run("list --move 3 --limit 1");
    assert!(answer.code == Some(0) && answer.err.starts_with("partial:"), "{answer:?}");
}

/// Far more threads than cores, each with its own copy of the command, starve one another.
#[test]
fn a_verdict_is_the_same_on_any_threads_and_however_busy_the_machine() {
    for (built, question) in [
        ("--primes 3,5,7 --distinct --under 1e30 -n 13", "count --distinct -n 13"),
        ("-k 3..400 -n 3", "list --move 3 --format gp"),
        ("-k 3..400 -n 3 --under 1e9", "count -n 3 --distinct"),
    ] {
        let sandbox = Sandbox::built(built);
        let run = |threads: usize| {
            let mut command = sandbox.command(question);
            let Outcome { code, out, err } =
                Outcome::of(command.env("RAYON_NUM_THREADS", threads.to_string()), b"");
            (code, out, err)
        };
        let alone = run(1);
        assert_eq!(alone.0, Some(0), "{alone:?}");
        std::thread::scope(|scope| {
            for threads in [1, 2, 3, 8, 16] {
                let (run, alone) = (&run, &alone);
                scope.spawn(move || assert_eq!(run(threads), *alone, "{question}"));
            }
        });
    }
}

#[test]
fn a_count_comes_from_the_rows_that_a_list_reads() {
    let sandbox = Sandbox::built("-k 3 -n 15");
    let bounded = "-k 3 -n 15 --under 200";
    let before = sandbox.count(bounded);
    sandbox.edit("DELETE FROM solutions WHERE n = 15 AND max_denominator = 18");
    let listed = sandbox.ok(&format!("list {bounded}")).lines().count();
    assert!(listed < before && sandbox.count(bounded) == listed);
}

#[test]
fn a_subtree_that_has_lost_a_row_does_not_pass_for_whole() {
    let sandbox = Sandbox::built("-k 3 -n 7");
    let ids = sandbox.json("list --below 4 -n 7");
    let mut ids =
        Vec::from_iter(ids.as_array().unwrap().iter().map(|row| row["id"].as_i64().unwrap()));
    ids.sort_unstable();
    sandbox.edit(&format!("DELETE FROM solutions WHERE id = {}", ids[ids.len() / 2]));
    let list = sandbox.run("list --below 4 -n 7");
    assert!(list.code == Some(1) && list.err.contains("damaged"), "{list:?}");
}

/// The number of terms in each way to make `twelfths`/12 from these divisors of 12.
fn lengths(twelfths: u32, denominators: &[u32]) -> Vec<u32> {
    let Some((x, others)) = denominators.split_first() else {
        return Vec::from_iter((twelfths == 0).then_some(0));
    };
    let with =
        |copies| lengths(twelfths - copies * 12 / x, others).into_iter().map(move |n| n + copies);
    (0..=twelfths * x / 12).flat_map(with).collect()
}

#[test]
fn the_verdict_is_true_for_targets_other_than_1() {
    for family in ["--primes 2,3", "--family 1..4"] {
        for (target, twelfths) in [("1/2", 6), ("3/2", 18), ("2", 24), ("7/3", 28)] {
            for held_n in 1..=9 {
                let sandbox = Sandbox::built(&format!(
                    "{family} --target {target} --max-denominator 4 -n {held_n}"
                ));
                for bound in 2..=4 {
                    let all = lengths(twelfths, &[1, 2, 3, 4][..bound]);
                    let held = all.iter().filter(|&&n| n <= held_n).count();
                    let answer = sandbox.run(&format!("count --max-denominator {bound}"));
                    assert_eq!(
                        (answer.err.contains("complete:"), answer.out.trim()),
                        (held == all.len(), &*held.to_string()),
                        "{family}, {target}, n <= {held_n}, x <= {bound}: {answer:?}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_file_with_every_solution_answers_for_any_n() {
    let sandbox = Sandbox::built("--family 1..184 --distinct --target 5");
    assert_eq!(sandbox.count("--distinct -n 100..120"), 16);
    assert_eq!(sandbox.count("--distinct -n 120"), 0);
}

#[test]
fn a_denominator_is_said_to_be_lacking_only_for_the_files_k() {
    let answer = Sandbox::built("-k 3,5 -n 4").run("count --contains 21 -n 4");
    assert!(answer.err.contains("21 is not in the family for k = 3,5,"), "{answer:?}");
}
