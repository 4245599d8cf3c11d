//! A set of solutions as a graph in which equal endings are shared.

mod graph;
mod restrict;
mod tallies;

pub(crate) use graph::{DEAD, DONE, Diagram, Found, Link, Node, Roots, Search};
pub(crate) use restrict::Demands;
pub(crate) use tallies::Counted;
