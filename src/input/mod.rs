//! Reading files of solutions as people save them.

mod entries;
mod lines;

pub(crate) use entries::{Entry, Interpreter};
pub(crate) use lines::Lines;
