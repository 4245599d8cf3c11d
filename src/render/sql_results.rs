//! Streams the rows of an SQL statement as aligned text, CSV, JSON or JSON lines. The `sql` and
//! `query` commands and the explorer pass a [`row_writer`] to the catalogue, then call `finish`.

use std::collections::HashSet;
use std::io::{self, Write};
use std::iter::once;

use super::columns::Columns;
use super::json::{JsonArray, json_text};
use crate::catalogue::user_sql::{Datum, RowSink};
use crate::parse::Choice;
use crate::runtime::{Result, joined, printable, printable_line};

/// Text output sizes its columns by this much of the result, and streams the rest.
const SIZING_ROWS: usize = 500;
const SIZING_BYTES: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RowFormat {
    #[default]
    Text,
    Csv,
    Json,
    Jsonl,
}

impl Choice for RowFormat {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Text, &["text"]),
        (Self::Csv, &["csv"]),
        (Self::Json, &["json"]),
        (Self::Jsonl, &["jsonl"]),
    ];
}

/// A sink that must be told when the result has ended.
pub(crate) trait RowWriter: RowSink {
    fn finish(&mut self) -> Result<()>;
}

pub(crate) fn row_writer<'a>(out: &'a mut dyn Write, format: RowFormat) -> Box<dyn RowWriter + 'a> {
    let array = (format == RowFormat::Json).then(JsonArray::default);
    match format {
        RowFormat::Text => Box::new(TextRows { out, pending: vec![], bytes: 0, columns: None }),
        RowFormat::Csv => Box::new(CsvRows(csv::Writer::from_writer(out))),
        RowFormat::Json | RowFormat::Jsonl => Box::new(JsonRows { out, keys: vec![], array }),
    }
}

/// Returns an SQL value as text. A REAL always has a point or an exponent, so as not to look exact.
pub(crate) fn datum_text(datum: Datum) -> String {
    match datum {
        Datum::Null => String::new(),
        Datum::Integer(integer) => integer.to_string(),
        Datum::Real(real) => format!("{real:?}"),
        Datum::Text(text) => String::from_utf8_lossy(text).into_owned(),
        Datum::Blob(blob) => {
            let nibbles = blob.iter().flat_map(|byte| [byte >> 4, byte & 15]);
            let hex = String::from_iter(nibbles.filter_map(|n| char::from_digit(n.into(), 16)));
            format!("x'{hex}'")
        }
    }
}

/// Writes aligned text. Lines wait in `pending` until there are enough to size the `columns`.
struct TextRows<'a> {
    out: &'a mut dyn Write,
    pending: Vec<Vec<String>>,
    bytes: usize,
    columns: Option<Columns>,
}

impl TextRows<'_> {
    fn line(&mut self, cells: impl Iterator<Item = String>) -> Result<()> {
        let cells: Vec<String> = cells.map(|cell| printable_line(&cell).into_owned()).collect();
        self.bytes += cells.iter().map(String::len).sum::<usize>();
        self.pending.push(cells);
        let has_sample = self.pending.len() > SIZING_ROWS || self.bytes > SIZING_BYTES;
        if has_sample || self.columns.is_some() { self.finish() } else { Ok(()) }
    }
}

impl RowSink for TextRows<'_> {
    fn start(&mut self, columns: &[String]) -> Result<()> {
        self.line(columns.iter().cloned())
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        self.line(values.iter().copied().map(datum_text)).map(|()| true)
    }
}

impl RowWriter for TextRows<'_> {
    fn finish(&mut self) -> Result<()> {
        let columns = self.columns.get_or_insert_with(|| Columns::fit(&self.pending));
        Ok(self.pending.drain(..).try_for_each(|line| columns.write_line(self.out, &line))?)
    }
}

struct CsvRows<'a>(csv::Writer<&'a mut dyn Write>);

/// Makes text safe for a CSV cell. Control characters are escaped, and text that starts like a
/// formula gets an apostrophe in front, or a spreadsheet would run it.
fn csv_text(text: &str) -> String {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{}", if is_formula { "'" } else { "" }, printable(text))
}

impl CsvRows<'_> {
    fn line(&mut self, cells: impl Iterator<Item = String>) -> io::Result<()> {
        // Unwrap an I/O error, so that the caller can recognise a closed pipe by its kind.
        self.0.write_record(cells).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }
}

impl RowSink for CsvRows<'_> {
    fn start(&mut self, columns: &[String]) -> Result<()> {
        Ok(self.line(columns.iter().map(|name| csv_text(name)))?)
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        self.line(values.iter().map(|&value| match value {
            Datum::Text(_) => csv_text(&datum_text(value)),
            _ => datum_text(value),
        }))?;
        Ok(true)
    }
}

impl RowWriter for CsvRows<'_> {
    fn finish(&mut self) -> Result<()> {
        Ok(self.0.flush()?)
    }
}

struct JsonRows<'a> {
    out: &'a mut dyn Write,
    /// The key of each column, already quoted as JSON.
    keys: Vec<String>,
    /// The frame around the rows, or `None` for JSON lines.
    array: Option<JsonArray>,
}

impl RowSink for JsonRows<'_> {
    /// Makes the keys unique, so that a second `id` is `id:1`. A self-join repeats names, and
    /// readers of JSON keep only one value for each key.
    fn start(&mut self, columns: &[String]) -> Result<()> {
        let mut used = HashSet::new();
        for name in columns {
            let copies = (1..).map(|copy| format!("{name}:{copy}"));
            let mut keys = once(name.clone()).chain(copies.filter(|key| !columns.contains(key)));
            let key = keys.find(|key| used.insert(key.clone()));
            self.keys.push(json_text(&key)?);
        }
        Ok(())
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        let mut members = Vec::new();
        for (key, &value) in self.keys.iter().zip(values) {
            let value = match value {
                Datum::Null => "null".into(),
                // JSON has no infinity; this is how SQLite writes it.
                Datum::Real(real) if real.is_infinite() => format!("{}e999", 9.0 * real.signum()),
                Datum::Integer(_) | Datum::Real(_) => datum_text(value),
                Datum::Text(_) | Datum::Blob(_) => json_text(&datum_text(value))?,
            };
            members.push(format!("{key}:{value}"));
        }
        let line_end = if self.array.is_some() { "" } else { "\n" };
        self.out.write_all(self.array.as_mut().map_or(b"", JsonArray::before_item))?;
        write!(self.out, "{{{}}}{line_end}", joined(members, ","))?;
        Ok(true)
    }
}

impl RowWriter for JsonRows<'_> {
    fn finish(&mut self) -> Result<()> {
        Ok(self.out.write_all(self.array.as_ref().map_or(b"", JsonArray::end))?)
    }
}
