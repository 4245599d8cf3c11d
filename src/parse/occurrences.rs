//! Parses the denominators that a filter requires or forbids (`--contains` and `--without`), such
//! as `18`, `2,3`, `1/18`, or `3/12` for three copies of 1/12.
//!
//! `1,458` may be one number or two, and only the family (the allowed denominators) can tell. So
//! [`parse_denominators`] keeps both readings, and [`TypedDenominators::read`] chooses later.

use std::collections::BTreeMap;

use super::list::format_k_list;
use super::number::{list_item, parse_number};
use crate::family::{Bound, Family, K};
use crate::runtime::{Error, Result, check_n, excerpt};

/// A denominator with a number of copies.
type Term = (Bound, u32);

/// The denominators that a filter names, as typed and not yet checked against a family.
#[derive(Clone, Debug, Default)]
pub(crate) struct TypedDenominators {
    terms: Vec<Term>,
    grouped: Vec<GroupedWord>,
}

/// A word such as `1,458`, whose commas may mark thousands or separate the items of a list.
#[derive(Clone, Debug)]
struct GroupedWord {
    word: String,
    as_number: Term,
    as_list: Option<Vec<Term>>,
}

impl TypedDenominators {
    /// Returns the terms, and notes for the user on any that are ambiguous, repeated or outside the
    /// family. A word with commas is one number, unless only the list lies in the family. `ks` are
    /// the values of k (as in 2^a k^b) that the filter asks about; if none, any may be meant.
    pub fn read(self, family: &Family, ks: &[K]) -> (Vec<Term>, Vec<String>) {
        let is_member = |x: &Bound| family.may_have(x.value(), ks);
        let (for_ks, for_these) = match ks.is_empty() || family.fixed_k().is_some() {
            true => (String::new(), ""),
            false => {
                let list = excerpt(format_k_list(family, ks.iter().copied()));
                let for_these = if ks.len() > 1 { " for these k" } else { " for this k" };
                (format!(" for k = {list}"), for_these)
            }
        };
        let (mut terms, mut notes) = (self.terms, Vec::new());
        for GroupedWord { word, as_number, as_list } in self.grouped {
            let word = excerpt(word);
            let are_members = |list: &Vec<Term>| list.iter().all(|(x, _)| is_member(x));
            let spaced = word.replace(',', ", ");
            match as_list.filter(|list| are_members(list) && !is_member(&as_number.0)) {
                Some(list) => {
                    let x = excerpt(as_number.0);
                    notes.push(format!(
                        "{word} is read as the list {spaced}, as {x} is not in the family{for_ks}"
                    ));
                    terms.extend(list);
                }
                None => {
                    notes.push(format!("{word} is read as one number; for a list, write {spaced}"));
                    terms.push(as_number);
                }
            }
        }
        let mut times = BTreeMap::<&Term, u32>::new();
        terms.iter().for_each(|term| *times.entry(term).or_default() += 1);
        for ((x, copies), times) in times {
            let (digits, all) = (excerpt(x), u64::from(*copies) * u64::from(times));
            notes.extend((times > 1).then(|| {
                format!("{digits} is named {times} times and counts once; for {all} copies, write {all}/{digits}")
            }));
            notes.extend((!is_member(x)).then(|| {
                format!("{digits} is not in the family{for_ks}, so no solution{for_these} has it")
            }));
        }
        (terms, notes)
    }
}

impl FromIterator<Self> for TypedDenominators {
    fn from_iter<I: IntoIterator<Item = Self>>(lists: I) -> Self {
        let mut all = Self::default();
        for list in lists {
            all.terms.extend(list.terms);
            all.grouped.extend(list.grouped);
        }
        all
    }
}

pub(crate) fn parse_denominators(text: &str) -> Result<TypedDenominators> {
    let mut named = TypedDenominators::default();
    let bracketed =
        |(open, close): (char, char)| text.trim().strip_prefix(open)?.strip_suffix(close);
    let text = [('[', ']'), ('{', '}'), ('(', ')')].into_iter().find_map(bracketed).unwrap_or(text);
    // Spaces may also stand within one number, as in 4 * 5^27.
    let is_one_term = read_term(text).is_ok();
    for word in text.split(|c: char| !is_one_term && (c.is_whitespace() || ";+".contains(c))) {
        let items = word.split(',').filter(|item| !item.is_empty());
        let list = items.map(|item| read_term(list_item(item, word)?)).collect::<Result<Vec<_>>>();
        match read_term(if is_one_term { word } else { list_item(word, text)? }) {
            Ok(as_number) if word.contains(',') => {
                let word = word.trim().into();
                named.grouped.push(GroupedWord { word, as_number, as_list: list.ok() })
            }
            Ok(term) => named.terms.push(term),
            Err(_) => named.terms.extend(list?),
        }
    }
    if named.terms.is_empty() && named.grouped.is_empty() {
        return Err(Error::Invalid("name a denominator, as in 18, 2,3 or 3/12".into()));
    }
    Ok(named)
}

/// Reads `12` as one copy of 1/12, and `3/12` as three.
fn read_term(text: &str) -> Result<Term> {
    let Some((copies, denominator)) = text.split_once('/') else { return Ok((text.parse()?, 1)) };
    let bracketed = denominator.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if bracketed.is_none() && denominator.replace("**", "^").contains(['*', '·', '×']) {
        let [text, top, bottom] = [text, copies, denominator].map(excerpt);
        return Err(Error::Invalid(format!("{text} is ambiguous; write {top}/({bottom})")));
    }
    let copies = u64::try_from(parse_number(copies)?).unwrap_or(u64::MAX);
    if copies == 0 {
        let why = format!("{} names no copy; a numerator starts at 1", excerpt(text));
        return Err(Error::Invalid(why));
    }
    let copies = check_n(copies)?;
    Ok((bracketed.unwrap_or(denominator).parse()?, copies))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_not_mistaken_for_a_grouped_number() {
        let terms = [(Bound::from(2), 1), (Bound::from(12), 3)];
        assert_eq!(parse_denominators("[2, 3/12]").unwrap().terms, terms);
        for text in ["1 000 000", "2,1,000"] {
            let error = parse_denominators(text).unwrap_err();
            assert!(error.to_string().contains("ambiguous"), "{text}");
        }
    }
}
