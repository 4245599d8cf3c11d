//! The frame around every LaTeX export.

use std::io::{self, Write};

use crate::render::provenance::Provenance;

/// Writes the opening comment, and a preamble that acts only outside a document. So an export
/// compiles by itself, and can also be `\input`.
pub(crate) fn begin(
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

pub(crate) const END: &str = r"\unitfracend";

pub(crate) const PORTRAIT: &str = r"\usepackage[margin=2cm]{geometry}";

/// Paragraphs of inline mathematics, so that a long sum breaks across lines.
pub(crate) const BEGIN_LINES: &str =
    r"\begingroup\raggedright\setlength{\parskip}{1.5ex}\setlength{\lineskip}{1ex}";
pub(crate) const END_LINES: &str = r"\endgroup";
