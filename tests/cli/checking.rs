mod kinds;
mod sizes;
mod spoiling;

use crate::harness::{Outcome, Sandbox, project_file};
use crate::support::rows;

/// The line of each solution, with `!` after one that was refused.
fn verdicts(outcome: &Outcome) -> String {
    let verdict = |line: &str| {
        let (number, rest) = line.strip_prefix("line ").unwrap().split_once(": ").unwrap();
        format!("{number}{}", if rest.starts_with("ok: ") { "" } else { "!" })
    };
    Vec::from_iter(outcome.out.lines().map(verdict)).join(" ")
}

const READINGS: [&str; 2] = ["1/2 + 1/3 + 1/6 (k = 3,", "1/2 + 1/3 + 1/9 + 1/18 (k = 3,"];

const EXPORTS: [&str; 7] = ["text", "csv", "json", "jsonl", "gp", "sage", "latex"];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn files_are_read_as_people_save_them() {
    let files: Vec<Vec<u8>> = vec![
        "2 3 6\n2 3 9 18".into(),
        "\u{feff}2,3,6,\r\n\r\n,,,\r\n2,3,9,18\r\n".into(),
        "2 3 6\r2 3 9 18\r".into(),
        "\x1b[1;32m%1 = \x1b[0m[2, 3, 6]\n２ 3 9 １８\n".into(),
        "2.000e+00 3.000e+00 6.000e+00\n[2E+00, 3E+00, 9E+00, 1.8E+01]\n".into(),
        "```csv\nx1,x2,x3,x4,Remarks\n2,3,6,,the first\n2,3,9,18,\n```\n".into(),
        ",0,1,2,3\n0,2,3,6,\n1,2,3,9,18.0\n".into(),
        "k,n,x1,x2,x3,x4\n3.0,3.0,2.0,3.0,6.0,\n3.0,4.0,2.0,3.0,9.0,18.0\n".into(),
        "2024 results for k = 3, 5, 7\nSaved 01/11/2026\n1/x1 + 1/x2 = 1\n,2,3,6\n,2,3,9,18\n"
            .into(),
        "# mine\n2 3 6 # the first\n\"# quoted\",,\n2 3 9 18\n".into(),
        utf16("\u{feff}½ + ⅓ + ⅙\r\n2\t3\t9\t18\r\n", u16::to_le_bytes),
        utf16("\u{feff}2 3 6\n2 3 3² 18\n", u16::to_be_bytes),
        utf16("2 3 6\n2 3 9 18\n", u16::to_le_bytes),
        b"L\xf6sungen\r\n\xbd + 1/3 + 1/6\r\n2; 3; 3\xb2; 2\xb73\xb2\r\n".into(),
        "sep=;\nSolutions for k = 3;;;\nx1;x2;x3;x4\n\"2\";\"3\";\"6\";\"\"\n2;3;9;18\n".into(),
        "id,k,x1,x2,x3,x4\n1,3,2,3,6,\n2,3,2,3,9,18\n".into(),
        "Source;N;Solution\n\"Smith; 1990\";3;1/2+1/3+1/6\nmine;4;2;3;9;18\n".into(),
    ];
    for file in files {
        let out = Sandbox::new().run_with_input("check", &file).ok();
        let lines: Vec<_> = out.lines().collect();
        assert!(
            lines.len() == 2
                && lines.iter().zip(READINGS).all(|(line, reading)| line.contains(reading)),
            "{out}"
        );
    }
}

#[test]
fn each_failure_is_told_by_its_line_number() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.txt", "My list\n\n2 3 6\n2 3 9\nnonsense\n2 4 6 12\n");
    let outcome = sandbox.run("check mine.txt");
    assert_eq!(outcome.code, Some(1));
    assert!(outcome.err.contains("line 1 is skipped"));
    let expected = [
        "line 3: ok",
        "line 4: refused: the sum is 17/18",
        "line 5: refused",
        "line 6: ok: 1/2 + 1/4 + 1/6 + 1/12 (k = 3 or 6",
    ];
    assert_eq!(
        outcome.out.lines().zip(expected).filter(|(line, start)| line.starts_with(start)).count(),
        4,
        "{outcome:?}"
    );
}

#[test]
fn a_mistyped_first_line_is_not_taken_for_a_title() {
    for first in [
        "2 3 x",
        "1/2 + 1/3 + 1/x",
        r"\frac12 + \frac{1}{3} + \frak16",
        "0.5 0.5",
        "#N/A,3,6",
        "2,3,6,#DIV/0!",
        r#"{"k":3.5,"denominators":[2,3,6]}"#,
        "2 3 7 (from a paper)",
        "Solution: 2 3 7",
        "c(2,3,7)",
        "2 3 six",
        "2-Jan,3-Jan,6-Jan",
        "Mine: 1/2 + 1/3",
        "k=3 n=3  1/2 + 1/3 + 1/6)",
    ] {
        let outcome =
            Sandbox::new().run_with_input("check", format!("{first}\n2 3 6\n").as_bytes());
        assert!(
            outcome.code == Some(1) && outcome.out.starts_with("line 1: refused"),
            "{outcome:?}"
        );
    }
    Sandbox::new().run_with_input("check", b"just words\n").fails(1, "no line reads as a solution");
    Sandbox::new().run_with_input("check", b"PK\x03\x04\x14\0\0").fails(2, "not text");
    Sandbox::new().run("check missing.txt").fails(1, "missing.txt");
}

#[test]
fn our_own_exports_read_back() {
    let sandbox = Sandbox::built("-k 3..7 -n 32 --distinct --under 1e4");
    for list in [
        "list --distinct --under 100",
        "list --compute -k 3,6 -n 1..5",
        "list --compute -k 5 -n 60 --distinct",
        "list --compute --primes 2,3 -n 1..5",
        "list --compute --family k^a -k 2,4 -n 1..7",
    ] {
        let family = list
            .split(" -")
            .find(|flag| flag.starts_with("-primes") || flag.starts_with("-family"));
        let check = family.map_or("check".into(), |flag| format!("check -{flag}"));
        let rows = sandbox.ok(list).lines().count();
        for format in EXPORTS {
            let export = sandbox.ok(&format!("{list} --format {format}"));
            assert_eq!(
                sandbox.run_with_input(&check, export.as_bytes()).ok().matches(": ok: ").count(),
                rows
            );
        }
    }
    let export = sandbox.ok("list --compute -k 3 -n 3 --format csv").replace("[2,3,6]", "[3,3,3]");
    assert!(sandbox.run_with_input("check", export.as_bytes()).out.contains("different solutions"));
}

#[test]
fn the_sample_files_have_their_right_results() {
    let sandbox = Sandbox::new();
    for row in rows(include_str!("../data/check/expected.tsv"), '\t') {
        let file = std::fs::read(project_file("tests/data/check").join(row[0])).unwrap();
        let outcome = sandbox.run_with_input("check", &file);
        let found =
            [outcome.code.unwrap().to_string(), outcome.out.matches(": ok: ").count().to_string()];
        assert_eq!(found, row[1..3], "{row:?}: {outcome:?}");
    }
}

#[test]
fn one_summary_accounts_for_every_line() {
    let file = b"My list\n# a remark\nk,x1,x2\n3,2,2\n3,2,3\n3,NA,2\n";
    let outcome = Sandbox::new().run_with_input("check", file);
    assert!(outcome.err.ends_with("3 read, 1 ok, 2 refused, 3 passed over\n"), "{outcome:?}");
    assert!(outcome.err.contains("line 3 is a header; the terms are in x1, x2"));
    assert!(outcome.out.contains("line 6: refused: column x1: a term is missing"));
}

#[test]
fn both_of_two_readings_are_named() {
    let check = |file: &str| Sandbox::new().run_with_input("check", file.as_bytes());
    assert!(
        check("2,3; 9,18").out.contains("the one solution 1/2 + 1/3 + 1/9 + 1/18, or as a list")
    );
    assert!(check("[[2,3,7]]").err.contains("a list of solutions; as one array"));
    assert!(check("a1,a2,b1,b2\n2,2,1,1").out.contains("from a1 or those from b1"));
}

#[test]
fn a_stated_k_is_checked_even_where_k_is_named() {
    let outcome = Sandbox::new().run_with_input("check -k 6", b"k=3 2 4 6 12\nk=5 2 4 6 12\n");
    assert_eq!(verdicts(&outcome), "1 2!");
    assert!(outcome.out.contains("(k = 6,") && outcome.out.contains("its k is 5"));
}

#[test]
fn a_solution_of_another_family_is_refused_with_its_name() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run_with_input("check", b"2 3 7 42\n2 3 8 24\n2 3 7 43\n");
    let families: Vec<_> =
        outcome.out.lines().map(|line| line.split("the family ").nth(1)).collect();
    assert_eq!(
        families,
        [Some("2^a 3^b 7^c has this solution"), Some("2^a 3^b has this solution"), None]
    );
    assert!(outcome.err.contains("--primes"));
    let arrays = b"2 3 7 42\n[[0,1,1],[1,0,0,0,1]]\n[[1]]\n[[],[7]]\n[[],[6]]\n";
    assert_eq!(verdicts(&sandbox.run_with_input("check --primes 2,3,7", arrays)), "1 2 3 4 5!");
}

#[test]
fn a_closed_pipe_keeps_a_failure_already_met() {
    let sandbox = Sandbox::new();
    for (first, code) in [("2 3 7", 1), ("2 3 6", 0)] {
        sandbox.write("many.txt", format!("{first}\n{}", "2 3 6\n".repeat(20_000)));
        let mut child = sandbox.spawn("check many.txt");
        drop(child.stdout.take());
        let outcome = Outcome::wait(child);
        assert_eq!((outcome.code, outcome.err.as_str()), (Some(code), ""));
    }
}
