//! Consecutive records, turned into columns.

use parquet::data_type::{BoolType, Int32Type, Int64Type};

use super::column::{AnyColumn, Column};
use super::denominators::Denominators;
use super::schema::DenominatorType;
use crate::family::bases::{Bases, Term};
use crate::family::cofactors::Cofactors;
use crate::paper::array::Row;
use crate::render::digits::Digits;
use crate::solution::definition::Form;
use crate::solution::record::FIELD_NAMES;
use crate::{Record, Result};

pub(in crate::render::records) struct Batch {
    kind: DenominatorType,
    id: Column<Int64Type>,
    k: Column<Int64Type>,
    n: Column<Int32Type>,
    parent_id: Column<Int64Type>,
    move_id: Column<Int32Type>,
    is_distinct: Column<BoolType>,
    is_trivial: Column<BoolType>,
    depth: Column<Int32Type>,
    multiplicities: Column<Int32Type>,
    denominators: Denominators,
    cofactors: Option<Cofactors>,
    /// The row, column and count of each term of the last ragged array.
    cells: Vec<(usize, usize, u32)>,
}

impl Batch {
    pub fn new(kind: DenominatorType) -> Self {
        Self {
            kind,
            id: Column::default(),
            k: Column::default(),
            n: Column::default(),
            parent_id: Column::default(),
            move_id: Column::default(),
            is_distinct: Column::default(),
            is_trivial: Column::default(),
            depth: Column::default(),
            multiplicities: Column::default(),
            denominators: Denominators::new(kind),
            cofactors: None,
            cells: Vec::new(),
        }
    }

    pub fn kind(&self) -> DenominatorType {
        self.kind
    }

    pub fn rows(&self) -> usize {
        self.n.values.len()
    }

    /// About how many numbers it holds.
    pub fn values(&self) -> usize {
        self.multiplicities.definitions.len() + self.denominators.len()
    }

    #[inline]
    pub fn push(&mut self, record: &Record, digits: &Digits) -> Result<()> {
        let solution = &record.solution;
        self.id.push_optional(record.id);
        self.k.values.push(solution.k().get().into());
        // The limit on terms keeps n, the depth and every cell far below 2^31.
        self.n.values.push(solution.n().cast_signed());
        self.parent_id.push_optional(record.parent_id);
        self.move_id.push_optional(record.move_id.map(|by| by.id().into()));
        self.is_distinct.values.push(solution.is_distinct());
        self.is_trivial.values.push(solution.is_trivial());
        self.depth.values.push(record.depth.cast_signed());
        match solution.form() {
            Form::Array(_, rows) => self.push_array(rows),
            Form::Terms(bases, terms) => self.push_ragged_array(bases, terms)?,
        }
        self.denominators.push(solution, digits)
    }

    #[inline]
    fn push_array(&mut self, rows: &[Row]) {
        let Column { values, definitions, repetitions } = &mut self.multiplicities;
        let start = values.len();
        values.extend(rows.as_flattened().iter().map(|count| count.cast_signed()));
        definitions.resize(values.len(), 2);
        repetitions.resize(values.len(), 2);
        repetitions[start..].iter_mut().step_by(3).for_each(|level| *level = 1);
        repetitions[start] = 0;
    }

    /// A row ends at its last term, and may be empty.
    fn push_ragged_array(&mut self, bases: &Bases, terms: &[Term]) -> Result<()> {
        self.cofactors.take_if(|cofactors| cofactors.bases() != bases);
        let cofactors = self.cofactors.get_or_insert_with(|| Cofactors::new(*bases));
        self.cells.clear();
        for term in terms {
            self.cells.push((bases.row(term), cofactors.column_of(term)?, term.count));
        }
        self.cells.sort_unstable();

        let Column { values, definitions, repetitions } = &mut self.multiplicities;
        let (start, mut next_row) = (repetitions.len(), 0);
        for cells in self.cells.chunk_by(|a, b| a.0 == b.0) {
            let (row, last_column, _) = cells[cells.len() - 1];
            let (first_value, first_level) = (values.len(), definitions.len() + row - next_row);
            definitions.resize(first_level, 1);
            repetitions.resize(first_level + 1, 1);
            definitions.resize(first_level + last_column + 1, 2);
            repetitions.resize(definitions.len(), 2);
            values.resize(first_value + last_column + 1, 0);
            for &(_, column, count) in cells {
                values[first_value + column] = count.cast_signed();
            }
            next_row = row + 1;
        }
        repetitions[start] = 0;
        Ok(())
    }

    /// In the order of the schema.
    pub(super) fn columns(&mut self) -> [&mut dyn AnyColumn; FIELD_NAMES.len()] {
        let [max_denominator, denominators] = self.denominators.columns();
        [
            &mut self.id,
            &mut self.k,
            &mut self.n,
            &mut self.parent_id,
            &mut self.move_id,
            &mut self.is_distinct,
            &mut self.is_trivial,
            max_denominator,
            &mut self.depth,
            &mut self.multiplicities,
            denominators,
        ]
    }
}
