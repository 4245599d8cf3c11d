//! The LaTeX that exports share: their opening and end, and a solution as a sum or as an array,
//! which counts the copies of each denominator, with a row for each power of the last base, k.
//!
//! Widths are in points, for 10-point type. What is cut to the sizes here also fits the text block
//! of the standard `article`, at 10, 11 or 12 points.

use std::io::{self, Write};
use std::ops::Range;

use super::drawn_array::DrawnArray;
use super::numeral::{Numeral, fractions};
use super::provenance::Provenance;
use crate::family::{Family, K};
use crate::runtime::joined;
use crate::solution::Solution;

/// Writes the opening comment, and a preamble that acts only outside a document. So an export
/// compiles by itself, and can also be `\input`.
pub(crate) fn begin(out: &mut dyn Write, about: &Provenance, packages: &str) -> io::Result<()> {
    about.write(out, "%")?;
    let usage = r"% This file compiles by itself, and \input skips the preamble on the next line.";
    writeln!(out, "{usage}")?;
    writeln!(
        out,
        r"\expandafter\ifx\csname @nodocument\endcsname\relax\def\unitfracend{{}}\else\documentclass{{article}}{packages}\pagestyle{{empty}}\def\unitfracend{{\end{{document}}}}\begin{{document}}\fi"
    )
}

/// Closes an export: ends the document if [`begin`] began one, and otherwise does nothing.
pub(crate) const END: &str = r"\unitfracend";

pub(crate) const PORTRAIT: &str = r"\usepackage[margin=2cm]{geometry}";

/// Opens a group for paragraphs of inline mathematics, in which a long sum breaks across lines.
pub(crate) const BEGIN_LINES: &str =
    r"\begingroup\raggedright\setlength{\parskip}{1.5ex}\setlength{\lineskip}{1ex}";
pub(crate) const END_LINES: &str = r"\endgroup";

pub(crate) const LINE_WIDTH: usize = 325;

/// The most rows of a table or an array on one page, besides the row of labels.
pub(crate) const PAGE_ROWS: usize = 35;

pub(crate) const DIGIT_WIDTH: usize = 5;

/// Cuts items of these sizes into ranges of indices that each fit in `room`. An item that is larger
/// than `room` gets a range to itself.
pub(crate) fn runs_that_fit(sizes: &[usize], room: usize) -> Vec<Range<usize>> {
    let (mut runs, mut used) = (Vec::<Range<usize>>::new(), 0);
    for (index, &size) in sizes.iter().enumerate() {
        used += size;
        match runs.last_mut() {
            Some(run) if used <= room => run.end += 1,
            _ => {
                runs.push(index..index + 1);
                used = size;
            }
        }
    }
    runs
}

/// Returns `\frac{1}{2} + \frac{2}{4} = 1`, say. With `expands`, repeats are written in full.
pub(crate) fn equation(solution: &Solution, expands: bool) -> String {
    equation_with(solution, expands, " + ")
}

/// Returns the [`equation`] between `$` signs. TeX reads lines of limited length, so a sum of many
/// terms takes a source line for each.
pub(crate) fn inline_math(solution: &Solution, expands: bool) -> String {
    let plus = if solution.n() > 100 { " +\n" } else { " + " };
    format!(r"$\displaystyle {}$", equation_with(solution, expands, plus))
}

/// Names a family in running text. A set such as `odd 3..` has no character that needs escaping.
pub(crate) fn family(family: &Family) -> String {
    match family.set() {
        Some(set) => format!(r"\emph{{{}}}", set.to_string().replace(',', ",\n")),
        None => format!("${}$", family.to_string().replace("<=", r"\le ").replace(", ", "$, $")),
    }
}

fn equation_with(solution: &Solution, expands: bool, plus: &str) -> String {
    let fraction = |(count, x): (u32, Numeral)| format!(r"\frac{{{count}}}{{{}}}", x.latex());
    let sum = joined(fractions(solution, expands).map(fraction), plus);
    match solution.target().0 {
        (integer, 1) => format!("{sum} = {integer}"),
        (numerator, denominator) => format!(r"{sum} = \frac{{{numerator}}}{{{denominator}}}"),
    }
}

/// The space and the rule round a cell, in points.
const CELL_PADDING: usize = 11;

/// TeX holds a whole paragraph in memory, so each has only as many blocks as fill a line.
const BLOCKS_PER_PARAGRAPH: usize = 3;

const TOO_LARGE: &str = r"\mbox{The array is too large to draw.}";

/// Returns the solution's array in one piece, for math mode.
pub(crate) fn array(solution: &Solution) -> String {
    let Some(array) = DrawnArray::of(solution) else { return TOO_LARGE.into() };
    let k = Some(solution.k()).filter(|_| !solution.equation().tree().has_fixed_columns());
    block(&array, 0..array.rows.len(), 0..array.column_count(), k)
}

/// Returns the array as paragraphs, cut into blocks with labelled rows if it would overrun a page.
pub(crate) fn array_in_blocks(solution: &Solution) -> String {
    let Some(drawn) = DrawnArray::of(solution) else { return format!(r"{TOO_LARGE}\par") };
    let k = solution.k();
    let (height, cell_digits) = (drawn.rows.len(), drawn.cell_digits());
    let width = |digits: usize| digits * DIGIT_WIDTH + CELL_PADDING;
    let widths = Vec::from_iter((0..drawn.column_count()).map(|column| {
        // A column's label has one more character than its number: the sign ×.
        width(drawn.cofactors.get(column).map_or(0, |label| label.width() + 1).max(cell_digits))
    }));
    let runs = runs_that_fit(&widths, LINE_WIDTH - width(format!("{k}{height}").len()));
    if height <= PAGE_ROWS && runs.len() == 1 {
        return format!(r"${}$\par", array(solution));
    }
    let mut blocks = Vec::new();
    for top in (0..height).step_by(PAGE_ROWS) {
        let rows = top..height.min(top + PAGE_ROWS);
        blocks.extend(runs.iter().map(|run| block(&drawn, rows.clone(), run.clone(), Some(k))));
    }
    let paragraph = |blocks: &[String]| format!(r"${}$\par", blocks.join("$\\quad\n$"));
    joined(blocks.chunks(BLOCKS_PER_PARAGRAPH).map(paragraph), "\n")
}

/// Typesets part of an array. `rows` count from the top. Given `k`, each is labelled by its power.
fn block(array: &DrawnArray, rows: Range<usize>, columns: Range<usize>, k: Option<K>) -> String {
    let (label_column, rule) = match k {
        Some(_) => ("r", format!(r"\cline{{2-{}}}", columns.len() + 1)),
        None => ("", r"\hline".into()),
    };
    let alignment = if rows.len() < array.rows.len() { "[t]" } else { "" };
    let cell_columns = "c|".repeat(columns.len());
    let mut text = format!("\\begin{{array}}{alignment}{{{label_column}|{cell_columns}}} {rule}\n");
    for (power, row) in array.numbered_rows().skip(rows.start).take(rows.len()) {
        text.extend(k.map(|k| format!(r"\scriptstyle {k}^{{{power}}} & ")));
        text += &format!("{} \\\\ {rule}\n", joined(&row[columns.clone()], " & "));
    }
    if let Some(cofactors) = array.cofactors.get(columns) {
        text += r"\multicolumn{1}{c}{}";
        for cofactor in cofactors.iter().map(Numeral::latex) {
            text += &format!(r" & \multicolumn{{1}}{{c}}{{\scriptstyle\times{cofactor}}}");
        }
        text.push('\n');
    }
    text + r"\end{array}"
}
