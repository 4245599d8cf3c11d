//! The formats in which one solution is shown with its relatives, and the choice of their writer.

use std::io::Write;

use super::{json, latex, text};
use crate::catalogue::Relatives;
use crate::parse::Choice;
use crate::runtime::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SolutionFormat {
    #[default]
    Text,
    Json,
    Latex,
}

impl Choice for SolutionFormat {
    const WORDS: &[(Self, &[&str])] =
        &[(Self::Text, &["text"]), (Self::Json, &["json"]), (Self::Latex, &["latex", "tex"])];
}

/// Writes a solution with its relatives. With `expands`, a sum has 1/4 + 1/4 in place of 2/4.
pub(crate) fn write_solution(
    out: &mut dyn Write,
    relatives: &Relatives,
    format: SolutionFormat,
    expands: bool,
) -> Result<()> {
    match format {
        SolutionFormat::Text => Ok(text::write(out, relatives, expands)?),
        SolutionFormat::Json => json::write(out, relatives, expands),
        SolutionFormat::Latex => Ok(latex::write(out, relatives, expands)?),
    }
}
