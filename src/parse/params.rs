//! [`Params`] holds named text fields, from a web request or from the keywords of a Python call,
//! and parses each on demand. The explorer also builds its links by editing copies of them.
//! [`Choice`] is for enums whose values are picked by a word, such as an output format.

use crate::runtime::{Error, Result, excerpt, joined};

/// Names and values, in order and as they were typed, so that a form can show them again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Params(Vec<(String, String)>);

const ON: [&str; 4] = ["on", "1", "true", "yes"];
const OFF: [&str; 4] = ["off", "0", "false", "no"];

impl FromIterator<(String, String)> for Params {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(fields: I) -> Self {
        Self(fields.into_iter().collect())
    }
}

impl Params {
    pub fn of(name: &str, value: impl ToString) -> Self {
        Self::default().with(name, value)
    }

    pub fn iter(&self) -> impl Iterator<Item = &(String, String)> {
        self.0.iter()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the value of the field `name`, or "" if there is no such field.
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    /// Whether the field is present and not blank.
    pub fn has(&self, name: &str) -> bool {
        !self.get(name).trim().is_empty()
    }

    /// Parses a field's trimmed value, or returns `None` if it is blank. An error names the field.
    pub fn parse<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let value = self.has(name).then(|| parse(self.get(name).trim()));
        value.transpose().map_err(|error| match error {
            Error::Limit(why) => Error::Limit(format!("{name}: {why}")),
            error => Error::Invalid(format!("{name}: {error}")),
        })
    }

    /// Reads an on/off field. A blank one is off, and an unknown word is an error.
    pub fn switch(&self, name: &str) -> Result<bool> {
        let read = |text: &str| match text.to_lowercase().as_str() {
            word if ON.contains(&word) => Ok(true),
            word if OFF.contains(&word) => Ok(false),
            _ => Err(not_one_of(text, [ON[0], OFF[0]])),
        };
        Ok(self.parse(name, read)?.unwrap_or(false))
    }

    /// Whether an on/off field should be drawn as on. An unknown word counts as off.
    pub fn is_on(&self, name: &str) -> bool {
        self.switch(name).unwrap_or(false)
    }

    pub fn choice<T: Choice>(&self, name: &str) -> Result<Option<T>> {
        self.parse(name, |text| {
            T::of_word(text).ok_or_else(|| not_one_of(text, T::all().map(T::word)))
        })
    }

    /// Refuses a field that is in none of `groups` or is given twice, as it would go unnoticed.
    pub fn check_names(&self, groups: &[&[&str]]) -> Result<()> {
        let known = groups.concat();
        for (index, (name, _)) in self.0.iter().enumerate() {
            if !known.contains(&name.as_str()) {
                let (name, fields) = (excerpt(name), known.join(", "));
                let why = format!("this page has no field \"{name}\"; its fields are {fields}");
                return Err(Error::Invalid(why));
            }
            if self.0[..index].iter().any(|(earlier, _)| earlier == name) {
                let why = format!("{name} is given twice; write its values in one field");
                return Err(Error::Invalid(why));
            }
        }
        Ok(())
    }

    /// Returns a copy with the field `name` set to `value`, or removed if `value` is empty.
    pub fn with(&self, name: &str, value: impl ToString) -> Self {
        let mut changed = self.without(&[name]);
        let value = Some(value.to_string()).filter(|value| !value.is_empty());
        changed.0.extend(value.map(|value| (name.to_owned(), value)));
        changed
    }

    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub fn without(&self, names: &[&str]) -> Self {
        Self(self.0.iter().filter(|(key, _)| !names.contains(&key.as_str())).cloned().collect())
    }

    pub fn only(&self, names: &[&str]) -> Self {
        Self(self.0.iter().filter(|(key, _)| names.contains(&key.as_str())).cloned().collect())
    }
}

pub(crate) fn not_one_of(text: &str, words: impl IntoIterator<Item: std::fmt::Display>) -> Error {
    Error::Invalid(format!("\"{}\" is not one of {}", excerpt(text), joined(words, ", ")))
}

/// An enum whose values people pick by a word.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Each value with its words: the main one first, then any aliases.
    const WORDS: &[(Self, &[&str])];

    fn all() -> impl Iterator<Item = Self> {
        Self::WORDS.iter().map(|&(value, _)| value)
    }

    fn words(self) -> &'static [&'static str] {
        Self::WORDS.iter().find(|(value, _)| *value == self).expect("each value has a word").1
    }

    fn word(self) -> &'static str {
        self.words()[0]
    }

    /// Finds the value that has `text` as a word or an alias, in any letter case.
    fn of_word(text: &str) -> Option<Self> {
        Self::all().find(|value| value.words().iter().any(|word| word.eq_ignore_ascii_case(text)))
    }
}
