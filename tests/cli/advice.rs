//! Every suggested command is run, and must answer the question that was asked.

use crate::harness::Sandbox;
use crate::{searched, sorted, support};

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
fn a_suggestion_to_compute_keeps_the_command_and_its_format() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    for (question, computed) in [
        (
            "list -k 21 -n 9 --format gp --limit 3",
            "list --compute -k 21 -n 9 --limit 3 --format gp",
        ),
        ("tree -k 21 -n 9 --format dot", "tree --compute -k 21 -n 9 --format dot"),
        ("tree --id 4 -n 7", "tree --compute -k 3 -n 7 '[[0,1,0],[1,1,0]]'"),
        ("table -k 3 -n 1..20 --format bfile", "table --compute -k 3 -n 1..20 --format bfile"),
        ("count -n 7 --nontrivial", "count --compute -k 3 -n 7 --nontrivial"),
        ("count -k 3 --under 2e4", "count --compute -k 3 --under 20000"),
        ("count -k 3 -n 9000 --under 50", "count --compute -k 3 -n 9000 --max-denominator 49"),
    ] {
        assert_eq!(sandbox.run(question).suggestions().last(), Some(&computed), "{question}");
        assert!(!sandbox.ok(computed).is_empty(), "{computed}");
    }
    let listed = sandbox.listed(sandbox.run("list -k 21 -n 9").suggestions()[1]);
    assert_eq!(sorted(listed), support::search(21, 9));
    assert_eq!(sandbox.run("count -k 3 -n 9000").suggestions(), ["count --compute -k 3 -n 9000"]);
}

#[test]
fn a_narrow_question_is_sent_to_a_small_file_and_not_to_a_huge_build() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    sandbox.write("catalogue-2.sqlite", "taken");
    let refusal = sandbox.run("list -k 3 -n 19 --distinct --under 1e5");
    let [build, list, compute] = refusal.suggestions()[..] else { panic!("{refusal:?}") };
    assert_eq!(build, "build -k 3 -n 19 --distinct --under 100000 --db catalogue-3.sqlite");
    refusal.fails(3, " MB for");
    sandbox.ok(build);
    let stored = sorted(sandbox.listed(list));
    assert!(!stored.is_empty() && stored == sorted(sandbox.listed(compute)));
    assert!(sandbox.run("count -k 3 -n 19").err.contains(" GB; or"));
}

#[test]
fn more_k_than_one_command_can_name_take_several() {
    let sandbox = Sandbox::built("-k 3..9000 -n 1");
    sandbox.ok("build -k 9001..12000 -n 1");
    let refusal = sandbox.run("count -n 2");
    let counts =
        refusal.suggestions().into_iter().filter_map(|command| command.strip_prefix("count "));
    // 1/2 + 1/2 for each k that is no power of 2.
    let ks = (3..=12_000u32).filter(|k| !k.is_power_of_two()).count();
    assert_eq!(counts.map(|filter| sandbox.count(filter)).sum::<usize>(), ks);
}

#[test]
fn a_question_wider_than_the_scope_is_narrowed_or_computed() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 1000");
    let refusal = sandbox.run("list -k 3 -n 1..5");
    refusal.fails(3, "holds only the distinct solutions with denominators under 1000");
    let [held, computed] = refusal.suggestions()[..] else { panic!("{refusal:?}") };
    let mut all = searched(3, 5);
    assert_eq!(sorted(sandbox.listed(computed)), all);
    all.retain(|xs| support::is_distinct(xs));
    assert_eq!(sorted(sandbox.listed(held)), all);
    for question in [
        "list --distinct",
        "table --distinct --under 1e4",
        "tree -k 3 -n 4",
        "query table1",
        "query distinct_under --param x=2000",
    ] {
        let refusal = sandbox.run(question);
        refusal.fails(3, "holds only the distinct");
        assert!(!refusal.suggestions().is_empty(), "{question}");
        refusal.suggestions().into_iter().for_each(|command| drop(sandbox.ok(command)));
    }
}

#[test]
fn natural_slips_are_told_what_was_meant() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    assert_eq!(sandbox.json(sandbox.run("show 12").suggestion())["id"], 12);
    let eighths = sandbox.run("show 2 4 8 8");
    eighths.fails(1, "the family 2^a has this solution");
    assert_eq!(sandbox.json(eighths.suggestion())["depth"], 3);
    sandbox.run("list --below '2 3 6'").fails(2, "is not an id");
    for sql in [".tables", "'select * from solution'"] {
        sandbox.run(&format!("sql {sql}")).fails(2, "equations, levels, moves, solutions");
    }
    assert!(sandbox.run("count catalogue.sqlite").err.contains("--db catalogue.sqlite"));
    let other_scope = sandbox.run("build -k 3 -n 6 --distinct");
    assert!(sandbox.ok(other_scope.suggestion()).contains("catalogue-2.sqlite"));
}

#[test]
fn nothing_is_suggested_that_would_plainly_be_useless() {
    let sandbox = Sandbox::built("--primes 3,5,7 --distinct -n 11");
    // Odd denominators need an odd n.
    assert!(sandbox.run("count --held").suggestion().contains(" -n 13 "));
    let refusal = sandbox.run("count --distinct -n 41");
    refusal.fails(3, "does not hold n = 41");
    assert!(refusal.suggestions().is_empty(), "{refusal:?}");
}

#[test]
fn a_question_that_keeps_to_the_file_is_computed_within_its_scope() {
    let sandbox = Sandbox::built("-k 3 --distinct --under 100 -n 5");
    let answer = sandbox.run("count --held --under 50");
    let mut all = searched(3, 8);
    all.retain(|xs| support::is_distinct(xs) && xs.last() < Some(&50));
    assert!(answer.err.contains(&format!("gets all {} ", all.len())), "{answer:?}");
    assert_eq!(sandbox.ok(answer.suggestion()), format!("{}\n", all.len()));
}
