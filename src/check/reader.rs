//! What the readers of every kind of file share: the text, the question, and where findings go.

use super::safety_net::{Skipped, has_number, holds_terms};
use super::source::Source;
use crate::family::{Advised, Equation, K, Refusal};
use crate::parse::{Reading, Stated, read_labelled};
use crate::runtime::{Error, Result, excerpt};

/// What was found in a file.
pub(crate) enum Entry {
    /// What starts on this line was read as a solution, or as an attempt at one.
    Solution { line: u64, reading: Advised<Reading> },
    /// It was passed over, though it may hold a solution or the check is strict.
    NotChecked { line: u64, why: String },
    /// A title, with the note that quotes it, a header or a comment.
    PassedOver { note: Option<String>, has_number: bool },
    /// A table or a list starts, so the file is of a known kind even if it has no solution.
    Collection,
    /// How something was read, where the user may have meant it otherwise.
    Note(String),
}

pub(super) struct Reader<'a> {
    pub source: Source<'a>,
    pub equation: Equation,
    k: Option<K>,
    sink: &'a mut dyn FnMut(Entry) -> Result<()>,
    /// What a heading such as `n = 4` states of the solutions under it, and its line.
    pub heading: (Stated, u64),
    /// The line of the last solution, and how many there have been on it.
    last: (u64, u64),
    is_strict: bool,
    has_header: bool,
    has_told_encoding: bool,
}

impl<'a> Reader<'a> {
    pub fn new(
        source: Source<'a>,
        equation: Equation,
        k: Option<K>,
        is_strict: bool,
        sink: &'a mut dyn FnMut(Entry) -> Result<()>,
    ) -> Self {
        let heading = Default::default();
        Self {
            source,
            equation,
            k,
            sink,
            heading,
            last: (0, 0),
            is_strict,
            has_header: false,
            has_told_encoding: false,
        }
    }

    pub fn takes_arrays(&self) -> bool {
        !self.equation.is_plain()
    }

    pub fn has_met_a_solution(&self) -> bool {
        self.last.0 > 0
    }

    pub fn read(&self, text: &str, stated: Stated) -> Advised<Reading> {
        read_labelled(text, stated, self.equation, self.k)
    }

    /// Gives the verdict on a solution. Where several share a line, a refusal says which it is.
    pub fn report(&mut self, line: u64, has_more: bool, reading: Advised<Reading>) -> Result<()> {
        self.last = (line, if self.last.0 == line { self.last.1 + 1 } else { 1 });
        let ((stated, heading), place) = (self.heading, self.last.1);
        let reading = reading
            .and_then(|reading| match reading.bears_out(stated, &self.equation.family) {
                Ok(()) => Ok(reading),
                Err(error) => Err(within(&format!("under line {heading}"), error)),
            })
            .map_err(|refusal| match has_more || place > 1 {
                true => within(&format!("solution {place} of the line"), refusal),
                false => refusal,
            });
        self.emit(Entry::Solution { line, reading })
    }

    pub fn refuse(&mut self, line: u64, why: impl Into<String>) -> Result<()> {
        self.emit(Entry::Solution { line, reading: Err(Error::Invalid(why.into()).into()) })?;
        self.last = (line, if self.last.0 == line { self.last.1 } else { 0 });
        Ok(())
    }

    /// Every reader brings here whatever it does not read. A plain `# ` comment may hold anything,
    /// since that is how people switch a row off.
    pub fn pass_over(&mut self, line: u64, kind: Skipped, text: &str) -> Result<()> {
        let (text, name) = (text.trim(), kind.name());
        let unquoted = text.trim_start_matches('"');
        let is_certain = kind.is_certain(unquoted);
        let is_allowed = match kind {
            Skipped::Comment => unquoted.starts_with('#'),
            Skipped::Header => !std::mem::replace(&mut self.has_header, true),
            Skipped::Cell => !has_number(text),
            Skipped::Layout | Skipped::Title | Skipped::Remark => false,
        };
        let is_switched_off = kind == Skipped::Comment && unquoted.starts_with("# ");
        let why = if !is_certain && !is_switched_off && holds_terms(text) {
            "it may hold a solution"
        } else if self.is_strict && !is_allowed {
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

    /// For each comment in some lines, of which the first is `line`.
    pub fn pass_over_comments(&mut self, line: u64, comments: &[(u64, &str)]) -> Result<()> {
        let mut suspect =
            comments.iter().filter(|(_, comment)| !Skipped::Comment.is_certain(comment));
        suspect.try_for_each(|(offset, comment)| {
            self.pass_over(line + offset, Skipped::Comment, comment)
        })
    }

    pub fn emit(&mut self, entry: Entry) -> Result<()> {
        if let Some(line) = self.source.legacy_line
            && !std::mem::replace(&mut self.has_told_encoding, true)
        {
            let note = format!("line {line} is not UTF-8, so it is read as Windows-1252");
            (self.sink)(Entry::Note(note))?;
        }
        (self.sink)(entry)
    }
}

/// The same refusal, with the place of its cause.
pub(super) fn within(place: &str, refusal: impl Into<Refusal>) -> Refusal {
    let Refusal { error, remedies } = refusal.into();
    let error = match error {
        Error::Limit(why) => Error::Limit(format!("{place}: {why}")),
        Error::NotASolution(why) => Error::NotASolution(format!("{place}: {why}")),
        other => Error::Invalid(format!("{place}: {other}")),
    };
    error.advising(remedies)
}
