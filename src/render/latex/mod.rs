//! LaTeX for solutions, and the frame around every LaTeX export.

mod arrays;
mod equations;
mod frame;
pub(crate) mod page;

pub(crate) use arrays::{array, array_in_blocks};
pub(crate) use equations::{equation, expanded_equation, family, inline_math};
pub(crate) use frame::{BEGIN_LINES, END, END_LINES, PORTRAIT, begin};
