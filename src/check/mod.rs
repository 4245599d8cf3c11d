//! Reads files of solutions as people save them, for the command `check`.
//!
//! [`mod@file`] decides what the text ahead is, and hands it to the parser of a [`table`], of a
//! [`list`] or of [`prose`]. That parser reads to the end of its part, and checks each solution as
//! it goes. All three take text from [`source`] and report through [`reader`]. Whatever they skip
//! gets a second look in [`safety_net`], so that no solution goes unchecked in silence.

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
