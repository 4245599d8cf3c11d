//! Parses lists in brackets, on one line or many: JSON, and what algebra systems print.
//!
//! `walk` goes through a list. For each bracket, `outline` finds its items and `shape` decides what
//! it is. `json` gives `serde_json` one record at a time, so a broken one does not end the check.

mod json;
mod outline;
mod shape;
mod walk;

pub(crate) use walk::read_list;
