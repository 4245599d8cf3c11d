//! Decodes rows of `solutions` into [`Record`]s, for the queries that read solutions from a file.
//! Each row is checked, so that no damaged one passes for a solution. Also converts a [`Numeric`],
//! a denominator as an integer or the nearest float, to SQLite's values.

use rusqlite::types::{ToSqlOutput, Value, ValueRef};
use rusqlite::{Row, Rows, ToSql};

use crate::catalogue::sqlite::{FileResult, damaged};
use crate::family::Equation;
use crate::runtime::{Result, excerpt};
use crate::solution::Record;
use crate::solution::array_json::SolutionCodec;
use crate::tree::rows::Numeric;

/// The columns that [`RecordReader::read`] expects, from `solutions AS s`.
pub(crate) const RECORD_COLUMNS: &str =
    "s.id, s.k, s.n, s.parent_id, s.move_id, s.depth, s.multiplicities";

#[derive(Debug)]
pub(crate) struct RecordReader {
    equation: Equation,
    /// A cache of the k (the family's last base) last read, and the equation with k fixed to it.
    last_equation: Option<(u32, Equation)>,
    arrays: SolutionCodec,
}

impl RecordReader {
    pub fn new(equation: Equation) -> Self {
        Self { equation, last_equation: None, arrays: SolutionCodec::default() }
    }

    pub fn visit(
        &mut self,
        mut rows: Rows,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> FileResult<()> {
        while let Some(row) = rows.next()? {
            visit(&self.read(row)?)?;
        }
        Ok(())
    }

    /// Decodes a row of [`RECORD_COLUMNS`]. An error names the first column found to be damaged.
    pub fn read(&mut self, row: &Row) -> FileResult<Record> {
        let id: i64 = row.get(0)?;
        let fault = |column: &str, index: usize| {
            let found = row.get_ref(index).map(describe).unwrap_or_default();
            damaged(format!("id {id} has {column} {found} (`unitfrac verify` says more)"))
        };
        let equation =
            row.get(1).ok().and_then(|k| self.equation_for(k)).ok_or_else(|| fault("k", 1))?;
        let text = row.get_ref(6)?.as_bytes().ok();
        let solution = text.and_then(|text| self.arrays.parse(&equation, text)?.ok());
        let solution = solution.ok_or_else(|| fault("multiplicities", 6))?;
        if row.get(2).ok() != Some(solution.n()) {
            return Err(fault("n", 2));
        }
        let parent_id = row.get::<_, Option<i64>>(3).ok();
        // A plain file has no tree, so none of its rows may have a parent.
        let parent_id = parent_id.filter(|id| id.is_none() || !self.equation.is_plain());
        let parent_id = parent_id.ok_or_else(|| fault("parent_id", 3))?;
        let tree = self.equation.tree();
        let read_move = |id| tree.moves().find(|by| by.id() == id).ok_or(());
        let move_id =
            row.get::<_, Option<u8>>(4).ok().and_then(|id| id.map(read_move).transpose().ok());
        let move_id = move_id.ok_or_else(|| fault("move_id", 4))?;
        // Where each move (a step from parent to child) adds terms, the depth is less than n.
        let is_possible = |&depth: &u32| !tree.has_an_edge_for_each_move() || depth < solution.n();
        let depth = row.get(5).ok().filter(is_possible).ok_or_else(|| fault("depth", 5))?;
        Ok(Record { id: Some(id), parent_id, move_id, depth, solution })
    }

    /// Returns the equation with `k` fixed, or `None` if the family does not accept that k.
    fn equation_for(&mut self, k: u32) -> Option<Equation> {
        if self.last_equation.is_none_or(|(last, _)| last != k) {
            let family = self.equation.family.for_k(self.equation.family.accepted_k(k)?).ok()?;
            self.last_equation = Some((k, Equation { family, ..self.equation }));
        }
        self.last_equation.map(|(_, equation)| equation)
    }
}

impl Numeric {
    pub fn as_value(self) -> ValueRef<'static> {
        match self {
            Self::Exact(exact) => ValueRef::Integer(exact),
            Self::Nearest(nearest) => ValueRef::Real(nearest),
        }
    }
}

impl From<Numeric> for Value {
    fn from(value: Numeric) -> Self {
        match value {
            Numeric::Exact(exact) => Self::Integer(exact),
            Numeric::Nearest(nearest) => Self::Real(nearest),
        }
    }
}

impl ToSql for Numeric {
    fn to_sql(&self) -> rusqlite::Result<ToSqlOutput<'_>> {
        Ok(ToSqlOutput::Borrowed(self.as_value()))
    }
}

/// Formats a stored value for an error message.
pub(crate) fn describe(value: ValueRef) -> String {
    match value {
        ValueRef::Null => "NULL".into(),
        ValueRef::Integer(integer) => integer.to_string(),
        ValueRef::Real(real) => format!("{real:?}"),
        ValueRef::Text(text) => format!("'{}'", excerpt(String::from_utf8_lossy(text))),
        ValueRef::Blob(blob) => format!("a blob of {} bytes", blob.len()),
    }
}
