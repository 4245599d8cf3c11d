//! Batches of columns into row groups. Only one row group is in memory, and that compressed.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use parquet::column::page::{CompressedPage, PageWriteSpec, PageWriter};
use parquet::column::writer::{ColumnWriter, get_column_writer};
use parquet::errors::Result;
use parquet::file::metadata::KeyValue;
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, TrackedWrite};
use rayon::prelude::*;

use super::batch::Batch;
use super::schema::{DenominatorType, properties, schema};

/// A row group ends with the first batches that bring it to either size.
const ROWS_PER_GROUP: usize = 1 << 19;
const BYTES_PER_GROUP: usize = 16 << 20;

pub(in crate::render::records) struct ParquetFile {
    /// Its buffer holds what is ready to be sent on.
    writer: SerializedFileWriter<Vec<u8>>,
    /// The columns of the open row group, if there is one.
    chunks: Vec<Chunk>,
    rows_in_group: usize,
}

impl ParquetFile {
    pub fn new(denominators: DenominatorType) -> io::Result<Self> {
        let (schema, properties) = (schema(denominators)?.into(), properties()?.into());
        let writer = SerializedFileWriter::new(Vec::new(), schema, properties)?;
        Ok(Self { writer, chunks: Vec::new(), rows_in_group: 0 })
    }

    /// Encodes and empties the batches, each column on a core of its own.
    pub fn take<'a>(&mut self, batches: impl IntoIterator<Item = &'a mut Batch>) -> io::Result<()> {
        let mut pieces =
            Vec::from_iter(self.writer.schema_descr().columns().iter().map(|_| vec![]));
        for batch in batches.into_iter().filter(|batch| batch.rows() > 0) {
            self.rows_in_group += batch.rows();
            pieces.iter_mut().zip(batch.columns()).for_each(|(all, piece)| all.push(piece));
        }
        if self.chunks.is_empty() {
            self.start_group();
        }
        // The lists come last and cost most, so they start first.
        let columns = self.chunks.iter_mut().zip(pieces).rev();
        columns.par_bridge().try_for_each(|(chunk, pieces)| {
            pieces.into_iter().try_for_each(|piece| piece.drain_into(&mut chunk.writer))
        })?;
        let bytes: usize = self.chunks.iter().map(|chunk| chunk.pages.lock().bytes_written()).sum();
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
        self.chunks.extend(self.writer.schema_descr().columns().iter().map(|column| {
            let pages = Pages(Arc::new(Mutex::new(TrackedWrite::new(Vec::new()))));
            let properties = self.writer.properties().clone();
            let writer = get_column_writer(column.clone(), properties, Box::new(pages.clone()));
            Chunk { writer, pages }
        }));
    }

    fn end_group(&mut self) -> Result<()> {
        let mut group = self.writer.next_row_group()?;
        for Chunk { writer, pages } in self.chunks.drain(..) {
            let summary = writer.close()?;
            let encoded = std::mem::replace(&mut *pages.lock(), TrackedWrite::new(Vec::new()));
            group.append_column(&Bytes::from(encoded.into_inner()?), summary)?;
        }
        self.rows_in_group = 0;
        group.close().map(drop)
    }
}

/// One column of a row group. The file's own column writers would work only one after another.
struct Chunk {
    writer: ColumnWriter<'static>,
    pages: Pages,
}

/// Encoded pages, shared because a column writer never gives its page writer back.
#[derive(Clone)]
struct Pages(Arc<Mutex<TrackedWrite<Vec<u8>>>>);

impl Pages {
    fn lock(&self) -> MutexGuard<'_, TrackedWrite<Vec<u8>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl PageWriter for Pages {
    fn write_page(&mut self, page: CompressedPage) -> Result<PageWriteSpec> {
        SerializedPageWriter::new(&mut self.lock()).write_page(page)
    }

    fn close(&mut self) -> Result<()> {
        Ok(())
    }
}
