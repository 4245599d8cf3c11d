//! Reads a rollback journal. <https://sqlite.org/fileformat2.html> defines it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use crate::catalogue::sqlite::{Header, RawFile};

const MAGIC: [u32; 2] = [0xd9d5_05f9, 0x20a1_63d7];

/// In place of the number of records: they go on to the end.
const UNCOUNTED: u32 = u32::MAX;

/// The pages of a file as they were before a transaction that did not end.
pub(super) struct Journal<'a> {
    file: &'a File,
    pub page_size: u64,
    /// The size that a rollback cuts the file to.
    pub original_bytes: u64,
    /// Whether the transaction may have begun its commit, which is when a header first changes.
    pub reached_commit: bool,
    /// The number of each saved page, ascending, and where its bytes are.
    pages: Vec<(u32, u64)>,
}

/// The head of a run of records.
struct Segment {
    magic: [u32; 2],
    records: u32,
    /// The pages that the file had, the size of a sector, and that of a page.
    sizes: [u32; 3],
}

impl<'a> Journal<'a> {
    /// `None` if it holds nothing that SQLite would roll back.
    pub fn read(file: &'a File) -> io::Result<Option<Self>> {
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
    pub fn saved_header(&self) -> io::Result<Option<Header>> {
        let first = self.pages.iter().find(|&&(number, _)| number == 1);
        first.map(|&(_, offset)| Header::read(from(self.file, offset)?)).transpose()
    }

    pub fn would_change_only_header(&self, database: &mut RawFile) -> io::Result<bool> {
        let (mut saved, mut present) = (Vec::new(), Vec::new());
        for &(number, offset) in &self.pages {
            let skip = if number == 1 { Header::BYTES } else { 0 };
            let place = u64::from(number.saturating_sub(1)) * self.page_size;
            let length = self.page_size.saturating_sub(skip);
            from(self.file, offset + skip)?.take(length).read_to_end(&mut saved)?;
            from(&mut *database, place + skip)?.take(length).read_to_end(&mut present)?;
            if !saved.drain(..).eq(present.drain(..)) {
                return Ok(false);
            }
        }
        Ok(database.size() == self.original_bytes)
    }

    pub fn copy_to(&self, copy: &mut File) -> io::Result<()> {
        io::copy(&mut from(self.file, 0)?, copy).map(drop)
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

fn from<F: Seek>(mut file: F, offset: u64) -> io::Result<F> {
    file.seek(SeekFrom::Start(offset)).map(|_| file)
}

/// `None` past the end of the file.
fn numbers_at<const N: usize>(file: &File, offset: u64) -> io::Result<Option<[u32; N]>> {
    let mut bytes = [[0; 4]; N];
    match from(file, offset)?.read_exact(bytes.as_flattened_mut()) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(None),
        outcome => outcome.map(|()| Some(bytes.map(u32::from_be_bytes))),
    }
}
