//! Text in aligned columns.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A longer cell sticks out instead of widening its whole column.
const WIDEST_COLUMN: usize = 120;

/// The widths and sides of some columns.
#[derive(Clone, Debug)]
pub(crate) struct Columns(Vec<(usize, bool)>);

impl Columns {
    /// Fits the lines, of which the first is the header. Columns of numbers go to the right.
    pub fn fit(lines: &[Vec<String>]) -> Self {
        let is_number =
            |cell: &&String| !cell.contains(|c: char| !c.is_ascii_digit() && !",.-?".contains(c));
        let columns = (0..lines.first().map_or(0, Vec::len)).map(|index| {
            let cells = || lines.iter().filter_map(|line| line.get(index));
            let width = cells().map(|cell| cell.width()).max().unwrap_or(0);
            (width.min(WIDEST_COLUMN), cells().skip(1).all(|cell| is_number(&cell)))
        });
        Self(columns.collect())
    }

    pub fn flush_right(mut self) -> Self {
        self.0.iter_mut().for_each(|(_, is_right)| *is_right = true);
        self
    }

    pub fn write_line(&self, out: &mut dyn Write, cells: &[String]) -> io::Result<()> {
        let mut line = String::new();
        for (cell, &(width, is_right)) in cells.iter().zip(&self.0) {
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            line.extend(if is_right { [&padding, cell, "  "] } else { [cell, &padding, "  "] });
        }
        writeln!(out, "{}", line.trim_end())
    }
}

pub(crate) fn write_aligned(out: &mut dyn Write, lines: &[Vec<String>]) -> io::Result<()> {
    let columns = Columns::fit(lines);
    lines.iter().try_for_each(|line| columns.write_line(out, line))
}
