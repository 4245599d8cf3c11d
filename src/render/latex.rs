//! LaTeX for solutions, and the frame around every LaTeX export.

use std::io::{self, Write};

use super::Provenance;
use crate::Solution;
use crate::family::bases::{Bases, Term};
use crate::text::joined;

/// A longer denominator is written as a power, which fits on a line.
const LONGEST_PLAIN: usize = 24;

/// Writes the opening comment, and a preamble that acts only outside a document. So an export
/// compiles by itself, and can also be `\input`.
pub(super) fn begin(
    out: &mut dyn Write,
    provenance: &Provenance,
    packages: &str,
) -> io::Result<()> {
    provenance.write(out, "%")?;
    writeln!(
        out,
        r"% This file compiles by itself, and \input skips the preamble on the next line."
    )?;
    writeln!(
        out,
        r"\expandafter\ifx\csname @nodocument\endcsname\relax\def\unitfracend{{}}\else\documentclass{{article}}{packages}\pagestyle{{empty}}\def\unitfracend{{\end{{document}}}}\begin{{document}}\fi"
    )
}

pub(super) const END: &str = r"\unitfracend";

pub(super) const PORTRAIT: &str = r"\usepackage[margin=2cm]{geometry}";

/// Paragraphs of inline mathematics, so that a long sum breaks across lines.
pub(super) const BEGIN_LINES: &str =
    r"\begingroup\raggedright\setlength{\parskip}{1.5ex}\setlength{\lineskip}{1ex}";
pub(super) const END_LINES: &str = r"\endgroup";

fn denominator(bases: &Bases, term: &Term) -> String {
    if bases.log10(term) < LONGEST_PLAIN as f64 {
        return bases.denominator(term).to_string();
    }
    let power = |(base, exponent)| match exponent {
        1 => format!("{base}"),
        _ => format!("{base}^{{{exponent}}}"),
    };
    joined(bases.powers(term).map(power), r"\cdot")
}

/// `\frac{1}{2} + \frac{1}{3} + \frac{1}{6} = 1`.
pub(crate) fn equation(solution: &Solution) -> String {
    format!("{} = 1", sum(solution, " + "))
}

/// The equation as inline mathematics, in source lines short enough for TeX to read.
pub(super) fn inline_equation(solution: &Solution) -> String {
    let plus = if solution.n() > 100 { " +\n" } else { " + " };
    format!(r"$\displaystyle {} = 1$", sum(solution, plus))
}

fn sum(solution: &Solution, plus: &str) -> String {
    let bases = solution.bases();
    let fraction =
        |term: &Term| format!(r"\frac{{{}}}{{{}}}", term.count, denominator(&bases, term));
    joined(solution.terms().iter().map(fraction), plus)
}

/// The array as the paper draws it, with row 0 at the bottom. It needs math mode and no package.
pub(crate) fn array(solution: &Solution) -> String {
    let rows = solution
        .multiplicities()
        .iter()
        .rev()
        .map(|row| format!(r"{} \\ \hline", joined(row, " & ")));
    format!("\\begin{{array}}{{|c|c|c|}} \\hline\n{}\n\\end{{array}}", joined(rows, "\n"))
}
