//! The tree, from nodes that come depth first.

mod dot;
mod format;
mod label;
pub(crate) mod layout;
mod nodes;
mod request;
mod size;
mod style;
pub(crate) mod svg;
mod text;
mod tikz;

pub(crate) use format::TreeFormat;
pub(crate) use request::{Origin, TreeRequest};
pub(crate) use size::{Length, PrintedSize, Room};
pub(crate) use style::{Labels, Style};
