//! Gives the csv reader one line at a time, so that it never reads past the end of a row.

use std::io::{self, Cursor, Read};

use super::header::plain;
use crate::check::cells::check_cell_count;
use crate::check::lines::too_long;
use crate::check::reader::Reader;
use crate::runtime::{Error, MAX_TYPED_BYTES, Result};

pub(super) struct Feed<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    delimiter: u8,
    line: Cursor<String>,
    row: RowSoFar,
}

#[derive(Default)]
struct RowSoFar {
    first_line: u64,
    bytes: usize,
    delimiters: usize,
    /// The text ended within quotes.
    is_unclosed: bool,
    fault: Option<Error>,
}

impl<'r, 'a> Feed<'r, 'a> {
    pub fn new(reader: &'r mut Reader<'a>, delimiter: u8) -> Self {
        Self { reader, delimiter, line: Cursor::default(), row: RowSoFar::default() }
    }

    pub fn start_row(&mut self) {
        self.row = RowSoFar { first_line: self.reader.source.line(), ..RowSoFar::default() };
    }

    /// Says whether the row's quotes were closed.
    pub fn end_row(&mut self) -> Result<bool> {
        self.row.fault.take().map_or(Ok(!self.row.is_unclosed), Err)
    }

    fn next_line(&mut self) -> Result<String> {
        let (source, row) = (&mut self.reader.source, &mut self.row);
        if source.byte(0).is_none() {
            row.is_unclosed = true;
            return source.check_end().map(|()| String::new());
        }
        let line = plain(&source.take_line(0)?, self.delimiter);
        row.bytes += line.len();
        row.delimiters += line.bytes().filter(|&byte| byte == self.delimiter).count();
        if row.bytes > MAX_TYPED_BYTES {
            return Err(too_long(row.first_line));
        }
        check_cell_count(row.delimiters + 1, row.first_line)?;
        row.bytes += 1;
        Ok(line + "\n")
    }
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 && self.row.fault.is_none() {
            match self.next_line() {
                Ok(line) => self.line = Cursor::new(line),
                Err(error) => self.row.fault = Some(error),
            }
        }
        self.line.read(buffer)
    }
}
