//! Which of the lines under a header are its rows.

use super::header::Header;
use crate::check::cells::split_cells;
use crate::check::prose::{is_blank, is_rule, is_title, split_label};

impl Header {
    pub fn is_ended_by(&self, line: &str) -> bool {
        let is_new = |other: Self| {
            other.columns.locates_a_solution() || other.columns.names == self.columns.names
        };
        let is_outside = self.delimiter == b'|' && !line.contains(['|', '│']) && !is_rule(line);
        is_outside || line.trim_start().starts_with("```") || Self::read(line).is_some_and(is_new)
    }

    pub fn is_row(&self, line: &str) -> bool {
        if is_blank(line) || is_rule(line) || line.starts_with("{\"") || line.starts_with('\\') {
            return false;
        }
        let is_split = line.contains(char::from(self.delimiter)) || self.delimiter == b'|';
        if self.has_only_terms() {
            // Such a header says nothing of a solution that is written in another way.
            let is_in_cells =
                self.delimiter != b' ' || !line.contains([',', ';']) || line.contains('"');
            let is_written_out = line.contains(['[', '(', '{', '=', '+'])
                || line.contains("# ")
                || !split_label(line).0.trim().is_empty();
            return self.delimiter == b'|' || (is_split && is_in_cells && !is_written_out);
        }
        if line.trim_start_matches([' ', '"']).starts_with('#') {
            let cells = split_cells(line, self.delimiter);
            let is_value = |&at: &usize| {
                at > 0 && cells.get(at).is_some_and(|cell| cell.contains(char::is_numeric))
            };
            let is_put_aside = line.starts_with("# ")
                && (self.delimiter == b' ' || self.columns.terms.contains(&0));
            return !is_put_aside
                && (self.columns.terms.iter().chain(&self.columns.solutions).any(is_value)
                    || !line.contains("# "));
        }
        (is_split && !line.ends_with(':')) || !is_title(line)
    }

    /// Whether the first row has a cell too many, and that cannot be a term or has no heading.
    pub fn is_named_row(&self, line: &str, indent: usize) -> bool {
        let cells = split_cells(line, self.delimiter);
        let [first, .., last] = &cells[..] else { return false };
        let is_left_of_header =
            self.delimiter == b' ' && line.find(first).is_some_and(|at| at + first.len() <= indent);
        let starts_with_value =
            self.columns.terms.contains(&0) || ["k", "n"].contains(&self.columns.names[0].as_str());
        let is_name = ["0", "1"].contains(&first.as_str())
            || (line.starts_with('"') && line.matches('"').count() == 2);
        cells.len() == self.columns.names.len() + 1
            && !last.is_empty()
            && (is_left_of_header || (starts_with_value && is_name))
    }
}
