//! A set of solutions as a zero-suppressed decision diagram (ZDD).
//!
//! Each node asks whether to take one more copy of a denominator or to skip it, and each path to
//! the one terminal is a solution. A node whose "take" leads to no solution is left out, and
//! solutions that end alike share nodes. As terms may repeat, "take" may lead to the same
//! denominator again. Here are 1/12 + 1/4 + 1/6 + 1/2 and 1/6 + 1/3 + 1/2. Every other "skip" goes
//! to the zero terminal.
//!
//! ```text
//! (12) -take-> (4) -take-> (6) -take-> (2) -take-> one terminal
//!   |                                   ^
//!   +---skip-> (6) -take-> (3) -take----+
//! ```
//!
//! Counting is one pass over the nodes, of 12 bytes each, however many the solutions are. See
//! "Other families" in docs/mathematics.md for why the searches have such a diagram.
//!
//! `graph` has the nodes, and the interface of the searches that make them. `restrict` keeps the
//! paths that meet further conditions, and `tallies` counts and ranks them.

mod graph;
mod restrict;
mod tallies;

pub(crate) use graph::{Diagram, Found, Link, Node, ONE_TERMINAL, Roots, Search, ZERO_TERMINAL};
pub(crate) use restrict::Demands;
pub(crate) use tallies::{Span, TalliedDiagram};
