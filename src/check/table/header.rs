//! The heuristics by which `rows` finds a table in a file: whether a line is a header rather than a
//! title or data, which delimiter it uses, and which of the lines under it are its rows.

use super::columns::{Columns, is_known};
use crate::check::cells::{is_digits, is_padding, split_cells, without_space_before_quotes};
use crate::check::prose::{is_blank, is_rule, is_title, split_label};
use crate::check::safety_net::{has_date, may_be_solution_line};
use crate::parse::stem_and_index;

/// Words which show that a line split at spaces is a sentence, and no header.
const SMALL_WORDS: [&str; 11] =
    ["in", "for", "of", "the", "with", "and", "to", "are", "is", "by", "solutions"];

pub(super) struct Header {
    pub delimiter: u8,
    pub columns: Columns,
}

impl Header {
    /// Parses `line` as a header, which needs a run such as x1, x2 or a known name such as `n`.
    pub fn read(line: &str) -> Option<Self> {
        // A line that starts with a bracket or a digit, or has `=` or `+`, is data. A header may
        // still start with 0 or 1, as pandas names columns 0, 1, 2.
        let first = line.trim_start_matches([' ', '\t', ',', ';', '|', '│', '"']);
        if first.starts_with(['[', '{', '(', '2', '3', '4', '5', '6', '7', '8', '9'])
            || line.contains(['=', '+'])
        {
            return None;
        }
        let is_there = |&delimiter: &u8| line.contains(char::from(delimiter));
        let delimiter = match line.contains('│') {
            true => b'|',
            false => [b'\t', b';', b'|', b','].into_iter().find(is_there).unwrap_or(b' '),
        };
        let name = |cell: &String| cell.trim_matches(['$', '"', '*']).to_lowercase();
        let mut names: Vec<_> =
            split_cells(&csv_line(line, delimiter), delimiter).iter().map(name).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        if names.len() < 2 || names.iter().all(|name| is_padding(name)) || !are_names(&names) {
            return None;
        }
        let is_sentence =
            names.iter().any(|name| SMALL_WORDS.contains(&name.as_str()) || name.ends_with(':'));
        let has_known_name = match delimiter {
            // Any title splits at spaces, so here every name must be known, and one be k, n or id.
            b' ' => {
                names.iter().any(|name| ["k", "n", "id"].contains(&name.as_str()))
                    && names.iter().all(|name| is_known(name))
            }
            // pandas and R leave the heading of their row numbers empty.
            _ => {
                names.iter().any(|name| is_known(name)) || (names[0].is_empty() && names.len() > 2)
            }
        };
        let columns = Columns::new(names);
        let is_header = (columns.has_run || has_known_name) && !(delimiter == b' ' && is_sentence);
        is_header.then_some(Self { delimiter, columns })
    }

    /// Parses a header in a comment, as numpy and gnuplot write it. The line `next` must look
    /// like its row, and some column must hold other than a single term: the rows under `# x y z`
    /// can be read with no header.
    pub fn read_commented(line: &str, next: &str) -> Option<Self> {
        let header = Self::read(line.strip_prefix(['#', '%'])?.trim_start())?;
        let Columns { names, terms, solutions, has_run, .. } = &header.columns;
        let cells = split_cells(next, header.delimiter);
        let is_row =
            cells.len() > 1 && cells.iter().all(|cell| is_digits(cell) || is_padding(cell));
        let has_solution_cell =
            !solutions.is_empty() && cells.len() >= names.len() && !next.starts_with(['#', '%']);
        (has_solution_cell || (*has_run && terms.len() < names.len() && is_row)).then_some(header)
    }

    fn has_only_terms(&self) -> bool {
        self.columns.terms.len() == self.columns.names.len()
    }

    /// Whether `line` ends the table: a new header, a code fence, or no bar in a table of bars.
    pub fn is_ended_by(&self, line: &str) -> bool {
        let is_new = |other: Self| {
            other.columns.locates_a_solution() || other.columns.names == self.columns.names
        };
        let is_outside = self.delimiter == b'|' && !line.contains(['|', '│']) && !is_rule(line);
        is_outside || line.trim_start().starts_with("```") || Self::read(line).is_some_and(is_new)
    }

    /// Whether `line` is a row, and not a title, a comment or a solution in another notation.
    pub fn is_row(&self, line: &str) -> bool {
        if is_blank(line) || is_rule(line) || line.starts_with("{\"") || line.starts_with('\\') {
            return false;
        }
        let is_split = line.contains(char::from(self.delimiter)) || self.delimiter == b'|';
        if self.has_only_terms() {
            // Under a header such as `x y z`, `(2, 3, 6)` or `1. 2 3 6` is left to other parsers.
            let is_in_cells =
                self.delimiter != b' ' || !line.contains([',', ';']) || line.contains('"');
            let is_written_out = line.contains(['[', '(', '{', '=', '+'])
                || line.contains("# ")
                || !split_label(line).0.trim().is_empty();
            return self.delimiter == b'|' || (is_split && is_in_cells && !is_written_out);
        }
        // A leading `#` may start a comment, or be part of a first cell, as in `#1,2,3,6`.
        if line.trim_start_matches([' ', '"']).starts_with('#') {
            let cells = split_cells(line, self.delimiter);
            // It is a row if a later cell for terms has a digit, or if it has no `# `.
            // But a leading `# ` always starts a comment if spaces delimit or column 0 is a term.
            let has_digit = |&at: &usize| {
                at > 0 && cells.get(at).is_some_and(|cell| cell.contains(char::is_numeric))
            };
            let is_commented_out = line.starts_with("# ")
                && (self.delimiter == b' ' || self.columns.terms.contains(&0));
            return !is_commented_out
                && (self.columns.terms.iter().chain(&self.columns.solutions).any(has_digit)
                    || !line.contains("# "));
        }
        (is_split && !line.ends_with(':')) || !is_title(line)
    }

    /// Whether `line`, the first row, starts with a row name that has no heading, as R and pandas
    /// print. `indent` is the number of spaces before the header.
    pub fn has_row_name(&self, line: &str, indent: usize) -> bool {
        let cells = split_cells(line, self.delimiter);
        let [first, .., last] = &cells[..] else { return false };
        // A surplus first cell is a row name if it ends left of the header. Where a number is due
        // in that place, it also is if it is 0 or 1, or the only cell in quotes.
        let is_left_of_header =
            self.delimiter == b' ' && line.find(first).is_some_and(|at| at + first.len() <= indent);
        let expects_number_first =
            self.columns.terms.contains(&0) || ["k", "n"].contains(&self.columns.names[0].as_str());
        let is_name = ["0", "1"].contains(&first.as_str())
            || (line.starts_with('"') && line.matches('"').count() == 2);
        cells.len() == self.columns.names.len() + 1
            && !last.is_empty()
            && (is_left_of_header || (expects_number_first && is_name))
    }
}

/// Whether all cells could name columns. Numbers can if they count up: from 0 as pandas' do, or
/// from 1 after a known name, as in `id,1,2,3`.
fn are_names(names: &[String]) -> bool {
    let numbers: Vec<_> = names.iter().filter(|name| is_digits(name)).collect();
    let counts_from =
        |first: usize| numbers.iter().zip(first..).all(|(name, at)| **name == at.to_string());
    let counts_up = numbers.len() > 1
        && ((counts_from(0) && names.len() > 2)
            || (counts_from(1) && !names[0].is_empty() && is_known(&names[0])));
    names.iter().all(|name| match name.chars().next() {
        _ if has_date(name) => false,
        _ if is_known(name) || ["", "&", r"\\"].contains(&name.as_str()) => true,
        Some('0'..='9') => counts_up && is_digits(name),
        first => {
            // Digits before the index, as in `x 2 3 6`, may be terms and no part of a name.
            first.is_some_and(|c| c.is_alphabetic() || c == '_')
                && (!stem_and_index(name).0.contains(char::is_numeric)
                    || !may_be_solution_line(name))
        }
    })
}

/// Prepares a line for the CSV reader, by dropping a drawn left edge, tabs, or space before quotes.
pub(super) fn csv_line(line: &str, delimiter: u8) -> String {
    match delimiter {
        b'|' => {
            let line = line.replace(r"\|", "¦").replace('│', "|");
            line.trim().strip_prefix('|').unwrap_or(&line).to_owned()
        }
        b' ' => line.replace('\t', " "),
        _ => without_space_before_quotes(line, delimiter),
    }
}
