//! Reading files of solutions as people save them.
//!
//! [`mod@file`] decides what the text ahead is, and hands it to the reader of a [`table`], of a
//! [`list`] or of [`prose`]. That reader keeps it to its end, and judges each solution as it goes.
//! Whatever it passes over falls into the [`safety_net`].

mod cells;
mod file;
mod list;
mod prose;
mod reader;
mod safety_net;
mod source;
mod table;

pub(crate) use file::read_file;
pub(crate) use reader::Entry;
pub(crate) use source::Lines;
