//! The tree, from nodes that come depth first.

mod dot;
mod format;
mod layout;
mod nodes;
mod size;
mod style;
pub(crate) mod svg;
mod text;
mod tikz;

pub(crate) use format::{TreeFormat, write_tree};
pub(crate) use layout::{Layout, check_drawable};
pub(crate) use nodes::Nodes;
pub(crate) use size::{Length, PrintedSize, Room};
pub(crate) use style::{Labels, Style};
