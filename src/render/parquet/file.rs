//! Streams a Parquet file: gathers records into row groups, which rayon encodes a few at a time.
//!
//! Where a row group ends depends only on its records, so the number of threads changes no byte.

use std::io::{self, Write};

use bytes::Bytes;
use num_bigint::BigUint;
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result as ParquetResult;
use parquet::file::metadata::{KeyValue, RowGroupMetaDataPtr};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter, TrackedWrite};
use rayon::prelude::*;

use super::columns::{ArrayRows, DenominatorType, GroupColumns, properties, schema};
use crate::family::{Advised, Family, Shard};
use crate::render::provenance::Provenance;
use crate::runtime::{Reservation, Result, Watch};
use crate::solution::{Record, Solution};

/// A row group ends at this many rows or terms, which bounds the memory of its waiting records.
const ROWS_PER_GROUP: usize = 1 << 17;
const TERMS_PER_GROUP: usize = 1 << 21;

/// A row group also ends at this decoded size. Readers decode one whole, and Arrow fails on a list
/// column that exceeds 2 GB.
const DECODED_BYTES_PER_GROUP: usize = 1 << 28;

/// The most row groups encoded at once, so that memory does not grow with the number of cores.
const MOST_GROUPS_AT_ONCE: usize = 4;

/// The memory that a full row group takes while it waits and while it is encoded.
const BYTES_PER_GROUP: f64 = 60e6;

/// What Parquet must know of a list before its first record.
pub(crate) struct ListBounds {
    pub family: Family,
    /// Which part of the list this is, if it was split with `--shard`.
    pub shard: Shard,
    /// A bound on every denominator, in this shard or any other. It decides the columns' type.
    pub largest_denominator: BigUint,
}

pub(crate) struct ParquetFile {
    /// Writes to a buffer, which is emptied into the output after each batch of row groups.
    writer: SerializedFileWriter<Vec<u8>>,
    bounds: ListBounds,
    denominator_type: DenominatorType,
    arrays: ArrayRows,
    open_group: RowGroup,
    full_groups: Vec<RowGroup>,
    groups_at_once: usize,
    _reservation: Reservation,
}

#[derive(Default)]
struct RowGroup {
    records: Vec<Record>,
    terms: usize,
    decoded_bytes: usize,
}

impl ParquetFile {
    /// Begins a file and reserves its memory. `is_plain` means that the solutions have no parents
    /// or arrays, as their denominators are a set such as `odd`, or their target is not 1.
    pub fn new(bounds: ListBounds, is_plain: bool, watch: &Watch) -> Advised<Self> {
        let fitting = (watch.budget().free() / BYTES_PER_GROUP) as usize;
        let at_once = rayon::current_num_threads().min(fitting).clamp(1, MOST_GROUPS_AT_ONCE);
        let _reservation = watch.reserve(at_once as f64 * BYTES_PER_GROUP, "writing Parquet")?;
        let denominator_type = DenominatorType::holding(&bounds.largest_denominator);
        let schema = schema(denominator_type, is_plain);
        let properties = properties(denominator_type);
        let writer = || SerializedFileWriter::new(Vec::new(), schema?.into(), properties?.into());
        Ok(Self {
            writer: writer().map_err(io::Error::from)?,
            bounds,
            denominator_type,
            arrays: ArrayRows::default(),
            open_group: RowGroup::default(),
            full_groups: Vec::new(),
            groups_at_once: at_once,
            _reservation,
        })
    }

    /// Adds a record. Once enough row groups are full, encodes them and writes them to `out`.
    pub fn push(&mut self, record: &Record, out: &mut dyn Write) -> Result<()> {
        self.open_group.decoded_bytes += self.decoded_bytes(&record.solution)?;
        self.open_group.terms += record.solution.n() as usize;
        self.open_group.records.push(record.clone());
        if self.open_group.records.len() >= ROWS_PER_GROUP
            || self.open_group.terms >= TERMS_PER_GROUP
            || self.open_group.decoded_bytes >= DECODED_BYTES_PER_GROUP
        {
            self.full_groups.push(std::mem::take(&mut self.open_group));
            if self.full_groups.len() >= self.groups_at_once {
                self.write_full_groups(out)?;
            }
        }
        Ok(())
    }

    /// Writes the last rows, and the footer without which no reader accepts the file.
    pub fn finish(mut self, provenance: Provenance, out: &mut dyn Write) -> io::Result<()> {
        if !self.open_group.records.is_empty() {
            self.full_groups.push(std::mem::take(&mut self.open_group));
        }
        self.write_full_groups(out)?;
        for (key, value) in [
            ("query", provenance.query),
            ("verdict", provenance.verdict),
            ("family", self.bounds.family.to_string()),
            ("shard", self.bounds.shard.to_string()),
            ("count", provenance.count),
        ] {
            self.writer.append_key_value_metadata(KeyValue::new(format!("unitfrac.{key}"), value));
        }
        out.write_all(&self.writer.into_inner()?)
    }

    /// Returns an upper bound on what the solution's array and denominators take in a reader's
    /// memory, where each row of the array and each string has an offset of 4 bytes.
    fn decoded_bytes(&mut self, solution: &Solution) -> Result<usize> {
        let denominator_bytes = match self.denominator_type {
            DenominatorType::Integer => 8,
            DenominatorType::Decimal => 16,
            // A digit holds more than 3 bits.
            DenominatorType::Text => 4 + solution.max_denominator().bits().div_ceil(3) as usize,
        };
        let mut bytes = solution.n() as usize * denominator_bytes;
        self.arrays.for_each_row(solution, |row| bytes += 4 + size_of_val(row))?;
        Ok(bytes)
    }

    fn write_full_groups(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let groups = std::mem::take(&mut self.full_groups).into_par_iter();
        let encoded = groups.map(|group| self.encode(&group.records));
        for (pages, metadata) in encoded.collect::<ParquetResult<Vec<_>>>()? {
            self.append(&pages, &metadata)?;
        }
        let ready = self.writer.inner_mut();
        out.write_all(ready)?;
        ready.clear();
        Ok(())
    }

    /// Encodes a row group into its own buffer, as the file's writer takes only one at a time.
    fn encode(&self, records: &[Record]) -> ParquetResult<(Bytes, RowGroupMetaDataPtr)> {
        let schema = self.writer.schema_descr().clone().into();
        let properties = self.writer.properties().clone();
        let mut pages = TrackedWrite::new(Vec::new());
        let mut group = SerializedRowGroupWriter::new(schema, properties, &mut pages, 0, None);
        GroupColumns { group: &mut group, records }.write(self.denominator_type)?;
        let metadata = group.close()?;
        Ok((pages.into_inner()?.into(), metadata))
    }

    /// Copies a row group that [`encode`](Self::encode) made into the file.
    fn append(&mut self, pages: &Bytes, metadata: &RowGroupMetaDataPtr) -> ParquetResult<()> {
        let mut group = self.writer.next_row_group()?;
        for column in metadata.columns() {
            let summary = ColumnCloseResult {
                bytes_written: column.compressed_size().cast_unsigned(),
                rows_written: metadata.num_rows().cast_unsigned(),
                metadata: column.clone(),
                bloom_filter: None,
                column_index: None,
                offset_index: None,
            };
            group.append_column(pages, summary)?;
        }
        group.close().map(drop)
    }
}
