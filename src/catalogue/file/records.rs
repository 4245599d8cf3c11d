//! Rows of `solutions` as records. Each is checked, so that no damaged row passes for a solution.

use rusqlite::{Row, Rows};

use super::diagnosis::{Attempt, damaged};
use super::stored_values::describe;
use crate::family::bases::Bases;
use crate::paper::array::EMPTY_ROW;
use crate::solution::array_json::{self, RaggedArrays};
use crate::{Family, Move, Record, Result, Solution};

/// The columns that [`RecordReader::read`] expects, of a table named `s`.
pub(in crate::catalogue) const RECORD_COLUMNS: &str =
    "s.id, s.k, s.n, s.parent_id, s.move_id, s.depth, s.multiplicities";

#[derive(Debug)]
pub(in crate::catalogue) struct RecordReader {
    family: Family,
    /// For the k last read.
    bases: Option<Bases>,
    arrays: Option<RaggedArrays>,
}

impl RecordReader {
    pub fn new(family: Family) -> Self {
        Self { family, bases: None, arrays: None }
    }

    pub fn visit(
        &mut self,
        mut rows: Rows,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Attempt<()> {
        while let Some(row) = rows.next()? {
            visit(&self.read(row)?)?;
        }
        Ok(())
    }

    pub fn read(&mut self, row: &Row) -> Attempt<Record> {
        let id: i64 = row.get(0)?;
        let fault = |column: &str, index: usize| {
            let found = row.get_ref(index).map(describe).unwrap_or_default();
            damaged(format!("id {id} has {column} {found} (`unitfrac verify` says more)"))
        };
        let bases = row.get(1).ok().and_then(|k| self.bases_of(k)).ok_or_else(|| fault("k", 1))?;
        let text = row.get_ref(6)?.as_bytes().ok();
        let solution = text.and_then(|text| self.parse(&bases, text)?.ok());
        let solution = solution.ok_or_else(|| fault("multiplicities", 6))?;
        if row.get(2).ok() != Some(solution.n()) {
            return Err(fault("n", 2));
        }
        let parent_id = row.get(3).map_err(|_| fault("parent_id", 3))?;
        let is_paper = bases.is_paper();
        let read_move = if is_paper { Move::new } else { Move::of_any_family };
        let move_id =
            row.get::<_, Option<u8>>(4).ok().and_then(|id| id.map(read_move).transpose().ok());
        let move_id = move_id.ok_or_else(|| fault("move_id", 4))?;
        // Each of the paper's moves adds a term or more.
        let depth = row.get(5).ok().filter(|&depth| !is_paper || depth < solution.n());
        let depth = depth.ok_or_else(|| fault("depth", 5))?;
        Ok(Record { id: Some(id), parent_id, move_id, depth, solution })
    }

    /// `None` unless the text is an array in its one stored spelling.
    pub fn parse(&mut self, bases: &Bases, text: &[u8]) -> Option<Result<Solution>> {
        if !bases.is_paper() {
            return RaggedArrays::cached(&mut self.arrays, bases).parse(text);
        }
        let rows = array_json::parse(text).filter(|rows| rows.last() != Some(&EMPTY_ROW))?;
        Some(Solution::new(bases.k(), rows))
    }

    /// Outside the paper's family, the row, column and count of each term last parsed.
    pub fn cells(&self) -> &[(usize, usize, u32)] {
        self.arrays.as_ref().map_or(&[], RaggedArrays::cells)
    }

    fn bases_of(&mut self, k: u32) -> Option<Bases> {
        if self.bases.is_none_or(|bases| bases.k().get() != k) {
            self.bases = self.family.bases(self.family.accepted_k(k)?).ok();
        }
        self.bases
    }
}
