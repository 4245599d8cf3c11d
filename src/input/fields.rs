//! The named fields of a line: a row under a header, or a record in JSON.

use std::collections::BTreeMap;

use serde_json::value::RawValue;

use crate::solution::record::FIELD_NAMES;

/// Values by the name of their column.
pub(super) type Fields = BTreeMap<String, String>;

/// The names of columns that hold a whole solution.
pub(super) const SOLUTION_COLUMNS: [&str; 4] =
    ["denominators", "multiplicities", "equation", "solution"];

/// The names of columns of prose, in the singular.
const REMARK_COLUMNS: [&str; 6] = ["remark", "note", "comment", "source", "name", "label"];

/// A header that names at least one column that we know.
pub(super) struct Header {
    delimiter: u8,
    names: Vec<String>,
}

impl Header {
    pub fn read(line: &str) -> Option<Self> {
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
    pub fn fields(&self, line: &str) -> Fields {
        let is_named = self.names.iter().any(|name| SOLUTION_COLUMNS.contains(&name.as_str()));
        let mut fields = Fields::new();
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

fn cells(line: &str, delimiter: u8) -> csv::StringRecord {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .from_reader(line.as_bytes());
    reader.records().next().and_then(Result::ok).unwrap_or_default()
}

/// The members of a line of our JSON exports.
pub(super) fn json_fields(line: &str) -> Option<Fields> {
    let members: BTreeMap<String, &RawValue> = serde_json::from_str(line).ok()?;
    let is_record = SOLUTION_COLUMNS.iter().any(|&name| members.contains_key(name));
    is_record.then(|| {
        members
            .into_iter()
            .map(|(name, value)| (name, value.get().trim_matches('"').to_owned()))
            .collect()
    })
}
