//! The values of one column, with the levels that say where its nulls and lists are.

use parquet::column::writer::{ColumnWriter, get_typed_column_writer_mut};
use parquet::data_type::DataType;
use parquet::errors::Result;

pub(super) struct Column<T: DataType> {
    pub values: Vec<T::T>,
    /// For each entry, how many of the optional and repeated fields around it are present.
    pub definitions: Vec<i16>,
    /// For each entry, the depth of the list that it continues; 0 starts a record.
    pub repetitions: Vec<i16>,
}

impl<T: DataType> Default for Column<T> {
    fn default() -> Self {
        Self { values: Vec::new(), definitions: Vec::new(), repetitions: Vec::new() }
    }
}

impl<T: DataType> Column<T> {
    #[inline]
    pub fn push_optional(&mut self, value: Option<T::T>) {
        self.definitions.push(value.is_some().into());
        self.values.extend(value);
    }

    /// Makes one record's list of the values pushed since the last list. There must be some.
    #[inline]
    pub fn end_list(&mut self) {
        self.repetitions.push(0);
        self.repetitions.resize(self.values.len(), 1);
        self.definitions.resize(self.values.len(), 1);
    }
}

/// A column of any type.
pub(super) trait AnyColumn: Send {
    /// Hands everything to a writer of the same type.
    fn drain_into(&mut self, writer: &mut ColumnWriter) -> Result<()>;
}

impl<T: DataType> AnyColumn for Column<T> {
    fn drain_into(&mut self, writer: &mut ColumnWriter) -> Result<()> {
        let [definitions, repetitions] = [&self.definitions, &self.repetitions]
            .map(|levels| (!levels.is_empty()).then_some(levels.as_slice()));
        let writer = get_typed_column_writer_mut::<T>(writer);
        writer.write_batch(&self.values, definitions, repetitions)?;
        self.values.clear();
        self.definitions.clear();
        self.repetitions.clear();
        Ok(())
    }
}
