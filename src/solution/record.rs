//! A solution together with its place in the tree.

use crate::{Move, Solution};

/// A solution and its place in the tree. The ids are those of one file, and `None` without one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The row's id in the catalogue.
    pub id: Option<i64>,
    /// The id of its priority reduction; `None` at a root.
    pub parent_id: Option<i64>,
    /// The move that makes it from its parent; `None` at a root.
    pub move_id: Option<Move>,
    /// The number of moves from the root.
    pub depth: u32,
    /// The solution itself.
    pub solution: Solution,
}

impl Record {
    /// Becomes a copy of `other`, in the memory that it already has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        let mut rows = std::mem::take(&mut self.solution.rows);
        rows.clone_from(&other.solution.rows);
        *self = Self { solution: Solution { k: other.solution.k, rows }, ..*other };
    }

    pub(crate) fn without_ids(solution: Solution, move_id: Option<Move>, depth: u32) -> Self {
        Self { id: None, parent_id: None, move_id, depth, solution }
    }
}

/// The fields of a record in JSON and CSV.
pub(crate) const FIELD_NAMES: [&str; 11] = [
    "id",
    "k",
    "n",
    "parent_id",
    "move_id",
    "is_distinct",
    "is_trivial",
    "max_denominator",
    "depth",
    "multiplicities",
    "denominators",
];
