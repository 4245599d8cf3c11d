//! Whether a journal was written for the file that now stands beside it.
//!
//! Nothing in a journal names its file, so the evidence is the file's header and size. If those fit
//! and the file is a whole catalogue too, the rollback is tried on a copy.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use rusqlite::Connection;

use super::journal::Journal;
use crate::catalogue::file::contents::Contents;
use crate::catalogue::file::{build_mark, integrity, schema};
use crate::catalogue::sqlite::{
    Attempt, Header, READ_WRITE, RawFile, beside, open, open_as_it_stands,
};
use crate::runtime::FileProblem;

pub(super) fn is_own(journal: &Journal, path: &Path) -> Attempt<bool> {
    let mut file = RawFile::open(path)?;
    let (header, saved) = (Header::read(&mut file)?, journal.saved_header()?);
    let original = saved.as_ref().unwrap_or(&header);
    if !could_follow(&header, file.size(), saved.as_ref(), journal) {
        return Ok(false);
    }
    if header.is_of_another_program() && original.is_of_another_program() {
        return Err(FileProblem::Foreign.into());
    }
    if header.has_layout_of(original) && journal.would_change_only_header(&mut file)? {
        return Ok(true);
    }
    if build_mark::is_in(original) && !build_mark::is_in(&header) {
        return Ok(false);
    }
    // A file that is not whole is what a killed writer leaves, and is no good copy to be spared.
    if header.file_bytes() != Some(file.size()) {
        return Ok(true);
    }
    let Some(now) = if_whole(&open_as_it_stands(path)?, path)? else { return Ok(true) };
    if journal.original_bytes == 0 {
        return Ok(now.levels.is_empty());
    }
    let Some(before) = rolled_back(journal, path)? else { return Ok(false) };
    let (is_kept, is_old) = (has_levels_of(&now, &before), has_levels_of(&before, &now));
    // One transaction may add levels or delete some, but its commit writes the header first.
    Ok(if saved == Some(header) { is_kept && is_old } else { is_kept || is_old })
}

/// Whether the journal's transaction could have left a file with this header and size.
fn could_follow(header: &Header, bytes: u64, saved: Option<&Header>, journal: &Journal) -> bool {
    let is_commit_after = |commits: Option<u32>| {
        journal.reached_commit && header.commits() == commits.map(|count| count.wrapping_add(1))
    };
    let page_size = Some(journal.page_size);
    header.is_sqlite()
        && saved.unwrap_or(header).page_size() == page_size
        // Only a change to smaller pages cuts a file before its journal is done with.
        && (bytes >= journal.original_bytes || header.page_size() < page_size)
        && match saved {
            Some(saved) => header == saved || is_commit_after(saved.commits()),
            None if journal.original_bytes == 0 => is_commit_after(Some(0)),
            None => header.file_bytes() <= Some(journal.original_bytes),
        }
}

fn has_levels_of(one: &Contents, other: &Contents) -> bool {
    (one.sums(), &one.scope) == (other.sums(), &other.scope)
        && other.levels.iter().all(|(&k, levels)| one.levels_of(k).starts_with(levels))
}

/// What the file would hold after the rollback, if it would be whole.
fn rolled_back(journal: &Journal, path: &Path) -> Attempt<Option<Contents>> {
    let trial = beside(path, "-unitfrac-trial");
    let trial_journal = beside(&trial, "-journal");
    let remove = || [&trial, &trial_journal].map(|name| fs::remove_file(name).is_ok());
    let copy = || -> io::Result<()> {
        // A trial that was killed leaves its files.
        remove();
        let mut original = RawFile::open(path)?.take(journal.original_bytes);
        io::copy(&mut original, &mut File::create_new(&trial)?)?;
        journal.copy_to(&mut File::create_new(&trial_journal)?)
    };
    let contents = match copy() {
        Ok(()) => open(&trial, READ_WRITE).and_then(|copy| if_whole(&copy, &trial)),
        Err(error) => Err(FileProblem::Other(format!(
            "a write was interrupted, and its journal must be tried on a copy of the file, \
             which cannot be made beside it: {error}; make room, or copy the file and its \
             -journal file to a writable folder and run `unitfrac info` there"
        ))
        .into()),
    };
    remove();
    contents
}

fn if_whole(connection: &Connection, path: &Path) -> Attempt<Option<Contents>> {
    let check = || -> Attempt<_> {
        schema::identify(connection, path)?;
        let contents = Contents::read(connection)?;
        integrity::check_ids(connection, contents.rows)?;
        let mut is_whole = true;
        integrity::check_pages(connection, 1, |_| is_whole = false)?;
        Ok(is_whole.then_some(contents))
    };
    check().or_else(|failure| if failure.is_about_bytes() { Ok(None) } else { Err(failure) })
}
