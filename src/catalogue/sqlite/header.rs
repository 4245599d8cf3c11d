//! The first 100 bytes of an SQLite file, which recovery and diagnosis read where SQLite cannot or
//! must not open it. <https://sqlite.org/fileformat2.html> defines the offsets.

use std::io::{self, Read};
use std::path::Path;

use super::raw_file::RawFile;

/// The application id in the header of every catalogue: "UFRC" in ASCII.
pub(crate) const APPLICATION_ID: u32 = 0x5546_5243;

const SQLITE_MAGIC: &[u8] = b"SQLite format 3\0";

/// As much of a header as the file has. A field past its end is `None`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header(pub Vec<u8>);

impl Header {
    pub const BYTES: u64 = 100;

    pub fn of(path: &Path) -> io::Result<Self> {
        Self::read(RawFile::open(path)?)
    }

    pub fn read(source: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        source.take(Self::BYTES).read_to_end(&mut bytes)?;
        Ok(Self(bytes))
    }

    /// Whether the bytes match SQLite's magic string as far as they go, so also if there are none.
    pub fn is_sqlite(&self) -> bool {
        self.0.iter().zip(SQLITE_MAGIC).all(|(found, expected)| found == expected)
    }

    pub fn is_of_another_program(&self) -> bool {
        self.number(68, 4).is_some_and(|id| id != APPLICATION_ID)
    }

    pub fn is_in_wal_mode(&self) -> bool {
        self.number(18, 1) == Some(2) // The write version: 1 for a rollback journal, 2 for WAL.
    }

    pub fn page_size(&self) -> Option<u64> {
        // 65,536 does not fit the two bytes, and is written as 1.
        self.number(16, 2).map(|size| if size == 1 { 1 << 16 } else { size.into() })
    }

    /// The size of the file at its last commit.
    pub fn file_bytes(&self) -> Option<u64> {
        Some(self.page_size()? * u64::from(self.number(28, 4)?))
    }

    /// Whether both state the same number of pages and the same list of free ones.
    pub fn has_layout_of(&self, other: &Self) -> bool {
        self.0.get(28..40) == other.0.get(28..40)
    }

    /// The file change counter, which a commit increments.
    pub fn commits(&self) -> Option<u32> {
        self.number(24, 4)
    }

    pub fn schema_changes(&self) -> Option<u32> {
        self.number(40, 4)
    }

    /// Reads the big-endian number of `length` bytes at offset `at`.
    fn number(&self, at: usize, length: usize) -> Option<u32> {
        let bytes = self.0.get(at..at + length)?;
        Some(bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte)))
    }
}
