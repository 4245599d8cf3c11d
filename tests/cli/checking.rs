use crate::harness::Sandbox;

const READINGS: [&str; 2] = ["1/2 + 1/3 + 1/6 (k = 3,", "1/2 + 1/3 + 1/9 + 1/18 (k = 3,"];

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn files_are_read_as_people_save_them() {
    let files: Vec<Vec<u8>> = vec![
        "2 3 6\n2 3 9 18".into(),
        "\u{feff}2,3,6,\r\n\r\n,,,\r\n2,3,9,18\r\n".into(),
        "2 3 6\r2 3 9 18\r".into(),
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
    ] {
        let rows = sandbox.ok(list).lines().count();
        for format in ["text", "csv", "json", "jsonl"] {
            let export = sandbox.ok(&format!("{list} --format {format}"));
            assert_eq!(
                sandbox.run_with_input("check", export.as_bytes()).ok().matches(": ok: ").count(),
                rows
            );
        }
    }
    let export = sandbox.ok("list --compute -k 3 -n 3 --format csv").replace("[2,3,6]", "[3,3,3]");
    assert!(sandbox.run_with_input("check", export.as_bytes()).out.contains("different solutions"));
}
