//! The tree, from nodes that come depth first.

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
pub(crate) use style::{Labels, Length, PrintedSize, Room, Style};
