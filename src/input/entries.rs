//! What a line of a file is: nothing, a title, a header, or a solution in some layout.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::math::notation::{Reading, read_solution};
use crate::render::records::FIELD_NAMES;
use crate::text::excerpt;
use crate::{Error, K, Result};

/// The names of columns that hold a whole solution.
const SOLUTION_COLUMNS: [&str; 4] = ["denominators", "multiplicities", "equation", "solution"];

/// The names of columns of prose, in the singular.
const REMARK_COLUMNS: [&str; 6] = ["remark", "note", "comment", "source", "name", "label"];

pub(crate) enum Entry {
    /// A blank line, a comment, or the bracket around a JSON export.
    Nothing,
    /// A title or a header.
    Heading,
    Solution(Result<Reading>),
}

/// A header that names at least one column that we know.
struct Header {
    delimiter: u8,
    names: Vec<String>,
}

/// Reads the lines of one file in order.
pub(crate) struct Interpreter {
    k: Option<K>,
    header: Option<Header>,
    has_seen_data: bool,
}

impl Interpreter {
    pub fn new(k: Option<K>) -> Self {
        Self { k, header: None, has_seen_data: false }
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
            (None, None) => read_solution(line, self.k),
        };
        if !self.has_seen_data
            && matches!(reading, Err(Error::Invalid(_)))
            && looks_like_words(content)
        {
            return Entry::Heading;
        }
        self.has_seen_data = true;
        Entry::Solution(reading)
    }

    /// Reads a record, whose fields must all tell of the same solution.
    fn read_fields(&self, fields: &BTreeMap<String, String>) -> Result<Reading> {
        let field = |name: &str| {
            fields.get(name).map(|value| value.trim()).filter(|value| !value.is_empty())
        };
        let k = match self.k {
            Some(k) => Some(k),
            None => field("k").map(str::parse).transpose()?,
        };
        let mut written = SOLUTION_COLUMNS.iter().filter_map(|&name| Some((name, field(name)?)));
        let (first_name, text) = written.next().unwrap_or_default();
        let reading = read_solution(text, k)?;
        for (name, text) in written {
            if !reading.agrees_with(&read_solution(text, k)?) {
                return Err(Error::NotASolution(format!(
                    "its {first_name} and its {name} are different solutions"
                )));
            }
        }
        let n = reading.solution.n();
        match field("n").filter(|&stated| stated != n.to_string()) {
            Some(stated) => Err(Error::NotASolution(format!(
                "it has {n} terms, but its n is {}",
                excerpt(stated)
            ))),
            None => Ok(reading),
        }
    }
}

impl Header {
    fn read(line: &str) -> Option<Self> {
        // No header is long, and a long line is not worth splitting.
        if line.len() > 4096 || line.contains(['=', '{', '/']) {
            return None;
        }
        let delimiter =
            [b'\t', b';', b'|', b','].into_iter().find(|&d| line.as_bytes().contains(&d))?;
        let mut names: Vec<String> =
            cells(line, delimiter).iter().map(|name| name.trim().to_lowercase()).collect();
        while names.pop_if(|name| name.is_empty()).is_some() {}
        // pandas and R leave the heading of their row numbers empty, and pandas numbers columns.
        let is_numbered =
            names.iter().skip(1).zip(0..).all(|(name, number)| *name == number.to_string());
        let has_number =
            names.iter().any(|name| !name.is_empty() && !name.starts_with(char::is_alphabetic));
        if names.len() > 2
            && names[0].is_empty()
            && !names[1].is_empty()
            && (is_numbered || !has_number)
        {
            names[0] = "id".into();
        } else if names.len() < 2 || has_number {
            return None;
        }
        names.iter().any(|name| is_known(name)).then_some(Self { delimiter, names })
    }

    /// The known columns by name. Where none of them is a solution, the other cells are its terms.
    fn fields(&self, line: &str) -> BTreeMap<String, String> {
        let is_named = self.names.iter().any(|name| SOLUTION_COLUMNS.contains(&name.as_str()));
        let mut fields = BTreeMap::<String, String>::new();
        for (index, cell) in cells(line, self.delimiter).iter().enumerate() {
            // Terms may run on past the last heading.
            let name = match self.names.get(index).or(self.names.last()) {
                Some(name) if is_known(name) => name,
                _ if is_named => continue,
                _ => "solution",
            };
            let value = fields.entry(name.to_owned()).or_default();
            if !value.is_empty() && !cell.trim().is_empty() {
                value.push(',');
            }
            value.push_str(cell);
        }
        fields
    }
}

fn is_known(name: &str) -> bool {
    FIELD_NAMES.contains(&name)
        || SOLUTION_COLUMNS.contains(&name)
        || REMARK_COLUMNS.contains(&name.trim_end_matches('s'))
}

/// Such a cell starts with `#`, but must not pass for a comment.
fn spreadsheet_error(line: &str) -> Option<&str> {
    let from_hash = &line[line.find('#')?..];
    let cell = from_hash.split([',', ';', '\t', '"']).next()?.trim_end();
    let is_shouted = cell.len() > 2
        && cell.bytes().all(|byte| byte.is_ascii_uppercase() || b"#/0!?".contains(&byte));
    (cell == "#N/A" || is_shouted && cell.ends_with(['!', '?'])).then_some(cell)
}

fn cells(line: &str, delimiter: u8) -> csv::StringRecord {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(line.as_bytes());
    reader.records().next().and_then(Result::ok).unwrap_or_default()
}

/// The members of a line of our JSON exports.
fn json_fields(line: &str) -> Option<BTreeMap<String, String>> {
    let members: BTreeMap<String, &RawValue> = serde_json::from_str(line).ok()?;
    let is_record = SOLUTION_COLUMNS.iter().any(|&name| members.contains_key(name));
    is_record.then(|| {
        members
            .into_iter()
            .map(|(name, value)| (name, value.get().trim_matches('"').to_owned()))
            .collect()
    })
}

/// Tells a title from a mistyped or annotated solution, which must fail and not be skipped.
fn looks_like_words(line: &str) -> bool {
    let is_break = |c: char| c.is_whitespace() || ",;\"()[]{}".contains(c);
    let words: Vec<&str> = line.split(is_break).filter(|word| !word.is_empty()).collect();
    let starts_with_digit = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    let is_number = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    let numeric_words = words.iter().copied().filter(starts_with_digit).count();

    let is_mostly_numbers =
        starts_with_digit(&line) && numeric_words > 1 && 2 * numeric_words > words.len();
    // "for k = 3, 5, 7" lists bases, not denominators.
    let names_bases =
        ["k=", "k ="].iter().any(|label| line.contains(label)) && !line.starts_with("k=");
    let has_list = !names_bases && words.windows(3).any(|run| run.iter().all(is_number));
    let has_fractions =
        line.contains("\\frac") || line.split('+').filter(|term| term.contains('/')).count() > 1;
    // "1/x_1 + ... + 1/x_n = 1" states the problem.
    let has_only_unknowns =
        line.contains("/x") && line.split('/').skip(1).all(|after| after.starts_with('x'));
    line.contains(char::is_alphabetic)
        && !line.starts_with(['{', '['])
        && !has_list
        && (has_only_unknowns || !is_mostly_numbers && !has_fractions)
}
