//! Writes a table by k and n of counts, or of the extremes of the largest denominator. `format`
//! picks the writer and has CSV and JSON. `entries` has the cells and the caption.

mod bfile;
mod entries;
mod format;
mod latex;
mod text;

pub(crate) use bfile::bfile_objection;
pub(crate) use format::{TableFormat, write_table};
pub(crate) use text::separate_caption;
