//! Aligns lines of text in columns. The widths can be fitted to a sample of the lines, so that a
//! long table can be streamed.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A longer cell sticks out instead of widening its whole column.
const WIDEST_COLUMN: usize = 120;

#[derive(Clone, Debug)]
pub(crate) struct Columns(Vec<Column>);

#[derive(Clone, Debug)]
struct Column {
    width: usize,
    is_flush_right: bool,
}

impl Columns {
    /// Sizes columns to `lines`, of which the first is the header. Numbers are set flush right.
    pub fn fit(lines: &[Vec<String>]) -> Self {
        // As in "1,024" and "-0.5". A lone "-" or "?" stands for a missing number.
        let is_number =
            |cell: &String| !cell.contains(|c: char| !c.is_ascii_digit() && !",.-?".contains(c));
        let columns = (0..lines.first().map_or(0, Vec::len)).map(|index| {
            let cells = || lines.iter().filter_map(|line| line.get(index));
            let width = cells().map(|cell| cell.width()).max().unwrap_or(0).min(WIDEST_COLUMN);
            Column { width, is_flush_right: cells().skip(1).all(is_number) }
        });
        Self(columns.collect())
    }

    pub fn flush_right(mut self) -> Self {
        self.0.iter_mut().for_each(|column| column.is_flush_right = true);
        self
    }

    pub fn write_line(&self, out: &mut dyn Write, cells: &[String]) -> io::Result<()> {
        let mut line = String::new();
        for (cell, &Column { width, is_flush_right }) in cells.iter().zip(&self.0) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            let [left, right] = if is_flush_right { [&padding, cell] } else { [cell, &padding] };
            line.extend([left, right, "  "]);
        }
        writeln!(out, "{}", line.trim_end())
    }
}
