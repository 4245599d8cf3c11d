//! The depth-first walk of the tree of solutions in Louwsma's paper, on denominators 2^a k^b.
//!
//! A solution of n terms is an array with a row for each b, and a *move* makes a child by changing
//! only the top two rows, the *tip*. So the tip decides what lies under a node: `pruner.rs` tells
//! from it whether a subtree is wanted, and `skipping.rs` memoises the sizes of subtrees by it.
//! `matches.rs` has the walk itself, `positions.rs` ranks a node among those with its n, and
//! `largest_denominator.rs` bounds what a walk can meet.
//!
//! For k = 3 and n ≤ 3 the walk meets these nodes in this order. A walk for distinct solutions
//! prunes the second. It keeps the third and the last, as distinct solutions lie under them.
//!
//! ```text
//! 1/1
//!   1/3 + 1/3 + 1/3
//!   1/2 + 1/2
//!     1/2 + 1/3 + 1/6
//!     1/2 + 1/4 + 1/4
//! ```
//!
//! Each kept node takes constant time, besides any test of its whole array, and the walk's memory
//! grows only with the depth. Skipping takes up to 70 MB more.
//!
//! "The tree" in `docs/mathematics.md` shows that the walk meets each solution once, and "Pruning"
//! that none is lost. Skipping is exact by induction on the terms that may still be added: the
//! moves that apply to a node, and the tips that they give, depend on its tip alone.

mod largest_denominator;
mod matches;
mod positions;
mod pruner;
pub(crate) mod skipping;

pub(crate) use largest_denominator::largest_denominator;
pub(crate) use matches::{Guide, Matches, Walk};
pub(crate) use positions::{Position, Positions};
pub(crate) use pruner::Pruner;
