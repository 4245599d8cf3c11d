//! Times the release binary as whole processes, each beside a baseline from the same run.
//!
//! `cargo bench` needs 6 GB of disk. `docs/performance.md` explains the baselines.

#[path = "../tests/harness/mod.rs"]
mod harness;

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use harness::{DB, Outcome, Sandbox};
use rusqlite::types::Value;

const SMALL_ROWS: f64 = 1_966_358.0;
const LARGE_ROWS: f64 = 18_117_621.0;
const STREAMED: f64 = 4_002_068.0;

/// The time of a whole process, and its peak memory where the system tells.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: Option<f64>,
}

impl Cost {
    fn of(command: &mut Command) -> Self {
        let started = Instant::now();
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let status_file = format!("/proc/{}/status", child.id());
        std::thread::scope(|threads| {
            let watcher = threads.spawn(|| {
                let readings = std::iter::from_fn(|| peak_megabytes(&status_file));
                readings.inspect(|_| std::thread::sleep(Duration::from_millis(20))).last()
            });
            assert!(child.wait().unwrap().success(), "{command:?}");
            Self { seconds: started.elapsed().as_secs_f64(), megabytes: watcher.join().unwrap() }
        })
    }

    fn memory(self) -> String {
        self.megabytes
            .map_or("memory not measured".into(), |megabytes| format!("{megabytes:.0} MB"))
    }
}

fn peak_megabytes(status_file: &str) -> Option<f64> {
    let status = std::fs::read_to_string(status_file).ok()?;
    let kibibytes: f64 = status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()?;
    Some(kibibytes * 1024.0 / 1e6)
}

fn median(costs: impl IntoIterator<Item = Cost>) -> Cost {
    let mut costs = Vec::from_iter(costs);
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    costs[costs.len() / 2]
}

fn timed(sandbox: &Sandbox, arguments: &str, runs: usize) -> Cost {
    median((0..runs).map(|_| Cost::of(&mut sandbox.command(arguments))))
}

fn duration(seconds: f64) -> String {
    if seconds < 0.2 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}

fn section(title: &str, baseline: &str) {
    println!("\n| {title} | time | {baseline} | ratio | |\n|---|---|---|---|---|");
}

fn row(what: &str, cost: Cost, baseline: Option<Cost>, remark: &str) {
    let baseline = baseline.map_or("no sqlite3 shell | ".into(), |baseline| {
        format!("{} | {:.2}", duration(baseline.seconds), cost.seconds / baseline.seconds)
    });
    println!("| `{what}` | {} | {baseline} | {remark} |", duration(cost.seconds));
}

/// The stock shell on `db`, if it is installed.
fn shell(sandbox: &Sandbox, db: &str, sql: &str) -> Option<Cost> {
    Command::new("sqlite3").arg("-version").output().ok()?;
    Some(Cost::of(sandbox.program("sqlite3").args(["-bail", db, sql])))
}

/// The shell copies the finished rows into a new file and makes the same indexes.
fn copy_baseline(sandbox: &Sandbox) -> Option<Cost> {
    let definitions = sandbox
        .select("SELECT sql FROM sqlite_master WHERE tbl_name = 'solutions' ORDER BY type DESC");
    let mut statements =
        Vec::from_iter(definitions.concat().into_iter().filter_map(|value| match value {
            Value::Text(sql) => Some(sql),
            _ => None,
        }));
    statements.insert(
        1,
        format!(
            "ATTACH '{DB}' AS source; INSERT INTO solutions SELECT * FROM source.solutions WHERE 1"
        ),
    );
    let cost = shell(sandbox, "copy.sqlite", &statements.join(";\n"))?;
    std::fs::remove_file(sandbox.path("copy.sqlite")).unwrap();
    Some(cost)
}

/// Builds and copies in turn, so that both meet the same load. Leaves the catalogue in place.
fn build(sandbox: &Sandbox, options: &str, runs: usize, remark: impl Fn(Cost) -> String) -> Cost {
    let arguments = format!("build {options}");
    let (builds, copies): (Vec<_>, Vec<_>) = (0..runs)
        .map(|_| {
            let _ = std::fs::remove_file(sandbox.path(DB));
            (timed(sandbox, &arguments, 1), copy_baseline(sandbox))
        })
        .unzip();
    let cost = median(builds);
    row(arguments.trim(), cost, Option::<Vec<_>>::from_iter(copies).map(median), &remark(cost));
    cost
}

fn per_row(sandbox: &Sandbox, rows: f64) -> impl Fn(Cost) -> String {
    move |cost| {
        let bytes = sandbox.path(DB).metadata().unwrap().len() as f64 / rows;
        format!("{:.2} µs and {bytes:.1} bytes a row, {}", cost.seconds / rows * 1e6, cost.memory())
    }
}

fn queries(large: &Sandbox) {
    section("query", "the shell counts `levels`");
    let floor = Option::<Vec<_>>::from_iter(
        (0..11).map(|_| shell(large, DB, "SELECT count(*) FROM levels")),
    )
    .map(median);
    for arguments in [
        "count -k 3 -n 17",
        "show 2 3 9 27 81 243 729 2187 6561 13122",
        "ancestry --id 18000000",
        "list --distinct --under 1000",
        "list -k 3 -n 17 --limit 20",
        "list -k 3 -n 17 --under 1e5 --limit 20",
        "list -k 3 -n 17 --distinct --limit 20",
    ] {
        row(arguments, timed(large, arguments, 11), floor, "");
    }
}

fn pages(large: &Sandbox) {
    section("page", "the style sheet");
    let server = large.serve("");
    let fetch = |path| {
        median((0..11).map(|_| {
            let started = Instant::now();
            assert_eq!(server.get(path).status, 200);
            Cost { seconds: started.elapsed().as_secs_f64(), megabytes: None }
        }))
    };
    let floor = fetch("/style.css");
    for path in [
        "/",
        "/solution/3/2,3,9,27,81,243,486",
        "/search",
        "/search?k=3&n=17",
        "/search?under=1e5",
        "/search?distinct=on&under=1e6",
    ] {
        row(path, fetch(path), Some(floor), "");
    }
}

fn without_a_file(large: &Sandbox, scoped: &Sandbox) {
    section("stream", "the same from a file");
    for format in ["text", "csv", "jsonl"] {
        let question = format!("-k 3 -n 16 --format {format}");
        let cost = timed(large, &format!("list --compute {question}"), 5);
        let remark =
            format!("{:.1} million a second, {}", STREAMED / cost.seconds / 1e6, cost.memory());
        row(
            &format!("list --compute {question}"),
            cost,
            Some(timed(large, &format!("list {question}"), 1)),
            &remark,
        );
    }
    let question = "-k 3 --distinct --under 1e6";
    let stored = timed(scoped, &format!("list {question}"), 11);
    row(
        &format!("list --compute {question}"),
        timed(scoped, &format!("list --compute {question}"), 11),
        Some(stored),
        "",
    );

    section("counter", "`--version`");
    let floor = timed(large, "--version", 11);
    for arguments in [
        "count --compute -k 3 -n 1000",
        "sample -k 3 -n 200 --count 1000",
        "count --compute -k 3 -n 4000",
    ] {
        row(arguments, timed(large, arguments, 5), Some(floor), "");
    }
}

fn main() {
    let [default, scoped, small, large] = [(); 4].map(|()| Sandbox::new());
    println!("{}", Outcome::of(&mut small.command("--version"), b"").ok().trim());
    section("build", "the shell copies");
    build(&default, "", 5, Cost::memory);
    build(&scoped, "-k 3 --distinct --under 1e6", 5, Cost::memory);
    let small_build = build(&small, "-k 3 -n 15", 7, per_row(&small, SMALL_ROWS));
    let large_build = build(&large, "-k 3 -n 17", 3, per_row(&large, LARGE_ROWS));

    section("proof", "its build");
    for (sandbox, build, size) in
        [(&small, small_build, "2 million rows"), (&large, large_build, "18 million rows")]
    {
        let cost = timed(sandbox, "verify", 3);
        row("verify", cost, Some(build), &format!("{size}, {}", cost.memory()));
    }
    queries(&large);
    pages(&large);
    without_a_file(&large, &scoped);
}
