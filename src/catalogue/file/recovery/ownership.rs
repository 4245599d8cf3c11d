//! Whether a journal was written for the file that now stands beside it.
//!
//! Nothing in a journal names its file, so the evidence is the file's header and size. Two
//! catalogues often agree in those, and then the rollback is tried on a copy.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use rusqlite::{Connection, ErrorCode};

use super::journal::Journal;
use crate::FileProblem;
use crate::catalogue::file::connection::{READ_WRITE, open, open_as_it_stands};
use crate::catalogue::file::contents::Contents;
use crate::catalogue::file::diagnosis::{Attempt, Failure, damaged, has_code};
use crate::catalogue::file::header::Header;
use crate::catalogue::file::paths::beside;
use crate::catalogue::file::{integrity, schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Finding {
    /// The file is in the middle of the journal's transaction.
    Unfinished,
    /// The file is whole and has no half of a transaction, so a rollback could only lose something.
    Finished,
    /// The journal is another file's.
    Stray,
}

pub(super) fn judge(journal: &Journal, path: &Path) -> Attempt<Finding> {
    let file = File::open(path)?;
    let (header, bytes) = (Header::read(&file)?, file.metadata()?.len());
    let original = journal.original_header()?;
    if !header.is_sqlite()
        || header.page_size() != Some(journal.page_size)
        || bytes < journal.original_bytes
        || !could_follow(&header, original.as_ref(), journal)
    {
        return Ok(Finding::Stray);
    }
    if header.is_of_another_program() {
        return Err(FileProblem::Foreign.into());
    }
    // Every finished file has the size that its header states.
    if header.file_bytes() != Some(bytes) {
        return Ok(Finding::Unfinished);
    }
    let (has_same_size, changed) =
        (bytes == journal.original_bytes, journal.last_changed_page(&file)?);
    if has_same_size && changed.is_none() {
        return Ok(Finding::Unfinished);
    }
    // Someone's UPDATE of their own table may be half done in a file that seems whole.
    let is_update = has_same_size
        && changed > Some(1)
        && original.is_none_or(|original| original.schema_changes() == header.schema_changes());
    judge_by_trial(journal, path, is_update)
}

/// Whether the journal's transaction could have left this header.
fn could_follow(header: &Header, original: Option<&Header>, journal: &Journal) -> bool {
    let is_commit_after = |commits: Option<u32>| {
        journal.reached_commit && header.commits() == commits.map(|count| count.wrapping_add(1))
    };
    match original {
        Some(original) => header == original || is_commit_after(original.commits()),
        None if journal.original_bytes == 0 => is_commit_after(Some(0)),
        None => header.file_bytes() == Some(journal.original_bytes),
    }
}

/// Compares the file as it stands with what a rollback would make of it.
fn judge_by_trial(journal: &Journal, path: &Path, is_update: bool) -> Attempt<Finding> {
    let as_it_stands = |old_rows| if_whole(&open_as_it_stands(path)?, path, old_rows);
    if journal.original_bytes == 0 {
        let is_new = as_it_stands(0)?.is_some_and(|now| now.levels.is_empty());
        return Ok(if is_new { Finding::Finished } else { Finding::Stray });
    }
    let Some(before) = rolled_back(journal, path)? else { return Ok(Finding::Stray) };
    let Some(now) = as_it_stands(before.rows)? else { return Ok(Finding::Unfinished) };
    let extends = (now.family, &now.scope) == (before.family, &before.scope)
        && before.levels.iter().all(|(&k, levels)| now.levels_of(k).starts_with(levels));
    Ok(match extends {
        true if is_update && now.levels == before.levels => Finding::Unfinished,
        true if journal.reached_commit => Finding::Finished,
        _ => Finding::Stray,
    })
}

/// What the file would hold after the rollback, if it would be whole.
fn rolled_back(journal: &Journal, path: &Path) -> Attempt<Option<Contents>> {
    let trial = Trial(beside(path, "-unitfrac-trial"));
    let copy = || -> io::Result<()> {
        trial.remove();
        let mut original = File::open(path)?.take(journal.original_bytes);
        io::copy(&mut original, &mut File::create_new(&trial.0)?)?;
        journal.copy_to(&mut File::create_new(beside(&trial.0, "-journal"))?)
    };
    copy().map_err(|error| match error.kind() {
        io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem => {
            FileProblem::NeedsRecovery
        }
        _ => FileProblem::Other(format!(
            "a build was interrupted, and its journal must be tried on a copy of the file, \
             which cannot be made beside it: {error}"
        )),
    })?;
    if_whole(&open(&trial.0, READ_WRITE)?, &trial.0, i64::MAX)
}

/// A copy that is removed with its journal, as is one that a killed trial left.
struct Trial(PathBuf);

impl Trial {
    fn remove(&self) {
        let _ = fs::remove_file(&self.0);
        let _ = fs::remove_file(beside(&self.0, "-journal"));
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        self.remove();
    }
}

/// The contents, unless the file has only some pages of a commit that followed `old_rows`.
fn if_whole(connection: &Connection, path: &Path, old_rows: i64) -> Attempt<Option<Contents>> {
    let check = || {
        schema::identify(connection, path)?;
        let contents = Contents::read(connection)?;
        integrity::check_ids(connection, contents.rows)?;
        let mut is_torn = false;
        integrity::check_pages(connection, 1, |_| is_torn = true)?;
        let sql = internal_sql!("lacks_denominator");
        if is_torn || connection.query_row(sql, [old_rows], |row| row.get(0))? {
            return Err(damaged("it has a part of a commit"));
        }
        Ok(contents)
    };
    match check() {
        Ok(contents) => Ok(Some(contents)),
        Err(Failure::File(FileProblem::Damaged(_) | FileProblem::Truncated { .. })) => Ok(None),
        Err(Failure::Sqlite(error))
            if has_code(&error, ErrorCode::DatabaseCorrupt)
                || has_code(&error, ErrorCode::NotADatabase)
                || error.sqlite_error().is_none() =>
        {
            Ok(None)
        }
        Err(other) => Err(other),
    }
}
