//! A command's surroundings: its output streams, its catalogue and its progress bars. Results go to
//! stdout, and everything else to stderr. This file also detects a shell that has redirected either
//! stream into the catalogue, as `list --db f >> f` does.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::advice::Adviser;
use super::status::Status;
use crate::catalogue::{Answer, Catalogue, Coverage, Snapshot};
use crate::family::{Advised, Equation, K, Refusal};
use crate::render::progress_bar::{rows_bar, with_work_bar};
use crate::render::records::RecordFormat;
use crate::render::{DEFAULT_PATH, UserCommand, command_line};
use crate::runtime::FileProblem::{BeingWritten, Missing};
use crate::runtime::{Error, Progress, Result, Watch, joined, printable, printable_line};
use crate::solve::{Computed, Filter, Question};

pub(super) struct Console {
    pub out: BufWriter<StdoutLock<'static>>,
    /// The catalogue, which need not exist.
    pub path: PathBuf,
    pub path_source: PathSource,
    /// The user's command, once it is known, so that an error can suggest a variant of it.
    pub asked: Option<UserCommand>,
    /// The exit code to use if stdout's pipe breaks, so that a failure already met is not lost.
    pub status_so_far: Status,
    is_quiet: bool,
    /// Carries the command's memory budget. [`Self::watch`] adds a progress bar to it.
    watch: Watch,
    /// The outcome of opening the catalogue early, kept for the next [`Self::snapshot`].
    opened: Option<Result<Snapshot>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PathSource {
    Argument,
    Environment,
    Default,
}

impl Console {
    pub fn new(db: Option<(PathBuf, PathSource)>, is_quiet: bool, watch: Watch) -> Self {
        let (path, path_source) = db.unwrap_or((DEFAULT_PATH.into(), PathSource::Default));
        let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let status_so_far = Status::Done;
        Self { out, path, path_source, asked: None, status_so_far, is_quiet, watch, opened: None }
    }

    /// Returns a read-only view of the catalogue, reusing one that was opened early.
    pub fn snapshot(&mut self) -> Result<Snapshot> {
        let snapshot = self.opened.take();
        let mut snapshot = snapshot.unwrap_or_else(|| Catalogue::open(&self.path)?.snapshot())?;
        snapshot.watch = self.watch();
        Ok(snapshot)
    }

    /// Returns the catalogue's family and target, or the default ones if the file cannot be read.
    pub fn catalogue_equation(&mut self) -> Equation {
        self.peek().map_or(Equation::default(), |snapshot| snapshot.contents.equation())
    }

    /// Returns the values of k in the catalogue, or none if the file cannot be read.
    pub fn catalogue_ks(&mut self) -> Vec<K> {
        self.peek().map_or(Vec::new(), |snapshot| snapshot.contents.ks())
    }

    /// Opens the catalogue, and keeps it for the question that follows.
    fn peek(&mut self) -> Result<&Snapshot, &Error> {
        let snapshot = self.snapshot();
        self.opened.insert(snapshot).as_ref()
    }

    /// Decides whether to compute the answer instead of reading it. That is so with `--compute`, or
    /// if no catalogue was named, the default one is missing and the question is finite.
    pub fn should_compute(&mut self, filter: &Filter, has_compute_flag: bool) -> Result<bool> {
        if has_compute_flag || self.path_source != PathSource::Default {
            return Ok(has_compute_flag);
        }
        let is_missing = matches!(self.peek(), Err(Error::File { problem: Missing, .. }));
        let is_finite = |question: &Question| !filter.ns.is_empty() || question.is_finite();
        let is_computable = |computed: Computed| computed.questions.iter().all(is_finite);
        let should_compute =
            is_missing && Computed::new(filter, &self.watch).is_ok_and(is_computable);
        if should_compute {
            let note =
                format!("note: there is no {DEFAULT_PATH}, so this is computed, as with --compute");
            self.hint(note)?;
        }
        Ok(should_compute)
    }

    /// Closes the catalogue if it was opened early, so that it can be written.
    pub fn close(&mut self) {
        self.opened = None;
    }

    /// Opens the catalogue for a command that only wants ids from it. Returns `None` if the file is
    /// missing or being written, with a hint unless it is just that the default file is missing.
    pub fn snapshot_if_any(&mut self) -> Result<Option<Snapshot>> {
        let is_default = self.path.as_os_str() == DEFAULT_PATH;
        match self.snapshot() {
            Err(Error::File { problem: Missing, .. }) if is_default => Ok(None),
            Err(error @ Error::File { problem: Missing | BeingWritten, .. }) => {
                self.hint(format!("note: no ids are shown: {error}")).map(|()| None)
            }
            snapshot => snapshot.map(Some),
        }
    }

    pub fn ask(&mut self, filter: &Filter) -> Advised<Answer> {
        filter.validate()?;
        Answer::new(self.snapshot()?, filter)
    }

    /// Spells a `unitfrac` command line that uses this catalogue, for a message to suggest.
    pub fn command(&self, command: &str, flags: &[String]) -> String {
        command_line(command, flags, Some(&self.path))
    }

    /// Writes a message to stderr even under `--quiet`, after flushing the results so far.
    pub fn note(&mut self, message: impl AsRef<str>) -> Result<()> {
        self.out.flush()?;
        say(message);
        Ok(())
    }

    /// Writes a message to stderr like [`Self::note`], unless `--quiet` is set.
    pub fn hint(&mut self, message: impl AsRef<str>) -> Result<()> {
        if self.is_quiet { Ok(()) } else { self.note(message) }
    }

    /// Says how much of the question the catalogue covered and, if not all, how to get more.
    pub fn report_coverage(&mut self, coverage: &Coverage, snapshot: &Snapshot) -> Result<()> {
        if coverage.is_complete() {
            return if coverage.is_open_ended() { self.hint(coverage.to_string()) } else { Ok(()) };
        }
        self.out.flush()?;
        let advice = self.adviser().clauses(&coverage.remedies(snapshot)).next();
        self.note(joined([coverage.to_string()].into_iter().chain(advice), "; "))
    }

    /// Words a refusal as its cause, followed by what to do about it.
    pub fn explain(&self, Refusal { error, remedies }: &Refusal) -> String {
        let advice = match error {
            Error::File { problem: Missing, .. } => {
                let build = self.command("build", &[]);
                format!("make a catalogue with `{build}`, or name one with --db")
            }
            _ => joined(self.adviser().clauses(remedies), "; or "),
        };
        if advice.is_empty() { error.to_string() } else { format!("{error}; {advice}") }
    }

    /// Prints why the command failed, and returns its exit code. A broken pipe is silent.
    pub fn fail(&self, refusal: Refusal) -> Status {
        let status = match &refusal.error {
            Error::Io(error) if error.kind() == ErrorKind::BrokenPipe => return self.status_so_far,
            Error::Invalid(_) | Error::Limit(_) => Status::Refused,
            Error::NotCovered(_) => Status::NotCovered,
            Error::Interrupted => Status::Interrupted,
            Error::NotASolution(_) | Error::File { .. } | Error::Io(_) => Status::No,
        };
        say(format!("error: {}", self.explain(&refusal)));
        status
    }

    fn adviser(&self) -> Adviser<'_> {
        Adviser { asked: self.asked.as_ref(), path: &self.path }
    }

    /// Returns a callback that draws a progress bar of the rows built, indexed or verified.
    pub fn rows_bar(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        rows_bar(self.is_quiet)
    }

    /// Returns the command's watch (its memory budget and stop flag) with a new progress bar, which
    /// appears if the work takes long. Drop it before writing the answer, to clear the bar.
    pub fn watch(&self) -> Watch {
        with_work_bar(&self.watch, self.is_quiet)
    }
}

/// Writes a message to stderr. If that fails there is nowhere left to say so.
pub(super) fn say(message: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", printable(message.as_ref()));
}

/// Refuses to write a binary format to a terminal.
pub(super) fn check_stdout_accepts(format: RecordFormat) -> Result<()> {
    if format == RecordFormat::Parquet && io::stdout().is_terminal() {
        let why = "Parquet is binary, and is not written to a terminal; add > solutions.parquet";
        return Err(Error::Invalid(why.into()));
    }
    Ok(())
}

/// Returns whether stdout or stderr is the file at `path`. If so, it says why the command is
/// refused, on whichever of the two is not that file.
///
/// Call this before SQLite opens the file: it opens and closes the file, which drops POSIX locks.
pub(super) fn refuses_output_into(path: &Path) -> bool {
    let Some(file) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() else {
        return false;
    };
    let is_the_file = |stream: io::Result<Handle>| stream.is_ok_and(|stream| stream == file);
    let error = |stream: &str| {
        let path = path.to_string_lossy();
        let cause = format!("{stream} goes into the catalogue {}", printable_line(&path));
        format!("error: {cause}, which that would damage; send it to another file")
    };
    match (is_the_file(Handle::stdout()), is_the_file(Handle::stderr())) {
        (false, false) => return false,
        (true, false) => say(error("the output")),
        (false, true) => drop(writeln!(io::stdout(), "{}", error("stderr"))),
        (true, true) => {}
    }
    true
}
