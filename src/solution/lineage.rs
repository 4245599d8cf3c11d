//! A solution's parent, children and ancestors.

use super::definition::Solution;
use super::record::Record;
use crate::Move;
use crate::limits::MAX_TERMS;
use crate::paper::algorithm::Node;
use crate::paper::moves::Moves;

/// Finds the move and the depth by reducing.
impl From<Solution> for Record {
    fn from(solution: Solution) -> Self {
        let (move_id, depth) = (solution.parent().map(|(id, _)| id), solution.depth());
        Self::without_ids(solution, move_id, depth)
    }
}

impl Solution {
    /// The priority reduction and its move. The root has none.
    pub fn parent(&self) -> Option<(Move, Self)> {
        let mut parent = self.clone();
        let reduction = Moves::new(self.k).reduce(&mut parent.rows)?;
        Some((reduction.id, parent))
    }

    /// The priority expansions of at most 10,000 terms and their moves, in the order of the walk.
    pub fn children(&self) -> Vec<(Move, Self)> {
        let moves = Moves::new(self.k);
        let children = Node::of(self.multiplicities(), 0).children(&moves, MAX_TERMS);
        children
            .filter_map(|node| {
                let mut child = self.clone();
                node.write_into(&mut child.rows);
                Some((node.move_id?, child))
            })
            .collect()
    }

    /// The number of moves from the root.
    pub fn depth(&self) -> u32 {
        let (moves, mut rows) = (Moves::new(self.k), self.rows.clone());
        std::iter::from_fn(|| moves.reduce(&mut rows)).map(|_| 1).sum()
    }

    /// Whether [`children`](Self::children) leaves one out for having too many terms.
    pub(crate) fn has_children_past_limit(&self) -> bool {
        let moves = Moves::new(self.k);
        Node::of(self.multiplicities(), 0)
            .children(&moves, u32::MAX)
            .any(|child| child.n > MAX_TERMS)
    }

    /// The chain of priority expansions from the root to this solution, both included.
    ///
    /// The chain is made as it is read, so a long one takes little memory.
    pub fn ancestry(&self) -> impl Iterator<Item = Record> + use<> {
        let moves = Moves::new(self.k);
        let mut current = self.clone();
        let mut steps = Vec::new();
        loop {
            let node = Node::of(current.multiplicities(), 0);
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
