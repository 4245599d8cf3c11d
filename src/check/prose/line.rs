//! Reads one line of prose: a title, a comment, or solutions with their labels. [`read_line`] is
//! the fallback for text that is no table and no list, and the parser of lists calls
//! [`read_solutions`] for its items. A label such as `n = 4` is checked against its solution.

use std::borrow::Cow;

use super::comments::{
    is_blank, is_markup, is_rule, is_title, split_comment, stated_by_comment, stated_by_heading,
};
use super::numbering::split_label;
use super::splitting::{
    LOOKAHEAD, append_continuation, as_terms, between_semicolons, equated_sums, labelled_parts,
    latex_rows,
};
use crate::check::cells::trimmed;
use crate::check::reader::Reader;
use crate::check::safety_net::{Skipped, naming_dates};
use crate::family::Advised;
use crate::parse::{Claims, Reading};
use crate::runtime::{Result, excerpt};

/// Where some text stands, and what is claimed around it of k (as in 2^a k^b), n and the target.
#[derive(Clone, Copy, Default)]
pub(crate) struct Context {
    pub line: u64,
    /// Whether more solutions follow on the same line.
    pub has_more: bool,
    /// What labels state. Where several k fit the solution, a k stated here is the one used.
    pub labelled: Claims,
    /// What comments state, which is only checked against the solution once that is read.
    pub commented: Claims,
}

/// Takes and reports the text to the end of the line that holds `offset`, and any continuation.
pub(crate) fn read_line(reader: &mut Reader, offset: usize) -> Result<()> {
    let (line, is_whole_line) = (reader.source.line(), reader.source.is_at_line_start());
    let mut text = reader.source.take_line(offset)?;
    if is_markup(&text) {
        return if is_blank(&text) {
            Ok(())
        } else {
            reader.pass_over(line, Skipped::Layout, &text)
        };
    }
    // `#2 3 6` may be a label and two terms, but is more likely a solution commented out.
    let after_hash = text.strip_prefix('#').filter(|rest| rest.starts_with(char::is_numeric));
    if after_hash.is_some_and(|rest| is_solution(reader, rest)) {
        return reader.pass_over(line, Skipped::Comment, &text);
    }
    if !split_comment(&text).is_ok_and(|(content, _)| content.trim().is_empty()) {
        append_continuation(&mut text, &mut reader.source)?;
    }
    let Uncommented { content, comments, stated: commented } = match without_comments(&text) {
        Ok(parts) => parts,
        Err(error) => return reader.report(line, false, Err(error.into())),
    };
    let content = trimmed(&content);
    let bare = content.trim_matches([',', ';', '"', ' ', '\t', '|']);
    let (label, terms) = split_label(content);
    // The line is all comment, or is like `#1 Some title`, whose `#1` was taken for a label.
    if bare.is_empty() || (label.starts_with('#') && is_title(terms)) {
        if is_whole_line {
            note_markdown_heading(reader, line, &text);
        }
        return reader.pass_over(line, Skipped::Comment, text.trim_start_matches([',', ';', ' ']));
    }
    if may_be_title(reader, bare) && is_title(bare) && !is_solution(reader, terms) {
        reader.heading = (stated_by_heading(bare).unwrap_or_default(), line);
        reader.pass_over(line, Skipped::Title, content)?;
    } else {
        let mut parts = labelled_parts(content).into_iter().peekable();
        while let Some((label, terms)) = parts.next().map(split_label) {
            let has_more = parts.peek().is_some();
            match Claims::take_from(label) {
                Ok((labelled, _)) => {
                    read_solutions(reader, terms, Context { line, has_more, labelled, commented })?
                }
                Err(error) => reader.report(line, has_more, Err(error.into()))?,
            }
        }
    }
    reader.pass_over_comments(line, &comments)
}

/// Makes a Markdown heading the current heading. A line with a single `#` may as well be a comment,
/// so it is a heading only if it has a label, as `# n = 4` does.
fn note_markdown_heading(reader: &mut Reader, line: u64, text: &str) {
    let Some(title) = text.trim_start().strip_prefix('#') else { return };
    let has_label =
        || Claims::take_from(title).is_ok_and(|(stated, _)| stated != Claims::default());
    if title.starts_with('#') || has_label() {
        let stated = stated_by_heading(title.trim_matches(['#', '*', ' ']));
        reader.heading = (stated.unwrap_or_default(), line);
    }
}

/// Reports each solution in a text, where LaTeX's row ends, semicolons or `=` may separate several.
pub(crate) fn read_solutions(reader: &mut Reader, text: &str, context: Context) -> Result<()> {
    let Some(rows) = latex_rows(text) else { return read_row(reader, text, context) };
    rows.iter().enumerate().try_for_each(|(index, row)| {
        let has_more = context.has_more || index + 1 < rows.len();
        read_row(reader, row, Context { has_more, ..context })
    })
}

/// Reports the solutions in one LaTeX row. Refuses one that is valid whole and also splits at `;`.
fn read_row(reader: &mut Reader, text: &str, context: Context) -> Result<()> {
    if let Some(parts) = between_semicolons(text) {
        return match reader.read(text, context.labelled) {
            Ok(whole) => reader.refuse(context.line, ambiguity(&whole, "semicolons")),
            Err(_) => read_each(reader, parts, context),
        };
    }
    match equated_sums(text, reader.equation.target) {
        Some(sides) => read_each(reader, sides, context),
        None => read_each(reader, [text].into_iter(), context),
    }
}

/// Words the error for text that is both the one solution `whole` and a list separated by `marks`.
pub(crate) fn ambiguity(whole: &Reading, marks: &str) -> String {
    format!(
        "it reads in two ways: as the one solution {}, or as a list with {marks} between \
         solutions; part terms in one way only",
        excerpt(&whole.solution)
    )
}

fn read_each<'a>(
    reader: &mut Reader,
    parts: impl Iterator<Item = &'a str>,
    context: Context,
) -> Result<()> {
    let mut parts = parts.peekable();
    while let Some(part) = parts.next() {
        let reading = read_one(reader, part, context);
        reader.report(context.line, context.has_more || parts.peek().is_some(), reading)?;
    }
    Ok(())
}

fn read_one(reader: &Reader, text: &str, context: Context) -> Advised<Reading> {
    let reading = as_terms(text).and_then(|terms| reader.read(&terms, context.labelled));
    let reading = reading.map_err(|refusal| naming_dates(refusal, &[text]))?;
    reading.check_labels(context.commented, &reader.equation.family)?;
    Ok(reading)
}

/// A text of one or more lines, separated from its comments.
pub(crate) struct Uncommented<'a> {
    /// The lines without their comments, joined into one.
    pub content: Cow<'a, str>,
    /// Each comment, with the number of lines before its own.
    pub comments: Vec<(u64, &'a str)>,
    pub stated: Claims,
}

pub(crate) fn without_comments(text: &str) -> Result<Uncommented<'_>> {
    let (mut kept, mut comments, mut stated) = (Cow::from(""), Vec::new(), Claims::default());
    for (offset, line) in (0..).zip(text.split('\n')) {
        let (content, comment) = split_comment(line)?;
        stated = stated.and(stated_by_comment(comment)?)?;
        comments.extend((!comment.is_empty()).then_some((offset, comment)));
        // GAP breaks a long number with a backslash.
        let is_broken =
            kept.strip_suffix('\\').is_some_and(|rest| rest.ends_with(char::is_numeric));
        if is_broken {
            kept.to_mut().pop();
        } else if !kept.is_empty() {
            kept += " ";
        }
        kept += content;
    }
    Ok(Uncommented { content: kept, comments, stated })
}

/// Whether `text` is a valid solution with at least two terms.
fn is_solution(reader: &Reader, text: &str) -> bool {
    reader.read(text, Claims::default()).is_ok_and(|reading| reading.solution.n() > 1)
}

/// Whether `line` may be a title. After the first solution, it must look like one: end in a
/// colon, be a heading with labels, or be underlined.
fn may_be_title(reader: &mut Reader, line: &str) -> bool {
    !reader.has_met_a_solution()
        || line.ends_with(':')
        || (line.len() < LOOKAHEAD && !line.contains('/') && stated_by_heading(line).is_some())
        || is_rule(reader.source.peek(0, LOOKAHEAD))
}
