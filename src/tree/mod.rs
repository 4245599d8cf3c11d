//! The tree that the solutions of an equation form, and the ids that a catalogue gives them.
//!
//! The layers above ask a [`Tree`] (in `kind.rs`) what they may rely on, and never ask which family
//! this is. For a catalogue, `levels.rs` counts the rows of each level (one k and one n), `rows/`
//! generates them, and `rules.rs` says what a stored row must be. With no catalogue, `records.rs`
//! and `numbering.rs` give listed solutions their moves, depths and ids. `subtree.rs` yields the
//! nodes of a tree that is to be drawn.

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
