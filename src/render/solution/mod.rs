//! Writes one solution in full, with its parent and children, for `show` and the explorer. `format`
//! picks among `text`, `json` and `latex`, and `wording` has the phrases that they share.

mod format;
mod json;
mod latex;
mod text;
mod wording;

pub(crate) use format::{SolutionFormat, write_solution};
pub(crate) use wording::{children_note, kind, title};
