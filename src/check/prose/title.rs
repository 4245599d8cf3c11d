//! Titles, and what a heading states of the solutions under it.

use crate::check::net::is_attempt;
use crate::parse::Stated;

/// The words that a heading may have besides its labels, as in `Solutions for k = 3`.
const HEADING_WORDS: [&str; 8] =
    ["solutions", "for", "with", "and", "case", "all", "the", "distinct"];

pub(crate) fn is_title(line: &str) -> bool {
    line.contains(char::is_alphabetic) && !line.starts_with(['{', '[']) && !is_attempt(line)
}

/// What a heading such as `Solutions for k = 3:` states. Other titles state nothing.
pub(super) fn stated_by_heading(title: &str) -> Option<Stated> {
    let (stated, rest) = Stated::take_from(title).ok()?;
    let mut words = rest.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_heading = words.all(|word| HEADING_WORDS.contains(&word.to_lowercase().as_str()));
    (is_heading && stated != Stated::default()).then_some(stated)
}
