//! Parses lists in brackets, on one line or many: JSON, and what algebra systems print.
//!
//! `walk` goes through a list. For each bracket, `outline` finds its items and `shape` decides what
//! it is. Only single records go to `serde_json`, in `json`, so a broken record gets a line number
//! and does not end the check.

mod json;
mod outline;
mod shape;
mod walk;

pub(crate) use walk::read_list;
