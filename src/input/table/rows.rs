//! Reads the rows under a header.

use super::feed::Feed;
use super::header::Header;
use crate::advice::Advised;
use crate::input::cells::{is_digits, is_padding, trimmed};
use crate::input::reader::{Entry, Reader};
use crate::input::source::HEAD_BYTES;
use crate::notation::{Reading, Stated};
use crate::text::excerpt;
use crate::{Error, Result};

#[derive(PartialEq)]
pub(in crate::input) enum Ending {
    /// The next line is no row, but more rows may follow it.
    Interrupted,
    Finished,
}

pub(in crate::input) struct Table<'r, 'a> {
    csv: csv::Reader<Feed<'r, 'a>>,
    header: Header,
    /// The spaces before the header.
    indent: usize,
    /// Whether each row starts with a name that has no heading, as R and pandas print them.
    has_row_names: Option<bool>,
    has_told_extra_cells: bool,
}

impl<'r, 'a> Table<'r, 'a> {
    /// The table whose header is the next line.
    pub fn starting(reader: &'r mut Reader<'a>) -> Result<Option<Self>> {
        let (line, source) = (reader.source.line(), &mut reader.source);
        if !source.is_at_line_start() {
            return Ok(None);
        }
        let text = source.peek(0, HEAD_BYTES);
        let header = match text.starts_with("# ") {
            _ if text.len() >= HEAD_BYTES => None,
            true => {
                let comment = text.to_owned();
                Header::read_commented(&comment, source.peek_next(0, HEAD_BYTES))
            }
            false => Header::read(text),
        };
        let Some(header) = header else { return Ok(None) };
        let text = source.take_line(0)?;
        let terms = Some(header.columns.describe()).filter(|terms| !terms.is_empty());
        let terms = terms.map_or("no column".into(), excerpt);
        reader.emit(Entry::Note(format!("line {line} is a header; the terms are in {terms}")))?;
        reader.emit(Entry::PassedOver)?;
        reader.emit(Entry::Collection)?;
        let csv = csv::ReaderBuilder::new()
            .delimiter(header.delimiter)
            .quoting(header.delimiter != b'|')
            .has_headers(false)
            .flexible(true)
            .from_reader(Feed::new(reader, header.delimiter));
        let indent = text.len() - text.trim_start_matches(' ').len();
        Ok(Some(Self { csv, header, indent, has_row_names: None, has_told_extra_cells: false }))
    }

    pub fn reader(&mut self) -> &mut Reader<'a> {
        self.csv.get_mut().reader
    }

    pub fn read_rows(&mut self) -> Result<Ending> {
        let mut record = csv::StringRecord::new();
        loop {
            let source = &mut self.csv.get_mut().reader.source;
            if source.byte(0).is_none() {
                return Ok(Ending::Finished);
            }
            let (line, is_whole_line) = (source.line(), source.is_at_line_start());
            let text = source.peek(0, HEAD_BYTES);
            if self.header.is_ended_by(text) {
                return Ok(Ending::Finished);
            }
            if !is_whole_line || !self.header.is_row(text) {
                return Ok(Ending::Interrupted);
            }
            self.has_row_names.get_or_insert_with(|| self.header.is_named_row(text, self.indent));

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

    fn read_row(&mut self, line: u64, record: &csv::StringRecord) -> Result<()> {
        let (columns, is_spaced) = (&self.header.columns, self.header.delimiter == b' ');
        let mut cells: Vec<_> = record
            .iter()
            .map(trimmed)
            .filter(|cell| !is_spaced || !cell.is_empty())
            .skip(usize::from(self.has_row_names == Some(true)))
            .collect();
        if self.has_row_names != Some(true) && cells.iter().all(|cell| is_padding(cell)) {
            return self.reader().emit(Entry::PassedOver);
        }
        drop_comment(&mut cells, is_spaced, columns.terms.last().or(columns.solutions.last()));
        while cells.len() > columns.names.len() && cells.pop_if(|cell| is_padding(cell)).is_some() {
        }
        let reading = self.judge(cells.clone());
        if reading.is_ok()
            && cells.len() > self.header.columns.names.len()
            && self.header.has_only_terms()
            && !std::mem::replace(&mut self.has_told_extra_cells, true)
        {
            self.reader().emit(Entry::Note(format!(
                "line {line} has more cells than the header; its first is read as a term, not as \
                 the name of the row"
            )))?;
        }
        self.reader().report(line, false, reading)
    }

    fn judge(&self, cells: Vec<&str>) -> Advised<Reading> {
        let (Header { columns, delimiter }, reader) = (&self.header, &*self.csv.get_ref().reader);
        if let Some(row) = cells.iter().find_map(|cell| self.header.row_within(cell)) {
            return Err(Error::Invalid(format!(
                "\"{}\" could be a row, or a line of the quoted cell before it; check the quotes",
                excerpt(row)
            ))
            .into());
        }
        let last = columns.names.len() - 1;
        let extra = cells.get(last + 1..).unwrap_or_default();
        if extra.is_empty() || columns.terms.contains(&last) {
            return columns.read(reader, &cells, extra, Stated::default());
        }
        // A solution or a remark may hold the delimiter, where it is in the last column.
        if columns.solutions.contains(&last) {
            let solution = cells[last..].join(if *delimiter == b' ' { " " } else { "," });
            return columns.read(
                reader,
                &[&cells[..last], &[&solution]].concat(),
                &[],
                Stated::default(),
            );
        }
        let is_remark = *delimiter == b' ' && !is_digits(cells[last]);
        match extra.iter().find(|cell| !is_remark && cell.starts_with(char::is_numeric)) {
            Some(cell) => {
                let (cell, last) = (excerpt(cell), excerpt(&columns.names[last]));
                Err(Error::Invalid(format!("{cell} stands after {last}, the last column")).into())
            }
            None => columns.read(reader, &cells, &[], Stated::default()),
        }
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
