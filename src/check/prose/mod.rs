//! Text with a solution a line, and the labels, titles and comments around them.

mod comments;
mod line;
mod numbering;
mod splitting;

pub(crate) use comments::{is_blank, is_rule, is_title, stated_by_comment};
pub(crate) use line::{Setting, read_line, read_solutions, two_ways, without_comments};
pub(crate) use numbering::split_label;
pub(crate) use splitting::has_several_terms;
