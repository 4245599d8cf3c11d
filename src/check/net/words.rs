//! Takes the markup off a text, and sorts its words into those that could be terms and the others.

use crate::check::cells::{is_digits, is_padding};

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// After a number, these make it a rank, a length or a size.
const SUFFIXES: [&str; 11] =
    ["st", "nd", "rd", "th", "cm", "mm", "pt", "em", "ex", "in", "-element"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Word {
    Number,
    Fraction,
    /// What a spreadsheet makes of a fraction.
    Date,
    /// One over an unknown.
    Problem,
    Prose,
    /// What parts the items of a list: a comma, a plus, a bar.
    Mark,
    /// A number that is no term: a year, a time, a version, a count.
    Aside,
}

/// Single letters, padding and signs are left out, as they may stand among terms.
pub(super) fn words(text: &str) -> Vec<Word> {
    let (text, mut words, mut years) = (without_labels(&unmarked(text)), Vec::new(), Vec::new());
    for word in text.split_whitespace() {
        // A flag is a word, however short.
        let is_flag =
            word.strip_prefix('-').is_some_and(|name| name.starts_with(char::is_alphabetic));
        let word = word.trim_matches([':', '.', '*', '_', '-', '−', '–']);
        let Some(kind) = is_flag.then_some(Word::Prose).or(kind_of(word)) else { continue };
        match words.last_mut() {
            // "14 solutions"
            Some(last @ Word::Number)
                if kind == Word::Prose && (word.ends_with('s') || word == "found") =>
            {
                *last = Word::Aside;
            }
            // "1/x + 1/y = 1"
            Some(Word::Problem) if matches!(kind, Word::Number) => continue,
            _ => {}
        }
        let is_year =
            word.len() == 4 && is_digits(word) && (1900..2100).contains(&word.parse().unwrap_or(0));
        years.extend(is_year.then_some(words.len()));
        words.push(kind);
    }
    // A year is a number like any other, unless it stands among words with hardly another.
    if words.iter().filter(|&&word| word == Word::Number).count() <= 2
        && words.contains(&Word::Prose)
    {
        years.into_iter().for_each(|at| words[at] = Word::Aside);
    }
    words
}

/// Without the commands of LaTeX, the tags of HTML, brackets and quotes. Every mark is a comma.
fn unmarked(mut text: &str) -> String {
    let mut bare = String::new();
    while let Some(c) = text.chars().next() {
        text = &text[c.len_utf8()..];
        let after_name = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '/');
        match c {
            '\\' => text = after_command(text, &mut bare),
            '<' if let Some(rest) = after_name.strip_prefix('>') => {
                (text, bare) = (rest, bare + " ")
            }
            '{' if bare.ends_with(['_', '^', '/']) => {}
            ',' | ';' | '+' | '&' | '|' | '│' | '\t' if !bare.ends_with('e') || c != '+' => {
                bare += " , "
            }
            '=' => bare += " = ",
            _ if "()[]{}\"'“”‘’`$~%#!".contains(c) => bare.push(' '),
            _ => bare.push(c),
        }
    }
    bare
}

/// A fraction keeps its denominator, under a 1 of its own.
fn after_command<'a>(text: &'a str, bare: &mut String) -> &'a str {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let after_argument =
        || rest.strip_prefix('{')?.trim_start_matches(char::is_alphanumeric).strip_prefix('}');
    let (replacement, rest) = match &text[..text.len() - rest.len()] {
        name if name.ends_with("frac") => (" 1/", after_argument().unwrap_or(rest)),
        "over" => {
            bare.truncate(bare.trim_end().len());
            ("/", rest.trim_start())
        }
        "multicolumn" | "multirow" => (" ", after_argument().unwrap_or(rest)),
        "le" | "leq" => (" ≤ ", rest),
        _ => (" ", rest),
    };
    *bare += replacement;
    rest
}

fn kind_of(word: &str) -> Option<Word> {
    let is_numeric = word.starts_with(char::is_numeric);
    let is_power_of_a_letter = word.contains('^') && word.ends_with(char::is_alphabetic);
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    Some(match word {
        "," => Word::Mark,
        _ if is_date(word) => Word::Date,
        _ if word.contains("/x") || word.ends_with("/y") || word.ends_with("/z") => Word::Problem,
        _ if is_numeric && is_aside(word) => Word::Aside,
        _ if is_numeric && (word.contains(['/', '⁄']) || word.contains("^-")) => Word::Fraction,
        _ if word.contains(|c| matches!(c, '¼'..='¾' | '⅐'..='⅞')) => Word::Fraction,
        _ if is_numeric && !is_power_of_a_letter => Word::Number,
        _ if letters > 1 && !is_padding(word) && word != "and" => Word::Prose,
        _ => return None,
    })
}

/// `Jan-02`, `2-Jan`, `1/2/2026` or `2026-01-02`.
pub(super) fn is_date(word: &str) -> bool {
    let is_month = |part: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    let parts = Vec::from_iter(word.split(['-', '/', '.']).take(4));
    let (months, numbers) =
        (parts.iter().filter(|part| is_month(part)), parts.iter().filter(|part| is_digits(part)));
    match (parts.len(), months.count(), numbers.count()) {
        (2, 1, 1) | (3, 1, 2) => true,
        (3, 0, 3) => !word.contains('.') || parts[2].len() == 4,
        _ => false,
    }
}

/// Whether a word that starts with a digit is a time, a version, a range or a size.
fn is_aside(word: &str) -> bool {
    let suffix = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    word.matches('.').count() > 1
        || word.starts_with("00")
        || SUFFIXES.contains(&suffix)
        || suffix.strip_prefix([':']).is_some_and(|minutes| minutes.len() >= 2)
        || suffix.strip_prefix(['×', '-', '–']).is_some_and(is_digits)
}

/// Drops `k = 3, 5, 7`, `n = 4` and `n <= 14`, whose numbers are not terms.
fn without_labels(text: &str) -> String {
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
        let (takes_list, mut last) = (name.ends_with('k') && !text.starts_with("k = "), 0);
        loop {
            let end = after.find(|c: char| !c.is_ascii_digit() && !".-–".contains(c));
            let (value, beyond) = after.split_at(end.unwrap_or(after.len()));
            let value = value.trim_end_matches('.').parse().unwrap_or(u64::MAX);
            if last > 0 && value <= last {
                break;
            }
            (rest, last) = (beyond, value);
            match beyond.trim_start().strip_prefix(',').filter(|_| takes_list && last > 0) {
                Some(next) => after = next.trim_start(),
                None => break,
            }
        }
    }
    kept + rest
}
