//! A set of solutions as a zero-suppressed decision diagram, in which equal suffixes are shared.

mod graph;
mod restrict;
mod tallies;

pub(crate) use graph::{Diagram, Found, Link, Node, ONE_TERMINAL, Roots, Search, ZERO_TERMINAL};
pub(crate) use restrict::Demands;
pub(crate) use tallies::Counted;
