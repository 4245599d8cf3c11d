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
            let answer = settled_count(&part, &filter);
            let is_whole = answer.out == whole.ok(&format!("count {filter}"));
            let verdict = if is_whole { "complete:" } else { "partial:" };
            assert!(answer.err.starts_with(verdict), "n <= {held_n}, {filter}: {answer:?}");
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
        let answer = settled_count(&sandbox, filter);
        assert!(answer.err.starts_with(verdict), "{filter}: {answer:?}");
        let quiet = settled_count(&sandbox, &format!("{filter} --quiet")).err;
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
fn a_verdict_that_runs_out_of_time_never_reads_as_complete() {
    let sandbox = Sandbox::built("-k 3..1000 -n 3");
    let answer = sandbox.run("list --move 3 --limit 1");
    assert!(answer.code == Some(0) && answer.err.starts_with("partial:"), "{answer:?}");
}

/// A verdict has a deadline, so on a busy machine it may take a few tries to get a sure one.
pub fn settled_count(sandbox: &Sandbox, filter: &str) -> Outcome {
    let mut tries = std::iter::repeat_with(|| sandbox.run(&format!("count {filter}"))).take(20);
    tries
        .find(|answer| !answer.err.contains("may"))
        .unwrap_or_else(|| panic!("{filter} is never settled"))
}
