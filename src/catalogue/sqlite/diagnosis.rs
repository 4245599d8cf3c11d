//! Turns SQLite's errors into ones that say what is wrong with the file. Code that works on a
//! connection returns a [`Failure`], and the caller that knows the path ends with [`Failure::at`].

use std::io;
use std::path::Path;

use rusqlite::{ErrorCode, ffi};

use super::header::Header;
use crate::family::Refusal;
use crate::runtime::{Error, FileProblem};

/// Formats of compressed files, as (first bytes, name, command that unpacks it).
const ARCHIVES: [(&[u8], &str, &str); 5] = [
    (b"\x1f\x8b", "gzip", "gunzip"),
    (b"\xfd7zXZ\0", "xz", "unxz"),
    (b"\x28\xb5\x2f\xfd", "zstd", "unzstd"),
    (b"BZh", "bzip2", "bunzip2"),
    (b"PK\x03\x04", "zip", "unzip"),
];

/// An error that does not yet know which file it is about.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Sqlite(#[from] rusqlite::Error),
    #[error(transparent)]
    File(#[from] FileProblem),
    #[error(transparent)]
    Other(#[from] Error),
    /// An error that comes with advice on how to get round it.
    #[error("{}", .0.error)]
    Refused(Refusal),
}

pub(crate) type FileResult<T> = Result<T, Failure>;

pub(crate) fn damaged(what: impl ToString) -> Failure {
    FileProblem::Damaged(what.to_string()).into()
}

/// A failure of the file that no particular [`FileProblem`] describes. `why` is the whole message.
pub(crate) fn unusable(why: impl Into<String>) -> Failure {
    FileProblem::Other(why.into()).into()
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => FileProblem::Missing.into(),
            io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
                unusable(format!("the file or its folder is read-only or private: {error}"))
            }
            _ => unusable(error.to_string()),
        }
    }
}

impl Failure {
    /// Whether the file is damaged or no catalogue, as opposed to locked or out of reach.
    pub fn is_corruption(&self) -> bool {
        use ErrorCode::{DatabaseCorrupt, NotADatabase, TooBig, Unknown};
        use FileProblem::{Damaged, Foreign, Restored, Truncated};
        match self {
            Self::Sqlite(error) => matches!(
                error.sqlite_error_code(),
                None | Some(DatabaseCorrupt | NotADatabase | TooBig | Unknown)
            ),
            Self::File(problem) => {
                matches!(problem, Damaged(_) | Foreign | Restored { .. } | Truncated { .. })
            }
            Self::Other(_) | Self::Refused(_) => false,
        }
    }

    /// Blames a failure to open or write on SQLite's temporary files, as a reader that has begun
    /// opens and writes nothing else.
    pub fn of_reader(self) -> Self {
        let Self::Sqlite(error) = &self else { return self };
        let is_temporary = cannot_write(error) || has_code(error, ErrorCode::CannotOpen);
        if is_temporary { no_temporary_files(error) } else { self }
    }

    /// Converts to the public error for the file at `path`, whose header may be read for a cause.
    pub fn at(self, path: &Path) -> Error {
        match self {
            Self::Sqlite(error) if has_code(&error, ErrorCode::OperationInterrupted) => {
                Error::Interrupted
            }
            Self::Sqlite(error) if has_extended_code(&error, ffi::SQLITE_IOERR_GETTEMPPATH) => {
                no_temporary_files(&error).at(path)
            }
            Self::Sqlite(error) => explain(&error, path).at(path),
            Self::File(problem) => problem.at(path),
            Self::Other(error) | Self::Refused(Refusal { error, .. }) => error,
        }
    }

    /// Like [`at`](Self::at), but keeps any advice.
    pub fn refusal_at(self, path: &Path) -> Refusal {
        if let Self::Refused(refusal) = self { refusal } else { self.at(path).into() }
    }
}

pub(crate) fn has_code(error: &rusqlite::Error, code: ErrorCode) -> bool {
    error.sqlite_error_code() == Some(code)
}

/// Whether a read-only connection met the journal of a killed writer.
pub(crate) fn needs_rollback(error: &rusqlite::Error) -> bool {
    has_extended_code(error, ffi::SQLITE_READONLY_ROLLBACK)
}

/// Whether a statement was refused for what it says or names, and not for the state of a file.
pub(crate) fn is_about_sql(error: &rusqlite::Error) -> bool {
    matches!(error, rusqlite::Error::SqlInputError { .. }) || has_code(error, ErrorCode::Unknown)
}

fn has_extended_code(error: &rusqlite::Error, code: i32) -> bool {
    error.sqlite_error().is_some_and(|error| error.extended_code == code)
}

pub(crate) fn cannot_write(error: &rusqlite::Error) -> bool {
    has_code(error, ErrorCode::DiskFull) || has_extended_code(error, ffi::SQLITE_IOERR_WRITE)
}

fn no_temporary_files(error: &rusqlite::Error) -> Failure {
    Error::Io(io::Error::other(format!(
        "SQLite cannot write the temporary files that this needs ({error}); the catalogue is not \
         at fault; set SQLITE_TMPDIR to a writable folder with room"
    )))
    .into()
}

fn explain(error: &rusqlite::Error, path: &Path) -> FileProblem {
    let Some(cause) = error.sqlite_error() else {
        // rusqlite's own errors are values of the wrong type or range, or missing columns.
        return FileProblem::Damaged(error.to_string());
    };
    match cause.code {
        _ if needs_rollback(error) => FileProblem::NeedsRecovery,
        _ if cannot_write(error) => FileProblem::CannotWrite,
        ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked => FileProblem::BeingWritten,
        ErrorCode::NotADatabase | ErrorCode::DatabaseCorrupt | ErrorCode::TooBig => {
            diagnose_header(path).unwrap_or_else(|| FileProblem::Damaged(error.to_string()))
        }
        ErrorCode::CannotOpen | ErrorCode::ReadOnly | ErrorCode::PermissionDenied => {
            FileProblem::Other(why_inaccessible(path))
        }
        _ => FileProblem::Other(error.to_string()),
    }
}

fn why_inaccessible(path: &Path) -> String {
    match Header::of(path) {
        Ok(header) if header.is_in_wal_mode() => "the file is in WAL mode, which needs a writable \
            folder; copy it to one, and run `PRAGMA journal_mode = DELETE` on it"
            .into(),
        Err(error) if error.kind() != io::ErrorKind::NotFound => format!("cannot open it: {error}"),
        _ => "cannot write there: the file or its folder is read-only".into(),
    }
}

/// Diagnoses a refused file from its first bytes and size, or returns `None` if they show nothing.
pub(crate) fn diagnose_header(path: &Path) -> Option<FileProblem> {
    let (header, found) = (Header::of(path).ok()?, path.metadata().ok()?.len());
    if let Some(&(_, format, command)) = ARCHIVES.iter().find(|row| header.0.starts_with(row.0)) {
        return Some(FileProblem::Compressed { format, command });
    }
    if header.0.is_empty() {
        return Some(FileProblem::Empty);
    }
    if !header.is_sqlite() {
        return Some(FileProblem::NotSqlite);
    }
    if header.is_of_another_program() {
        return Some(FileProblem::Foreign);
    }
    let expected = header.file_bytes().unwrap_or(Header::BYTES);
    (found < expected).then_some(FileProblem::Truncated { expected, found })
}
