//! Recognises the text around solutions for the parsers of `check`: comments, titles, and lines of
//! mere layout. A comment or a heading may make a claim such as `n = 4`, which is checked too.

use crate::check::cells::{is_digits, is_padding};
use crate::check::safety_net::{has_number, holds_terms, may_be_solution_line};
use crate::parse::Claims;
use crate::runtime::{Error, Result, excerpt};

/// Splits a line before its comment, which runs from `#`, LaTeX's `%` or PARI/GP's `\\` to its end.
/// Fails if a `#` could as well start a cell.
pub(crate) fn split_comment(line: &str) -> Result<(&str, &str)> {
    for (at, mark) in line.bytes().enumerate().filter(|(_, b)| matches!(b, b'#' | b'%' | b'\\')) {
        let (before, comment) = line.split_at(at);
        let starts_with_word = |mark| {
            let text = comment.strip_prefix(mark).unwrap_or_default();
            text.trim_start().starts_with(char::is_alphabetic)
        };
        let is_comment = match mark {
            // "Solution #2:" and "#2." are labels.
            b'#' if is_number_sign(before, comment) => false,
            b'#' => return check_is_no_cell(before, comment).map(|()| (before, comment)),
            // gp numbers its results %1, %2.
            b'%' if before.trim_end().is_empty() => !comment[1..].starts_with(char::is_numeric),
            // These need a word next: `1 % 2` is a fraction, and `\\` ends a LaTeX row.
            b'%' => before.ends_with(' ') && starts_with_word("%"),
            _ => starts_with_word(r"\\ "),
        };
        if is_comment {
            return Ok((before, comment));
        }
    }
    Ok((line, ""))
}

/// Whether the `#` that starts `comment` numbers a solution, as in `#2.`, before any term.
fn is_number_sign(before: &str, comment: &str) -> bool {
    let after = comment[1..].trim_start_matches(|c: char| c.is_ascii_digit());
    let is_numbered = after.len() + 1 < comment.len();
    let is_first = || !before.contains(|c: char| c.is_numeric() || c == '#');
    is_numbered && after.starts_with([':', '.', ')', ' ']) && is_first()
}

/// Refuses a `#` that may start a cell instead of a comment, as in `2, #N/A, 6` or `2, #3, 6`. To
/// take it for a comment would drop terms unseen.
fn check_is_no_cell(before: &str, comment: &str) -> Result<()> {
    let mut cells = comment.split([',', ';', '\t']).map(|cell| cell.trim_matches([' ', '"']));
    let first = cells.next().unwrap_or_default();
    let (word, after) = first.split_once(' ').unwrap_or((first, ""));
    if is_spreadsheet_error(word) && !after.trim_start().starts_with(char::is_lowercase) {
        return Err(Error::Invalid(format!("the cell {word} is a spreadsheet's error value")));
    }
    let has_later_term = cells.any(is_digits);
    let is_numbered = comment[1..].starts_with(|c: char| c.is_ascii_digit());
    // As in `1#8`.
    let is_within_number = is_numbered && before.ends_with(|c: char| c.is_ascii_digit());
    let before = before.trim_end_matches(' ');
    let are_terms = |(_, rest): (&str, &str)| rest.split(' ').all(is_digits);
    let could_be_cell = if before.ends_with('"') && before.matches('"').count() % 2 == 1 {
        // Just after an opening quote, as in `2,"#3"`.
        has_later_term || (is_numbered && before.len() > 1)
    } else if before.is_empty() {
        // At the start, as in `#x,3,6`.
        has_later_term && !first.contains(' ') && !first.contains('[')
    } else if before.ends_with([',', ';', '\t', '+', '/']) {
        // After a separator, as in `2, #3`, but not after a whole list, as in `[2, 2], #3`.
        !before.ends_with("],") && (is_numbered || has_later_term)
    } else {
        // After anything else, as in `2 #3, 6` or `2 #3 6`.
        is_numbered && (has_later_term || first.split_once(' ').is_some_and(are_terms))
    };
    if !could_be_cell && !is_within_number {
        return Ok(());
    }
    let why = "could be a comment or more of the row; start a comment with # and a word";
    Err(Error::Invalid(format!("\"{}\" {why}", excerpt(comment))))
}

/// Whether a cell is like `#N/A`, `#DIV/0!` or `#NAME?`.
fn is_spreadsheet_error(cell: &str) -> bool {
    let is_upper_case = cell.len() > 2
        && cell.bytes().all(|byte| byte.is_ascii_uppercase() || b"#/0!?".contains(&byte));
    cell.starts_with("#N/A") || is_upper_case && cell.ends_with(['!', '?'])
}

/// Returns the claims of a comment of labels alone, such as `# k=3 n=4`. Others claim nothing.
pub(crate) fn stated_by_comment(comment: &str) -> Result<Claims> {
    let text = comment.trim_start_matches(['#', '%', '\\', ' ']);
    if Claims::after_label(text).is_none() {
        return Ok(Claims::default());
    }
    let (stated, rest) = Claims::take_from(text)?;
    Ok(if rest.trim().is_empty() { stated } else { Claims::default() })
}

/// The words that a heading may have besides its labels, as in `Solutions for k = 3`.
const HEADING_WORDS: [&str; 8] =
    ["solutions", "for", "with", "and", "case", "all", "the", "distinct"];

/// Whether a line is words that cannot be meant as a solution.
pub(crate) fn is_title(line: &str) -> bool {
    line.contains(char::is_alphabetic)
        && !line.starts_with(['{', '['])
        && !may_be_solution_line(line)
}

/// Returns what a heading such as `Solutions for k = 3:` states, or `None` for any other title.
pub(super) fn stated_by_heading(title: &str) -> Option<Claims> {
    let (stated, rest) = Claims::take_from(title).ok()?;
    let mut words = rest.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_heading = words.all(|word| HEADING_WORDS.contains(&word.to_lowercase().as_str()));
    (is_heading && stated != Claims::default()).then_some(stated)
}

/// Whether a line is empty, or a row of empty cells, or the end of a statement.
pub(crate) fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;\"|~\u{feff}\u{1a}".contains(c))
}

/// Whether a line is a horizontal rule, such as the one under the header of a Markdown table.
pub(crate) fn is_rule(line: &str) -> bool {
    let is_stroke = |c: char| "-=_*".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(|c| is_stroke(c) || c.is_whitespace() || "+:|".contains(c))
        && (line.contains(['|', '─']) || line.matches(is_stroke).count() >= 3)
}

/// Whether a line is only layout, such as a rule, a code fence, `\hline` or a row of empty cells.
pub(super) fn is_markup(line: &str) -> bool {
    let line = line.trim_matches(|c: char| c.is_whitespace() || ",;\"".contains(c));
    const TERM_COMMANDS: [&str; 3] = ["frac", r"\over", r"\item"];
    let has_term = || TERM_COMMANDS.iter().any(|name| line.contains(name)) && has_number(line);
    let is_command = line.starts_with('\\') && !line.starts_with(r"\\ ");
    let is_latex_frame = || is_command && !has_term() && !holds_terms(line);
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
