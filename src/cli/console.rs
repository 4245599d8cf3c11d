//! Where a command reads and writes: results to stdout, everything else to stderr.

use std::ffi::OsString;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::catalogue::{DEFAULT_PATH, Snapshot, command_line};
use crate::text::printable;
use crate::{Answer, Catalogue, Coverage, Error, FileProblem, Filter, Progress, Result};

pub(super) struct Console {
    pub out: BufWriter<StdoutLock<'static>>,
    pub path: PathBuf,
    is_quiet: bool,
}

/// Writes a message to stderr. If that fails there is nowhere left to say so.
pub(super) fn say(message: impl AsRef<str>) {
    let _ = writeln!(io::stderr(), "{}", printable(message.as_ref()));
}

impl Console {
    pub fn new(db: Option<OsString>, is_quiet: bool) -> Self {
        let path = db.filter(|path| !path.is_empty()).unwrap_or(DEFAULT_PATH.into()).into();
        Self { out: BufWriter::with_capacity(1 << 16, io::stdout().lock()), path, is_quiet }
    }

    pub fn snapshot(&self) -> Result<Snapshot> {
        Catalogue::open(&self.path)?.snapshot()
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

    pub fn ask(&self, filter: &Filter) -> Result<Answer> {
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

    /// Says what the answer to an open-ended question covered.
    pub fn report(&mut self, coverage: &Coverage, command: &str) -> Result<()> {
        match coverage.is_complete() {
            false => self.note(coverage.note(command)),
            true if coverage.is_open_ended() => self.hint(coverage.note(command)),
            true => Ok(()),
        }
    }

    /// A bar that shows only on a terminal. It has no colour, and clears itself.
    pub fn progress_bar(&self) -> impl Fn(Progress) + Sync + use<> {
        let bar = if self.is_quiet { ProgressBar::hidden() } else { ProgressBar::no_length() };
        let style =
            ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} rows, {eta} left");
        let bar = bar
            .with_style(style.unwrap_or(ProgressStyle::default_bar()))
            .with_finish(ProgressFinish::AndClear);
        move |progress| {
            bar.set_length(progress.total);
            bar.set_position(progress.done);
        }
    }
}
