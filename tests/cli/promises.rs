//! Random questions to several kinds of file. Whatever command the answer suggests or cites is run,
//! and must give what was promised.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::explorer::client::between;
use crate::harness::{DB, Sandbox, encoded};

/// The options of `build` for each kind of file.
const FILES: [&str; 6] = [
    "-k 3,5 -n 5",
    "-k 3 --distinct --under 100 -n 5",
    "-k 3 --max-denominator 18 -n 6",
    "--primes 2,3 --under 20 -n 4",
    "--family 1..24 --distinct -n 5",
    "--primes 2,3 --target 3/2 --max-denominator 9 -n 4",
];

/// Conditions by the names that the explorer and the command line share. A switch has no value.
type Conditions = Vec<(&'static str, &'static str)>;

fn conditions() -> impl Strategy<Value = Conditions> {
    let one_of = |name, values: &'static [&'static str]| {
        proptest::option::of(select(values).prop_map(move |value| (name, value)))
    };
    let others = [("k", "3"), ("distinct", ""), ("held", ""), ("contains", "6"), ("without", "4")];
    let by_move = proptest::option::weighted(0.15, Just(("move", "5")));
    (
        subsequence(others.to_vec(), 0..=3),
        one_of("n", &["4", "6"]),
        one_of("under", &["13", "19"]),
        by_move,
    )
        .prop_map(|(others, n, under, by)| {
            others.into_iter().chain(n).chain(under).chain(by).collect()
        })
}

fn check_seeded<S: Strategy>(cases: u32, strategy: S, check: impl Fn(S::Value)) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let passes = |value| {
        check(value);
        Ok(())
    };
    TestRunner::new(Config { max_shrink_iters: 0, ..config }).run(&strategy, passes).unwrap();
}

/// A new sandbox with a copy of the catalogue under this name, for builds to change.
fn copy_of(file: &Sandbox, name: &str) -> Sandbox {
    let copy = Sandbox::new();
    copy.write(name, file.read(DB));
    copy
}

/// The number of solutions that a command gives.
fn solutions_from(sandbox: &Sandbox, command: &str) -> usize {
    let output = sandbox.ok(command);
    match command.split(' ').next().unwrap() {
        "count" => output.trim().parse().unwrap(),
        "table" => between(&output, "% count: ", "\n")[0].parse().unwrap(),
        "tree" => output.lines().filter(|line| !line.ends_with("only links")).count(),
        _ => output
            .lines()
            .filter(|line| line.contains("\\\\ k=") || line.contains("\\\\ n="))
            .count(),
    }
}

/// An export without the comments that say where it came from.
fn content(export: &str) -> Vec<&str> {
    let is_provenance =
        |line: &str| ["query: ", "partial: ", "complete: "].iter().any(|word| line.contains(word));
    export.lines().filter(|line| !is_provenance(line)).collect()
}

#[test]
fn every_suggested_or_cited_command_gives_what_was_promised() {
    let files = FILES.map(Sandbox::built);
    let commands = ["count", "list --format gp", "table --format latex", "tree -k 3"];
    let promises = std::cell::Cell::new(0);
    let question =
        (0..FILES.len(), select(commands.to_vec()), conditions(), select(vec![DB, "-dash"]));
    check_seeded(250, question, |(file, command, conditions, name)| {
        let sandbox = copy_of(&files[file], name);
        let flag = |&(name, value): &(&str, &str)| match name.len() {
            _ if command.contains(" -k ") && name == "k" => String::new(),
            1 => format!(" -{name} {value}"),
            _ => format!(" --{name} {value}"),
        };
        let asked =
            format!("{command}{} --db={name}", String::from_iter(conditions.iter().map(flag)));
        let answer = sandbox.run(&asked);
        let context = format!("build {}; {asked}: {answer:?}", FILES[file]);
        if let Some(cited) = between(&answer.out, "query: unitfrac ", "\n").first() {
            let format = command.split_once(' ').unwrap().1;
            let again = sandbox.ok(&format!("{cited} {format} --db={name}"));
            assert_eq!(content(&again), content(&answer.out), "{context}");
        }
        for suggested in answer.suggestions() {
            let outcome = sandbox.run(suggested);
            assert_eq!(outcome.code, Some(0), "{suggested}: {outcome:?} after {context}");
            if let Some(total) =
                between(&answer.err, &format!("{suggested}` gets all "), " ").first()
            {
                let found = solutions_from(&sandbox, suggested);
                assert_eq!(found.to_string(), total.replace(',', ""), "{context}");
                promises.set(promises.get() + 1);
            }
        }
        if answer.code == Some(3) && answer.err.contains("run `unitfrac build") {
            assert_eq!(sandbox.run(&asked).code, Some(0), "{context}");
        }
    });
    assert!(promises.get() >= 10, "{promises:?}");
}

#[test]
fn every_command_that_a_download_cites_makes_it_again() {
    let files = FILES.map(Sandbox::built);
    let servers = files.each_ref().map(|file| file.serve(""));
    let pages = [("/download?", "gp"), ("/?", "latex"), ("/tree/3/1?", "tikz")];
    let citations = std::cell::Cell::new(0);
    check_seeded(
        150,
        (0..FILES.len(), select(pages.to_vec()), conditions()),
        |(file, (page, format), conditions)| {
            let field = |(name, value): &(&str, &str)| {
                format!("&{name}={}", encoded(if value.is_empty() { "on" } else { value }))
            };
            let address =
                format!("{page}format={format}{}", String::from_iter(conditions.iter().map(field)));
            let download = servers[file].get(&address).body;
            if let Some(cited) = between(&download, "query: unitfrac ", "\n").first() {
                let format = if cited.contains("--format") {
                    String::new()
                } else {
                    format!("--format {format}")
                };
                let again = files[file].run(&format!("{cited} {format}"));
                assert_eq!(content(&again.ok()), content(&download), "{}: {address}", FILES[file]);
                citations.set(citations.get() + 1);
            }
        },
    );
    assert!(citations.get() >= 30, "{citations:?}");
}
