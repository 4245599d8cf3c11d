//! The size of a build, and whether it fits the disk.

use std::path::Path;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::catalogue::sqlite::free_bytes;
use crate::family::{Advised, Remedy};
use crate::runtime::{Error, Result, byte_size, grouped};
use crate::tree::LevelSize;

/// A row of `levels` and its index entry.
const LEVEL_BYTES: f64 = 40.0;

/// What a new file takes with next to no rows: a page for each table and index.
const EMPTY_FILE_BYTES: f64 = 230e3;

/// Room for the journal and for error in the estimate.
const SAFETY_FACTOR: f64 = 1.1;

/// What a build would add.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The (k, n) pairs that the file lacks.
    pub levels: usize,
    /// The exact number of rows, linking ancestors included.
    pub rows: BigUint,
    /// The exact number of those rows that are solutions within the scope.
    pub solutions: BigUint,
    /// About how much the file would grow.
    pub bytes: f64,
    /// The free space on the file's disk.
    pub free_bytes: u64,
}

impl Estimate {
    pub(super) fn before_counting(levels: usize, is_new_file: bool, path: &Path) -> Result<Self> {
        Ok(Self {
            levels,
            rows: BigUint::ZERO,
            solutions: BigUint::ZERO,
            bytes: if is_new_file { EMPTY_FILE_BYTES } else { 0.0 },
            free_bytes: free_bytes(path)?,
        })
    }

    pub(super) fn add(&mut self, level: &LevelSize, bytes_per_row: f64, is_distinct: bool) {
        let rows = level.rows.to_f64().unwrap_or(f64::INFINITY);
        self.bytes += LEVEL_BYTES + rows * bytes_per_row;
        self.rows += &level.rows;
        self.solutions += if is_distinct { &level.distinct } else { &level.rows };
    }

    pub(crate) fn check_fits(&self) -> Advised<()> {
        if self.levels == 0 || self.bytes * SAFETY_FACTOR <= self.free_bytes as f64 {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "{} rows need about {} with the journal, past the limit of {} of free disk",
            grouped(&self.rows),
            byte_size(self.bytes * SAFETY_FACTOR),
            byte_size(self.free_bytes as f64)
        ))
        .advising([Remedy::AskForLess, Remedy::DoWithoutFile]))
    }
}
