//! Tells a title from a mistyped or annotated solution, which must fail and not be skipped.

use crate::input::cells::{is_digits, is_padding};
use crate::notation::{Stated, after_constructor};

/// After one of these, a number counts things and is no term.
const COUNTED: [&str; 6] = ["solutions", "terms", "rows", "results", "found", "element"];

/// The words that a heading may have besides its labels, as in `Solutions for k = 3`.
const HEADING_WORDS: [&str; 8] =
    ["solutions", "for", "with", "and", "case", "all", "the", "distinct"];

const SIGNS_OF_FRACTIONS: [&str; 3] = ["frac", r"\over", "^-"];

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
    // "Table 2" and "Count: 1" are titles. "abc 2", "Abc,2" and "Solution: 1" are not.
    let is_caption = text.starts_with(char::is_uppercase)
        && !text.trim_end_matches([',', ';', '\t']).contains([',', ';', '\t']);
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

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    Fraction,
    /// One over an unknown.
    Problem,
    Prose,
    /// A colon, a year, a date or a count.
    Aside,
    /// A single letter, padding or a sign.
    Other,
}

fn words(text: &str) -> Vec<(Kind, &str)> {
    let is_break = |c: char| c.is_whitespace() || ",;\"'$&|+=()[]".contains(c);
    let pieces = text.split(is_break).filter(|word| !word.is_empty());
    let mut words = Vec::<(Kind, &str)>::new();
    for word in pieces {
        let bare = word.trim_end_matches([':', '.']);
        if let Some((kind @ Kind::Number, _)) = words.last_mut()
            && COUNTED.contains(&bare)
        {
            *kind = Kind::Aside;
        }
        words.push((kind_of(bare), bare));
        words.extend(word.ends_with(':').then_some((Kind::Aside, ":")));
    }
    // A year is a number like any other, unless it stands alone among words.
    let is_year =
        |word: &str| word.len() == 4 && (word.starts_with("19") || word.starts_with("20"));
    if words.iter().filter(|word| word.0 == Kind::Number).count() <= 2
        && words.iter().any(|word| word.0 == Kind::Prose)
    {
        words
            .iter_mut()
            .filter(|word| is_digits(word.1) && is_year(word.1))
            .for_each(|word| word.0 = Kind::Aside);
    }
    words
}

fn kind_of(word: &str) -> Kind {
    let unsigned = word.trim_start_matches(['-', '−', '{', '#', '*', '.']);
    let is_numeric = unsigned.starts_with(char::is_numeric);
    let is_date = || {
        let parts: Vec<_> = word.split(['-', '/', '.']).collect();
        let is_time = word.len() >= 4
            && word.contains(':')
            && word.split(':').skip(1).all(|part| part.len() >= 2);
        is_time
            || parts.len() == 3
                && parts.iter().any(|part| part.len() == 4)
                && parts.iter().all(|part| is_digits(part))
    };
    if word.contains("/x") || word.contains("}{x") {
        Kind::Problem
    } else if is_numeric
        && (is_date()
            || word.contains("..")
            || word.ends_with("-element")
            || word.contains('×') && word.len() < 12)
    {
        Kind::Aside
    } else if word.contains(|c| ('¼'..='¾').contains(&c) || ('⅐'..='⅞').contains(&c))
        || (is_numeric && word.contains('/'))
        || (SIGNS_OF_FRACTIONS.iter().any(|sign| word.contains(sign)) && word.contains(['\\', '^']))
    {
        Kind::Fraction
    } else if is_numeric
        && !word.contains(|c: char| c == '^' && word.ends_with(char::is_alphabetic))
    {
        Kind::Number
    } else if word.chars().filter(|c| c.is_alphabetic()).count() > 1
        && !is_padding(word)
        && word != "and"
        && (!word.starts_with('\\') || word.contains('{'))
    {
        Kind::Prose
    } else {
        Kind::Other
    }
}

/// Drops `k = 3, 5, 7`, `n = 4` and `n <= 14`, whose numbers are not terms.
fn without_labels(text: &str) -> (bool, String) {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['=', '<', '≤']) {
        let name = rest[..at].trim_end();
        let stem = name.trim_end_matches(char::is_alphabetic);
        let mut after = rest[at..].trim_start_matches(['=', '<', '≤', ' ']);
        if !["k", "n", "K", "N", "a"].contains(&&name[stem.len()..])
            || (name.ends_with('a') && rest[at..].starts_with('='))
        {
            kept += &rest[..rest.len() - after.len()];
            rest = after;
            continue;
        }
        kept += stem;
        kept += " : ";
        // Only k takes a list, which ascends. Our own output starts with k= and has none.
        let (takes_list, mut last) = (name.ends_with('k') && !text.starts_with("k="), 0);
        loop {
            let end = after.find(|c: char| !c.is_ascii_digit() && !".-–".contains(c));
            let (value, beyond) = after.split_at(end.unwrap_or(after.len()));
            let value = value.trim_end_matches('.').parse().unwrap_or(u64::MAX);
            if last > 0 && value <= last {
                break;
            }
            (rest, last) = (beyond, value);
            match beyond.strip_prefix(',').filter(|_| takes_list && last > 0) {
                Some(next) => after = next.trim_start(),
                None => break,
            }
        }
    }
    (kept.contains(" : "), kept + rest)
}
