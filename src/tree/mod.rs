//! How solutions hang together, and how a catalogue numbers them.
//!
//! A [`Tree`] owns all of it: the sizes of levels, the rows in the order of their ids, the ids of
//! solutions with no file, and parents and children. Everything above this folder asks the tree, and
//! not which family it is.

mod kind;
mod levels;
mod numbering;
mod records;
pub(crate) mod rows;
mod rules;
mod subtree;

pub(crate) use kind::Tree;
pub(crate) use levels::LevelSize;
pub(crate) use records::{Block, Records};
pub(crate) use rules::{Edge, Placed, RowRules};
pub(crate) use subtree::{ComputedTree, Thinning, TreeNode};
