//! A set of solutions as a graph in which equal endings are shared.

mod counted;
mod graph;
mod restrict;
mod search;
mod tallies;

pub(crate) use counted::Counted;
pub(crate) use graph::{DEAD, DONE, Diagram, Link, Node, Roots};
pub(crate) use restrict::Demands;
pub(crate) use search::{Found, Search};
