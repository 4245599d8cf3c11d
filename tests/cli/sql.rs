use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::harness::{DB, Sandbox, project_file};
use crate::support::{rows, search};

#[test]
fn sql_can_never_write_attach_or_load() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let bytes = sandbox.read(DB);
    for statement in [
        "delete from solutions",
        "with x as (select 1) update levels set n = 9 returning n",
        "create temp table t (x)",
        "attach 'other.sqlite' as other",
        "attach ':memory:' as other",
        "vacuum into 'copy.sqlite'",
        "pragma journal_mode = wal",
        "pragma writable_schema = on",
        "pragma temp_store_directory = '.'",
        "select load_extension('x')",
        "commit",
        "select 1; drop table levels",
    ] {
        sandbox.run_with_input("sql -", statement.as_bytes()).fails(2, "read-only");
    }
    sandbox.run("sql 'select 1; select 2'").fails(2, "one statement");
    sandbox.run("sql 'select nope from levels'").fails(2, "no such column: nope");
    sandbox.run("sql ''").fails(2, "empty");
    assert_eq!(sandbox.json("sql 'pragma user_version'"), json!([{"user_version": 2}]));
    assert!(sandbox.read(DB) == bytes && sandbox.files() == [DB]);
}

#[test]
fn results_keep_every_value_and_stay_text() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let run = |format: &str, sql: &str| {
        sandbox.run_with_input(&format!("sql - --format {format}"), sql.as_bytes()).ok()
    };
    let join =
        "select s.id, p.id from solutions s join solutions p on p.id = s.parent_id where s.id = 2";
    assert_eq!(run("jsonl", join), "{\"id\":2,\"id:1\":1}\n");
    assert_eq!(
        run("jsonl", "select 9223372036854775807 a, 1e19 b, null c, x'00ff' d, -9e999 e"),
        "{\"a\":9223372036854775807,\"b\":1e19,\"c\":null,\"d\":\"x'00ff'\",\"e\":-9e999}\n"
    );
    assert_eq!(
        run("csv", "select '=1+1' as \"@a\", -5 b, '-5' c, 'x,\"y\"' d"),
        "'@a,b,c,d\n'=1+1,-5,'-5,\"x,\"\"y\"\"\"\n"
    );
    for format in ["text", "csv", "json"] {
        let out = run(format, "select char(27) || '[2J' || char(155, 127, 13) as x");
        assert!(
            out.contains("[2J") && !out.contains(|c: char| c.is_control() && c != '\n'),
            "{out:?}"
        );
    }
    assert!(!sandbox.run("count -k '\x1b[2J'").err.contains('\x1b'));
}

fn column(result: &Value, name: &str) -> Value {
    result.as_array().unwrap().iter().map(|row| row[name].clone()).collect()
}

#[test]
fn the_table_queries_give_the_papers_tables() {
    let sandbox = Sandbox::built("-n 10");
    for (name, table) in [
        ("table1", include_str!("../data/table1.csv")),
        ("table2", include_str!("../data/table2.csv")),
    ] {
        let result = sandbox.ok(&format!("query {name} --format csv"));
        let ks: Vec<_> = table.lines().next().unwrap().split(',').collect();
        for row in &rows(table, ',')[..10] {
            assert!(
                (1..ks.len())
                    .all(|i| result.contains(&format!("\n{},{},{}\n", ks[i], row[0], row[i]))),
                "{name}: {row:?}"
            );
        }
    }
}

/// The expected values are read off the paper's figure for k = 3.
#[test]
fn the_tree_queries_follow_the_papers_figure() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let id = |terms| sandbox.json(&format!("show -k 3 {terms}"))["id"].clone();
    let query =
        |arguments: String, name| column(&sandbox.json(&format!("query {arguments}")), name);
    assert_eq!(
        query(format!("ancestry --param id={}", id("2 3 9 18")), "equation"),
        json!(["1/1", "2/2", "1/2 + 1/3 + 1/6", "1/2 + 1/3 + 1/9 + 1/18"])
    );
    assert_eq!(
        query(format!("descendants --param id={} --param max_n=4", id("3 3 3")), "equation"),
        json!(["2/3 + 2/6"])
    );
    assert_eq!(
        query(
            format!("common_ancestor --param a={} --param b={}", id("2 3 9 18"), id("4 4 4 4")),
            "equation"
        ),
        json!(["2/2"])
    );
    assert_eq!(query("move_usage".into(), "solutions"), json!([6, 1, 1, 3, 1]));
    assert_eq!(sandbox.json("query leaves"), json!([{"n": 4, "leaves": 8}]));
    assert_eq!(
        query("largest_denominator".into(), "largest_denominator"),
        json!(["1", "2", "6", "18"])
    );
}

#[test]
fn the_term_queries_agree_with_a_plain_search() {
    let sandbox = Sandbox::built("-k 3 -n 8");
    let rows =
        |arguments: &str| sandbox.json(&format!("query {arguments}")).as_array().unwrap().clone();
    assert_eq!(rows("distinct_under").len(), 16);
    let level = search(3, 6);
    assert_eq!(
        rows("containing --param n=6 --param d=2*3^3").len(),
        level.iter().filter(|xs| xs.contains(&54)).count()
    );
    assert_eq!(
        rows("lacking --param n=6 --param d=4").len(),
        level.iter().filter(|xs| !xs.contains(&4)).count()
    );
    let mut occurrences = BTreeMap::<u128, u64>::new();
    level.iter().flatten().for_each(|&x| *occurrences.entry(x).or_default() += 1);
    let found = rows("term_frequency --param n=6").into_iter().map(|row| {
        (
            row["denominator"].as_str().unwrap().parse().unwrap(),
            row["occurrences"].as_u64().unwrap(),
        )
    });
    assert_eq!(found.collect::<Vec<_>>(), Vec::from_iter(occurrences));
}

/// Each line of the comparison that does not say that both files hold the same.
fn differences(here: &Sandbox, there: &Sandbox) -> Vec<(u32, u32, u32, u32, String)> {
    let sql = here.ok("query compare --show-sql");
    let (attach, rest) = sql.split_once("AS other;").unwrap();
    let (setup, select) = rest.trim_end().trim_end_matches(';').rsplit_once(';').unwrap();
    let db = here.db();
    db.execute(&format!("{attach} AS other"), [there.path(DB).to_str()]).unwrap();
    db.execute_batch(setup).unwrap();
    let differing = format!(
        "SELECT * FROM ({select}) WHERE (only_here, only_there, held_by) <> (0, 0, 'both')"
    );
    let mut select = db.prepare(&differing).unwrap();
    select.query_map([], |row| row.try_into()).unwrap().map(Result::unwrap).collect()
}

#[test]
fn the_comparison_finds_missing_rows_and_levels_but_not_through_unitfrac() {
    let sandbox = Sandbox::built("-k 3 -n 3");
    let short = sandbox.edited_copy("DELETE FROM solutions WHERE id = 4");
    assert_eq!(differences(&sandbox, &short), [(3, 3, 1, 0, "both".into())]);
    let longer = Sandbox::built("-k 3 -n 4");
    assert_eq!(differences(&sandbox, &longer), [(3, 4, 0, 8, "there only".into())]);
    assert_eq!(differences(&longer, &sandbox), [(3, 4, 8, 0, "here only".into())]);
    // Of the 14 solutions with four terms, 2^a 3^b has ten: the paper's eight, 2 4 8 8 and 2 3 8 24.
    let wider = Sandbox::built("--primes 2,3 -n 4");
    assert_eq!(differences(&longer, &wider), [(3, 4, 0, 2, "both".into())]);
    let old = Sandbox::of_fixture("format-1.sqlite");
    assert_eq!(differences(&old, &Sandbox::of_fixture("format-2.sqlite")), []);
    sandbox.run("query compare").fails(2, "sqlite3 shell");
}

#[test]
fn every_query_answers_with_its_defaults_on_any_file_with_or_without_the_index() {
    let names: Vec<_> = Sandbox::new()
        .ok("query")
        .lines()
        .map(|line| line.split(' ').next().unwrap().to_owned())
        .collect();
    let names =
        names.iter().filter(|name| !["", "compare", "table1", "table2"].contains(&name.as_str()));
    let built = ["-k 5,7 -n 7", "--primes 3,5,7 --distinct -n 11", "--family k^a -k 2,3 -n 7"];
    for sandbox in
        built.map(Sandbox::built).into_iter().chain([Sandbox::of_fixture("format-1.sqlite")])
    {
        let answers = || {
            Vec::from_iter(names.clone().map(|name| (name, sandbox.json(&format!("query {name}")))))
        };
        let plain = answers();
        for (name, rows) in &plain {
            assert!(
                rows[0].is_object()
                    || ["descendants", "lacking", "dividing_largest", "every_base"]
                        .contains(&name.as_str()),
                "{name}"
            );
        }
        sandbox.ok("index");
        assert_eq!(answers(), plain);
    }
}

#[test]
fn the_table_queries_leave_out_every_trivial_solution_of_another_family() {
    let sandbox = Sandbox::built("--primes 2,3,5 -n 5");
    let every = sandbox.listed("list");
    for (name, is_distinct_only) in [("table1", false), ("table2", true)] {
        let counts = (1..=5).map(|n| {
            let level = every.iter().filter(|xs| xs.len() == n && xs.iter().any(|x| x % 5 == 0));
            level.filter(|xs| !is_distinct_only || xs.is_sorted_by(|a, b| a < b)).count()
        });
        assert_eq!(
            column(&sandbox.json(&format!("query {name}")), "solutions"),
            Value::from_iter(counts)
        );
    }
}

#[test]
fn growth_passes_over_empty_levels() {
    // Powers of 3 make 1 in 1, 1, 1, 2 and 4 ways with 1, 3, 5, 7 and 9 terms.
    let growth = Sandbox::built("--family 3^a -n 9").json("query growth");
    assert_eq!(column(&growth, "solutions"), json!([1, 0, 1, 0, 1, 0, 2, 0, 4]));
    assert_eq!(column(&growth, "ratio"), json!([null, null, 1.0, null, 1.0, null, 2.0, null, 2.0]));
}

#[test]
fn sql_notes_linking_ancestors_and_info_shows_how_to_keep_to_a_scope() {
    let scoped = Sandbox::built("-k 3 -n 7 --distinct");
    assert!(scoped.run("sql 'select count(*) from solutions'").err.contains("linking ancestors"));
    assert_eq!(scoped.run("sql 'select count(*) from solutions where is_distinct'").err, "");
    let info = scoped.ok("info");
    let example = info.split('`').nth(1).unwrap().trim_start_matches("unitfrac ");
    assert_eq!(scoped.listed(example), scoped.listed("list --distinct"));

    let unlinked = Sandbox::built("--primes 2,3 -n 5 --distinct");
    assert_eq!(unlinked.run("sql 'select count(*) from solutions'").err, "");
    assert!(!Sandbox::built("-k 3 -n 4").ok("info").contains("--held"));
}

#[test]
fn every_query_file_is_offered_and_bad_parameters_are_named() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    for path in std::fs::read_dir(project_file("queries"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file())
    {
        let name = path.file_stem().unwrap().to_str().unwrap();
        assert!(sandbox.ok("query").contains(name));
        assert_eq!(
            sandbox.ok(&format!("query {name} --show-sql")),
            std::fs::read_to_string(&path).unwrap()
        );
    }
    sandbox.run("query nope").fails(2, "table1");
    sandbox.run("query leaves --param q=1").fails(2, "takes k=");
    sandbox.run("query leaves --param 'k=3 or 1'").fails(2, "not one whole number");
}

#[test]
fn sql_has_the_shells_common_functions_and_may_open_with_a_comment() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    let select = "-- growth\nselect log(100), log(2, 8), ln(0), sqrt('9'), pow(2, 10), floor(7), ceil(1.5), exp(null), mod(-7, 2), trunc('-2.5'), sqrt('inf')";
    let out = sandbox.ok(&format!("sql --format csv \"{select}\""));
    assert!(out.ends_with("\n2.0,3.0,,3.0,1024.0,7,2.0,,-1.0,-2.0,\n"), "{out}");
    assert!(sandbox.run("sql 'select :k'").err.contains("NULL"));
}

#[test]
fn a_query_claims_no_more_than_is_known_and_shows_its_defaults() {
    let sandbox = Sandbox::built("-k 3 -n 5");
    for (query, said) in [
        // The last level's solutions have children outside the file.
        ("descendants --param id=34", "partial: the file covers k = 3 up to n = 5, but more"),
        ("descendants --param id=4 --param max_n=5", ""),
        // Four denominators add up to 16 or more.
        ("denominator_sum --param sum=11", "complete: "),
        ("denominator_sum --param sum=100", "matches may lie outside"),
        ("leaves", "the paper's tree has no leaves"),
        ("containing --param d=6", "by default, k = 3, n = 5;"),
    ] {
        let err = sandbox.run(&format!("query {query}")).err;
        assert!(err.contains(said) && said.is_empty() == err.is_empty(), "{query}: {err}");
    }
}
