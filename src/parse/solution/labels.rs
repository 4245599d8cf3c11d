//! Reads the labels around a typed solution, such as `k=3 n=3 id=4`, `4 terms:` or `(x, y, z) =`.
//! They are taken out of the text before its terms are parsed, and the solution is then checked
//! against their [`Claims`]. Here n is the number of terms, and k the last base, as in 2^a k^b.

use std::borrow::Cow;
use std::fmt::Display;

use super::words::{is_variable_name, split_assignment, split_name};
use crate::family::Target;
use crate::parse::number::{parse_k_candidate, parse_number};
use crate::runtime::{Error, Result, excerpt};

/// The k, n and target that labels claim for a solution, not yet checked against it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Claims {
    pub k: Option<u32>,
    pub n: Option<u32>,
    pub target: Option<Target>,
}

impl Claims {
    /// Reads the value of a label or column called `name`. Only k, n and target state anything.
    pub fn by(name: &str, value: &str) -> Result<Self> {
        let value = value.strip_suffix(".0").unwrap_or(value);
        let not_n = || Error::Invalid(format!("its n, {}, is no number of terms", excerpt(value)));
        let n = || parse_number(value).ok().and_then(|n| u32::try_from(n).ok()).ok_or_else(not_n);
        Ok(match name {
            "k" | "K" => Self { k: Some(parse_k_candidate(value)?), ..Self::default() },
            "n" | "N" => Self { n: Some(n()?), ..Self::default() },
            // A column named "target" may be about something else, so a bad value is no error.
            "target" => Self { target: value.trim_matches('"').parse().ok(), ..Self::default() },
            _ => Self::default(),
        })
    }

    /// Merges two sets of claims. It is an error if they disagree.
    pub fn and(self, other: Self) -> Result<Self> {
        Ok(Self {
            k: agreed("k", self.k, other.k)?,
            n: agreed("n", self.n, other.n)?,
            target: agreed("target", self.target, other.target)?,
        })
    }

    /// Returns what follows the label that `text` starts with, or `None` if it starts with none.
    pub fn after_label(text: &str) -> Option<&str> {
        Some(read_label(text).ok()??.1)
    }

    /// Finds the labels anywhere in `text`, and returns what they state and the text without them.
    pub fn take_from(text: &str) -> Result<(Self, Cow<'_, str>)> {
        let (mut stated, text) = without_unknowns(text);
        // `kept` is the text before `rest`, less its labels.
        let (mut kept, mut rest, mut previous_name) = (String::new(), text, "");
        while let Some(start) = rest.bytes().position(|byte| byte.is_ascii_alphabetic()) {
            let (before, word) = rest.split_at(start);
            kept.push_str(before);
            let (name, after_name) = split_name(word).unwrap_or((word, ""));
            // In m=2, n=3, p=6 the n names a term, as does a k after j. Nor is a name a label after
            // `\` or `_`, where it is a LaTeX command or a subscript.
            let is_term = matches!((previous_name, name), ("m", "n") | ("j", "k"));
            let label = match name {
                "terms" => number_of_terms(&mut kept, after_name)?,
                _ if is_term || kept.ends_with(['\\', '_']) => None,
                _ => read_label(word)?,
            };
            (previous_name, rest) = (name, after_name);
            match label {
                Some((label, after)) => {
                    stated = stated.and(label)?;
                    rest = close_gap(&mut kept, after);
                }
                None => kept.push_str(name),
            }
        }
        Ok((stated, if kept.trim().is_empty() { rest.into() } else { (kept + rest).into() }))
    }
}

fn agreed<T: Copy + Eq + Display>(name: &str, a: Option<T>, b: Option<T>) -> Result<Option<T>> {
    match (a, b) {
        (Some(a), Some(b)) if a != b => {
            Err(Error::NotASolution(format!("its {name} is given as {a} and as {b}")))
        }
        _ => Ok(a.or(b)),
    }
}

/// Reads a leading `k=3`, `n = 4` or `k: 3`, and returns what it states and the text after it.
/// `id` and `move` are labels too, but state nothing.
fn read_label(text: &str) -> Result<Option<(Claims, &str)>> {
    let Some((name @ ("k" | "K" | "n" | "N" | "id" | "move"), rest)) = split_assignment(text)
    else {
        return Ok(None);
    };
    let rest = rest.trim_start();
    let is_end = |c: char| c.is_whitespace() || ";:)]}$\"'".contains(c);
    let word = rest[..rest.find(is_end).unwrap_or(rest.len())].trim_end_matches([',', '.']);
    if !word.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(None);
    }
    // A comma ends the value, unless it marks thousands.
    let value = match word.split_once(',') {
        Some((first, _)) if parse_number(word).is_err() => first,
        _ => word,
    };
    Ok(Some((Claims::by(name, value)?, &rest[value.len()..])))
}

/// Reads `4 terms:` or `(4 terms)`, given the text `before` and `after` the word "terms". On a
/// match, it removes the number from the end of `before`.
fn number_of_terms<'a>(before: &mut String, after: &'a str) -> Result<Option<(Claims, &'a str)>> {
    let start = before.trim_end().trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let number = before[start..].trim_end();
    if number.is_empty() || !after.starts_with([':', ')']) {
        return Ok(None);
    }
    let stated = Claims::by("n", number)?;
    before.truncate(start);
    Ok(Some((stated, after)))
}

/// Tidies the text on both sides of a removed label, by dropping the punctuation and the words that
/// only served it. Edits `before` in place, and returns what is left of `after`.
fn close_gap<'a>(before: &mut String, after: &'a str) -> &'a str {
    let mut kept = before.trim_end_matches(|c: char| c.is_whitespace() || "'\"$".contains(c));
    for word in [" for", " with", " and"] {
        kept = kept.strip_suffix(word).unwrap_or(kept);
    }
    let is_punctuation = |c: char| c.is_whitespace() || "$,;:".contains(c);
    let mut after = after.trim_start_matches(is_punctuation);
    for (open, close) in [('(', ')'), ('[', ']')] {
        if let (Some(outside), Some(rest)) = (kept.strip_suffix(open), after.strip_prefix(close)) {
            (kept, after) = (outside, rest.trim_start_matches(is_punctuation));
        }
    }
    before.truncate(kept.len());
    // `Found n=3: 2 3 6` becomes `Found: 2 3 6`, so that the word stays apart from the terms.
    let ends_in_word = before.trim_end().ends_with(char::is_alphabetic);
    before.push_str(if ends_in_word { ": " } else { " " });
    after
}

/// Takes off `(x, y, z) =`, which states n.
fn without_unknowns(text: &str) -> (Claims, &str) {
    let count = |(names, rest): (&str, _)| {
        let names = names.trim().trim_start_matches(['$', '(', '[']).trim_end_matches(')');
        let names = names.strip_suffix(']').filter(|names| !names.contains('[')).unwrap_or(names);
        let n = names
            .split(',')
            .try_fold(0, |n, name| is_variable_name(name.trim()).then_some(n + 1))?;
        (n > 1).then_some((Claims { n: Some(n), ..Claims::default() }, rest))
    };
    text.split_once('=').and_then(count).unwrap_or((Claims::default(), text))
}
