//! Lets SQLite roll a journal back, or refuses and touches nothing.

use std::fs::File;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use rusqlite::{Connection, ErrorCode};

use super::journal::Journal;
use super::ownership::is_own;
use crate::catalogue::sqlite::{
    Attempt, Failure, Header, READ_WRITE, beside, cannot_write, delete_spent_journal, has_code,
    is_in_wal_mode, needs_rollback, open, touch,
};
use crate::runtime::FileProblem;

const NO_ROOM: &str = "a write was interrupted, and cannot be rolled back: the disk is full or has \
    failed, or a file-size limit is reached; keep the -journal file, make room and try again";

fn stray(journal: PathBuf) -> Failure {
    FileProblem::StrayJournal { journal }.into()
}

/// Refuses what SQLite would use or delete with no question: the journal of a file that is gone or
/// empty, and the write-ahead log of one that keeps none. Either may be all that can mend a file
/// that was moved away.
pub(crate) fn refuse_orphans(path: &Path) -> Attempt<()> {
    let is_empty = |path: &Path| path.metadata().map_or(true, |metadata| metadata.len() == 0);
    let (journal, log) = (beside(path, "-journal"), beside(path, "-wal"));
    if is_empty(path)
        && !is_empty(&journal)
        && let Ok(file) = File::open(&journal)
        && Journal::read(&file)?.is_some_and(|journal| journal.original_bytes > 0)
        // A build may have made the file since the first look.
        && is_empty(path)
    {
        return Err(stray(journal));
    }
    if !is_empty(&log) && (is_empty(path) || !Header::of(path)?.is_in_wal_mode()) {
        return Err(stray(log));
    }
    Ok(())
}

/// Deals with the journal that keeps the read-only `connection` from reading.
pub(crate) fn recover(connection: &Connection, path: &Path) -> Attempt<()> {
    let name = beside(path, "-journal");
    // On NFS, only a handle that can write can be locked.
    let writable = File::options().read(true).write(true).open(&name);
    let file = match writable.or_else(|_| File::open(&name)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        file => file.map_err(|_| FileProblem::NeedsRecovery)?,
    };
    // Commands that start together take turns. Where there are no such locks they go without, and
    // so on Windows, where a lock would keep SQLite from reading the journal.
    if cfg!(unix) {
        let _ = file.lock();
    }
    if !touch(connection).is_err_and(|error| needs_rollback(&error)) {
        return Ok(());
    }
    if let Some(journal) = Journal::read(&file)?
        && !is_own(&journal, path)?
    {
        return Err(stray(name));
    }
    // On Windows an open handle could keep SQLite from removing the journal.
    let _turn = cfg!(unix).then_some(file);
    touch(&open(path, READ_WRITE)?).map_err(|error| match error {
        _ if has_code(&error, ErrorCode::DatabaseBusy) => FileProblem::BeingWritten.into(),
        _ if cannot_write(&error) => FileProblem::Other(NO_ROOM.into()).into(),
        _ => FileProblem::NeedsRecovery.into(),
    })
}

/// Deletes a journal that holds nothing, if the folder allows it.
///
/// `reader` must be in a transaction: while it is, no journal can come to hold anything.
pub(crate) fn clear_spent_journal(reader: &Connection, path: &Path) {
    if beside(path, "-journal").exists()
        && !is_in_wal_mode(reader)
        && let Ok(writer) = open(path, READ_WRITE)
    {
        let _ = delete_spent_journal(&writer);
    }
}
