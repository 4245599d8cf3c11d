use std::io::Read;

use serde_json::json;

use crate::harness::{Outcome, Sandbox};

const RECORD: &str = r#"{"id":4,"k":3,"n":3,"parent_id":2,"move_id":4,"is_distinct":true,"is_trivial":false,"max_denominator":6,"depth":2,"multiplicities":[[0,1,0],[1,1,0]],"denominators":[2,3,6]}"#;

#[test]
fn the_record_is_the_same_in_every_format() {
    let sandbox = Sandbox::built("-k 3 -n 3");
    let list = |format| sandbox.ok(&format!("list -n 3 --distinct --format {format}"));
    assert_eq!(list("jsonl"), format!("{RECORD}\n"));
    assert_eq!(list("json"), format!("[\n{RECORD}\n]\n"));
    assert_eq!(
        list("csv"),
        "id,k,n,parent_id,move_id,is_distinct,is_trivial,max_denominator,depth,multiplicities,denominators\n\
         4,3,3,2,4,true,false,6,2,\"[[0,1,0],[1,1,0]]\",\"[2,3,6]\"\n"
    );
    assert_eq!(sandbox.json("list -n 2 --distinct"), json!([]));
    let computed = sandbox.ok("list --compute -k 3 -n 3 --distinct --format jsonl");
    assert_eq!(
        computed.trim(),
        RECORD.replace("\"id\":4", "\"id\":null").replace("_id\":2", "_id\":null")
    );
}

#[test]
fn exports_open_with_the_query_the_count_and_the_verdict() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    for (format, marker) in [("latex", "%"), ("gp", r"\\"), ("sage", "#")] {
        for (filter, count, verdict) in [
            ("-k 3 -n 5", 21, "complete:"),
            ("-k 3", 34, "partial:"),
            ("-k 3 -n 5 --limit 2", 2, "partial:"),
        ] {
            let opening = format!(
                "{marker} query: unitfrac list {filter}\n{marker} count: {count}\n{marker} {verdict}"
            );
            assert!(
                sandbox.ok(&format!("list {filter} --format {format}")).starts_with(&opening),
                "{opening}"
            );
        }
    }
}

#[test]
fn a_bfile_has_one_k_and_a_gap_is_noted() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.ok("table --compute -k 5 -n 4..6 --nontrivial --format bfile"),
        "4 2\n5 7\n6 14\n"
    );
    sandbox.run("table --compute -k 3,5 -n 4 --format bfile").fails(2, "one k");
    let gapped = sandbox.run("table --compute -k 5 -n 4,6 --nontrivial --format bfile");
    assert!(gapped.err.contains("n = 5 is left out"), "{gapped:?}");
    assert_eq!(gapped.ok(), "4 2\n6 14\n");
    let large = sandbox.ok("table --compute -k 3 -n 50 --format json");
    assert!(large.contains(r#"{"k":3,"n":50,"count":100123640994198266392273}"#));
}

#[test]
fn show_needs_no_catalogue_and_adds_ids_from_one() {
    let sandbox = Sandbox::new();
    let shown = sandbox.json("show 1/2 + 1/3 + 1/6");
    assert_eq!(shown["id"], json!(null));
    assert_eq!(shown["arithmetical_structure"], json!({"r": [3, 2, 1], "d": [1, 2, 5]}));
    assert_eq!(shown["parent"]["denominators"], json!([2, 2]));
    let moves: Vec<_> =
        shown["children"].as_array().unwrap().iter().map(|child| &child["move_id"]).collect();
    assert_eq!(moves, [1, 1, 4, 2]);
    let text = sandbox.ok("show 2 3 6");
    assert!(text.find("b=1 │ 1 │ 1 │ 0 │").unwrap() < text.find("b=0 │ 0 │ 1 │ 0 │").unwrap());
    assert!(sandbox.files().is_empty());

    sandbox.ok("build -k 3 -n 4");
    let shown = sandbox.json("show 6 3 2");
    assert_eq!(shown, sandbox.json(&format!("show --id {}", shown["id"])));
    let held: Vec<_> =
        shown["children"].as_array().unwrap().iter().map(|child| child["id"].is_i64()).collect();
    assert_eq!(held, [true, true, true, false]);
    sandbox.run("show 2 3 9").fails(1, "17/18");
    sandbox.run("show 2 4 6 12").fails(2, "3, 6");
    assert_eq!(sandbox.json("show -k 4294967295 1")["children_complete"], false);
}

/// The counts are the paper's, with its trivial solutions added.
#[test]
fn the_text_table_has_totals() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.ok("table --compute -k 3,5 -n 3..4"),
        "    n  k=3  k=5  total\n    3    3    1      4\n    4    8    3     11\ntotal   11    4     15\n"
    );
    assert_eq!(sandbox.ok("table --compute -k 3 -n 4"), "n  k=3\n4    8\n");
}

#[test]
fn a_latex_table_keeps_every_digit_however_it_is_cut() {
    let sandbox = Sandbox::new();
    let table = |format| sandbox.ok(&format!("table --compute -k 3 -n 90..130 --format {format}"));
    let mut joined = String::new();
    for line in table("latex").lines().filter_map(|line| line.strip_suffix(r" \\")) {
        let (n, digits) = line.split_once(" & ").unwrap();
        joined.extend((!n.is_empty()).then(|| format!("\n{n} ")));
        joined += &digits.replace(',', "");
    }
    assert_eq!(joined.trim(), table("bfile").trim());
}

#[test]
fn show_draws_the_array_of_any_family() {
    let sandbox = Sandbox::new();
    let text = sandbox.ok("show --primes 2,3 2 3 9 24 72");
    for line in ["3² │ 1 │ 0 │ 0 │ 1 │", "3⁰ │ 0 │ 1 │ 0 │ 0 │", "×1  ×2  ×4  ×8", "2 moves up"]
    {
        assert!(text.contains(line), "{line} in {text}");
    }
    let latex = sandbox.ok("show --primes 2,3 2 3 9 24 72 --format latex");
    assert!(latex.contains(r"3^{2} & 1 & 0 & 0 & 1 \\") && latex.contains(r"\times8"));

    // 135 is the eleventh product of 3s and 5s, so the empty columns are left out.
    let shown = sandbox.json("show --primes 3,5,7 '2/3 + 1/5 + 1/9 + 3/135'");
    assert_eq!(shown["array"], json!({"cofactors": [3, 5, 9, 135], "rows": [[2, 1, 1, 3]]}));
    assert_eq!(shown["family"], "3^a 5^b 7^c");
    assert_eq!((&shown["children"], &shown["children_complete"]), (&json!([]), &json!(false)));
    let [depth, above] = [&shown, &shown["parent"]].map(|record| record["depth"].as_u64().unwrap());
    assert_eq!(shown["moves_to_parent"], depth - above);
}

/// With bases that share a factor, the least common multiple of 4, 6 and 12 is 12, not 4·6.
#[test]
fn the_latex_structure_is_exact_and_writes_long_numbers_in_powers() {
    let sandbox = Sandbox::new();
    let latex = |solution: &str| {
        sandbox.ok(&format!("show {solution} --format latex")).replace("\\allowbreak\n", "")
    };
    assert!(latex("-k 6 2 4 6 12").contains("$r = (6,3,2,1)$, $d = (1,3,5,11)$"));
    let long = latex(&format!("-k 5 [[0,1,1],{}[1,0,1]]", "[1,0,0],".repeat(39)));
    assert!(long.contains(r"r = (2\cdot5^{40},5^{40},2^{2}\cdot5^{39},"));
    assert!(long.contains(r",5^{40}-1,2^{2}\cdot5^{40}-1)$"));
}

#[test]
fn expand_writes_repeats_in_full() {
    let sandbox = Sandbox::new();
    let (text, latex) = ("1/2 + 1/4 + 1/4", r"\frac{1}{2} + \frac{1}{4} + \frac{1}{4} = 1");
    for (command, sum) in [
        ("show 2 4 4 -k 3", text),
        ("show 4/4 -k 3", text),
        ("show 2 4 4 -k 3 --format json", text),
        ("show 2 4 4 -k 3 --format latex", latex),
        ("show --primes 2,3 2 4 8 8", text),
        ("ancestry 4/4 -k 3", text),
        ("ancestry 4/4 -k 3 --format latex", latex),
        ("list --compute -k 3 -n 3", text),
        ("list --compute -k 3 -n 3 --format latex", latex),
        ("sample -k 5 -n 3 --seed 1", text),
        ("tree --compute -k 5 -n 3", text),
        ("tree --compute -k 5 -n 3 --format dot", text),
        ("tree --compute -k 5 -n 3 --format tikz", r"\f{1}{2}+\f{1}{4}+\f{1}{4}"),
    ] {
        assert!(sandbox.ok(&format!("{command} --expand")).contains(sum), "{command}");
        assert!(!sandbox.ok(command).contains(sum), "{command}");
    }
}

/// The chain is the paper's example of priority reductions.
#[test]
fn ancestry_is_the_same_stored_and_computed() {
    let sandbox = Sandbox::new();
    let chain = [&[1][..], &[2, 2], &[2, 3, 6], &[2, 3, 12, 12]];
    assert_eq!(sandbox.listed("ancestry 2 3 12 12"), chain);
    sandbox.ok("build -k 3 -n 4");
    let steps = sandbox.json("ancestry 2 3 12 12");
    assert_eq!(sandbox.listed(&format!("ancestry --id {}", steps[3]["id"])), chain);
    assert_eq!(
        [0, 1, 2, 3].map(|step| steps[step]["move_id"].as_u64()),
        [None, Some(1), Some(4), Some(1)]
    );
}

#[test]
fn exists_answers_for_any_64_bit_n() {
    let sandbox = Sandbox::new();
    let no = sandbox.run("exists -k 19 -n 7 --format json");
    assert_eq!(
        (no.code, no.out.trim()),
        (Some(1), r#"{"exists":false,"least_n":8,"witness":null}"#)
    );
    assert_eq!(sandbox.json("exists -k 3 -n 3")["witness"]["denominators"], json!([2, 3, 6]));
    assert_eq!(
        sandbox.json("exists -k 5 -n 18446744073709551615"),
        json!({"exists": true, "least_n": 4, "witness": null})
    );
}

#[test]
fn a_sample_without_a_seed_says_how_to_repeat_it() {
    let sandbox = Sandbox::new();
    let first = sandbox.run("sample -k 3 -n 30 --count 4");
    let seed = first.err.split(' ').nth(2).unwrap();
    assert_eq!(first.out.lines().count(), 4);
    assert_eq!(sandbox.ok(&format!("sample -k 3 -n 30 --count 4 --seed {seed}")), first.out);
    sandbox.run("sample -k 7 -n 6 --distinct").fails(1, "no distinct solution");
}

#[test]
fn a_closed_pipe_ends_the_program_silently() {
    let sandbox = Sandbox::built("-k 3 -n 10");
    for command in
        ["list", "list --compute -k 3 -n 40", "tree -k 3", "sql 'select * from terms' --format csv"]
    {
        let mut child = sandbox.spawn(command);
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let outcome = Outcome::wait(child);
        assert_eq!((outcome.code, outcome.err.as_str()), (Some(0), ""), "{command}");
    }
}

#[test]
fn the_flag_beats_the_variable_which_beats_the_default() {
    let sandbox = Sandbox::built("-k 3 -n 1");
    sandbox.ok("build -k 3 -n 2 --db two");
    sandbox.ok("build -k 3 -n 3 --db three");
    let count = |flags, variable| {
        Outcome::of(sandbox.command(flags).env("UNITFRAC_DB", variable), b"").ok()
    };
    assert_eq!(
        [count("count", ""), count("count", "two"), count("count --db three", "two")],
        ["1\n", "2\n", "5\n"]
    );
}

#[test]
fn a_caption_states_every_filter() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    for (filter, caption) in [
        ("--compute --family all --distinct", "The number of distinct solutions"),
        ("--nontrivial --under 100", "nontrivial solutions, with every denominator under 100"),
        ("--max-denominator 36", "solutions, with every denominator at most 36"),
        ("--contains 2/6 --without 4", "without the term 1/4, with at least 2 copies of 1/6"),
        ("--move 4 --below 2", "made by move 4, descended from the solution with id 2"),
        ("--trivial --of least", "largest denominator, over the trivial solutions"),
    ] {
        let text = sandbox.run(&format!("table -n 1..5 {filter}"));
        assert!(text.out.contains(caption) || text.err.contains(caption), "{text:?}");
        assert!(sandbox.ok(&format!("table -n 1..5 {filter} --format latex")).contains(caption));
    }
}

#[cfg(unix)]
#[test]
fn output_into_the_catalogue_is_refused() {
    let sandbox = Sandbox::built("-k 3 -n 5 --db f");
    let (whole, in_shell) = (sandbox.read("f"), |line| sandbox.run_limited("-c 0", line, b""));
    std::os::unix::fs::symlink("f", sandbox.path("link")).unwrap();
    for line in
        ["list --db f >> f", "info f >> link", "count --db f 2>> f", "list --db f --oops 2>> f"]
    {
        let outcome = in_shell(line);
        assert!(
            outcome.code == Some(2)
                && (outcome.out + &outcome.err).contains("goes into the catalogue f")
        );
        assert!(sandbox.read("f") == whole, "{line}");
    }
    in_shell("build --db g > g").fails(2, "the output goes into the catalogue g");
    assert!(sandbox.read("g").is_empty());
}
