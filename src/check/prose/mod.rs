//! Parses text with one solution on a line, the fallback for whatever is no table and no list.
//!
//! `line` drives it. `comments` recognises comments, titles and layout, `numbering` finds the
//! labels before a solution, and `splitting` handles solutions that share a line or span several.

mod comments;
mod line;
mod numbering;
mod splitting;

pub(crate) use comments::{is_blank, is_rule, is_title, stated_by_comment};
pub(crate) use line::{Context, ambiguity, read_line, read_solutions, without_comments};
pub(crate) use numbering::split_label;
pub(crate) use splitting::has_several_terms;
