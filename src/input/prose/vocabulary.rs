//! Sorts the words of a line into those that could be terms and those that could not.

use crate::input::cells::{is_digits, is_padding};

/// After one of these, a number counts things and is no term.
const COUNTED: [&str; 6] = ["solutions", "terms", "rows", "results", "found", "element"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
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

pub(super) fn words(text: &str) -> Vec<(Kind, &str)> {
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
    let is_numeric =
        word.trim_start_matches(['-', '−', '{', '#', '*', '.']).starts_with(char::is_numeric);
    let is_fraction = word.contains(|c| matches!(c, '¼'..='¾' | '⅐'..='⅞'))
        || (is_numeric && word.contains('/'))
        || (word.contains('\\') && word.contains("frac"))
        || word.contains(r"\over")
        || word.contains("^-");
    let is_power_of_a_letter = word.contains('^') && word.ends_with(char::is_alphabetic);
    let is_latex_command = word.starts_with('\\') && !word.contains('{');
    let is_flag = word.strip_prefix('-').is_some_and(|name| name.starts_with(char::is_alphabetic));
    let has_letters = word.chars().filter(|c| c.is_alphabetic()).count() > 1;
    if word.contains("/x") || word.contains("}{x") {
        Kind::Problem
    } else if is_numeric && is_aside(word) {
        Kind::Aside
    } else if is_fraction {
        Kind::Fraction
    } else if is_numeric && !is_power_of_a_letter {
        Kind::Number
    } else if is_flag || (has_letters && !is_padding(word) && word != "and" && !is_latex_command) {
        Kind::Prose
    } else {
        Kind::Other
    }
}

/// Whether a word that starts with a digit is a date, a time, a version, a range or a size.
fn is_aside(word: &str) -> bool {
    let parts: Vec<_> = word.split(['-', '/', '.']).collect();
    let is_date_or_version = parts.len() == 3
        && parts.iter().all(|part| is_digits(part))
        && (!word.contains(['-', '/']) || parts.iter().any(|part| part.len() == 4));
    let is_time = word.split_once(':').is_some_and(|(_, minutes)| minutes.len() >= 2);
    let suffix = word.trim_start_matches(|c: char| c.is_ascii_digit());
    is_date_or_version
        || is_time
        || word == "000"
        || ["st", "nd", "rd", "th", "-element"].contains(&suffix)
        || suffix.starts_with("..")
        || suffix.strip_prefix('×').is_some_and(is_digits)
}

/// Drops `k = 3, 5, 7`, `n = 4` and `n <= 14`, whose numbers are not terms.
pub(super) fn without_labels(text: &str) -> (bool, String) {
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
