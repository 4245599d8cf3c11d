//! Columns with one value a record, or a null.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use parquet::column::page::{CompressedPage, PageWriteSpec, PageWriter};
use parquet::column::writer::{
    ColumnCloseResult, ColumnWriter, get_column_writer, get_typed_column_writer_mut,
};
use parquet::data_type::DataType;
use parquet::errors::Result;
use parquet::file::properties::WriterPropertiesPtr;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

pub(super) struct Plain<T: DataType> {
    pub values: Vec<T::T>,
    /// In a column that allows nulls, 1 for each value and 0 for each null.
    definitions: Vec<i16>,
}

impl<T: DataType> Default for Plain<T> {
    fn default() -> Self {
        Self { values: Vec::new(), definitions: Vec::new() }
    }
}

impl<T: DataType> Plain<T> {
    #[inline]
    pub fn push_optional(&mut self, value: Option<T::T>) {
        self.definitions.push(value.is_some().into());
        self.values.extend(value);
    }
}

/// A plain column of any type.
pub(super) trait AnyPlain: Send {
    /// Hands everything to a chunk of the same type.
    fn drain_into(&mut self, chunk: &mut PlainChunk) -> Result<()>;
}

impl<T: DataType> AnyPlain for Plain<T> {
    fn drain_into(&mut self, chunk: &mut PlainChunk) -> Result<()> {
        let definitions = (!self.definitions.is_empty()).then_some(self.definitions.as_slice());
        let writer = get_typed_column_writer_mut::<T>(&mut chunk.writer);
        writer.write_batch(&self.values, definitions, None)?;
        self.values.clear();
        self.definitions.clear();
        Ok(())
    }
}

/// One column of a row group. The file's own column writers would work only one after another.
pub(super) struct PlainChunk {
    writer: ColumnWriter<'static>,
    pages: Pages,
}

impl PlainChunk {
    pub fn new(column: ColumnDescPtr, properties: WriterPropertiesPtr) -> Self {
        let pages = Pages(Arc::new(Mutex::new(TrackedWrite::new(Vec::new()))));
        Self { writer: get_column_writer(column, properties, Box::new(pages.clone())), pages }
    }

    pub fn close(self) -> Result<(Bytes, ColumnCloseResult)> {
        let summary = self.writer.close()?;
        let encoded = std::mem::replace(&mut *self.pages.lock(), TrackedWrite::new(Vec::new()));
        Ok((encoded.into_inner()?.into(), summary))
    }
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
