//! An indexed column of one row group, as dictionary-encoded pages.

use std::collections::HashMap;

use bytes::Bytes;
use num_bigint::BigUint;
use parquet::basic::{Encoding, Type};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use super::indexed::{Indexed, WithTable, push_varint};
use super::schema::{DenominatorType, ZSTD_LEVEL, compression};
use crate::text::excerpt;

/// A page ends with the first batch that brings it to this many numbers.
const NUMBERS_PER_PAGE: usize = 1 << 19;

const UNSEEN: u32 = u32::MAX;

pub(super) struct IndexedChunk {
    column: ColumnDescPtr,
    /// Each different number, and its place in the order of first use.
    dictionary: HashMap<BigUint, u32>,
    dictionary_bytes: usize,
    /// With indices into the dictionary.
    open_page: Indexed,
    pages: TrackedWrite<Vec<u8>>,
    entries: usize,
    /// Entries that are an empty list.
    empty_entries: usize,
    uncompressed_bytes: usize,
}

impl IndexedChunk {
    pub fn new(column: ColumnDescPtr) -> Self {
        Self {
            column,
            dictionary: HashMap::new(),
            dictionary_bytes: 0,
            open_page: Indexed::default(),
            pages: TrackedWrite::new(Vec::new()),
            entries: 0,
            empty_entries: 0,
            uncompressed_bytes: 0,
        }
    }

    /// About how much memory it holds.
    pub fn bytes(&self) -> usize {
        self.pages.bytes_written() + self.dictionary_bytes
    }

    /// Takes and empties a batch's column.
    pub fn take(&mut self, (column, table): WithTable) -> Result<()> {
        let mut places = vec![UNSEEN; table.len()];
        self.open_page.indices.extend(column.indices.iter().map(|&index| {
            let (place, number) = (&mut places[index as usize], &table[index as usize]);
            if *place == UNSEEN {
                let next = self.dictionary.len() as u32;
                *place = *self.dictionary.entry(number.clone()).or_insert_with(|| {
                    self.dictionary_bytes += 64 + number.bits() as usize / 2;
                    next
                });
            }
            *place
        }));
        self.open_page.repetitions.append(&column.repetitions);
        self.open_page.definitions.append(&column.definitions);
        column.clear();
        if self.open_page.indices.len() >= NUMBERS_PER_PAGE { self.end_page() } else { Ok(()) }
    }

    fn end_page(&mut self) -> Result<()> {
        let Indexed { indices, repetitions, definitions } = &mut self.open_page;
        let entries = definitions.len().max(indices.len());
        self.entries += entries;
        self.empty_entries += entries - indices.len();
        let mut data = Vec::new();
        repetitions.write_to(&mut data);
        definitions.write_to(&mut data);
        push_indices(&mut data, indices, self.dictionary.len());
        self.open_page.clear();
        self.uncompressed_bytes += write_page(&mut self.pages, &data, |buf| Page::DataPage {
            buf,
            num_values: entries as u32,
            encoding: Encoding::RLE_DICTIONARY,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        })?;
        Ok(())
    }

    pub fn close(mut self, rows: usize) -> Result<(Bytes, ColumnCloseResult)> {
        if !self.open_page.indices.is_empty() {
            self.end_page()?;
        }
        let mut numbers = Vec::from_iter(self.dictionary);
        numbers.sort_unstable_by_key(|&(_, place)| place);
        let numbers = Vec::from_iter(numbers.into_iter().map(|(number, _)| number));
        let (data, statistics) =
            encode(self.column.physical_type(), &numbers, self.empty_entries as u64)?;

        let mut encoded = TrackedWrite::new(Vec::new());
        self.uncompressed_bytes += write_page(&mut encoded, &data, |buf| Page::DictionaryPage {
            buf,
            num_values: numbers.len() as u32,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        })?;
        let mut encoded = encoded.into_inner()?;
        let first_page = encoded.len();
        encoded.append(&mut self.pages.into_inner()?);
        let metadata = ColumnChunkMetaData::builder(self.column)
            .set_compression(compression()?)
            .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, Encoding::RLE_DICTIONARY])
            .set_num_values(self.entries as i64)
            .set_total_compressed_size(encoded.len() as i64)
            .set_total_uncompressed_size(self.uncompressed_bytes as i64)
            .set_dictionary_page_offset(Some(0))
            .set_data_page_offset(first_page as i64)
            .set_statistics(statistics)
            .build()?;
        let summary = ColumnCloseResult {
            bytes_written: encoded.len() as u64,
            rows_written: rows as u64,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok((encoded.into(), summary))
    }
}

/// One bit-packed run, in groups of eight. Its width is whole bytes, so that zstd sees the terms
/// that neighbouring solutions share.
fn push_indices(page: &mut Vec<u8>, indices: &[u32], dictionary_len: usize) {
    let groups = indices.len().div_ceil(8);
    let width = [1, 2].into_iter().find(|bytes| dictionary_len <= 1 << (8 * bytes)).unwrap_or(3);
    page.push(8 * width as u8);
    push_varint(page, 2 * groups + 1);
    let end = page.len() + 8 * groups * width;
    match width {
        1 => page.extend(indices.iter().map(|&index| index as u8)),
        _ => indices.iter().for_each(|index| page.extend_from_slice(&index.to_le_bytes()[..width])),
    }
    page.resize(end, 0);
}

/// Gives the size that the page would have uncompressed, with its header.
fn write_page(
    out: &mut TrackedWrite<Vec<u8>>,
    data: &[u8],
    page: impl FnOnce(Bytes) -> Page,
) -> Result<usize> {
    let page = page(zstd::bulk::compress(data, ZSTD_LEVEL)?.into());
    let page = CompressedPage::new(page, data.len());
    Ok(SerializedPageWriter::new(out).write_page(page)?.uncompressed_size)
}

/// The numbers in Parquet's plain encoding, and their statistics.
fn encode(kind: Type, numbers: &[BigUint], nulls: u64) -> Result<(Vec<u8>, Statistics)> {
    let nulls = Some(nulls);
    Ok(match kind {
        Type::INT32 => {
            let (values, [min, max]) = narrowed(numbers, |x| i32::try_from(x).ok())?;
            let data = values.into_iter().flat_map(i32::to_le_bytes).collect();
            (data, Statistics::int32(min, max, None, nulls, false))
        }
        Type::INT64 => {
            let (values, [min, max]) = narrowed(numbers, |x| i64::try_from(x).ok())?;
            let data = values.into_iter().flat_map(i64::to_le_bytes).collect();
            (data, Statistics::int64(min, max, None, nulls, false))
        }
        Type::FIXED_LEN_BYTE_ARRAY => {
            let fits = |x: &BigUint| DenominatorType::holding(x) != DenominatorType::Text;
            let (values, ends) = narrowed(numbers, |x| i128::try_from(x).ok().filter(|_| fits(x)))?;
            let [min, max] = ends.map(|end| Some(end?.to_be_bytes().to_vec().into()));
            let data = values.into_iter().flat_map(i128::to_be_bytes).collect();
            (data, Statistics::fixed_len_byte_array(min, max, None, nulls, false))
        }
        // Strings do not sort as their numbers do, so a least and a greatest would be of no use.
        _ => {
            let digits = numbers.iter().map(|number| number.to_string().into_bytes());
            let data = digits.flat_map(|x| (x.len() as u32).to_le_bytes().into_iter().chain(x));
            (data.collect(), Statistics::byte_array(None, None, None, nulls, false))
        }
    })
}

/// The numbers in a machine type, and the least and the greatest of them.
fn narrowed<T: Copy + Ord>(
    numbers: &[BigUint],
    narrow: impl Fn(&BigUint) -> Option<T>,
) -> Result<(Vec<T>, [Option<T>; 2])> {
    let too_large = |x| ParquetError::General(format!("{} does not fit its column", excerpt(x)));
    let values = numbers.iter().map(|x| narrow(x).ok_or_else(|| too_large(x)));
    let values = values.collect::<Result<Vec<T>>>()?;
    let ends = [values.iter().min(), values.iter().max()].map(Option::<&T>::copied);
    Ok((values, ends))
}
