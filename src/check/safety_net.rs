//! The net under every reader: a second look at whatever one passes over.
//!
//! A reader may guess that a line is a title or a comment. If it holds what could be the terms of a
//! solution, it is reported as not checked, so no wrong guess can make a file pass.

use self::Word::{Date, Fraction, Mark, Number, Problem, Prose};
use super::cells::{is_digits, is_padding};
use crate::family::Refusal;
use crate::parse::{Stated, after_constructor};
use crate::runtime::Error;

/// How the comments of our own exports start.
const OWN_COMMENTS: [&str; 6] =
    ["query: unitfrac ", "count: ", "complete: ", "partial: ", "continued: ", "Past some "];

/// A longer line is data.
const LONGEST_TITLE: usize = 2_000;

/// What a reader took a text for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Skipped {
    /// A rule, a fence or a command of LaTeX.
    Layout,
    Comment,
    Title,
    Header,
    /// A member of JSON beside the solutions.
    Remark,
    /// A cell or a member beside a row's terms.
    Cell,
}

impl Skipped {
    pub fn name(self) -> &'static str {
        match self {
            Self::Layout => "layout",
            Self::Comment => "a comment",
            Self::Title => "a title or header",
            Self::Header => "a header",
            Self::Remark => "a remark",
            Self::Cell => "a cell that holds no term",
        }
    }

    /// Whether the text is sure to be what it was taken for: a header, R's numbers of columns, or
    /// a comment of our own.
    pub fn is_certain(self, text: &str) -> bool {
        let mut words = text.trim_start_matches(['#', '%', '\\', ' ']);
        let is_ours = OWN_COMMENTS.iter().any(|start| words.starts_with(start));
        while let Some(rest) =
            Stated::after_label(words).filter(|rest| rest.is_empty() || rest.starts_with(' '))
        {
            words = rest.trim_start();
        }
        let numbers_columns =
            || text.split_whitespace().zip(1..).all(|(word, at)| word == format!("[,{at}]"));
        self == Self::Header
            || (self == Self::Layout && numbers_columns())
            || (self == Self::Comment && (is_ours || words.is_empty()))
    }
}

fn is_value(word: &Word) -> bool {
    matches!(word, Number | Fraction)
}

fn count(words: &[Word], is_wanted: impl Fn(&Word) -> bool) -> usize {
    words.iter().filter(|word| is_wanted(word)).count()
}

pub(crate) fn has_number(text: &str) -> bool {
    words(text).iter().any(is_value)
}

/// Whether a text has a run of numbers or fractions, of which one may be spoiled.
pub(crate) fn holds_terms(text: &str) -> bool {
    text.contains(char::is_numeric) && has_run(&words(text))
}

fn has_run(words: &[Word]) -> bool {
    let unmarked = Vec::from_iter(words.iter().copied().filter(|&word| word != Mark));
    let are_neighbours =
        |[a, b]: &[Word; 2]| (is_value(a) && is_value(b)) || [*a, *b] == [Date, Date];
    let items = words.split(|&word| word == Mark).filter(|item| !item.is_empty());
    let is_listed =
        items.clone().nth(1).is_some() && items.clone().any(|item| item.iter().all(is_value));
    unmarked.array_windows().any(are_neighbours)
        || is_listed
        || count(words, |&word| word == Fraction) > 1
        || count(words, is_value) > count(words, |&word| word == Prose).max(1)
}

/// The same for a line that stands where a solution could, so that even one number is suspect.
pub(crate) fn is_attempt(text: &str) -> bool {
    if text.len() > LONGEST_TITLE || after_constructor(text).is_some() {
        return true;
    }
    let words = words(text);
    let [prose, problems] = [Prose, Problem].map(|kind| count(&words, |&word| word == kind));
    // "Table 2" is a title, and "abc 2" is not.
    let is_caption = text.starts_with(char::is_uppercase) && !text.starts_with("Solution:");
    has_run(&words)
        || match count(&words, is_value) {
            0 => prose == 0 && (problems == 1 || (problems == 0 && text.chars().count() < 3)),
            values => values > prose || (values == prose && !is_caption),
        }
}

pub(crate) fn has_date(text: &str) -> bool {
    text.split(|c: char| c.is_whitespace() || ",;|\"".contains(c)).any(is_date)
}

/// Where terms could not be read and some are dates, that is the cause.
pub(crate) fn naming_dates<'a>(
    refusal: Refusal,
    mut terms: impl Iterator<Item = &'a str>,
) -> Refusal {
    if !matches!(refusal.error, Error::Invalid(_)) || !terms.any(has_date) {
        return refusal;
    }
    let why = "its terms look like dates, which is what a spreadsheet makes of fractions; format \
               the cells as text and type them again, or write just the denominators";
    Error::Invalid(why.into()).into()
}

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
