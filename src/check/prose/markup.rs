//! Lines that only lay out the others.

use crate::check::cells::is_padding;
use crate::check::net::{has_number, holds_terms};

/// Whether a line is empty, or a row of empty cells, or the end of a statement.
pub(crate) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"|~\u{feff}\u{1a}".contains(c))
}

/// Whether a line is drawn, as that under the header of a Markdown table is.
pub(crate) fn is_rule(line: &str) -> bool {
    let is_drawn = |c: char| "-=_*".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(|c| is_drawn(c) || c.is_whitespace() || "+:|".contains(c))
        && (line.contains(['|', '─']) || line.matches(is_drawn).count() >= 3)
}

pub(super) fn is_markup(line: &str) -> bool {
    let line = line.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
    let is_latex_frame = || {
        line.starts_with('\\')
            && !line.starts_with(r"\\ ")
            && !["frac", r"\over", r"\item"]
                .iter()
                .any(|sign| line.contains(sign) && has_number(line))
            && !holds_terms(line)
    };
    let is_r_matrix_header =
        line.starts_with("[,1]") && line.split_whitespace().all(|word| word.starts_with("[,"));
    let is_all_padding =
        || line.contains([',', ';', '\t']) && line.split([',', ';', '\t']).all(is_padding);
    is_blank(line)
        || is_rule(line)
        || line.starts_with("```")
        || ["]", "$$", r"\[", r"\]"].contains(&line)
        || is_r_matrix_header
        || is_latex_frame()
        || is_all_padding()
}
