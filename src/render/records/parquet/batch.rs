//! Consecutive records, turned into columns.

use num_bigint::BigUint;
use parquet::data_type::{BoolType, Int32Type, Int64Type};

use super::denominators::Denominators;
use super::indexed::{Indexed, WithTable};
use super::plain::{AnyPlain, Plain};
use crate::family::bases::{Bases, Term};
use crate::family::cofactors::Cofactors;
use crate::paper::array::Row;
use crate::solution::definition::Form;
use crate::{Record, Result};

#[derive(Default)]
pub(in crate::render::records) struct Batch {
    id: Plain<Int64Type>,
    k: Plain<Int64Type>,
    n: Plain<Int32Type>,
    parent_id: Plain<Int64Type>,
    move_id: Plain<Int32Type>,
    is_distinct: Plain<BoolType>,
    is_trivial: Plain<BoolType>,
    depth: Plain<Int32Type>,
    multiplicities: Indexed,
    /// The table of the multiplicities: 0, 1, 2, …
    counts: Vec<BigUint>,
    denominators: Denominators,
    cofactors: Option<Cofactors>,
    /// The row, column and count of each term of the last ragged array.
    cells: Vec<(usize, usize, u32)>,
}

impl Batch {
    pub fn rows(&self) -> usize {
        self.n.values.len()
    }

    /// How many numbers its lists hold.
    pub fn numbers(&self) -> usize {
        self.multiplicities.indices.len() + self.denominators.lists.indices.len()
    }

    #[inline]
    pub fn push(&mut self, record: &Record) -> Result<()> {
        let (solution, n) = (&record.solution, record.solution.n());
        self.id.push_optional(record.id);
        self.k.values.push(solution.k().get().into());
        // The limit on terms keeps n and the depth far below 2^31.
        self.n.values.push(n.cast_signed());
        self.parent_id.push_optional(record.parent_id);
        self.move_id.push_optional(record.move_id.map(|by| by.id().into()));
        self.is_distinct.values.push(solution.is_distinct());
        self.is_trivial.values.push(solution.is_trivial());
        self.depth.values.push(record.depth.cast_signed());
        self.denominators.push(solution, n as usize);
        self.counts.extend((self.counts.len()..=n as usize).map(BigUint::from));
        match solution.form() {
            Form::Array(_, rows) => self.push_array(rows),
            Form::Terms(bases, terms) => self.push_ragged_array(bases, terms)?,
        }
        Ok(())
    }

    #[inline]
    fn push_array(&mut self, rows: &[Row]) {
        let Indexed { indices, repetitions, definitions } = &mut self.multiplicities;
        indices.extend_from_slice(rows.as_flattened());
        definitions.push(2, 3 * rows.len());
        repetitions.push_triples(rows.len());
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

        let Indexed { indices, repetitions, definitions } = &mut self.multiplicities;
        let mut next_row = 0;
        for cells in self.cells.chunk_by(|a, b| a.0 == b.0) {
            let (start, (row, last_column, _)) = (indices.len(), cells[cells.len() - 1]);
            repetitions.push((next_row > 0).into(), 1);
            repetitions.push(1, row - next_row);
            repetitions.push(2, last_column);
            definitions.push(1, row - next_row);
            definitions.push(2, last_column + 1);
            indices.resize(start + last_column + 1, 0);
            cells.iter().for_each(|&(_, column, count)| indices[start + column] = count);
            next_row = row + 1;
        }
        Ok(())
    }

    /// The plain and the indexed columns, each in the order of the schema.
    pub(super) fn columns(&mut self) -> ([&mut dyn AnyPlain; 8], [WithTable<'_>; 3]) {
        let Denominators { largest, lists, table, .. } = &mut self.denominators;
        let plain: [&mut dyn AnyPlain; 8] = [
            &mut self.id,
            &mut self.k,
            &mut self.n,
            &mut self.parent_id,
            &mut self.move_id,
            &mut self.is_distinct,
            &mut self.is_trivial,
            &mut self.depth,
        ];
        (plain, [(largest, table), (&mut self.multiplicities, &self.counts), (lists, table)])
    }
}
