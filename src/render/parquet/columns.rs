//! The Parquet schema of a record, and the encoding of one row group, a column at a time.
//!
//! Parquet flattens nulls and nested lists by giving each entry a definition level and a repetition
//! level (see [`Entries`]). The column `multiplicities` is a solution's array: the copies of each
//! denominator, with a row for each power of the last base, k.

use std::iter::repeat_n;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use num_bigint::BigUint;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DataType, FixedLenByteArrayType, Int32Type, Int64Type,
};
use parquet::errors::{ParquetError, Result};
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedRowGroupWriter;
use parquet::schema::parser::parse_message_type;
use parquet::schema::types::{ColumnPath, Type};

use crate::family::{Cofactors, Exponents, K};
use crate::paper::Cell;
use crate::runtime::excerpt;
use crate::solution::{Form, Record, Solution};

/// The most digits in a decimal that DuckDB, polars and Spark all read.
const DIGITS: u32 = 38;

/// zstd's own default.
const ZSTD_LEVEL: i32 = 3;

/// The type of `max_denominator` and of the items of `denominators`. Each is exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DenominatorType {
    Integer,
    Decimal,
    Text,
}

impl DenominatorType {
    /// Returns the narrowest type that holds every denominator up to `largest`.
    pub fn holding(largest: &BigUint) -> Self {
        match i64::try_from(largest) {
            Ok(_) => Self::Integer,
            Err(_) if *largest < BigUint::from(10u32).pow(DIGITS) => Self::Decimal,
            Err(_) => Self::Text,
        }
    }

    fn field(self, name: &str) -> String {
        match self {
            Self::Integer => format!("int64 {name}"),
            Self::Decimal => format!("fixed_len_byte_array(16) {name} (DECIMAL({DIGITS},0))"),
            Self::Text => format!("binary {name} (STRING)"),
        }
    }
}

/// Returns the schema, whose order [`GroupColumns::write_all`] must follow. A list is *plain* if
/// its denominators are a set such as `odd`, or its target is not 1. It then has no tree, so it
/// may have nulls for k and for all that comes from the tree, and it has a column for the target.
pub(super) fn schema(denominators: DenominatorType, is_plain: bool) -> Result<Type> {
    let (tree_field, target) =
        if is_plain { ("optional", "required binary target (STRING);") } else { ("required", "") };
    let largest = denominators.field("max_denominator");
    let denominator = denominators.field("element");
    parse_message_type(&format!(
        "message solution {{
            optional int64 id;
            {tree_field} int64 k;
            required int32 n;
            optional int64 parent_id;
            optional int32 move_id;
            required boolean is_distinct;
            {tree_field} boolean is_trivial;
            required {largest};
            {tree_field} int32 depth;
            {tree_field} group multiplicities (LIST) {{
                repeated group list {{
                    required group element (LIST) {{
                        repeated group list {{ required int32 element; }}
                    }}
                }}
            }}
            required group denominators (LIST) {{
                repeated group list {{ required {denominator}; }}
            }}
            {target}
        }}"
    ))
}

/// Returns the settings of encoding and compression. Ids rise in small steps, so they are stored as
/// deltas. Every other column has few different values, and gets a dictionary.
pub(super) fn properties(denominators: DenominatorType) -> Result<WriterProperties> {
    let mut properties = WriterProperties::builder()
        .set_created_by(format!("unitfrac version {}", env!("CARGO_PKG_VERSION")))
        .set_compression(Compression::ZSTD(ZstdLevel::try_new(ZSTD_LEVEL)?))
        .set_data_page_row_count_limit(1 << 16)
        // Long denominators outgrow the usual 1 MB, and would then be written out in every row.
        .set_dictionary_page_size_limit(usize::MAX)
        // An index of pages would be held in memory until the file ends.
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);
    for name in ["id", "parent_id"] {
        properties = properties
            .set_column_dictionary_enabled(name.into(), false)
            .set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
    }
    if denominators == DenominatorType::Text {
        // Strings do not sort as their numbers do, so a least and a greatest would mislead.
        for path in ["max_denominator", "denominators.list.element"] {
            let path = ColumnPath::new(path.split('.').map(String::from).collect());
            properties = properties.set_column_statistics_enabled(path, EnabledStatistics::None);
        }
    }
    Ok(properties.build())
}

/// A column is encoded in batches of about this many values, which stay in the CPU's cache.
const VALUES_PER_WRITE: usize = 1 << 13;

/// The records of one row group, with the writer that takes their columns.
pub(super) struct GroupColumns<'a, 'w> {
    pub group: &'a mut SerializedRowGroupWriter<'w, Vec<u8>>,
    pub records: &'a [Record],
}

impl GroupColumns<'_, '_> {
    pub fn write(self, denominators: DenominatorType) -> Result<()> {
        match denominators {
            DenominatorType::Integer => self.write_all::<Int64Type>(|x| x.try_into().ok()),
            DenominatorType::Decimal => self.write_all::<FixedLenByteArrayType>(|x| {
                let x = i128::try_from(x).ok().filter(|&x| x < 10i128.pow(DIGITS))?;
                Some(x.to_be_bytes().to_vec().into())
            }),
            DenominatorType::Text => {
                self.write_all::<ByteArrayType>(|x| Some(x.to_string().into_bytes().into()))
            }
        }
    }

    /// Writes each column in the schema's order. `narrow` gives a denominator as a `D`, if it fits.
    fn write_all<D: DataType>(mut self, narrow: impl Fn(&BigUint) -> Option<D::T>) -> Result<()> {
        let convert = |x: BigUint| {
            let too_large = || format!("{} does not fit its column", excerpt(&x));
            narrow(&x).ok_or_else(|| ParquetError::General(too_large()))
        };
        let has_tree = self.records.iter().all(|record| record.solution.plain().is_none());
        self.scalars::<Int64Type>(|record| record.id)?;
        self.scalars::<Int64Type>(|record| Some(record.solution.k().unless_none()?.get().into()))?;
        // The limit on terms keeps n, the depth and every multiplicity far below 2^31.
        self.scalars::<Int32Type>(|record| Some(record.solution.n().cast_signed()))?;
        self.scalars::<Int64Type>(|record| record.parent_id)?;
        self.scalars::<Int32Type>(|record| record.move_id.map(|by| by.id().into()))?;
        self.scalars::<BoolType>(|record| Some(record.solution.is_distinct()))?;
        self.scalars::<BoolType>(|record| has_tree.then(|| record.solution.is_trivial()))?;
        let mut cache =
            DenominatorCache { convert, cells: Vec::new(), k: K::NONE, terms: HashMap::new() };
        // `max_denominator` is required and in no list, so it needs no levels.
        self.column::<D>(|record, entries| {
            cache.for_each_largest(1, &record.solution, |x, _| entries.values.push(x.clone()))
        })?;
        self.scalars::<Int32Type>(|record| has_tree.then_some(record.depth.cast_signed()))?;
        if has_tree {
            self.multiplicities()?;
            return self.denominators::<D>(cache);
        }
        // With no tree, `multiplicities` is null, and there is a last column for the target.
        self.column::<Int32Type>(|_, entries| {
            entries.repetitions.push(0);
            entries.definitions.push(0);
            Ok(())
        })?;
        self.denominators::<D>(cache)?;
        let target = ByteArray::from(self.records[0].solution.target().to_string().into_bytes());
        self.scalars::<ByteArrayType>(|_| Some(target.clone()))
    }

    fn multiplicities(&mut self) -> Result<()> {
        let mut arrays = ArrayRows::default();
        self.column::<Int32Type>(|record, entries| {
            // The first row starts a record (level 0), and the others continue its list (level 1).
            let mut repetition = 0;
            let pushed = arrays.for_each_row(&record.solution, |row| {
                // A row's first entry is defined 2 lists deep. An empty row has one entry, which
                // is defined only 1 deep and has no value.
                entries.repetitions.push(repetition);
                entries.definitions.push(if row.is_empty() { 1 } else { 2 });
                entries.continue_list(2, row.len().saturating_sub(1));
                entries.values.extend(row.iter().map(|count| count.cast_signed()));
                repetition = 1;
            });
            pushed.map_err(|error| ParquetError::External(error.into()))
        })
    }

    fn denominators<D: DataType>(
        &mut self,
        mut cache: DenominatorCache<D::T, impl Fn(BigUint) -> Result<D::T>>,
    ) -> Result<()> {
        self.column::<D>(|Record { solution, .. }, entries| {
            let start = entries.values.len();
            cache.for_each_largest(usize::MAX, solution, |value, count| {
                entries.values.extend(repeat_n(value.clone(), count as usize))
            })?;
            // They came largest first. The first entry starts a record, and the rest continue it.
            entries.values[start..].reverse();
            entries.repetitions.push(0);
            entries.definitions.push(1);
            entries.continue_list(1, solution.n() as usize - 1);
            Ok(())
        })
    }

    /// Writes the next column, which has one value for each record, or a null for `None`.
    fn scalars<T: DataType>(&mut self, value_of: impl Fn(&Record) -> Option<T::T>) -> Result<()> {
        self.column::<T>(|record, entries| {
            let value = value_of(record);
            entries.definitions.push(value.is_some().into());
            entries.values.extend(value);
            Ok(())
        })
    }

    /// Writes the next column, from the entries that `push` adds for each record.
    fn column<T: DataType>(
        &mut self,
        mut push: impl FnMut(&Record, &mut Entries<T::T>) -> Result<()>,
    ) -> Result<()> {
        let mut column = self.group.next_column()?.expect("the schema has every field");
        let mut entries = Entries::default();
        for (index, record) in self.records.iter().enumerate() {
            push(record, &mut entries)?;
            let Entries { values, definitions, repetitions } = &mut entries;
            if values.len() >= VALUES_PER_WRITE || index + 1 == self.records.len() {
                let [defined, repeated] = [&*definitions, &*repetitions]
                    .map(|levels| (!levels.is_empty()).then_some(levels.as_slice()));
                column.typed::<T>().write_batch(values, defined, repeated)?;
                values.clear();
                definitions.clear();
                repetitions.clear();
            }
        }
        column.close()
    }
}

/// Memoises `convert`, which turns a denominator into a column's value. A few denominators recur in
/// many rows, and a long one is slow to put into digits.
struct DenominatorCache<T, F> {
    convert: F,
    /// For the default family, 2^a k^b with a ≤ 2: each cell (row b, column a) for `k`, by
    /// ascending denominator, with its value once that has been needed.
    cells: Vec<(Cell, Option<T>)>,
    k: K,
    /// The values for other products of powers, by k and the exponents of the bases.
    terms: HashMap<(K, Exponents), T>,
}

impl<T, F: Fn(BigUint) -> Result<T>> DenominatorCache<T, F> {
    /// Visits up to `most` different denominators, from the largest down, each with its copies.
    #[inline]
    fn for_each_largest(
        &mut self,
        most: usize,
        solution: &Solution,
        mut visit: impl FnMut(&T, u32),
    ) -> Result<()> {
        match solution.form() {
            &Form::Array(k, ref rows) => {
                if std::mem::replace(&mut self.k, k) != k || self.cells.len() < 3 * rows.len() {
                    let with_room_to_grow = Cell::ascending(k, 2 * rows.len());
                    self.cells = with_room_to_grow.map(|cell| (cell, None)).collect();
                }
                // The solution's cells come first, 3 to a row. For k = 3 one cell of the next row
                // sorts among them, as 3 does among 1, 2, 4: hence the + 1.
                let cells = self.cells.iter_mut().take(3 * rows.len() + 1).rev();
                let counted = cells.map(|(cell, x)| (solution.multiplicity(*cell), *cell, x));
                for (count, cell, value) in counted.filter(|(count, ..)| *count > 0).take(most) {
                    match value {
                        Some(value) => visit(value, count),
                        None => visit(value.insert((self.convert)(cell.denominator(k))?), count),
                    }
                }
            }
            Form::Terms(bases, terms) => {
                for term in terms.iter().rev().take(most) {
                    let value = match self.terms.entry((bases.k(), *term.exponents())) {
                        Entry::Occupied(entry) => entry.into_mut(),
                        Entry::Vacant(slot) => {
                            slot.insert((self.convert)(bases.denominator(term))?)
                        }
                    };
                    visit(value, term.count);
                }
            }
            Form::Plain(plain) => {
                for (count, x) in plain.fractions.iter().rev().take(most) {
                    visit(&(self.convert)(x.clone())?, *count);
                }
            }
        }
        Ok(())
    }
}

/// A batch of a column's entries. Each is a value, a null or an empty list, and Parquet tells its
/// place by two levels.
#[derive(Default)]
struct Entries<T> {
    values: Vec<T>,
    /// For each entry, how many of the lists and optional fields around it hold something.
    definitions: Vec<i16>,
    /// For each entry, the depth of the list that it continues; 0 starts a record.
    repetitions: Vec<i16>,
}

impl<T> Entries<T> {
    /// Adds the levels of `count` further values in the innermost list, which is `depth` deep.
    fn continue_list(&mut self, depth: i16, count: usize) {
        self.definitions.extend(repeat_n(depth, count));
        self.repetitions.extend(repeat_n(depth, count));
    }
}

/// Visits the rows of [`Solution::array`], but reuses its buffers and its list of cofactors (the
/// numbers that name the columns) from one solution to the next.
#[derive(Default)]
pub(super) struct ArrayRows {
    cofactors: Option<Cofactors>,
    rows: Vec<Vec<u32>>,
}

impl ArrayRows {
    pub fn for_each_row(
        &mut self,
        solution: &Solution,
        mut visit: impl FnMut(&[u32]),
    ) -> crate::runtime::Result<()> {
        let Form::Terms(bases, terms) = solution.form() else {
            solution.multiplicities().iter().for_each(|row| visit(row));
            return Ok(());
        };
        self.cofactors.take_if(|cofactors| cofactors.bases() != bases);
        let cofactors = self.cofactors.get_or_insert_with(|| Cofactors::new(*bases));
        self.rows.resize_with(solution.height(), Vec::new);
        self.rows.iter_mut().for_each(Vec::clear);
        for term in terms {
            let row = &mut self.rows[bases.row(term)];
            // The terms ascend, so this only pads with zeros up to the term's column.
            row.resize(cofactors.column_of(term)?, 0);
            row.push(term.count);
        }
        self.rows.iter().for_each(|row| visit(row));
        Ok(())
    }
}
