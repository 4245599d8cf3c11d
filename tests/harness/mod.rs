//! Runs the real binary in a folder of its own.
#![allow(dead_code, reason = "each test program and the benchmark use a different part")]

use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use rusqlite::Connection;
use rusqlite::types::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_unitfrac");
pub const DB: &str = "catalogue.sqlite";

pub fn project_file(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    pub fn of(command: &mut Command, input: &[u8]) -> Self {
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = piped.spawn().unwrap_or_else(|error| panic!("{piped:?}: {error}"));
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|threads| {
            // A command may end before it has read everything.
            threads.spawn(move || drop(stdin.write_all(input)));
            Self::wait(child)
        })
    }

    pub fn wait(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{self:?}");
        self.out
    }

    /// Asserts the exit code, an empty stdout, and the cause in the message.
    #[track_caller]
    pub fn fails(&self, code: i32, cause: &str) {
        assert!(
            self.code == Some(code) && self.out.is_empty() && self.err.contains(cause),
            "{cause}: {self:?}"
        );
    }

    /// Each `command` that the message suggests, without the program's name.
    pub fn suggestions(&self) -> Vec<&str> {
        self.err
            .split('`')
            .skip(1)
            .step_by(2)
            .filter_map(|text| text.strip_prefix("unitfrac "))
            .collect()
    }

    #[track_caller]
    pub fn suggestion(&self) -> &str {
        self.suggestions().first().unwrap_or_else(|| panic!("{self:?}"))
    }
}

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap())
    }

    pub fn built(options: &str) -> Self {
        let sandbox = Self::new();
        sandbox.ok(&format!("build {options}"));
        sandbox
    }

    /// With a copy of a catalogue from `tests/data`.
    pub fn of_fixture(name: &str) -> Self {
        let sandbox = Self::new();
        sandbox.write(DB, std::fs::read(project_file("tests/data").join(name)).unwrap());
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env_remove("UNITFRAC_DB");
        command
    }

    /// `unitfrac` with arguments split as a shell would split them.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        let mut command = self.command(arguments);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    /// Starts a command and returns once the catalogue has this size, or the command has ended.
    pub fn spawn_until(&self, arguments: &str, bytes: u64) -> Child {
        let mut child = self.spawn(arguments);
        while !self.path(DB).metadata().is_ok_and(|file| file.len() >= bytes)
            && child.try_wait().unwrap().is_none()
        {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        child
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_with_input(arguments, b"")
    }

    pub fn run_with_input(&self, arguments: &str, input: &[u8]) -> Outcome {
        Outcome::of(&mut self.command(arguments), input)
    }

    /// Runs under a shell's `ulimit`, such as `-f 100`.
    #[cfg(unix)]
    pub fn run_limited(&self, limit: &str, arguments: &str, input: &[u8]) -> Outcome {
        let script = format!("ulimit {limit}; exec \"$0\" {arguments}");
        Outcome::of(self.program("sh").args(["-c", &script, BINARY]), input)
    }

    #[track_caller]
    pub fn ok(&self, arguments: &str) -> String {
        self.run(arguments).ok()
    }

    #[track_caller]
    pub fn count(&self, filter: &str) -> usize {
        self.ok(&format!("count {filter}")).trim().parse().unwrap()
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{arguments} --format json"))).unwrap()
    }

    /// The denominators of each solution that a command lists, in its order.
    #[track_caller]
    pub fn listed(&self, arguments: &str) -> Vec<Vec<u128>> {
        #[derive(serde::Deserialize)]
        struct Record {
            denominators: Vec<u128>,
        }
        let lines = self.ok(&format!("{arguments} --format jsonl"));
        lines
            .lines()
            .map(|line| serde_json::from_str::<Record>(line).unwrap().denominators)
            .collect()
    }

    /// A connection that can change the catalogue, as a collaborator's could.
    pub fn db(&self) -> Connection {
        let connection = Connection::open(self.path(DB)).unwrap();
        connection.pragma_update(None, "foreign_keys", false).unwrap();
        connection
    }

    pub fn edit(&self, sql: &str) {
        self.db().execute_batch(sql).unwrap();
    }

    /// A copy of the catalogue in another sandbox, changed by `sql`.
    pub fn edited_copy(&self, sql: &str) -> Self {
        let copy = Self::new();
        copy.write(DB, self.read(DB));
        copy.edit(sql);
        copy
    }

    pub fn select(&self, sql: &str) -> Vec<Vec<Value>> {
        let connection = self.db();
        let mut statement = connection.prepare(sql).unwrap();
        let columns = statement.column_count();
        let rows =
            statement.query_map([], |row| (0..columns).map(|index| row.get(index)).collect());
        rows.unwrap().map(Result::unwrap).collect()
    }

    /// Every row of every table of the format, and the definition of every index.
    pub fn dump(&self) -> Vec<Vec<Value>> {
        [
            "solutions",
            "levels",
            "denominators",
            "catalogue",
            "(SELECT name, sql, type FROM sqlite_master)",
        ]
        .iter()
        .flat_map(|table| self.select(&format!("SELECT * FROM {table} ORDER BY 1, 2, 3")))
        .collect()
    }

    /// Every row of both views.
    pub fn views(&self) -> Vec<Vec<Value>> {
        let terms = self.select("SELECT * FROM terms ORDER BY solution_id, b, a");
        [terms, self.select("SELECT * FROM equations ORDER BY id")].concat()
    }

    pub fn serve(&self, arguments: &str) -> Server {
        let mut child = self.spawn(&format!("serve --port 0 {arguments}"));
        let mut url = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
        Server { process: Running(child), url: url.trim().trim_end_matches('/').to_owned() }
    }
}

/// A process that is killed when the test ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Server {
    process: Running,
    pub url: String,
}

pub struct Reply {
    pub status: u16,
    pub headers: ureq::http::HeaderMap,
    pub body: String,
}

/// A client that uses no proxy and takes any status as an answer.
pub fn agent() -> ureq::Agent {
    ureq::Agent::config_builder().proxy(None).http_status_as_error(false).build().into()
}

impl Server {
    pub fn get(&self, path: &str) -> Reply {
        self.get_with(path, &[])
    }

    pub fn get_with(&self, path: &str, headers: &[(&str, &str)]) -> Reply {
        let request = agent().get(format!("{}{path}", self.url));
        let mut response = headers
            .iter()
            .fold(request, |request, &(name, value)| request.header(name, value))
            .call()
            .unwrap();
        let body = response.body_mut().read_to_string().unwrap();
        Reply { status: response.status().as_u16(), headers: response.headers().clone(), body }
    }
}

pub fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect()
}
