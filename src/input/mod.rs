//! Reading files of solutions as people save them.

mod entries;
mod fields;
mod lines;
mod title;

pub(crate) use entries::{Entry, Interpreter};
pub(crate) use lines::Lines;
