//! Computed ids, shards and Parquet.

use std::collections::BTreeMap;

use bytes::Bytes;
use parquet::basic::{Compression, Type};
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;

use crate::harness::{Sandbox, agent};

fn lines(sandbox: &Sandbox, list: &str) -> Vec<String> {
    sandbox.ok(&format!("{list} --format jsonl")).lines().map(str::to_owned).collect()
}

fn sorted(mut lines: Vec<String>) -> Vec<String> {
    lines.sort();
    lines
}

/// Compares every field with the catalogue's, for the whole list and for its shards.
#[track_caller]
fn assert_numbered_as_built(sandbox: &Sandbox, question: &str) {
    let stored = sorted(lines(sandbox, &format!("list {question}")));
    assert!(!stored.is_empty(), "{question}");
    let computed = lines(sandbox, &format!("list --compute --ids {question}"));
    let part =
        |index| lines(sandbox, &format!("list --compute --ids {question} --shard {index}/3"));
    assert!(Vec::from_iter((1..=3).flat_map(part)) == computed, "{question}");
    assert!(sorted(computed) == stored, "{question}");
}

#[test]
fn computed_ids_are_those_of_a_new_catalogue() {
    for (scope, max_n) in [
        ("-k 3,5,6,7,12", 9),
        ("-k 21..23", 21),
        ("-k 3,5 --distinct", 11),
        ("-k 3,6 --under 40", 14),
        ("-k 3,5 --distinct --under 1000", 12),
    ] {
        let sandbox = Sandbox::built(&format!("{scope} -n {max_n}"));
        for picks in
            [format!("1..{max_n}"), format!("{max_n}"), format!("3,7,{max_n} --nontrivial")]
        {
            assert_numbered_as_built(&sandbox, &format!("{scope} -n {picks}"));
        }
    }
}

#[test]
fn other_conditions_only_pick_rows() {
    let sandbox = Sandbox::built("-k 3,5 -n 10");
    for picks in
        ["-n 1..10 --trivial", "-n 10 --contains 2/36 --without 3", "-n 2..10 --contains 100"]
    {
        assert_numbered_as_built(&sandbox, &format!("-k 3,5 {picks}"));
    }
}

#[test]
fn with_n_open_the_ids_are_those_of_the_whole_scope() {
    let sandbox = Sandbox::built("-k 3,5 --under 21");
    for picks in ["", "--trivial", "-k 3,5 --nontrivial"] {
        assert_numbered_as_built(&sandbox, &format!("-k 3,5 --under 21 {picks}"));
    }
    sandbox.run("list --compute --ids -k 3,5 --trivial").fails(2, "greatest n");
}

#[test]
fn other_families_are_numbered_as_their_catalogues() {
    for (scope, max_n) in [
        ("--primes 2,3", 6),
        ("--primes 2,3,5 --distinct --under 100", 7),
        ("--family '3^a k^b, a<=2' -k 2,4,5", 7),
        ("--family k^a -k 2,3", 9),
    ] {
        let sandbox = Sandbox::built(&format!("{scope} -n {max_n}"));
        for picks in [format!("1..{max_n}"), format!("{max_n} --nontrivial --without 2")] {
            assert_numbered_as_built(&sandbox, &format!("{scope} -n {picks}"));
        }
    }
}

#[test]
fn ids_end_below_2_to_the_63() {
    let sandbox = Sandbox::new();
    let rows_up_to = |n: u32| -> u128 {
        sandbox.ok(&format!("count --compute -k 3 -n 1..{n}")).trim().parse().unwrap()
    };
    assert!(rows_up_to(41) < 1 << 63 && rows_up_to(42) > 1 << 63);
    let first = sandbox.json("list --compute --ids -k 3 -n 41 --limit 1");
    assert_eq!(first[0]["id"].to_string(), (rows_up_to(40) + 1).to_string());
    sandbox.run("list --compute --ids -k 3 -n 42 --limit 1").fails(2, "2^63");
}

#[test]
fn a_late_shard_of_a_large_k_has_the_ids_that_follow_from_the_counter() {
    let sandbox = Sandbox::new();
    let (before, level) = ("--compute -k 201 -n 1..179", "--compute -k 201 -n 180");
    let first = sandbox.json(&format!("list {level} --ids --shard 99/100 --limit 1"));
    let expected = sandbox.count(before) + sandbox.count(level) * 98 / 100 + 1;
    assert_eq!(first[0]["id"], expected);
}

struct Parquet(SerializedFileReader<Bytes>);

impl Parquet {
    fn of(sandbox: &Sandbox, command: &str) -> Self {
        let output = sandbox.command(&format!("{command} --format parquet")).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Self::read(output.stdout)
    }

    fn read(bytes: Vec<u8>) -> Self {
        Self(SerializedFileReader::new(bytes.into()).unwrap())
    }

    /// The rows, spelled as JSON lines are.
    fn lines(&self) -> Vec<String> {
        let row = |row| spelled(&Field::Group(row));
        self.0.get_row_iter(None).unwrap().map(Result::unwrap).map(row).collect()
    }

    fn metadata(&self) -> BTreeMap<&str, &str> {
        let pairs = self.0.metadata().file_metadata().key_value_metadata().unwrap();
        pairs.iter().map(|pair| (pair.key.as_str(), pair.value.as_deref().unwrap())).collect()
    }

    fn denominator_types(&self) -> [Type; 2] {
        [7, 10].map(|index| {
            self.0.metadata().file_metadata().schema_descr().column(index).physical_type()
        })
    }
}

fn spelled(field: &Field) -> String {
    match field {
        Field::Group(row) => {
            let pairs = row.get_column_iter().map(|(name, x)| format!("\"{name}\":{}", spelled(x)));
            format!("{{{}}}", Vec::from_iter(pairs).join(","))
        }
        Field::ListInternal(list) => {
            format!("[{}]", Vec::from_iter(list.elements().iter().map(spelled)).join(","))
        }
        Field::Decimal(x) => i128::from_be_bytes(x.data().try_into().unwrap()).to_string(),
        Field::Str(digits) => digits.clone(),
        plain => plain.to_string(),
    }
}

#[test]
fn parquet_holds_what_json_lines_hold() {
    let sandbox = Sandbox::built("-k 3,5 -n 9");
    for command in [
        "list",
        "list -k 3 -n 2 --distinct",
        "list -k 5 --limit 7",
        "list --compute -k 3,4294967295 -n 1..10 --ids",
        "list --compute -k 3 -n 12 --shard 2/7",
        "list --compute -k 3 -n 60 --limit 9",
        "list --compute -k 5 -n 600 --distinct --limit 3",
        "list --compute --primes 2,3,5 -n 1..5 --ids",
        "list --compute --primes 2,3,5,7 -n 6 --shard 3/30",
        "list --compute -k 1001 -n 900 --limit 700",
        "list --compute --family k^a -k 2 -n 140 --limit 5",
        "ancestry 2 3 9 18",
        "sample -k 3 -n 200 --count 3 --seed 1",
    ] {
        assert!(Parquet::of(&sandbox, command).lines() == lines(&sandbox, command), "{command}");
    }
}

#[test]
fn the_question_chooses_one_exact_type_for_all_its_shards() {
    let sandbox = Sandbox::new();
    // For k = 3 the largest denominator is 2·3^(n − 2), and for powers of 2 it is 2^(n − 1).
    for (question, expected) in [
        ("-k 3 -n 41", Type::INT64),
        ("-k 3 -n 42", Type::FIXED_LEN_BYTE_ARRAY),
        ("-k 3 -n 81", Type::FIXED_LEN_BYTE_ARRAY),
        ("-k 3 -n 82", Type::BYTE_ARRAY),
        ("-k 3 -n 82 --under 1e18", Type::INT64),
        ("--family 2^a -n 63", Type::INT64),
        ("--family 2^a -n 64 --shard 1/9", Type::FIXED_LEN_BYTE_ARRAY),
        ("--family 2^a -n 64 --shard 9/9", Type::FIXED_LEN_BYTE_ARRAY),
    ] {
        let file = Parquet::of(&sandbox, &format!("list --compute {question} --limit 1"));
        assert_eq!(file.denominator_types(), [expected; 2], "{question}");
    }
}

#[test]
fn a_part_says_what_it_is_and_has_statistics() {
    let question = "list --compute -k 3 -n 1..8 --ids --shard 2/3";
    let file = Parquet::of(&Sandbox::new(), question);
    let total = Sandbox::built("-k 3 -n 8").count("");
    let count = (total * 2 / 3 - total / 3).to_string();
    let metadata = file.metadata();
    assert_eq!(metadata["unitfrac.family"], "2^a k^b, a<=2");
    assert_eq!(metadata["unitfrac.query"], format!("unitfrac {question}"));
    assert_eq!((metadata["unitfrac.shard"], metadata["unitfrac.count"]), ("2/3", count.as_str()));
    assert!(metadata["unitfrac.verdict"].starts_with("partial: shard 2/3"));
    for column in file.0.metadata().row_group(0).columns() {
        assert!(matches!(column.compression(), Compression::ZSTD(_)));
        assert!(column.statistics().unwrap().max_bytes_opt().is_some(), "{}", column.column_path());
    }
}

#[test]
fn a_long_list_is_cut_into_row_groups() {
    let file = Parquet::of(&Sandbox::new(), "list --compute -k 3 -n 15 --limit 600000");
    let groups = file.0.metadata().row_groups();
    assert!(groups.len() > 1);
    let rows: i64 = groups.iter().map(|group| group.num_rows()).sum();
    assert_eq!(rows, 600_000);
}

#[test]
fn the_explorer_offers_parquet() {
    let sandbox = Sandbox::built("-k 3 -n 6");
    let server = sandbox.serve("");
    assert!(server.get("/search?k=3&n=6").body.contains("format=parquet"));
    let mut reply =
        agent().get(format!("{}/download?k=3&n=6&format=parquet", server.url)).call().unwrap();
    let file = Parquet::read(reply.body_mut().read_to_vec().unwrap());
    assert_eq!(file.lines(), lines(&sandbox, "list -k 3 -n 6"));
}

#[test]
fn expand_writes_repeats_in_full() {
    let sandbox = Sandbox::built("-k 3 -n 3");
    for list in ["list", "list --compute -k 3", "list --compute --primes 2,3"] {
        let list = format!("{list} -n 3 --expand");
        assert!(sandbox.ok(&list).contains("  1/2 + 1/4 + 1/4\n"), "{list}");
        let latex = sandbox.ok(&format!("{list} --format latex"));
        assert!(latex.contains(r"\frac{1}{2} + \frac{1}{4} + \frac{1}{4} = 1"), "{list}");
    }
}
