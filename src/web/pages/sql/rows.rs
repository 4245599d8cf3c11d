//! The first rows of a result, as a table.

use maud::{Markup, html};

use crate::catalogue::own_sql::{Datum, RowSink};
use crate::family::{Move, Sums};
use crate::render::sql_results::datum_text;
use crate::runtime::{Result, printable};
use crate::web::request::{move_url, read_k};

const MAX_ROWS: usize = 1_000;
const MAX_BYTES: usize = 4 << 20;

/// What a value counts for at the least, so that empty ones cannot fill a page.
const LEAST_VALUE_BYTES: usize = 24;

struct Value {
    text: String,
    is_text: bool,
}

#[derive(Default)]
pub(super) struct FirstRows {
    columns: Vec<String>,
    rows: Vec<Vec<Value>>,
    bytes: usize,
    pub is_cut: bool,
}

impl RowSink for FirstRows {
    fn start(&mut self, columns: &[String]) -> Result<()> {
        self.columns = columns.to_vec();
        Ok(())
    }

    fn row(&mut self, values: &[Datum]) -> Result<bool> {
        let mut row = Vec::new();
        for &value in values {
            let text = datum_text(value);
            self.bytes += text.len().max(LEAST_VALUE_BYTES);
            self.is_cut = self.rows.len() == MAX_ROWS || self.bytes > MAX_BYTES;
            if self.is_cut {
                return Ok(false);
            }
            row.push(Value { text, is_text: matches!(value, Datum::Text(_)) });
        }
        self.rows.push(row);
        Ok(true)
    }
}

impl FirstRows {
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// A column `move_id` leads to the moves, for the row's `k` or else for `otherwise_k`.
    pub fn table(&self, sums: Sums, otherwise_k: &str) -> Markup {
        let position = |name: &str| self.columns.iter().position(|column| column == name);
        let (move_column, k_column) = (position("move_id"), position("k"));
        let link = |row: &[Value], column: usize| {
            let by = row[column]
                .text
                .parse()
                .ok()
                .filter(|_| Some(column) == move_column && !sums.is_plain())?;
            let by = Move::of_any_family(by).ok()?;
            Some(
                match read_k(k_column.map_or(otherwise_k, |column| &row[column].text), &sums.family)
                {
                    Ok(k) => move_url(k, by),
                    Err(_) => format!("/moves#move-{by}"),
                },
            )
        };
        let is_text = |column: usize| self.rows.first().is_some_and(|row| row[column].is_text);
        html! {
            table.data {
                thead { tr { @for (index, name) in self.columns.iter().enumerate() { th.text[is_text(index)] { (printable(name)) } } } }
                tbody {
                    @for row in &self.rows {
                        tr { @for (column, value) in row.iter().enumerate() {
                            td.text[value.is_text] { @match link(row, column) {
                                Some(url) => a href=(url) { (value.text) },
                                None => (printable(&value.text)),
                            } }
                        } }
                    }
                }
            }
        }
    }
}
