//! Lists in brackets, on one line or many: JSON, and what algebra systems print.
//!
//! The outer brackets are read here, and only each record by `serde_json`. So a broken record gets
//! a line number, and does not end the check.

mod json;
mod outline;
mod shape;
mod walk;

pub(crate) use walk::read_list;
