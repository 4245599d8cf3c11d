//! Where a command reads and writes: results to stdout, everything else to stderr.
//! It also notices a shell that has sent either into the catalogue, as `list --db f >> f` does.

use std::io::{self, BufWriter, ErrorKind, StdoutLock, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::advice::Adviser;
use super::status::Status;
use crate::catalogue::{Answer, Catalogue, Coverage, Snapshot};
use crate::family::{Advised, Equation, K, Refusal};
use crate::render::progress_bar::{rows_bar, with_work_bar};
use crate::render::{Asked, DEFAULT_PATH, command_line};
use crate::runtime::{
    Error, FileProblem, Progress, Result, Watch, joined, printable, printable_line,
};
use crate::solve::{Computed, Filter, Question};

/// Where the catalogue's name comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Argument,
    Environment,
    Default,
}

pub(super) struct Console {
    pub out: BufWriter<StdoutLock<'static>>,
    pub path: PathBuf,
    pub naming: Naming,
    /// What the command asks, once that is known, for advice to build on.
    pub asked: Option<Asked>,
    /// How the command ends if its reader goes away: a failure already met is kept.
    pub status_so_far: Status,
    is_quiet: bool,
    /// Has the command's memory.
    watch: Watch,
    /// The catalogue, if it was opened to learn its family.
    opened: Option<Result<Snapshot>>,
}

/// Writes a message to stderr. If that fails there is nowhere left to say so.
pub(super) fn say(message: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", printable(message.as_ref()));
}

impl Console {
    pub fn new(db: Option<(PathBuf, Naming)>, is_quiet: bool, watch: Watch) -> Self {
        let (path, naming) = db.unwrap_or((DEFAULT_PATH.into(), Naming::Default));
        let out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        Self {
            out,
            path,
            naming,
            asked: None,
            status_so_far: Status::Done,
            is_quiet,
            watch,
            opened: None,
        }
    }

    pub fn snapshot(&mut self) -> Result<Snapshot> {
        let snapshot = self.opened.take();
        let mut snapshot = snapshot.unwrap_or_else(|| Catalogue::open(&self.path)?.snapshot())?;
        snapshot.watch = self.watch();
        Ok(snapshot)
    }

    /// The catalogue's family and target, or the paper's if the file cannot tell.
    pub fn held_equation(&mut self) -> Equation {
        self.look().map_or(Equation::default(), |snapshot| snapshot.contents.equation())
    }

    pub fn held_ks(&mut self) -> Vec<K> {
        self.look().map_or(Vec::new(), |snapshot| snapshot.contents.ks())
    }

    /// Opens the catalogue, and keeps it for the question that follows.
    fn look(&mut self) -> Result<&Snapshot, &Error> {
        let snapshot = self.snapshot();
        self.opened.insert(snapshot).as_ref()
    }

    /// Whether to answer with no file: where that `is_asked` for, or where there is none, none was
    /// named, and the question needs none.
    pub fn computes(&mut self, filter: &Filter, is_asked: bool) -> Result<bool> {
        if is_asked || self.naming != Naming::Default {
            return Ok(is_asked);
        }
        let is_missing =
            matches!(self.look(), Err(Error::File { problem: FileProblem::Missing, .. }));
        let is_finite = |question: &Question| !filter.ns.is_empty() || question.is_finite();
        let computes = is_missing
            && Computed::new(filter, &self.watch)
                .is_ok_and(|all| all.questions.iter().all(is_finite));
        if computes {
            self.hint(format!(
                "note: there is no {DEFAULT_PATH}, so this is computed, as with --compute"
            ))?;
        }
        Ok(computes)
    }

    /// Lets go of the catalogue, so that it can be written.
    pub fn close(&mut self) {
        self.opened = None;
    }

    /// The catalogue, for a command that can do without one.
    pub fn snapshot_if_any(&mut self) -> Result<Option<Snapshot>> {
        match self.snapshot() {
            Err(Error::File { problem: FileProblem::Missing, .. })
                if self.path.as_os_str() == DEFAULT_PATH =>
            {
                Ok(None)
            }
            Err(
                error @ Error::File {
                    problem: FileProblem::Missing | FileProblem::BeingWritten,
                    ..
                },
            ) => self.hint(format!("note: no ids are shown: {error}")).map(|()| None),
            snapshot => snapshot.map(Some),
        }
    }

    pub fn ask(&mut self, filter: &Filter) -> Advised<Answer> {
        filter.validate()?;
        Answer::new(self.snapshot()?, filter)
    }

    /// A command line for this catalogue.
    pub fn command(&self, command: &str, flags: &[String]) -> String {
        command_line(command, flags, Some(&self.path))
    }

    /// A message that `--quiet` keeps. It follows the results written so far.
    pub fn note(&mut self, message: impl AsRef<str>) -> Result<()> {
        self.out.flush()?;
        say(message);
        Ok(())
    }

    /// A message that `--quiet` drops.
    pub fn hint(&mut self, message: impl AsRef<str>) -> Result<()> {
        if self.is_quiet { Ok(()) } else { self.note(message) }
    }

    /// Says what the answer to an open-ended question covered, and how to get any more.
    pub fn report(&mut self, coverage: &Coverage, snapshot: &Snapshot) -> Result<()> {
        if coverage.is_complete() {
            return if coverage.is_open_ended() { self.hint(coverage.to_string()) } else { Ok(()) };
        }
        self.out.flush()?;
        let advice = self.adviser().clauses(&coverage.remedies(snapshot)).next();
        self.note(joined([coverage.to_string()].into_iter().chain(advice), "; "))
    }

    /// A refusal's cause, then what to do about it.
    pub fn explain(&self, Refusal { error, remedies }: &Refusal) -> String {
        let advice = match error {
            Error::File { problem: FileProblem::Missing, .. } => {
                format!(
                    "make a catalogue with `{}`, or name one with --db",
                    self.command("build", &[])
                )
            }
            _ => joined(self.adviser().clauses(remedies), "; or "),
        };
        if advice.is_empty() { error.to_string() } else { format!("{error}; {advice}") }
    }

    /// Says why the command failed, and gives its exit code.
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

    /// Shows the rows of a build or a proof.
    pub fn progress_bar(&self) -> impl Fn(Progress) + Send + Sync + use<> {
        rows_bar(self.is_quiet)
    }

    /// Shows the progress of work that takes long. Drop it before writing the answer.
    pub fn watch(&self) -> Watch {
        with_work_bar(&self.watch, self.is_quiet)
    }
}

/// Whether stdout or stderr is the file at `path`. If so it says why the command is refused, on
/// whichever of the two is not that file.
///
/// It opens the file, and closing it would drop SQLite's locks. So it must come before any of them.
pub(super) fn refuses_output_into(path: &Path) -> bool {
    let Some(file) = path.is_file().then(|| Handle::from_path(path).ok()).flatten() else {
        return false;
    };
    let is_the_file = |stream: io::Result<Handle>| stream.is_ok_and(|stream| stream == file);
    let error = |stream: &str| {
        let path = path.to_string_lossy();
        format!(
            "error: {stream} goes into the catalogue {}, which that would damage; send it to another file",
            printable_line(&path)
        )
    };
    match (is_the_file(Handle::stdout()), is_the_file(Handle::stderr())) {
        (false, false) => return false,
        (true, false) => say(error("the output")),
        (false, true) => drop(writeln!(io::stdout(), "{}", error("stderr"))),
        (true, true) => {}
    }
    true
}
