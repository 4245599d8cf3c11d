//! Reads a table for `check`: [`Table::starting`] takes the header, and [`Table::read_rows`] checks
//! the solution in each row. The CSV reader is fed one line at a time and so never reads ahead,
//! which lets the other parsers take over at any line that is no row.

use std::io::{self, Cursor, Read};

use super::columns::Columns;
use super::header::{Header, csv_line};
use crate::check::cells::{check_cell_count, is_digits, is_padding, trimmed};
use crate::check::prose::is_rule;
use crate::check::reader::{Entry, Reader};
use crate::check::safety_net::{Skipped, has_number};
use crate::check::source::{HEAD_BYTES, too_long};
use crate::family::Advised;
use crate::parse::{Claims, Reading};
use crate::runtime::{Error, MAX_TYPED_BYTES, Result, excerpt, joined};

/// Why [`Table::read_rows`] stopped.
#[derive(PartialEq)]
pub(crate) enum TableEnd {
    /// The next line is no row, but more rows may follow it.
    Interrupted,
    Finished,
}

pub(crate) struct Table<'r, 'a> {
    csv: csv::Reader<LineFeeder<'r, 'a>>,
    header: Header,
    /// The number of spaces before the header.
    indent: usize,
    /// Whether rows start with a name that has no heading, as in R. `None` until the first row.
    has_row_names: Option<bool>,
}

impl<'r, 'a> Table<'r, 'a> {
    /// Starts a table if the next line is a header. Otherwise takes nothing and returns `None`.
    pub fn starting(reader: &'r mut Reader<'a>) -> Result<Option<Self>> {
        let (line, source) = (reader.source.line(), &mut reader.source);
        if !source.is_at_line_start() {
            return Ok(None);
        }
        let text = source.peek(0, HEAD_BYTES);
        let is_comment = text.starts_with("# ")
            || (text.starts_with(['#', '%']) && Header::read(text).is_none());
        let header = if text.len() >= HEAD_BYTES {
            None
        } else if is_comment {
            let comment = text.to_owned();
            Header::read_commented(&comment, source.peek_next(0, HEAD_BYTES))
        } else {
            Header::read(text)
        };
        let Some(header) = header else { return Ok(None) };
        let text = source.take_line(0)?;
        let terms = Some(header.columns.describe()).filter(|terms| !terms.is_empty());
        let terms = terms.map_or("no column".into(), excerpt);
        reader.emit(Entry::Note(format!("line {line} is a header; the terms are in {terms}")))?;
        reader.pass_over(line, Skipped::Header, &text)?;
        if is_rule(reader.source.peek(0, HEAD_BYTES)) {
            reader.source.take_line(0)?;
        }
        reader.emit(Entry::Collection)?;
        let csv = csv::ReaderBuilder::new()
            .delimiter(header.delimiter)
            .quoting(header.delimiter != b'|')
            .has_headers(false)
            .flexible(true)
            .from_reader(LineFeeder::new(reader, header.delimiter));
        let indent = text.len() - text.trim_start_matches(' ').len();
        Ok(Some(Self { csv, header, indent, has_row_names: None }))
    }

    pub fn reader(&mut self) -> &mut Reader<'a> {
        self.csv.get_mut().reader
    }

    /// Reports rows until the table ends or some other line comes.
    pub fn read_rows(&mut self) -> Result<TableEnd> {
        let mut record = csv::StringRecord::new();
        loop {
            let source = &mut self.csv.get_mut().reader.source;
            if source.byte(0).is_none() {
                return Ok(TableEnd::Finished);
            }
            let (line, is_whole_line) = (source.line(), source.is_at_line_start());
            let text = source.peek(0, HEAD_BYTES);
            if self.header.is_ended_by(text) {
                return Ok(TableEnd::Finished);
            }
            if !is_whole_line || !self.header.is_row(text) {
                return Ok(TableEnd::Interrupted);
            }
            self.has_row_names.get_or_insert_with(|| self.header.has_row_name(text, self.indent));

            self.csv.get_mut().start_row();
            let read = self.csv.read_record(&mut record);
            if !self.csv.get_mut().end_row()? {
                self.reader().refuse(line, "a quote is never closed, so the rest is not read")?;
                continue;
            }
            read.map_err(|error| Error::Invalid(format!("line {line}: {error}")))?;
            self.read_row(line, &record)?;
        }
    }

    /// Reports the solution in a row, and sends its unread cells to be checked for hidden terms.
    fn read_row(&mut self, line: u64, record: &csv::StringRecord) -> Result<()> {
        let (columns, is_spaced) = (&self.header.columns, self.header.delimiter == b' ');
        // `raw_cells` stay untrimmed, so that the lines within a cell can be numbered below.
        let raw_cells = record.iter().filter(|cell| !is_spaced || !trimmed(cell).is_empty());
        let mut raw_cells =
            Vec::from_iter(raw_cells.skip((self.has_row_names == Some(true)).into()));
        let mut cells = Vec::from_iter(raw_cells.iter().copied().map(trimmed));
        if self.has_row_names != Some(true) && cells.iter().all(|cell| is_padding(cell)) {
            return self.reader().emit(Entry::PassedOver { note: None, has_number: false });
        }
        drop_comment(&mut cells, is_spaced, columns.terms.last().or(columns.solutions.last()));
        let width = columns.names.len();
        while cells.len() > width && cells.pop_if(|cell| is_padding(cell)).is_some() {}
        raw_cells.truncate(cells.len());
        let reading = self.read_solution(&cells);
        self.reader().report(line, false, reading)?;
        // A second run such as y1, y2, y3 is joined, as no cell alone looks like a solution.
        let cells_of = |run: &Vec<usize>| joined(run.iter().filter_map(|&at| cells.get(at)), ", ");
        for run in Vec::from_iter(self.header.columns.other_runs.iter().map(cells_of)) {
            self.reader().pass_over(line, Skipped::Cell, &run)?;
        }
        // Pass on the columns of unknown name, and also cells of several lines: between two stray
        // quotes, whole rows become the lines of one cell.
        let Columns { others, solutions, .. } = &self.header.columns;
        let is_unread = |&(at, cell): &(usize, &str)| {
            others.binary_search(&at).is_ok() || (cell.contains('\n') && !solutions.contains(&at))
        };
        for (_, cell) in Vec::from_iter(raw_cells.into_iter().enumerate().filter(is_unread)) {
            for (line, text) in (line..).zip(cell.split('\n')) {
                self.reader().pass_over(line, Skipped::Cell, text)?;
            }
        }
        Ok(())
    }

    /// Reads and checks a row's solution. Surplus cells must be part of a last solution or remark.
    fn read_solution(&self, cells: &[&str]) -> Advised<Reading> {
        let Header { columns, delimiter } = &self.header;
        let reader = &*self.csv.get_ref().reader;
        let (last, is_spaced) = (columns.names.len() - 1, *delimiter == b' ');
        if cells.len() > columns.names.len() && columns.ends_in_a_solution() {
            let solution = cells[last..].join(if is_spaced { " " } else { "," });
            let cells = [&cells[..last], &[&solution]].concat();
            return columns.read(reader, &cells, Claims::default());
        }
        // Between spaces, a last remark may have several words.
        let is_remark =
            || is_spaced && !columns.terms.contains(&last) && !has_number(&cells[last..].join(" "));
        if cells.len() > columns.names.len() && !is_remark() {
            let (surplus, name) = (excerpt(cells[last + 1]), excerpt(&columns.names[last]));
            let sizes = format!("it has {} cells, and its header {}", cells.len(), last + 1);
            let why = format!("{sizes}; {surplus} stands after {name}, the last column");
            return Err(Error::Invalid(why).into());
        }
        columns.read(reader, cells, Claims::default())
    }
}

/// Drops a comment that follows the last term of a row. Anywhere else a `#` is text.
fn drop_comment(cells: &mut Vec<&str>, is_spaced: bool, last_term: Option<&usize>) {
    if is_spaced {
        let is_comment = |at: &usize| {
            cells[*at] == "#" && cells.get(at + 1).is_some_and(|next| !is_digits(next))
        };
        cells.truncate((1..cells.len()).find(is_comment).unwrap_or(cells.len()));
    } else if last_term.is_some_and(|&last| cells.len() <= last + 1)
        && let Some(cell) = cells.last_mut()
        && let Some((value, _)) = cell.split_once(" # ")
    {
        *cell = value.trim_end();
    }
}

/// The input of the CSV reader, which hands it one line at a time and limits the size of a row.
struct LineFeeder<'r, 'a> {
    reader: &'r mut Reader<'a>,
    delimiter: u8,
    line: Cursor<String>,
    row: RowSoFar,
}

#[derive(Default)]
struct RowSoFar {
    first_line: u64,
    bytes: usize,
    delimiters: usize,
    /// Whether the text ended within quotes.
    is_unclosed: bool,
    /// An error that `Read::read` met, kept for [`LineFeeder::end_row`] to return.
    fault: Option<Error>,
}

impl<'r, 'a> LineFeeder<'r, 'a> {
    fn new(reader: &'r mut Reader<'a>, delimiter: u8) -> Self {
        Self { reader, delimiter, line: Cursor::default(), row: RowSoFar::default() }
    }

    fn start_row(&mut self) {
        self.row = RowSoFar { first_line: self.reader.source.line(), ..RowSoFar::default() };
    }

    /// Returns whether the row's quotes were closed, or the error that cut the row short.
    fn end_row(&mut self) -> Result<bool> {
        self.row.fault.take().map_or(Ok(!self.row.is_unclosed), Err)
    }

    fn next_line(&mut self) -> Result<String> {
        let (source, row) = (&mut self.reader.source, &mut self.row);
        if source.byte(0).is_none() {
            row.is_unclosed = true;
            return source.check_end().map(|()| String::new());
        }
        let line = csv_line(&source.take_line(0)?, self.delimiter);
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

impl Read for LineFeeder<'_, '_> {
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
