//! Recovers a file from a hot journal: the old pages that a killed writer leaves in `-journal`.
//!
//! SQLite rolls a journal into whichever file has its name, and so destroys a catalogue that was
//! copied over the one that the journal was written for. So no connection with write access is
//! opened before the journal has been found to belong to the file.
//!
//! Nothing in a journal names its file, so the evidence is the file's header and size. If those fit
//! and the file is an intact catalogue too, the rollback is tried on a copy.
//!
//! <https://sqlite.org/fileformat2.html> defines the journal.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;

use rusqlite::{Connection, ErrorCode};

use super::contents::Contents;
use super::{build_mark, integrity, schema};
use crate::catalogue::sqlite::{
    FileResult, Header, READ_WRITE, RawFile, beside, cannot_write, delete_spent_journal, has_code,
    is_in_wal_mode, needs_rollback, open, open_immutable, touch, unusable,
};
use crate::runtime::FileProblem::{self, StrayJournal};

const NO_ROOM: &str = "a write was interrupted, and cannot be rolled back: the disk is full or has \
    failed, or a file-size limit is reached; keep the -journal file, make room and try again";

/// Refuses side files that SQLite would silently apply or delete: the journal of a missing or empty
/// file, and a write-ahead log beside a file that is not in WAL mode. Either may be needed to mend
/// a file that was moved away.
pub(crate) fn refuse_orphans(path: &Path) -> FileResult<()> {
    let is_empty = |path: &Path| path.metadata().map_or(true, |metadata| metadata.len() == 0);
    let (journal, log) = (beside(path, "-journal"), beside(path, "-wal"));
    if is_empty(path)
        && !is_empty(&journal)
        && let Ok(file) = File::open(&journal)
        && Journal::read(&file)?.is_some_and(|journal| journal.original_bytes > 0)
        // A build may have made the file since the first look.
        && is_empty(path)
    {
        return Err(StrayJournal { journal }.into());
    }
    if !is_empty(&log) && (is_empty(path) || !Header::of(path)?.is_in_wal_mode()) {
        return Err(StrayJournal { journal: log }.into());
    }
    Ok(())
}

/// Rolls back the hot journal that blocks the read-only `connection`, if it belongs to the file.
pub(crate) fn recover(connection: &Connection, path: &Path) -> FileResult<()> {
    let name = beside(path, "-journal");
    // On NFS, only a handle that can write can be locked.
    let writable = File::options().read(true).write(true).open(&name);
    let file = match writable.or_else(|_| File::open(&name)) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        file => file.map_err(|_| FileProblem::NeedsRecovery)?,
    };
    // The lock makes commands that start together take turns. They go without where the system has
    // no such locks, and on Windows, where one would keep SQLite from reading the journal.
    if cfg!(unix) {
        let _ = file.lock();
    }
    if !touch(connection).is_err_and(|error| needs_rollback(&error)) {
        return Ok(());
    }
    if let Some(journal) = Journal::read(&file)?
        && !belongs_to_file(&journal, path)?
    {
        return Err(StrayJournal { journal: name }.into());
    }
    // On Windows an open handle could keep SQLite from removing the journal.
    let _turn = cfg!(unix).then_some(file);
    touch(&open(path, READ_WRITE)?).map_err(|error| match error {
        _ if has_code(&error, ErrorCode::DatabaseBusy) => FileProblem::BeingWritten.into(),
        _ if cannot_write(&error) => unusable(NO_ROOM),
        _ => FileProblem::NeedsRecovery.into(),
    })
}

/// Deletes a journal that holds nothing, if the folder allows it.
///
/// `reader` must be in a transaction: while it is, no journal can come to hold anything.
pub(crate) fn clear_spent_journal(reader: &Connection, path: &Path) {
    // Deleting sets the journal mode, which would take a file out of WAL mode.
    if beside(path, "-journal").exists()
        && !is_in_wal_mode(reader)
        && let Ok(writer) = open(path, READ_WRITE)
    {
        let _ = delete_spent_journal(&writer);
    }
}

/// Whether `journal` was written for the file now at `path`, so that rolling it back is safe.
fn belongs_to_file(journal: &Journal, path: &Path) -> FileResult<bool> {
    let mut file = RawFile::open(path)?;
    let (header, saved) = (Header::read(&mut file)?, journal.saved_header()?);
    let original = saved.as_ref().unwrap_or(&header);
    if !could_follow(&header, file.size(), saved.as_ref(), journal) {
        return Ok(false);
    }
    if header.is_of_another_program() && original.is_of_another_program() {
        return Err(FileProblem::Foreign.into());
    }
    // A rollback that changes no page but the header cannot harm any file.
    if header.has_layout_of(original) && journal.would_change_only_header(&mut file)? {
        return Ok(true);
    }
    // The journal is from the middle of a build, and the file is from a finished one.
    if build_mark::is_in(original) && !build_mark::is_in(&header) {
        return Ok(false);
    }
    // A damaged file is what a killed writer leaves, and a rollback cannot make it worse.
    if header.file_bytes() != Some(file.size()) {
        return Ok(true);
    }
    let Some(now) = contents_if_intact(&open_immutable(path)?, path)? else { return Ok(true) };
    // The journal is from the creation of a file, which cannot have had any levels yet.
    if journal.original_bytes == 0 {
        return Ok(now.levels.is_empty());
    }
    let Some(before) = rolled_back(journal, path)? else { return Ok(false) };
    let (none_lost, none_added) = (has_levels_of(&now, &before), has_levels_of(&before, &now));
    // One transaction may add levels or delete some, but its commit writes the header first.
    Ok(if saved == Some(header) { none_lost && none_added } else { none_lost || none_added })
}

/// Whether the journal's transaction could have left a file with this header and size. `saved` is
/// the header from before the transaction, if the journal has it.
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

/// Whether `one` has the same equation and scope as `other`, and all of its levels.
fn has_levels_of(one: &Contents, other: &Contents) -> bool {
    (one.equation(), &one.scope) == (other.equation(), &other.scope)
        && other.levels.iter().all(|(&k, levels)| one.levels_of(k).starts_with(levels))
}

/// Rolls `journal` back on a copy of the file, and returns its contents if it is then intact.
fn rolled_back(journal: &Journal, path: &Path) -> FileResult<Option<Contents>> {
    let scratch = beside(path, "-unitfrac-trial");
    let scratch_journal = beside(&scratch, "-journal");
    let remove = || [&scratch, &scratch_journal].map(|name| fs::remove_file(name).is_ok());
    let copy = || -> io::Result<()> {
        // An earlier try that was killed may have left its files.
        remove();
        let mut original = RawFile::open(path)?.take(journal.original_bytes);
        io::copy(&mut original, &mut File::create_new(&scratch)?)?;
        journal.copy_to(&mut File::create_new(&scratch_journal)?)
    };
    let contents = match copy() {
        Ok(()) => open(&scratch, READ_WRITE).and_then(|copy| contents_if_intact(&copy, &scratch)),
        Err(error) => Err(unusable(format!(
            "a write was interrupted, and its journal must be tried on a copy of the file, \
             which cannot be made beside it: {error}; make room, or copy the file and its \
             -journal file to a writable folder and run `unitfrac info` there"
        ))),
    };
    remove();
    contents
}

/// The contents of an intact catalogue, or `None` if the file is damaged or is not a catalogue.
fn contents_if_intact(connection: &Connection, path: &Path) -> FileResult<Option<Contents>> {
    let check = || -> FileResult<_> {
        schema::identify(connection, path)?;
        let contents = Contents::read(connection)?;
        integrity::check_ids(connection, contents.rows)?;
        let mut is_intact = true;
        integrity::check_pages(connection, 1, |_| is_intact = false)?;
        Ok(is_intact.then_some(contents))
    };
    check().or_else(|failure| if failure.is_corruption() { Ok(None) } else { Err(failure) })
}

/// The first 8 bytes of each segment of a journal.
const MAGIC: [u32; 2] = [0xd9d5_05f9, 0x20a1_63d7];

/// A count of records which means that they go on to the end of the journal.
const UNCOUNTED: u32 = u32::MAX;

/// A rollback journal: the pages of a file as they were before a transaction that did not end.
struct Journal<'a> {
    file: &'a File,
    page_size: u64,
    /// The size that a rollback cuts the file to.
    original_bytes: u64,
    /// Whether the transaction may have begun its commit, which is when a header first changes.
    reached_commit: bool,
    /// The number of each saved page, ascending, and the offset of its bytes in the journal.
    pages: Vec<(u32, u64)>,
}

/// The header of a run of records. A record is a page number, the page and a checksum.
struct Segment {
    magic: [u32; 2],
    records: u32,
    /// The number of pages that the file had, then the bytes in a sector and in a page.
    sizes: [u32; 3],
}

impl<'a> Journal<'a> {
    /// Indexes a journal's pages. Returns `None` if it holds nothing that SQLite would roll back.
    fn read(file: &'a File) -> io::Result<Option<Self>> {
        let Some(first) = Segment::at(file, 0)?.filter(Segment::is_valid) else { return Ok(None) };
        let [original_pages, sector, page_size] = first.sizes.map(u64::from);
        let (length, record_bytes) = (file.metadata()?.len(), 4 + page_size + 4);
        let (mut pages, mut offset) = (Vec::new(), 0);
        let reached_commit = loop {
            let Some(segment) = Segment::at(file, offset)? else { break true };
            if segment.magic != MAGIC {
                // A transaction that goes on after it has written pages starts a blank segment.
                break (segment.magic, segment.records, segment.sizes) != ([0; 2], 0, first.sizes);
            }
            offset += sector;
            let present = length.saturating_sub(offset) / record_bytes;
            for _ in 0..present.min(segment.records.into()) {
                let Some([number]) = numbers_at(file, offset)? else { break };
                pages.push((number, offset + 4));
                offset += record_bytes;
            }
            if segment.records == UNCOUNTED {
                break true;
            }
            offset = offset.next_multiple_of(sector);
        };
        pages.sort_unstable();
        let original_bytes = original_pages * page_size;
        Ok(Some(Self { file, page_size, original_bytes, reached_commit, pages }))
    }

    /// The file's header before the transaction, if the first page was saved.
    fn saved_header(&self) -> io::Result<Option<Header>> {
        let first = self.pages.iter().find(|&&(number, _)| number == 1);
        first.map(|&(_, offset)| Header::read(seek_to(self.file, offset)?)).transpose()
    }

    /// Whether a rollback would leave the size and every byte after the header as they are.
    fn would_change_only_header(&self, database: &mut RawFile) -> io::Result<bool> {
        let (mut saved, mut present) = (Vec::new(), Vec::new());
        for &(number, offset) in &self.pages {
            let skip = if number == 1 { Header::BYTES } else { 0 };
            let place = u64::from(number.saturating_sub(1)) * self.page_size;
            let length = self.page_size.saturating_sub(skip);
            seek_to(self.file, offset + skip)?.take(length).read_to_end(&mut saved)?;
            seek_to(&mut *database, place + skip)?.take(length).read_to_end(&mut present)?;
            if !saved.drain(..).eq(present.drain(..)) {
                return Ok(false);
            }
        }
        Ok(database.size() == self.original_bytes)
    }

    fn copy_to(&self, copy: &mut File) -> io::Result<()> {
        io::copy(&mut seek_to(self.file, 0)?, copy).map(drop)
    }
}

impl Segment {
    fn at(file: &File, offset: u64) -> io::Result<Option<Self>> {
        Ok(numbers_at(file, offset)?.map(|[high, low, records, _seed, pages, sector, page]| Self {
            magic: [high, low],
            records,
            sizes: [pages, sector, page],
        }))
    }

    fn is_valid(&self) -> bool {
        // A page size of 0, which SQLite reads as its default, matches no catalogue's.
        let sector = self.sizes[1];
        self.magic == MAGIC && sector.is_power_of_two() && sector >= 32
    }
}

fn seek_to<F: Seek>(mut file: F, offset: u64) -> io::Result<F> {
    file.seek(SeekFrom::Start(offset)).map(|_| file)
}

/// Reads `N` big-endian numbers at `offset`, or returns `None` past the end of the file.
fn numbers_at<const N: usize>(file: &File, offset: u64) -> io::Result<Option<[u32; N]>> {
    let mut bytes = [[0; 4]; N];
    match seek_to(file, offset)?.read_exact(bytes.as_flattened_mut()) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
        outcome => outcome.map(|()| Some(bytes.map(u32::from_be_bytes))),
    }
}
