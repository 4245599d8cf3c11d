//! Batches of columns into row groups. Only one row group is in memory, and that compressed.

use std::io::{self, Write};

use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::writer::SerializedFileWriter;
use rayon::prelude::*;

use super::batch::Batch;
use super::indexed_chunk::IndexedChunk;
use super::plain::PlainChunk;
use super::schema::{DenominatorType, is_indexed, properties, schema};

/// A row group ends with the first batches that bring it to either size.
const ROWS_PER_GROUP: usize = 1 << 19;
const BYTES_PER_GROUP: usize = 16 << 20;

pub(in crate::render::records) struct ParquetFile {
    /// Its buffer holds what is ready to be sent on.
    writer: SerializedFileWriter<Vec<u8>>,
    /// The columns of the open row group, if there is one.
    plain: Vec<PlainChunk>,
    indexed: Vec<IndexedChunk>,
    rows_in_group: usize,
}

impl ParquetFile {
    pub fn new(denominators: DenominatorType) -> io::Result<Self> {
        let (schema, properties) = (schema(denominators)?.into(), properties()?.into());
        let writer = SerializedFileWriter::new(Vec::new(), schema, properties)?;
        Ok(Self { writer, plain: Vec::new(), indexed: Vec::new(), rows_in_group: 0 })
    }

    /// Encodes and empties the batches, with the columns in parallel.
    pub fn take<'a>(&mut self, batches: impl IntoIterator<Item = &'a mut Batch>) -> io::Result<()> {
        if self.plain.is_empty() {
            self.start_group();
        }
        let mut plain = Vec::from_iter(self.plain.iter_mut().map(|chunk| (chunk, Vec::new())));
        let mut indexed = Vec::from_iter(self.indexed.iter_mut().map(|chunk| (chunk, Vec::new())));
        for batch in batches.into_iter().filter(|batch| batch.rows() > 0) {
            self.rows_in_group += batch.rows();
            let columns = batch.columns();
            plain.iter_mut().zip(columns.0).for_each(|((_, all), piece)| all.push(piece));
            indexed.iter_mut().zip(columns.1).for_each(|((_, all), piece)| all.push(piece));
        }
        let indexed = indexed
            .into_par_iter()
            .map(|(chunk, pieces)| pieces.into_iter().try_for_each(|piece| chunk.take(piece)));
        let plain = plain.into_par_iter().map(|(chunk, pieces)| {
            pieces.into_iter().try_for_each(|piece| piece.drain_into(chunk))
        });
        indexed.chain(plain).with_max_len(1).collect::<Result<()>>()?;
        let bytes: usize = self.indexed.iter().map(IndexedChunk::bytes).sum();
        if self.rows_in_group >= ROWS_PER_GROUP || bytes >= BYTES_PER_GROUP {
            self.end_group()?;
        }
        Ok(())
    }

    /// Sends on the row groups that are complete.
    pub fn flush_to(&mut self, out: &mut dyn Write) -> io::Result<()> {
        let ready = self.writer.inner_mut();
        out.write_all(ready)?;
        ready.clear();
        Ok(())
    }

    /// Writes the footer. No reader accepts a file that lacks it.
    pub fn finish(
        mut self,
        metadata: impl IntoIterator<Item = (&'static str, String)>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if self.rows_in_group > 0 {
            self.end_group()?;
        }
        for (key, value) in metadata {
            self.writer.append_key_value_metadata(KeyValue::new(format!("unitfrac.{key}"), value));
        }
        out.write_all(&self.writer.into_inner()?)
    }

    fn start_group(&mut self) {
        for column in self.writer.schema_descr().columns().iter().cloned() {
            match is_indexed(&column) {
                true => self.indexed.push(IndexedChunk::new(column)),
                false => self.plain.push(PlainChunk::new(column, self.writer.properties().clone())),
            }
        }
    }

    fn end_group(&mut self) -> Result<()> {
        let rows = std::mem::take(&mut self.rows_in_group);
        let mut plain = self.plain.drain(..).map(PlainChunk::close);
        let mut indexed = self.indexed.drain(..).map(|chunk| chunk.close(rows));
        let columns = self.writer.schema_descr().columns().to_vec();
        let chunks = columns.iter().filter_map(|column| match is_indexed(column) {
            true => indexed.next(),
            false => plain.next(),
        });
        let mut group = self.writer.next_row_group()?;
        for chunk in chunks {
            let (encoded, summary) = chunk?;
            group.append_column(&encoded, summary)?;
        }
        group.close().map(drop)
    }
}
