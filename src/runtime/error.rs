//! The crate's public [`Error`], and [`Halt`], the smaller error with which this layer ends work
//! that was stopped or has run out of memory.

use std::path::{Path, PathBuf};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something failed. The message names the cause and the value at fault.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument makes no sense, or text cannot be read in just one way.
    #[error("{0}")]
    Invalid(String),
    /// The request is past a documented limit.
    #[error("{0}")]
    Limit(String),
    /// The terms are well written, but are not a solution.
    #[error("{0}")]
    NotASolution(String),
    /// The catalogue does not hold what the question needs.
    #[error("{0}")]
    NotCovered(String),
    /// The catalogue cannot be used.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    File {
        /// The file, as it was named.
        path: PathBuf,
        /// What is wrong with it.
        problem: FileProblem,
    },
    /// The work was stopped before its end.
    #[error("interrupted")]
    Interrupted,
    /// Reading input or writing output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

/// What keeps a file from serving as a catalogue.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its description")]
pub enum FileProblem {
    #[error("no such file")]
    Missing,
    #[error("the file is empty; copy it again, or fill it with `unitfrac build`")]
    Empty,
    #[error("the file is truncated: it has {found} bytes of {expected}; copy it again")]
    #[non_exhaustive]
    Truncated { expected: u64, found: u64 },
    #[error("the file is still compressed with {format}; unpack it first, with `{command}`")]
    #[non_exhaustive]
    Compressed { format: &'static str, command: &'static str },
    #[error("not a unitfrac catalogue: it is not an SQLite database")]
    NotSqlite,
    #[error("not a unitfrac catalogue: it is another program's SQLite database")]
    Foreign,
    #[error(
        "the catalogue has format {found}, newer than format {supported} that this version \
         reads; upgrade unitfrac"
    )]
    #[non_exhaustive]
    NewerFormat { found: i64, supported: i64 },
    #[error("the catalogue is damaged: {0}; get another copy, or build a new file")]
    Damaged(String),
    #[error(
        "a build is running on this file, or another program is writing to it; try again when it ends"
    )]
    BeingWritten,
    #[error(
        "another program is reading this file, or has a transaction open in it; close it, then try again"
    )]
    BeingRead,
    #[error(
        "a write was interrupted, and its journal cannot be rolled back without write access; \
         copy the file and its -journal file to a writable folder and run `unitfrac info` there"
    )]
    NeedsRecovery,
    #[error(
        "cannot write: the disk is full or has failed, or a file-size limit is reached; finished \
         levels are kept, so make room and run the same build again"
    )]
    CannotWrite,
    #[error(
        "it looks as if {} belongs to another file, which was half written and then replaced or \
         removed; nothing was changed. First keep a copy of it and of the catalogue, if there is \
         one. Then, if the catalogue was replaced or removed, move that side file away, or beside \
         the old file if you kept it. If it was not, the catalogue needs the side file: leave it \
         there, and run `PRAGMA integrity_check` in the sqlite3 shell, which applies it",
        journal.display()
    )]
    #[non_exhaustive]
    StrayJournal { journal: PathBuf },
    #[error("the file was replaced or overwritten while it was in use; try again")]
    Changed,
    #[error(
        "another program has this file open in WAL mode, which keeps it from being written even \
         while that program is idle; close it, then try again"
    )]
    HeldInWalMode,
    #[error(
        "this catalogue has lost its header, as one restored from a dump does; in the sqlite3 \
         shell, run `PRAGMA application_id = 0x55465243; PRAGMA user_version = {format};` on it"
    )]
    #[non_exhaustive]
    Restored { format: i64 },
    #[error("{0}")]
    Other(String),
}

impl FileProblem {
    pub(crate) fn at(self, path: &Path) -> Error {
        Error::File { path: path.to_owned(), problem: self }
    }
}

/// Why a watch lets work go no further. `?` turns it into an [`Error`], or in higher layers into a
/// `Refusal`, which adds advice.
#[derive(Debug)]
pub(crate) enum Halt {
    Interrupted,
    /// A table does not fit the limit on memory, which is the command's own or the system's.
    Memory {
        why: String,
        is_system_limit: bool,
    },
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Interrupted => Self::Interrupted,
            Halt::Memory { why, .. } => Self::Limit(why),
        }
    }
}

/// A failure that can tell whether more memory would have averted it.
pub(crate) trait MayLackMemory: From<Halt> {
    fn is_for_memory(&self) -> bool;
}

impl MayLackMemory for Halt {
    fn is_for_memory(&self) -> bool {
        matches!(self, Self::Memory { .. })
    }
}
