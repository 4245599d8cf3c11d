//! A solution as an array, with row 0 at the bottom. It needs no package.

use std::ops::Range;

use super::page::{DIGIT_WIDTH, LINE_WIDTH, ROWS, runs_that_fit};
use crate::family::K;
use crate::render::drawn_array::DrawnArray;
use crate::runtime::joined;
use crate::solution::Solution;

/// The space and the rule round a cell, in points.
const CELL_PADDING: usize = 11;

/// TeX holds a whole paragraph in memory, and three of the paper's arrays fill a line.
const BLOCKS_PER_PARAGRAPH: usize = 3;

const TOO_LARGE: &str = r"\mbox{The array is too large to draw.}";

/// The array in one piece, for math mode.
pub(crate) fn array(solution: &Solution) -> String {
    let Some(array) = DrawnArray::of(solution) else { return TOO_LARGE.into() };
    let k = Some(solution.k()).filter(|_| !solution.tree().has_fixed_columns());
    block(&array, 0..array.rows.len(), 0..array.column_count(), k)
}

/// The array as paragraphs. One that would overrun a page is cut into blocks with labelled rows.
pub(crate) fn array_in_blocks(solution: &Solution) -> String {
    let Some(drawn) = DrawnArray::of(solution) else { return format!(r"{TOO_LARGE}\par") };
    let (k, height, cell_digits) = (solution.k(), drawn.rows.len(), drawn.cell_digits());
    let width = |digits: usize| digits * DIGIT_WIDTH + CELL_PADDING;
    let widths = Vec::from_iter((0..drawn.column_count()).map(|column| {
        width(drawn.cofactors.get(column).map_or(0, |label| label.width() + 1).max(cell_digits))
    }));
    let runs = runs_that_fit(&widths, LINE_WIDTH - width(format!("{k}{height}").len()));
    if height <= ROWS && runs.len() == 1 {
        return format!(r"${}$\par", array(solution));
    }
    let mut blocks = Vec::new();
    for top in (0..height).step_by(ROWS) {
        let rows = top..height.min(top + ROWS);
        blocks.extend(runs.iter().map(|run| block(&drawn, rows.clone(), run.clone(), Some(k))));
    }
    let paragraph = |blocks: &[String]| format!(r"${}$\par", blocks.join("$\\quad\n$"));
    joined(blocks.chunks(BLOCKS_PER_PARAGRAPH).map(paragraph), "\n")
}

/// Some rows, counted from the top, and columns. With `k`, each row has its power beside it.
fn block(array: &DrawnArray, rows: Range<usize>, columns: Range<usize>, k: Option<K>) -> String {
    let (margin, rule) = match k {
        Some(_) => ("r", format!(r"\cline{{2-{}}}", columns.len() + 1)),
        None => ("", r"\hline".into()),
    };
    let top = if rows.len() < array.rows.len() { "[t]" } else { "" };
    let mut text =
        format!("\\begin{{array}}{top}{{{margin}|{}}} {rule}\n", "c|".repeat(columns.len()));
    for (power, row) in array.numbered_rows().skip(rows.start).take(rows.len()) {
        text.extend(k.map(|k| format!(r"\scriptstyle {k}^{{{power}}} & ")));
        text += &format!("{} \\\\ {rule}\n", joined(&row[columns.clone()], " & "));
    }
    if let Some(cofactors) = array.cofactors.get(columns) {
        text += r"\multicolumn{1}{c}{}";
        for cofactor in cofactors {
            text +=
                &format!(r" & \multicolumn{{1}}{{c}}{{\scriptstyle\times{}}}", cofactor.latex());
        }
        text.push('\n');
    }
    text + r"\end{array}"
}
