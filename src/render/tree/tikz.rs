//! The tree as a TikZ picture.

use std::io::Write;

use super::layout::{CELL_HEIGHT, Layout, MARGIN, Point};
use crate::Result;
use crate::render::{Provenance, latex};
use crate::text::joined;

/// TeX's lengths end at 16,383 pt, and PDF readers' pages at 14,400.
const LONGEST_SIDE: f64 = 14_000.0;

/// Points of TeX for one of the layout, which is drawn for a 14-point font.
const POINTS_PER_UNIT: f64 = 0.75;

pub(super) fn write(out: &mut dyn Write, layout: &Layout, provenance: &Provenance) -> Result<()> {
    let unit = POINTS_PER_UNIT.min(LONGEST_SIDE / layout.width.max(layout.height) as f64);
    let length = |units: usize| format!("{:.2}pt", units as f64 * unit);
    let point = |(x, y): Point| format!("({},-{})", length(x), length(y));
    let scale = unit / POINTS_PER_UNIT;

    let (width, height) = (length(layout.width + 2 * MARGIN), length(layout.height + 2 * MARGIN));
    let page = format!(
        r"\usepackage[paperwidth={width},paperheight={height},margin=0pt]{{geometry}}\usepackage{{tikz}}"
    );
    latex::begin(out, provenance, &page)?;
    writeln!(
        out,
        r"\noindent\begin{{tikzpicture}}[every node/.style={{inner sep=0pt,scale={scale:.4}}}]"
    )?;
    writeln!(out, r"\useasboundingbox (0,0) rectangle {};", point((layout.width, layout.height)))?;
    // A strut and a fixed column width give each array the size that the layout assumes.
    let text_width = layout.cell_width as f64 * POINTS_PER_UNIT - 0.4;
    writeln!(out, r"\setlength{{\arraycolsep}}{{0pt}}\renewcommand{{\arraystretch}}{{1.2}}")?;
    writeln!(out, r"\def\c#1{{\hbox to {text_width:.1}pt{{\hss$#1$\hss}}}}")?;
    writeln!(out, r"\def\r#1#2#3{{\c{{#1}}&\c{{#2}}&\c{{#3}}\\\hline}}")?;
    for (n, &(top, _)) in &layout.ranks {
        writeln!(
            out,
            r"\node[anchor=west] at {} {{$n = {n}$}};",
            point((MARGIN, top + CELL_HEIGHT / 2))
        )?;
    }
    for edge in layout.edges() {
        let line = joined(edge.points.map(point), " -- ");
        writeln!(out, r"\draw {line} {} node {{{}}};", point(edge.label), edge.move_id)?;
    }
    for node in &layout.nodes {
        let solution = &node.record.solution;
        let colour = if solution.is_trivial() { ",red" } else { "" };
        let rows = solution
            .multiplicities()
            .iter()
            .rev()
            .map(|[a, b, c]| format!(r"\r{{{a}}}{{{b}}}{{{c}}}"));
        writeln!(
            out,
            r"\node[anchor=north{colour}] at {} {{$\begin{{array}}{{|c|c|c|}}\hline{}\end{{array}}$}};",
            point((node.centre, node.top)),
            joined(rows, "")
        )?;
    }
    Ok(writeln!(out, "\\end{{tikzpicture}}\n{}", latex::END)?)
}
