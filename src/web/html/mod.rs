//! The pieces of HTML that `pages/` puts together, as `maud` templates. `frame` is the document
//! around every page and `advice` its errors. `typeset` and `array` draw solutions, `count_grid`
//! and `plot` draw a table of counts, and `forms` and `downloads` are the controls.

mod advice;
pub(crate) mod array;
mod count_grid;
pub(crate) mod downloads;
mod forms;
mod frame;
pub(crate) mod plot;
pub(crate) mod typeset;

pub(crate) use advice::{answer_or_refusal, partial, refusal_notice, refusal_page, verdict};
pub(crate) use array::{Size, array};
pub(crate) use count_grid::count_grid;
pub(crate) use forms::Controls;
pub(crate) use frame::{PAPER_URL, Page, alert, notes, scrolling};
