//! The state that the parsers of tables, lists and prose share: the text, the equation to check
//! against, and the sink for findings. A parser hands each solution to [`Reader::report`], and all
//! text that it skips to [`Reader::pass_over`], which decides whether skipping it is safe.

use super::safety_net::{Skipped, has_number, holds_terms};
use super::source::Source;
use crate::family::{Advised, Equation, K, Refusal};
use crate::parse::{Claims, Reading, read_labelled};
use crate::runtime::{Error, Result, excerpt};

/// One finding in a file.
pub(crate) enum Entry {
    /// A solution that starts on this line, or the reason why the text there is none.
    Solution { line: u64, reading: Advised<Reading> },
    /// Skipped text that fails the check, as it may hold a solution or the check is strict.
    NotChecked { line: u64, why: String },
    /// Harmless skipped text, such as a header or a comment. `note` quotes a title or a remark.
    PassedOver { note: Option<String>, has_number: bool },
    /// A table or a list starts, so the file is of a known kind even if it has no solution.
    Collection,
    /// A note on how something was read, where the user may have meant it otherwise.
    Note(String),
}

pub(super) struct Reader<'a> {
    pub source: Source<'a>,
    pub equation: Equation,
    k: Option<K>,
    sink: &'a mut dyn FnMut(Entry) -> Result<()>,
    /// What the last heading, such as `n = 4`, claims of the solutions under it, and its line.
    pub heading: (Claims, u64),
    /// The line of the last solution, or 0 before the first.
    last_line: u64,
    solutions_on_line: u64,
    is_strict: bool,
    has_header: bool,
    has_noted_encoding: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        source: Source<'a>,
        equation: Equation,
        k: Option<K>,
        is_strict: bool,
        sink: &'a mut dyn FnMut(Entry) -> Result<()>,
    ) -> Self {
        Self {
            source,
            equation,
            k,
            sink,
            heading: Default::default(),
            last_line: 0,
            solutions_on_line: 0,
            is_strict,
            has_header: false,
            has_noted_encoding: false,
        }
    }

    /// Whether a solution may be an array of multiplicities: a table of the copies of each term.
    pub fn takes_arrays(&self) -> bool {
        !self.equation.is_plain()
    }

    pub fn has_met_a_solution(&self) -> bool {
        self.last_line > 0
    }

    /// Parses and checks one solution, given what its labels state. Reports nothing.
    pub fn read(&self, text: &str, stated: Claims) -> Advised<Reading> {
        read_labelled(text, stated, self.equation, self.k)
    }

    /// Checks `reading` against the current heading, and emits it. `has_more` says that more
    /// solutions follow on the line, in which case an error says which one it is about.
    pub fn report(&mut self, line: u64, has_more: bool, reading: Advised<Reading>) -> Result<()> {
        let place = if self.last_line == line { self.solutions_on_line + 1 } else { 1 };
        (self.last_line, self.solutions_on_line) = (line, place);
        let (stated, heading_line) = self.heading;
        let reading = reading
            .and_then(|reading| match reading.check_labels(stated, &self.equation.family) {
                Ok(()) => Ok(reading),
                Err(error) => Err(within(&format!("under line {heading_line}"), error)),
            })
            .map_err(|refusal| match has_more || place > 1 {
                true => within(&format!("solution {place} of the line"), refusal),
                false => refusal,
            });
        self.emit(Entry::Solution { line, reading })
    }

    /// Emits a failed solution for text on `line` that cannot be read at all.
    pub fn refuse(&mut self, line: u64, why: impl Into<String>) -> Result<()> {
        self.emit(Entry::Solution { line, reading: Err(Error::Invalid(why.into()).into()) })?;
        if self.last_line != line {
            (self.last_line, self.solutions_on_line) = (line, 0);
        }
        Ok(())
    }

    /// Accounts for text that a parser skips as `kind`, and flags it if it may hold a solution. A
    /// comment that starts with `# ` may hold anything, since that is how people switch a row off.
    pub fn pass_over(&mut self, line: u64, kind: Skipped, text: &str) -> Result<()> {
        let (text, name) = (text.trim(), kind.name());
        let unquoted = text.trim_start_matches('"');
        let is_certain = kind.is_certain(unquoted);
        // A strict check still allows `#` comments, one header, and cells with no number.
        let is_allowed_if_strict = match kind {
            Skipped::Comment => unquoted.starts_with('#'),
            Skipped::Header => !std::mem::replace(&mut self.has_header, true),
            Skipped::Cell => !has_number(text),
            Skipped::Layout | Skipped::Title | Skipped::Remark => false,
        };
        let is_switched_off = kind == Skipped::Comment && unquoted.starts_with("# ");
        let why = if !is_certain && !is_switched_off && holds_terms(text) {
            "it may hold a solution"
        } else if self.is_strict && !is_allowed_if_strict {
            "the check is strict"
        } else if matches!(kind, Skipped::Layout | Skipped::Cell) {
            return Ok(());
        } else {
            let note = matches!(kind, Skipped::Title | Skipped::Remark)
                .then(|| format!("line {line} is skipped as {name}: {}", excerpt(text)));
            let has_number = !is_certain && kind != Skipped::Remark && has_number(text);
            return self.emit(Entry::PassedOver { note, has_number });
        };
        let why = format!("\"{}\" looks like {name}, but {why}", excerpt(text));
        self.emit(Entry::NotChecked { line, why })
    }

    /// Calls [`Self::pass_over`] for comments that may hide terms, each at an offset from `line`.
    pub fn pass_over_comments(&mut self, line: u64, comments: &[(u64, &str)]) -> Result<()> {
        let mut suspect = comments.iter().filter(|(_, text)| !Skipped::Comment.is_certain(text));
        suspect.try_for_each(|(below, text)| self.pass_over(line + below, Skipped::Comment, text))
    }

    /// Sends `entry` to the sink, once preceded by a note if some line was not UTF-8.
    pub fn emit(&mut self, entry: Entry) -> Result<()> {
        if let Some(line) = self.source.legacy_line
            && !std::mem::replace(&mut self.has_noted_encoding, true)
        {
            let note = format!("line {line} is not UTF-8, so it is read as Windows-1252");
            (self.sink)(Entry::Note(note))?;
        }
        (self.sink)(entry)
    }
}

/// Prefixes a refusal's message with the place of its cause, such as `column x2`.
pub(super) fn within(place: &str, refusal: impl Into<Refusal>) -> Refusal {
    let Refusal { error, remedies } = refusal.into();
    let error = match error {
        Error::Limit(why) => Error::Limit(format!("{place}: {why}")),
        Error::NotASolution(why) => Error::NotASolution(format!("{place}: {why}")),
        other => Error::Invalid(format!("{place}: {other}")),
    };
    error.advising(remedies)
}
