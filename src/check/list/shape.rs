//! Decides whether a bracket in a checked file holds one solution, a JSON record or a list.
//!
//! `[2, 3, 6]` is a solution and `[[2, 3, 6], [3, 3, 3]]` a list. But `[[0,1,0],[1,1,0]]` is one
//! solution, as an *array of multiplicities*, whose cells count the copies of each denominator. So
//! [`shape`] inspects the items, and in doubt tries the whole bracket as a solution.

use std::ops::Range;

use super::json::is_record;
use super::outline::Outline;
use crate::check::prose::{ambiguity, has_several_terms};
use crate::check::reader::Reader;
use crate::parse::{
    Claims, after_constructor, after_element_type, split_assignment, starts_as_array,
};

pub(super) enum Shape {
    Solution,
    Record,
    /// A list, with what members such as `"n": 4` claim of all the solutions in it.
    List(Claims),
    /// Valid as one solution, but also readable as a list of wrong ones. Holds the error message.
    Ambiguous(String),
}

/// Returns the offset of the bracket that opens a text, perhaps after a word such as `array`.
pub(super) fn opening(text: &str) -> Option<usize> {
    let rest = after_constructor(text).unwrap_or(text);
    rest.starts_with(['[', '(', '{']).then_some(text.len() - rest.len())
}

/// Splits `"key": value`, `3 => value` or `name = value` into its key and its value.
pub(super) fn split_member(item: &str) -> Option<(&str, &str)> {
    let (key, rest) = match *item.as_bytes().first()? {
        quote @ (b'"' | b'\'') => item[1..].split_once(char::from(quote))?,
        b'0'..=b'9' => item.split_at(item.find(|c: char| !c.is_ascii_digit())?),
        _ => return split_assignment(item).map(|(name, value)| (name, value.trim_start())),
    };
    let value = [":", "=>", "->"].iter().find_map(|sign| rest.trim_start().strip_prefix(sign))?;
    Some((key, value.trim_start()))
}

/// Classifies a bracket, whose items `outline` has found in the text ahead. `start` is its offset,
/// or that of a word such as `array` before it, and `stated` is what the labels around it claim.
pub(super) fn shape(reader: &Reader, start: usize, outline: &Outline, stated: Claims) -> Shape {
    let text = reader.source.ahead();
    let items = outline.items.iter().map(|item| &text[item.clone()]);
    // numpy's `dtype=object` is no item.
    let items = items.filter(|item| after_element_type(item).is_none());
    let has_several = items.clone().nth(1).is_some();
    if text[start..].starts_with('{')
        && is_record(items.clone().filter(|item| item.starts_with('"')).filter_map(split_member))
    {
        return Shape::Record;
    }
    let is_empty = outline.items.is_empty() && outline.end.is_some();
    if (!is_empty && are_single_terms(items.clone()))
        || (reader.takes_arrays() && is_more_like_an_array(items.clone()))
    {
        return Shape::Solution;
    }
    // It looks like a list, but may still be valid as one solution, as `[1/4 + 1/4, 1/3 + 1/6]` is.
    if let Some(whole) = outline.end.map(|end| &text[start..end])
        && has_several
        && let Ok(reading) = reader.read(whole, stated)
    {
        return match starts_as_array(whole) {
            true => Shape::Solution,
            false => Shape::Ambiguous(ambiguity(&reading, "commas")),
        };
    }
    let members =
        items.filter_map(split_member).filter_map(|(key, value)| Claims::by(key, value).ok());
    Shape::List(members.fold(Claims::default(), |all, member| Claims {
        k: all.k.or(member.k),
        n: all.n.or(member.n),
        target: all.target.or(member.target),
    }))
}

/// Whether `items` are the terms of one solution, unlike those of `[[2, 2]]` or `[2 3 6, 3 3 3]`.
fn are_single_terms<'a>(items: impl Iterator<Item = &'a str> + Clone) -> bool {
    let mut values = items.map(|item| split_member(item).map_or(item, |(_, value)| value));
    // A comma with no plus proves nothing, as `Fraction(1, 2)` is only one term.
    let is_unbracketed_solution =
        |value: &str| has_several_terms(value) && (value.contains('+') || !value.contains(','));
    let has_several = values.clone().nth(1).is_some();
    let are_solutions = has_several && values.clone().all(is_unbracketed_solution);
    !are_solutions && !values.any(is_compound)
}

/// Whether an item is more than a term: a list, a record, or a solution in quotes.
pub(super) fn is_compound(item: &str) -> bool {
    let Some(opening) = opening(item) else {
        return item.starts_with(['"', '\'']) && has_several_terms(item);
    };
    let is_mark = |c: char| c.is_whitespace() || "[](){}".contains(c);
    let inside = item[opening..].trim_matches(is_mark);
    // `[]` is an empty list, and `[1]` is the whole solution 1/1.
    let is_empty_or_one = ["", "1", "1/1"].contains(&inside);
    // As in `{2: 2}`, `{x -> 2}` and `(x = 2)`.
    let has_member = inside.contains([':', '>', '=']);
    is_empty_or_one || has_member || has_several_terms(inside)
}

/// Returns the cells of a bracket that holds only whole numbers, or `None` for any other text.
fn number_cells(row: &str) -> Option<impl Iterator<Item = &str>> {
    let inside = row.strip_prefix(['[', '(', '{'])?.trim_end_matches([']', ')', '}']);
    let is_gap = |c: char| c == ',' || c.is_ascii_whitespace();
    let is_numeric = inside.chars().all(|c| c.is_ascii_digit() || is_gap(c));
    is_numeric.then(|| inside.split(is_gap).filter(|cell| !cell.is_empty()))
}

/// Whether `rows` look more like an array of multiplicities than like solutions, by majority. Most
/// rows of an array have a 0 or a 1, which no solution but 1/1 has.
fn is_more_like_an_array<'a>(rows: impl Iterator<Item = &'a str>) -> bool {
    let vote = |row| {
        Some(match Vec::from_iter(number_cells(row)?)[..] {
            [] | ["1"] => 0,
            ref cells if cells.contains(&"0") || cells.contains(&"1") => 1,
            _ => -1,
        })
    };
    rows.map(vote).sum::<Option<i64>>().is_some_and(|votes| votes > 0)
}

/// Whether a list could be a faulty array for the default denominators, 2^a k^b with a ≤ 2: each
/// item is three numbers, one for each a. A list with `#` comments is taken to be meant as a list.
pub(super) fn could_be_meant_as_array(text: &str, outline: &Outline) -> bool {
    let is_row = |item: &Range<usize>| {
        number_cells(&text[item.clone()]).is_some_and(|cells| cells.count() == 3)
    };
    !outline.items.is_empty()
        && outline.items.iter().all(is_row)
        && outline.end.is_some_and(|end| !text[..end].contains('#'))
}
