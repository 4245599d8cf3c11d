//! A solution together with its place in the tree.

use super::moves::Moves;
use super::node::Node;
use super::{Move, Solution};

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

/// Finds the move and the depth by reducing.
impl From<Solution> for Record {
    fn from(solution: Solution) -> Self {
        let (move_id, depth) = (solution.parent().map(|(id, _)| id), solution.depth());
        Self::without_ids(solution, move_id, depth)
    }
}

impl Solution {
    /// The chain of priority expansions from the root to this solution, both included.
    ///
    /// The chain is made as it is read, so a long one takes little memory.
    pub fn ancestry(&self) -> impl Iterator<Item = Record> + use<> {
        let moves = Moves::new(self.k);
        let mut current = self.clone();
        let mut steps = Vec::new();
        loop {
            let node = Node::of(&current, 0);
            let move_id = moves.reduce(&mut current.rows).map(|reduction| reduction.id);
            steps.push((node, move_id));
            if move_id.is_none() {
                break;
            }
        }
        steps.into_iter().rev().zip(0..).map(move |((node, move_id), depth)| {
            node.write_into(&mut current.rows);
            Record::without_ids(current.clone(), move_id, depth)
        })
    }
}
