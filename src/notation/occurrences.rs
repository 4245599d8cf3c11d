//! Lists of denominators that a filter requires or forbids: `18`, `2,3`, `1/18` or `3/12`.

use std::collections::BTreeMap;

use super::number::{list_item, parse_number};
use crate::limits::check_n;
use crate::text::excerpt;
use crate::{Bound, Error, Result};

/// Denominators as they were typed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Named {
    /// Each with a number of copies.
    pub terms: Vec<(Bound, u32)>,
    /// The words that were read as one number, but could have been a list, such as `1,458`.
    grouped: Vec<String>,
}

impl Named {
    /// Where the text may have been meant in another way, how it was read.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        let one_number = self.grouped.iter().map(|word| {
            let word = excerpt(word);
            format!("{word} is read as one number; for a list, write {}", word.replace(',', ", "))
        });
        let mut times = BTreeMap::<&(Bound, u32), u32>::new();
        self.terms.iter().for_each(|term| *times.entry(term).or_default() += 1);
        let repeated =
            times.into_iter().filter(|&(_, times)| times > 1).map(|((x, copies), times)| {
                let (x, all) = (excerpt(x), u64::from(*copies) * u64::from(times));
                format!(
                    "{x} is named {times} times and counts once; for {all} copies, write {all}/{x}"
                )
            });
        one_number.chain(repeated)
    }
}

impl FromIterator<Self> for Named {
    fn from_iter<I: IntoIterator<Item = Self>>(lists: I) -> Self {
        let mut all = Self::default();
        for list in lists {
            all.terms.extend(list.terms);
            all.grouped.extend(list.grouped);
        }
        all
    }
}

pub(crate) fn parse_named(text: &str) -> Result<Named> {
    let mut named = Named::default();
    let bracketed =
        |(open, close): (char, char)| text.trim().strip_prefix(open)?.strip_suffix(close);
    let text = [('[', ']'), ('{', '}'), ('(', ')')].into_iter().find_map(bracketed).unwrap_or(text);
    // Spaces may also stand within one number, as in 4 * 5^27.
    let is_one_term = read_term(text).is_ok();
    for word in text.split(|c: char| !is_one_term && (c.is_whitespace() || ";+".contains(c))) {
        match read_term(if is_one_term { word } else { list_item(word, text)? }) {
            Ok(term) => {
                named.terms.push(term);
                named.grouped.extend(word.contains(',').then(|| word.trim().to_owned()));
            }
            Err(_) => {
                for item in word.split(',').filter(|item| !item.is_empty()) {
                    named.terms.push(read_term(list_item(item, word)?)?);
                }
            }
        }
    }
    if named.terms.is_empty() {
        return Err(Error::Invalid("name a denominator, as in 18, 2,3 or 3/12".into()));
    }
    Ok(named)
}

fn read_term(text: &str) -> Result<(Bound, u32)> {
    let Some((copies, denominator)) = text.split_once('/') else { return Ok((text.parse()?, 1)) };
    let bracketed = denominator.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if bracketed.is_none() && denominator.replace("**", "^").contains(['*', '·', '×']) {
        return Err(Error::Invalid(format!(
            "{} is ambiguous; write {}/({})",
            excerpt(text),
            excerpt(copies),
            excerpt(denominator)
        )));
    }
    let copies = match u64::try_from(parse_number(copies)?).unwrap_or(u64::MAX) {
        0 => {
            return Err(Error::Invalid(format!(
                "{} names no copy; a numerator starts at 1",
                excerpt(text)
            )));
        }
        copies => check_n(copies)?,
    };
    Ok((bracketed.unwrap_or(denominator).parse()?, copies))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_not_mistaken_for_a_grouped_number() {
        let terms = [(Bound::from(2), 1), (Bound::from(12), 3)];
        assert_eq!(parse_named("[2, 3/12]").unwrap().terms, terms);
        for text in ["1 000 000", "2,1,000"] {
            assert!(parse_named(text).unwrap_err().to_string().contains("ambiguous"), "{text}");
        }
    }
}
