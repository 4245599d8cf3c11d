//! Decides what a file is. One that was put together from several is taken a part at a time.

use super::reader::{Entry, Reader};
use super::source::{Lines, Source};
use crate::check::list::read_list;
use crate::check::prose::read_line;
use crate::check::table::{Table, TableEnd};
use crate::family::{Equation, K};
use crate::runtime::Result;

/// Passes what it finds to `sink`, in the file's order. It holds one solution at a time.
pub(crate) fn read_file(
    lines: Lines,
    equation: Equation,
    k: Option<K>,
    is_strict: bool,
    sink: &mut dyn FnMut(Entry) -> Result<()>,
) -> Result<()> {
    let mut reader = Reader::new(Source::new(lines), equation, k, is_strict, sink);
    while reader.source.byte(0).is_some() {
        match Table::starting(&mut reader)? {
            Some(mut table) => {
                while table.read_rows()? == TableEnd::Interrupted {
                    read_untabled(table.reader())?;
                }
            }
            None => read_untabled(&mut reader)?,
        }
    }
    reader.source.check_end()
}

fn read_untabled(reader: &mut Reader) -> Result<()> {
    if read_list(reader)? { Ok(()) } else { read_line(reader, 0) }
}
