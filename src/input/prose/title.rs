//! Tells a title from a mistyped or annotated solution, which must fail and not be skipped.

use super::vocabulary::{Kind, without_labels, words};
use crate::notation::{Stated, after_constructor};

/// The words that a heading may have besides its labels, as in `Solutions for k = 3`.
const HEADING_WORDS: [&str; 8] =
    ["solutions", "for", "with", "and", "case", "all", "the", "distinct"];

/// A longer line is data.
const LONGEST_TITLE: usize = 2_000;

pub(in crate::input) fn is_title(line: &str) -> bool {
    line.contains(char::is_alphabetic) && !line.starts_with(['{', '[']) && !is_attempt(line)
}

/// Whether a text could be meant as a solution, however badly. In doubt it could.
pub(in crate::input) fn is_attempt(text: &str) -> bool {
    if text.len() > LONGEST_TITLE || after_constructor(text).is_some() {
        return true;
    }
    let (has_labels, text) = without_labels(text);
    let words = words(&text);
    let count = |kind| words.iter().filter(|word| word.0 == kind).count();
    let (numbers, prose, fractions) =
        (count(Kind::Number), count(Kind::Prose), count(Kind::Fraction));
    let is_value = |word: &(Kind, &str)| word.0 == Kind::Number;
    let has_list = words.windows(2).any(|pair| pair.iter().all(is_value))
        || words
            .windows(3)
            .any(|run| is_value(&run[0]) && run[1].0 == Kind::Other && is_value(&run[2]));
    if has_list || fractions > 1 || (fractions == 1 && (prose < 2 || text.contains('+'))) {
        return true;
    }
    // "1/x_1 + ... + 1/x_n = 1" states the problem.
    if count(Kind::Problem) > 0 {
        return numbers > 1 || (count(Kind::Problem) == 1 && prose == 0);
    }
    let is_paired = numbers > 1
        && words.chunks(2).all(|pair| matches!(pair, [(Kind::Prose, _), (Kind::Number, _)]));
    // "Table 2", "Count: 1" and "Run 3, seed 42" are titles. "abc 2", "Abc,2" and "Solution: 1" are not.
    let is_caption = text.starts_with(char::is_uppercase)
        && (is_paired || !text.trim_end_matches([',', ';', '\t']).contains([',', ';', '\t']));
    let names_one = text.get(..8).is_some_and(|start| start.eq_ignore_ascii_case("solution"))
        && text[8..].starts_with([' ', ':'])
        && text
            .split_once([':', '='])
            .is_some_and(|(_, rest)| rest.split_whitespace().count() == 1);
    let has_named_terms = text.matches('=').count() > 1 && numbers > 1;
    names_one
        || has_named_terms
        || match numbers {
            0 => prose == 0 && !has_labels && words.len() < 2,
            _ => numbers > prose || (numbers == prose && !is_caption),
        }
}

/// What a heading such as `Solutions for k = 3:` states. Other titles state nothing.
pub(super) fn stated_by_heading(title: &str) -> Option<Stated> {
    let (stated, rest) = Stated::take_from(title).ok()?;
    let mut words = rest.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let is_heading = words.all(|word| HEADING_WORDS.contains(&word.to_lowercase().as_str()));
    (is_heading && stated != Stated::default()).then_some(stated)
}
