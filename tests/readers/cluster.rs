//! The job script on a real Slurm, and its Parquet parts in DuckDB and polars.
#![cfg(unix)]

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::time::{Duration, Instant};

use rusqlite::types::Value;

use crate::harness::{BINARY, Outcome, Sandbox, project_file};

/// Stands in for a node that hangs: while `hang` exists, part 3 stops partway.
const HANGING_UNITFRAC: &str = r#"#!/bin/bash
if [[ -e hang && "$*" == *"--shard 3/"* ]]; then
  "$REAL_UNITFRAC" "$@" | head -c 1000
  touch hanging
  exec sleep 300
fi
exec "$REAL_UNITFRAC" "$@"
"#;

const DUCKDB: &str = r#"
import duckdb, json, sys
def spelled(value):
    if isinstance(value, list):
        return json.dumps(value, separators=(",", ":"))
    return "null" if value is None else str(int(value))
for row in duckdb.sql(sys.stdin.read()).fetchall():
    print(*map(spelled, row))
"#;

fn run(sandbox: &Sandbox, program: &str, arguments: &[&str]) -> String {
    Outcome::of(sandbox.program(program).args(arguments), b"").ok().trim().to_owned()
}

fn duckdb(sandbox: &Sandbox, sql: &str) -> Vec<String> {
    let rows = Outcome::of(sandbox.program("python3").args(["-c", DUCKDB]), sql.as_bytes()).ok();
    rows.lines().map(str::to_owned).collect()
}

fn sqlite(sandbox: &Sandbox, sql: &str) -> Vec<String> {
    let spelled = |value: Value| match value {
        Value::Integer(number) => number.to_string(),
        Value::Text(text) => text,
        Value::Null => "null".into(),
        other => panic!("{other:?}"),
    };
    let line = |row: Vec<Value>| Vec::from_iter(row.into_iter().map(spelled)).join(" ");
    sandbox.select(sql).into_iter().map(line).collect()
}

#[track_caller]
fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !is_so() {
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

/// A folder from which jobs are submitted, with the SQLite catalogue to compare with.
struct Cluster(Sandbox);

impl Cluster {
    fn beside(catalogue: &str) -> Self {
        let is_own = std::env::var("SLURM_CONF").is_ok_and(|path| path.contains("unitfrac-slurm"));
        assert!(is_own, "run this under .ci/with-slurm, so that no real cluster gets its jobs");
        let sandbox = Sandbox::built(catalogue);
        sandbox.write("unitfrac", HANGING_UNITFRAC);
        fs::set_permissions(sandbox.path("unitfrac"), Permissions::from_mode(0o755)).unwrap();
        Self(sandbox)
    }

    /// Submits the documented script, and gives the job's id.
    fn submit(&self, tasks: &str, question: &str) -> String {
        self.submit_line(tasks, &format!("parts {question}"))
    }

    fn submit_line(&self, tasks: &str, arguments: &str) -> String {
        let mut sbatch = self.0.program("sbatch");
        sbatch.env("UNITFRAC", self.0.path("unitfrac")).env("REAL_UNITFRAC", BINARY);
        sbatch.args(["--parsable", &format!("--array={tasks}")]);
        sbatch.arg(project_file("docs/slurm-job.sh"));
        Outcome::of(sbatch.args(shlex::split(arguments).unwrap()), b"").ok().trim().to_owned()
    }

    /// Waits for a job to end, and gives what its tasks said.
    fn log_of(&self, job: &str) -> String {
        let is_queued = || run(&self.0, "squeue", &["-ho", "%F"]).lines().any(|id| id == job);
        wait_until("the job ended", || !is_queued());
        let logs =
            self.0.files().into_iter().filter(|name| name.starts_with(&format!("slurm-{job}_")));
        logs.map(|name| String::from_utf8(self.0.read(&name)).unwrap()).collect()
    }

    /// Submits a job, and cancels its third task while that writes part 3.
    fn break_off(&self, tasks: &str, arguments: &str) -> String {
        self.0.write("hang", "");
        let job = self.submit_line(tasks, arguments);
        wait_until("part 3 was begun", || self.0.path("hanging").exists());
        run(&self.0, "scancel", &[&format!("{job}_3")]);
        let log = self.log_of(&job);
        fs::remove_file(self.0.path("hang")).unwrap();
        log
    }

    fn folder(&self) -> String {
        let entries = fs::read_dir(self.0.path("parts")).unwrap();
        let mut names =
            Vec::from_iter(entries.map(|e| e.unwrap().file_name().into_string().unwrap()));
        names.sort();
        let stems = names.iter().map(|name| name.split('.').next().unwrap());
        Vec::from_iter(stems.map(|stem| if stem.starts_with("_job-") { "_job" } else { stem }))
            .join(" ")
    }

    fn assert_parts_are_the_catalogue(&self) {
        let columns =
            "id, k, n, parent_id, move_id, is_distinct, is_trivial, max_denominator, depth";
        let rows = |table| format!("SELECT {columns}, multiplicities FROM {table} ORDER BY id");
        assert!(duckdb(&self.0, &rows(PARTS)) == sqlite(&self.0, &rows("solutions")));

        let terms = format!(
            "SELECT id, x, count(*) FROM (SELECT id, unnest(denominators) AS x FROM {PARTS})
             GROUP BY ALL ORDER BY 1, 2"
        );
        let stored = "SELECT solution_id, denominator, multiplicity FROM terms ORDER BY 1, 2";
        assert!(duckdb(&self.0, &terms) == sqlite(&self.0, stored));

        // The page's recipes: the counts, and the ancestry of id 1000.
        let page = fs::read_to_string(project_file("docs/large-jobs.md")).unwrap();
        let blocks = page.split("```sql\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        let [counts, ancestry] = Vec::from_iter(blocks)[..] else { panic!("two recipes") };
        let levels = "SELECT k, n, row_count FROM levels WHERE row_count > 0 ORDER BY k, n";
        assert_eq!(duckdb(&self.0, counts), sqlite(&self.0, levels));
        let chain = self.0.json("ancestry --id 1000");
        let stored = chain.as_array().unwrap().iter().filter(|step| !step["id"].is_null());
        let line = |step: &serde_json::Value| {
            format!("{} {} {}", step["id"], step["n"], step["denominators"])
        };
        assert_eq!(duckdb(&self.0, ancestry), Vec::from_iter(stored.map(line)));
    }
}

const PARTS: &str = "'parts/*.parquet'";

#[test]
#[ignore = "needs .ci/with-slurm, and DuckDB and polars in python3"]
fn a_broken_job_is_finished_by_submitting_it_again() {
    let (cluster, question) = (Cluster::beside("-k 3,5 -n 11"), "-k 3,5 -n 1..11");
    let Cluster(sandbox) = &cluster;
    let log = cluster.break_off("1-4", &format!("parts {question}"));
    assert_eq!(cluster.folder(), "_job part-00001 part-00002 part-00004", "{log}");

    let inode = |index| {
        fs::metadata(sandbox.path(&format!("parts/part-0000{index}.parquet"))).unwrap().ino()
    };
    let before = [1, 2, 4].map(inode);
    let log = cluster.log_of(&cluster.submit("1-4", question));
    assert!(
        log.contains(&format!("{} solutions in 4 parts, as counted", sandbox.count(""))),
        "{log}"
    );
    assert_eq!(cluster.folder(), "_SUCCESS _job part-00001 part-00002 part-00003 part-00004");
    assert_eq!([1, 2, 4].map(inode), before);
    cluster.assert_parts_are_the_catalogue();

    let rows =
        run(sandbox, "python3", &["-c", "import polars; print(len(polars.read_parquet('parts')))"]);
    assert_eq!(rows, sandbox.count("").to_string());

    for (tasks, asked, cause) in
        [("1", "-k 3 -n 1..11", "name another folder"), ("5", question, "not among the tasks 1-4")]
    {
        let log = cluster.log_of(&cluster.submit(tasks, asked));
        assert!(log.contains(cause) && sandbox.path("parts/_SUCCESS").exists(), "{log}");
    }

    // One part is cut short and one is a copy. Each is named until its own task mends it.
    sandbox.write("parts/part-00002.parquet", sandbox.read("parts/part-00001.parquet"));
    sandbox.write("parts/part-00001.parquet", &sandbox.read("parts/part-00001.parquet")[..1000]);
    let log = cluster.log_of(&cluster.submit("1", question));
    assert!(log.contains("wrote part 1 of 4") && log.contains("missing: 2"), "{log}");
    assert!(!sandbox.path("parts/_SUCCESS").exists());
    cluster.log_of(&cluster.submit("2", question));
    assert!(sandbox.path("parts/_SUCCESS").exists());
}

/// The count is the published one.
#[test]
#[ignore = "needs .ci/with-slurm"]
fn a_count_in_parts_outlives_a_killed_task() {
    let cluster = Cluster::beside("-k 3 -n 1");
    let arguments = "--parts 6 parts count --family odd --distinct -n 11";
    let log = cluster.break_off("1-4", arguments);
    assert_eq!(
        cluster.folder(),
        "_job part-00001 part-00002 part-00004 part-00005 part-00006",
        "{log}"
    );
    assert!(cluster.0.run("verify parts").out.contains("missing: 3\n"));
    let log = cluster.log_of(&cluster.submit_line("3", arguments));
    assert!(log.contains("379118 solutions in 6 parts"), "{log}");
    assert!(cluster.0.path("parts/_SUCCESS").exists());
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn only_a_whole_array_or_a_stated_number_ties_a_folder() {
    let (cluster, question) = (Cluster::beside("-k 3 -n 1"), "count --family all -n 5");
    for tasks in ["2,4", "1-3:2"] {
        let log = cluster.log_of(&cluster.submit(tasks, question));
        assert!(log.contains("--parts PARTS") && !cluster.0.path("parts").exists(), "{log}");
    }
    let log = cluster.log_of(&cluster.submit_line("0-1", &format!("--parts 4 parts {question}")));
    assert!(log.contains("numbered from 1"), "{log}");
    cluster.log_of(&cluster.submit("1", "count --family nonsense"));
    cluster.log_of(&cluster.submit_line("1-3:2", &format!("--parts 4 parts {question}")));
    let log = cluster.log_of(&cluster.submit("2,4", question));
    assert!(log.contains("147 solutions in 4 parts"), "{log}");
}

#[test]
#[ignore = "needs .ci/with-slurm"]
fn a_folder_that_version_0_2_began_is_finished() {
    let (cluster, question) = (Cluster::beside("-k 3 -n 6"), "-k 3 -n 1..6");
    let Cluster(sandbox) = &cluster;
    fs::create_dir(sandbox.path("parts")).unwrap();
    sandbox.write("parts/_job", format!("2 parts of {question}\n"));
    let first = format!("list --compute --ids {question} --shard 1/2 --format parquet");
    sandbox.write("parts/part-00001.parquet", sandbox.command(&first).output().unwrap().stdout);
    let log = cluster.log_of(&cluster.submit("2", question));
    assert!(log.contains(&format!("{} solutions in 2 parts", sandbox.count(""))), "{log}");
}

#[test]
#[ignore = "needs .ci/with-slurm, and DuckDB in python3"]
fn the_job_writes_a_catalogue_of_another_family() {
    let cluster = Cluster::beside("--primes 2,3 --distinct -n 8");
    let log = cluster.log_of(&cluster.submit("1-3", "--family '2^a 3^b' --distinct -n 1..8"));
    assert!(log.contains("in 3 parts, as counted"), "{log}");
    cluster.assert_parts_are_the_catalogue();
}

#[test]
#[ignore = "needs DuckDB in python3"]
fn duckdb_reads_large_denominators_exactly() {
    let sandbox = Sandbox::new();
    for n in [41, 70, 200] {
        let list = format!("sample -k 3 -n {n} --distinct --count 20 --seed 1 --format");
        sandbox.write(
            "x.parquet",
            sandbox.command(&format!("{list} parquet")).output().unwrap().stdout,
        );
        let read = duckdb(&sandbox, "SELECT unnest(denominators) FROM 'x.parquet'");
        let csv = sandbox.ok(&format!("{list} csv"));
        let lists = csv.lines().skip(1).map(|line| line.rsplit('[').next().unwrap());
        let written = lists.flat_map(|list| list.trim_end_matches("]\"").split(','));
        assert_eq!(read, Vec::from_iter(written));
    }
}

#[test]
#[ignore = "needs script, from util-linux"]
fn parquet_is_refused_on_a_terminal() {
    let sandbox = Sandbox::built("-k 3 -n 4");
    for command in ["list", "list --compute -k 3 -n 4", "sample -k 3 -n 4", "ancestry 2 3 6"] {
        let line = format!("{} {command} --format parquet", shlex::try_quote(BINARY).unwrap());
        let outcome =
            Outcome::of(sandbox.program("script").args(["-qec", &line, "/dev/null"]), b"");
        assert!(outcome.code == Some(2) && outcome.out.contains("terminal"), "{outcome:?}");
    }
}
