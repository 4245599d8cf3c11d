//! Lists in brackets, on one line or many: JSON, and what algebra systems print.

mod json;
mod outline;
mod shape;
mod walk;

pub(super) use walk::read_list;
