//! The parts that pages are made of.

mod advice;
pub(crate) mod array;
mod count_grid;
pub(crate) mod downloads;
mod forms;
mod frame;
pub(crate) mod plot;
pub(crate) mod typeset;

pub(crate) use advice::{outcome, partial, refusal_page, refused, verdict};
pub(crate) use array::{Size, array};
pub(crate) use count_grid::count_grid;
pub(crate) use forms::Controls;
pub(crate) use frame::{PAPER_URL, Page, alert, notes, scrolling};
