//! A solution together with its place in the tree.

use super::representation::Solution;
use crate::family::Move;

/// A solution and its place in the tree. The ids are those of one file, and `None` without one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// The row's id in the catalogue.
    pub id: Option<i64>,
    /// The id of its [parent](Solution::parent_within) in the file's scope; `None` at a root.
    pub parent_id: Option<i64>,
    /// The move that its priority reduction undoes; `None` at a root.
    pub move_id: Option<Move>,
    /// The number of moves from the root; 0 for a plain solution, which has no tree.
    pub depth: u32,
    /// The solution itself.
    pub solution: Solution,
}

impl Record {
    /// Becomes a copy of `other`, in the memory that it already has.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.solution.copy_from(&other.solution);
        (self.id, self.parent_id) = (other.id, other.parent_id);
        (self.move_id, self.depth) = (other.move_id, other.depth);
    }

    pub(crate) fn without_ids(solution: Solution, move_id: Option<Move>, depth: u32) -> Self {
        Self { id: None, parent_id: None, move_id, depth, solution }
    }
}

/// The fields of a record in JSON and CSV. Only a plain one has the last.
pub(crate) const FIELD_NAMES: [&str; 12] = [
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
    "target",
];
