use crate::harness::Sandbox;

#[test]
fn a_k_or_n_that_the_file_lacks_exits_3_with_a_command_that_adds_it() {
    for question in [
        "count -k 7",
        "count -k 3 -n 7",
        "list -n 6..7",
        "table -k 3..7 -n 3",
        "tree -k 5 -n 7",
        "query containing --param n=7",
    ] {
        let sandbox = Sandbox::built("-k 3,5 -n 6 --db 'my file'");
        let question = format!("{question} --db 'my file'");
        let refusal = sandbox.run(&question);
        refusal.fails(3, "does not hold");
        sandbox.ok(refusal.suggestion());
        sandbox.ok(&question);
    }
}

#[test]
fn a_question_wider_than_the_scope_exits_3_with_the_missing_filter() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 1000");
    sandbox.run("count -k 3 -n 5 --under 50").fails(3, "narrow it to --distinct; or use no file");
    sandbox.run("list --distinct").fails(3, "narrow it to --under 1000");
    sandbox.run("table --distinct --under 1001").fails(3, "narrow it to --under 1000");
    sandbox.run("tree -k 3 -n 4").fails(3, "narrow it to --distinct --under 1000");
    sandbox.run("query table1").fails(3, "holds only the distinct");
    sandbox.run("query distinct_under --param x=2000").fails(3, "holds only the distinct");
}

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
                answer.err.starts_with(verdict) && !answer.err.contains("may"),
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
            answer.err.starts_with(verdict) && !answer.err.contains("may"),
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
fn a_suggestion_answers_the_question_or_states_its_size() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    sandbox.run("count -k 3 -n 20").fails(3, " GB; or use no file");
    sandbox.run("count -k 3 -n 9000").fails(3, "past the limits of a file");
    assert_eq!(
        sandbox.run("count -k 3 --under 2e4").suggestion(),
        "count --compute -k 3 --under 20000"
    );
    assert!(sandbox.run("verify catalogue.sqlite").err.contains("--db catalogue.sqlite"));
}
