//! The net under every reader: a second look at whatever one passes over.
//!
//! A reader may guess that a line is a title or a comment. If it holds what could be the terms of a
//! solution, it is reported as not checked, so no wrong guess can make a file pass.

mod judging;
mod words;

pub(crate) use judging::{Skipped, has_date, has_number, holds_terms, is_attempt, naming_dates};
