//! Writes the tree of solutions, from nodes that arrive depth first. A `request` says what to show,
//! and in which `style`. `text` and `dot` stream the nodes, while `svg` and `tikz` draw a whole
//! `layout`. `label` is what is drawn for one node, and `nodes` links each node to its parent.

mod dot;
mod label;
mod layout;
mod nodes;
mod request;
mod style;
pub(crate) mod svg;
mod text;
mod tikz;

pub(crate) use layout::{Drawing, check_drawable};
pub(crate) use request::{Origin, TreeFormat, TreeRequest};
pub(crate) use style::{Labels, Length, MaxSize, PrintedSize, Style};
