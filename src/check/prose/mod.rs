//! Text with a solution a line, and the labels, titles and comments around them.

mod comment;
mod continuation;
mod line;
mod markup;
mod numbering;
mod splitting;
mod title;

pub(crate) use comment::stated_by_comment;
pub(crate) use line::{Setting, read_line, read_solutions, two_ways, without_comments};
pub(crate) use markup::{is_blank, is_rule};
pub(crate) use numbering::split_label;
pub(crate) use splitting::has_several_terms;
pub(crate) use title::is_title;
