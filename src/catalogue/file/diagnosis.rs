//! Turns SQLite's errors into ones that say what is wrong with the file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use rusqlite::{ErrorCode, ffi};

use crate::{Error, FileProblem};

/// "UFRC", in the header of every catalogue.
pub(in crate::catalogue) const APPLICATION_ID: u32 = 0x5546_5243;

const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";

const ARCHIVES: [(&[u8], &str, &str); 5] = [
    (b"\x1f\x8b", "gzip", "gunzip"),
    (b"\xfd7zXZ\0", "xz", "unxz"),
    (b"\x28\xb5\x2f\xfd", "zstd", "unzstd"),
    (b"BZh", "bzip2", "bunzip2"),
    (b"PK\x03\x04", "zip", "unzip"),
];

/// An error that does not yet know which file it is about.
#[derive(Debug, thiserror::Error)]
pub(in crate::catalogue) enum Failure {
    #[error(transparent)]
    Sqlite(#[from] rusqlite::Error),
    #[error(transparent)]
    File(#[from] FileProblem),
    #[error(transparent)]
    Other(#[from] Error),
}

pub(in crate::catalogue) type Attempt<T> = Result<T, Failure>;

pub(in crate::catalogue) fn damaged(what: impl ToString) -> Failure {
    FileProblem::Damaged(what.to_string()).into()
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::File(match error.kind() {
            io::ErrorKind::NotFound => FileProblem::Missing,
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                FileProblem::Other(format!(
                    "the file or its folder is read-only or private: {error}"
                ))
            }
            _ => FileProblem::Other(error.to_string()),
        })
    }
}

impl Failure {
    pub fn at(self, path: &Path) -> Error {
        match self {
            Self::Sqlite(error) if has_code(&error, ErrorCode::OperationInterrupted) => {
                Error::Interrupted
            }
            Self::Sqlite(error) => explain(&error, path).at(path),
            Self::File(problem) => problem.at(path),
            Self::Other(error) => error,
        }
    }
}

pub(in crate::catalogue) fn has_code(error: &rusqlite::Error, code: ErrorCode) -> bool {
    error.sqlite_error_code() == Some(code)
}

/// Whether a read-only connection met the journal of a killed writer.
pub(in crate::catalogue) fn needs_rollback(error: &rusqlite::Error) -> bool {
    error.sqlite_error().is_some_and(|error| error.extended_code == ffi::SQLITE_READONLY_ROLLBACK)
}

fn explain(error: &rusqlite::Error, path: &Path) -> FileProblem {
    let Some(cause) = error.sqlite_error() else {
        // rusqlite's own errors are values of the wrong type or range, or missing columns.
        return FileProblem::Damaged(error.to_string());
    };
    match cause.code {
        _ if needs_rollback(error) => FileProblem::NeedsRecovery,
        _ if cause.extended_code == ffi::SQLITE_IOERR_WRITE => FileProblem::CannotWrite,
        ErrorCode::DiskFull => FileProblem::CannotWrite,
        ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked => FileProblem::BeingWritten,
        ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt | ErrorCode::TooBig => {
            judge_by_header(path).unwrap_or_else(|| FileProblem::Damaged(error.to_string()))
        }
        ErrorCode::CannotOpen | ErrorCode::ReadOnly | ErrorCode::PermissionDenied => {
            FileProblem::Other(why_inaccessible(path))
        }
        _ => FileProblem::Other(error.to_string()),
    }
}

fn why_inaccessible(path: &Path) -> String {
    match header(path) {
        Ok(header) if header.get(18) == Some(&2) => {
            "the file is in WAL mode, which needs a writable \
            folder; copy it to one, and run `PRAGMA journal_mode = DELETE` on it"
                .into()
        }
        Err(error) if error.kind() != io::ErrorKind::NotFound => format!("cannot open it: {error}"),
        _ => "cannot write there: the file or its folder is read-only".into(),
    }
}

/// Call this only once SQLite has failed: on Unix, closing any handle to a file drops all of
/// the process's locks on it.
fn header(path: &Path) -> io::Result<Vec<u8>> {
    let mut header = Vec::new();
    File::open(path)?.take(100).read_to_end(&mut header)?;
    Ok(header)
}

/// What the first bytes say is wrong with a file that SQLite refused.
pub(in crate::catalogue) fn judge_by_header(path: &Path) -> Option<FileProblem> {
    let (header, found) = (header(path).ok()?, path.metadata().ok()?.len());
    if let Some(&(_, format, command)) =
        ARCHIVES.iter().find(|(magic, ..)| header.starts_with(magic))
    {
        return Some(FileProblem::Compressed { format, command });
    }
    if header.is_empty() {
        return Some(FileProblem::Empty);
    }
    if !header.starts_with(&SQLITE_MAGIC[..SQLITE_MAGIC.len().min(header.len())]) {
        return Some(FileProblem::NotSqlite);
    }
    let number = |at: usize, length: usize| {
        Some(
            header
                .get(at..at + length)?
                .iter()
                .fold(0, |value, &byte| value << 8 | u64::from(byte)),
        )
    };
    if number(68, 4).is_some_and(|id| id != u64::from(APPLICATION_ID)) {
        return Some(FileProblem::Foreign);
    }
    let page_size = number(16, 2).map(|size| if size == 1 { 1 << 16 } else { size });
    let expected = page_size.zip(number(28, 4)).map_or(100, |(size, pages)| size * pages);
    (found < expected).then_some(FileProblem::Truncated { expected, found })
}
