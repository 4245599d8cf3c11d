//! Streams the tree in the DOT language, for Graphviz to lay out. Ancestors that do not match the
//! filter are pale. Long sums are broken into lines, and cut short in tooltips, because Graphviz
//! reads no more than 16,384 bytes as one string, or between two tags of a label.

use std::io::Write;

use super::label::{Fraction, Label};
use super::nodes::{Ancestors, Nodes};
use super::style::{Length, MaxSize, Style};
use crate::render::drawn_array::DrawnArray;
use crate::render::numeral::fractions;
use crate::runtime::{Result, joined};
use crate::solution::Solution;
use crate::tree::TreeNode;

const FRACTIONS_PER_LINE: usize = 12;
const FRACTIONS_IN_TOOLTIP: usize = 50;

/// The broadest array that is drawn. Graphviz cannot put neighbours more than 65,535 points apart.
const BROADEST_NODE: usize = 40_000;

/// Graphviz's `size` needs both sides, so this stands for the one that is not limited.
const ANY_LENGTH: Length = Length::centimetres(25_400.0);

pub(super) fn write(out: &mut dyn Write, nodes: Nodes, style: &Style) -> Result<()> {
    writeln!(out, "digraph solutions {{\n  node [shape=plain];\n  edge [arrowhead=none];")?;
    if style.sideways {
        writeln!(out, "  rankdir=LR;")?;
    }
    if style.room != MaxSize::default() {
        let inches = |side: Option<Length>| side.unwrap_or(ANY_LENGTH).inches();
        let (width, height) = (inches(style.room.width), inches(style.room.height));
        writeln!(out, "  size=\"{width:.2},{height:.2}\";")?;
    }
    let mut ancestors = Ancestors::default();
    nodes(&mut |TreeNode { record, level, is_match }| {
        let (index, derivation) = ancestors.enter(level, record);
        let number = index + 1;
        let solution = &record.solution;
        let colour = match (style.is_red(solution), is_match) {
            (false, true) => "black",
            (false, false) => "gray55",
            (true, true) => "red",
            (true, false) => "lightcoral",
        };
        let (label, tooltip) = (label(solution, style), tooltip(solution));
        let colours = format!("color={colour}, fontcolor={colour}");
        writeln!(out, "  s{number} [{colours}, tooltip=\"{tooltip}\", label=<{label}>];")?;
        if let Some(derivation) = derivation {
            let (parent, label) = (derivation.parent + 1, derivation.label());
            // An edge that spans a rank for each added term puts each n on a rank of its own.
            let growth = derivation.added_terms;
            writeln!(out, "  s{parent} -> s{number} [label=\"{label}\", minlen={growth}];")?;
        }
        Ok(())
    })?;
    Ok(writeln!(out, "}}")?)
}

/// Returns a node's HTML-like label. An array too broad for Graphviz is replaced by the sum.
fn label(solution: &Solution, style: &Style) -> String {
    let lines = |all: &[Fraction]| joined(all.chunks(FRACTIONS_PER_LINE).map(sum), " +<br/>");
    let mut label = Label::of(solution, style);
    label.widen_cells(label.cell_digits());
    let (width, height) = label.size();
    let breadth = if style.sideways { height } else { width };
    match label {
        Label::Array { array, .. } if breadth <= BROADEST_NODE => table(&array),
        Label::Array { .. } => lines(&Vec::from_iter(fractions(solution, style.expands))),
        Label::Sum(fractions) => lines(&fractions),
    }
}

fn sum(fractions: &[Fraction]) -> String {
    joined(fractions.iter().map(|(count, denominator)| format!("{count}/{denominator}")), " + ")
}

fn tooltip(solution: &Solution) -> String {
    let mut fractions = fractions(solution, false);
    let shown = sum(&Vec::from_iter(fractions.by_ref().take(FRACTIONS_IN_TOOLTIP)));
    if fractions.next().is_some() { shown + " + …" } else { shown }
}

fn table(array: &DrawnArray) -> String {
    let opening = r#"<table border="0" cellborder="1" cellspacing="0" cellpadding="4">"#;
    let rows =
        array.rows.iter().map(|row| format!("<tr><td>{}</td></tr>", joined(row, "</td><td>")));
    let mut text = opening.to_owned() + &joined(rows, "");
    if !array.cofactors.is_empty() {
        let foot =
            |x| format!(r#"<td border="0" cellpadding="2"><font point-size="11">{x}</font></td>"#);
        text += &format!("<tr>{}</tr>", joined(array.cofactors.iter().map(foot), ""));
    }
    text + "</table>"
}
