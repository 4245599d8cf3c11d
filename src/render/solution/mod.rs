//! One solution in full, with its parent and children.

mod format;
mod json;
mod latex;
mod text;
mod wording;

pub(crate) use format::{SolutionFormat, write_solution};
pub(crate) use wording::{children_note, kind, title};
