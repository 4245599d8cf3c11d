//! The entry point of `check`, which picks a parser for each part of a file, since one file may
//! join several kinds. It tries a table with a header, then a list in brackets, then a line.

use super::reader::{Entry, Reader};
use super::source::{Lines, Source};
use crate::check::list::read_list;
use crate::check::prose::read_line;
use crate::check::table::{Table, TableEnd};
use crate::family::{Equation, K};
use crate::runtime::Result;

/// Checks each solution against `equation`, and passes findings to `sink` in the file's order. It
/// holds one solution at a time. `k` fixes the last base of denominators such as 2^a k^b. With
/// `is_strict`, even harmless titles are reported as unchecked.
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
                    read_list_or_line(table.reader())?;
                }
            }
            None => read_list_or_line(&mut reader)?,
        }
    }
    reader.source.check_end()
}

fn read_list_or_line(reader: &mut Reader) -> Result<()> {
    if read_list(reader)? { Ok(()) } else { read_line(reader, 0) }
}
