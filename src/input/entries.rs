//! What a line of a file is: nothing, a title, a header, or a solution in some layout.

use super::fields::{Fields, Header, SOLUTION_COLUMNS, json_fields};
use super::title::is_title;
use crate::notation::{Reading, parse_k_candidate, read_solution};
use crate::text::excerpt;
use crate::{Error, Family, K, Result};

pub(crate) enum Entry {
    /// A blank line, a comment, or the bracket around a JSON export.
    Nothing,
    /// A title or a header.
    Heading,
    Solution(Result<Reading>),
}

/// Reads the lines of one file in order.
pub(crate) struct Interpreter {
    family: Family,
    k: Option<K>,
    header: Option<Header>,
    has_seen_data: bool,
}

impl Interpreter {
    pub fn new(family: Family, k: Option<K>) -> Self {
        Self { family, k, header: None, has_seen_data: false }
    }

    pub fn has_header(&self) -> bool {
        self.header.is_some()
    }

    pub fn read(&mut self, line: &str) -> Entry {
        let content =
            line.trim_matches(|c: char| c.is_whitespace() || ",;\"\u{feff}\u{1a}".contains(c));
        if let Some(cell) = spreadsheet_error(line) {
            return Entry::Solution(Err(Error::Invalid(format!(
                "the cell {cell} is a spreadsheet's error value"
            ))));
        }
        if ["", "[", "]"].contains(&content)
            || content.starts_with('#')
            || content.starts_with("```")
        {
            return Entry::Nothing;
        }
        if let Some(header) = Header::read(line) {
            self.header = Some(header);
            return Entry::Heading;
        }
        let line = line.split_once('#').map_or(line, |(before, _)| before);
        let reading = match (json_fields(content), &self.header) {
            (Some(fields), _) => self.read_fields(&fields),
            (None, Some(header)) => self.read_fields(&header.fields(line)),
            (None, None) => self.read_terms(line, self.k),
        };
        if !self.has_seen_data && matches!(reading, Err(Error::Invalid(_))) && is_title(content) {
            return Entry::Heading;
        }
        self.has_seen_data = true;
        Entry::Solution(reading)
    }

    fn read_terms(&self, text: &str, k: Option<K>) -> Result<Reading> {
        Ok(read_solution(text, &self.family, k)?)
    }

    /// Reads a record, whose fields must all tell of the same solution.
    fn read_fields(&self, fields: &Fields) -> Result<Reading> {
        let field = |name: &str| {
            fields.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
        };
        let whole = |name| field(name).map(|value| value.strip_suffix(".0").unwrap_or(value));
        let k = match self.k {
            Some(k) => Some(k),
            None => whole("k").map(|k| self.family.k(parse_k_candidate(k)?)).transpose()?,
        };
        let mut written = SOLUTION_COLUMNS.iter().filter_map(|&name| Some((name, field(name)?)));
        let (first_name, text) = written.next().unwrap_or_default();
        let reading = self.read_terms(text, k)?;
        for (name, text) in written {
            if !reading.agrees_with(&self.read_terms(text, k)?) {
                return Err(Error::NotASolution(format!(
                    "its {first_name} and its {name} are different solutions"
                )));
            }
        }
        let n = reading.solution.n();
        match whole("n").filter(|&stated| stated != n.to_string()) {
            Some(stated) => Err(Error::NotASolution(format!(
                "it has {n} terms, but its n is {}",
                excerpt(stated)
            ))),
            None => Ok(reading),
        }
    }
}

/// Such a cell starts with `#`, but must not pass for a comment.
fn spreadsheet_error(line: &str) -> Option<&str> {
    let from_hash = &line[line.find('#')?..];
    let cell = from_hash.split([',', ';', '\t', '"']).next()?.trim_end();
    let is_shouted = cell.len() > 2
        && cell.bytes().all(|byte| byte.is_ascii_uppercase() || b"#/0!?".contains(&byte));
    (cell == "#N/A" || is_shouted && cell.ends_with(['!', '?'])).then_some(cell)
}
