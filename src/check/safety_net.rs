//! The heuristics that give a second look to whatever a parser of `check` skips.
//!
//! A parser may guess that a line is a title or a comment. If it holds what could be the terms of a
//! solution, it is reported as not checked, so no wrong guess can make a file pass. The heuristics
//! count the numbers, fractions, words and separators that [`tokenize`] finds.

use self::Token::{Date, Fraction, NonTerm, Number, Prose, Separator, Unknown};
use super::cells::{is_digits, is_padding};
use crate::family::Refusal;
use crate::parse::{Claims, after_constructor};
use crate::runtime::Error;

/// How the comments in unitfrac's own exports start.
const OWN_COMMENTS: [&str; 6] =
    ["query: unitfrac ", "count: ", "complete: ", "partial: ", "continued: ", "Past some "];

/// The most bytes in a title. A longer line is taken for data.
const LONGEST_TITLE: usize = 2_000;

/// What a parser took some skipped text for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Skipped {
    /// A rule, a fence or a command of LaTeX.
    Layout,
    Comment,
    Title,
    Header,
    /// A member of JSON beside the solutions, such as `"count": 14`.
    Remark,
    /// A cell of a table, or a member of a JSON record, beside the row's terms.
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

    /// Whether `text` surely hides no solution: it is a header, R's column numbers `[,1] [,2]`, or
    /// a comment that is unitfrac's own or holds only labels such as `n = 4`.
    pub fn is_certain(self, text: &str) -> bool {
        let mut words = text.trim_start_matches(['#', '%', '\\', ' ']);
        let is_ours = OWN_COMMENTS.iter().any(|start| words.starts_with(start));
        while let Some(rest) =
            Claims::after_label(words).filter(|rest| rest.is_empty() || rest.starts_with(' '))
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

fn is_value(token: &Token) -> bool {
    matches!(token, Number | Fraction)
}

fn count(tokens: &[Token], is_wanted: impl Fn(&Token) -> bool) -> usize {
    tokens.iter().filter(|token| is_wanted(token)).count()
}

/// Whether a text has a number or a fraction that could be a term, unlike a date or a version.
pub(crate) fn has_number(text: &str) -> bool {
    tokenize(text).iter().any(is_value)
}

/// Whether a text has what look like the terms of a solution, even if one of them is mistyped.
pub(crate) fn holds_terms(text: &str) -> bool {
    text.contains(char::is_numeric) && look_like_terms(&tokenize(text))
}

/// Whether there is any of these: two values (numbers or fractions) or two dates in a row; a list
/// with an item of values alone, as in `two, 3`; several fractions; several values that outnumber
/// the words.
fn look_like_terms(tokens: &[Token]) -> bool {
    let unseparated = Vec::from_iter(tokens.iter().copied().filter(|&token| token != Separator));
    let are_neighbours =
        |[a, b]: &[Token; 2]| (is_value(a) && is_value(b)) || [*a, *b] == [Date, Date];
    let items = tokens.split(|&token| token == Separator).filter(|item| !item.is_empty());
    let is_listed =
        items.clone().nth(1).is_some() && items.clone().any(|item| item.iter().all(is_value));
    unseparated.array_windows().any(are_neighbours)
        || is_listed
        || count(tokens, |&token| token == Fraction) > 1
        || count(tokens, is_value) > count(tokens, |&token| token == Prose).max(1)
}

/// Whether a line may be meant as a solution. This accepts more than [`holds_terms`], as the line
/// stands where a solution could, so that even one number is suspect.
pub(crate) fn may_be_solution_line(text: &str) -> bool {
    if text.len() > LONGEST_TITLE || after_constructor(text).is_some() {
        return true;
    }
    let tokens = tokenize(text);
    let [prose, unknowns] = [Prose, Unknown].map(|kind| count(&tokens, |&token| token == kind));
    // "Table 2" is a title, and "abc 2" is not.
    let is_caption = text.starts_with(char::is_uppercase) && !text.starts_with("Solution:");
    look_like_terms(&tokens)
        || match count(&tokens, is_value) {
            // A lone `1/x` or a stray mark such as `?` is no title.
            0 => prose == 0 && (unknowns == 1 || (unknowns == 0 && text.chars().count() < 3)),
            values => values > prose || (values == prose && !is_caption),
        }
}

pub(crate) fn has_date(text: &str) -> bool {
    text.split(|c: char| c.is_whitespace() || ",;|\"".contains(c)).any(is_date)
}

/// Replaces a parse error with one that blames a spreadsheet, if some of `terms` are dates.
pub(crate) fn naming_dates(refusal: Refusal, terms: &[&str]) -> Refusal {
    if !matches!(refusal.error, Error::Invalid(_)) || !terms.iter().copied().any(has_date) {
        return refusal;
    }
    let why = "its terms look like dates, which is what a spreadsheet makes of fractions; format \
               the cells as text and type them again, or write just the denominators";
    Error::Invalid(why.into()).into()
}

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Suffixes that make a number an ordinal, a length or a size.
const SUFFIXES: [&str; 11] =
    ["st", "nd", "rd", "th", "cm", "mm", "pt", "em", "ex", "in", "-element"];

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Number,
    Fraction,
    /// A date, which is what a spreadsheet makes of a fraction.
    Date,
    /// One over an unknown, such as `1/x`.
    Unknown,
    /// A word of two letters or more, or a flag such as `-k`.
    Prose,
    /// A separator between the items of a list, such as a comma, a plus or a bar.
    Separator,
    /// A number that is no term: a year, a time, a version, a count.
    NonTerm,
}

/// Classifies the tokens of a text. Single letters, padding such as `nan`, and signs are left out,
/// as they may stand among terms.
fn tokenize(text: &str) -> Vec<Token> {
    let text = without_labels(&strip_markup(text));
    let (mut tokens, mut year_indexes) = (Vec::new(), Vec::new());
    for word in text.split_whitespace() {
        // A flag such as `-k` is a word, however short.
        let is_flag =
            word.strip_prefix('-').is_some_and(|name| name.starts_with(char::is_alphabetic));
        let word = word.trim_matches([':', '.', '*', '_', '-', '−', '–']);
        let Some(kind) = is_flag.then_some(Prose).or(kind_of(word)) else { continue };
        match tokens.last_mut() {
            // In "14 solutions" the number is a count.
            Some(last @ Number) if kind == Prose && (word.ends_with('s') || word == "found") => {
                *last = NonTerm;
            }
            // In "1/x + 1/y = 1" the last number is no term.
            Some(Unknown) if matches!(kind, Number) => continue,
            _ => {}
        }
        let is_year =
            word.len() == 4 && is_digits(word) && (1900..2100).contains(&word.parse().unwrap_or(0));
        year_indexes.extend(is_year.then_some(tokens.len()));
        tokens.push(kind);
    }
    // Among words and at most one other number, as in "Table 2, March 2024", a year is no term.
    if count(&tokens, |&token| token == Number) <= 2 && tokens.contains(&Prose) {
        year_indexes.into_iter().for_each(|at| tokens[at] = NonTerm);
    }
    tokens
}

/// Strips LaTeX commands, HTML tags, brackets and quotes, and turns each separator into a comma.
fn strip_markup(mut text: &str) -> String {
    let mut bare = String::new();
    while let Some(c) = text.chars().next() {
        text = &text[c.len_utf8()..];
        let after_name = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '/');
        match c {
            '\\' => text = after_command(text, &mut bare),
            '<' if let Some(rest) = after_name.strip_prefix('>') => {
                (text, bare) = (rest, bare + " ")
            }
            // The brace in x_{1}, 2^{3} or 1/{6} does not end the word, nor does the plus in 1e+6.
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

/// Appends a stand-in for the LaTeX command that starts `text` to `bare`, and returns what follows.
/// `\frac{2}{3}` comes out as `1/3`, since only the kind of token matters.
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

/// Classifies one token, or returns `None` for one that is to be left out.
fn kind_of(word: &str) -> Option<Token> {
    let is_numeric = word.starts_with(char::is_numeric);
    let is_power_of_a_letter = word.contains('^') && word.ends_with(char::is_alphabetic);
    let letters = word.chars().filter(|c| c.is_alphabetic()).count();
    Some(match word {
        "," => Separator,
        _ if is_date(word) => Date,
        _ if word.contains("/x") || word.ends_with("/y") || word.ends_with("/z") => Unknown,
        _ if is_numeric && is_non_term(word) => NonTerm,
        _ if is_numeric && (word.contains(['/', '⁄']) || word.contains("^-")) => Fraction,
        _ if word.contains(|c| matches!(c, '¼'..='¾' | '⅐'..='⅞')) => Fraction,
        _ if is_numeric && !is_power_of_a_letter => Number,
        _ if letters > 1 && !is_padding(word) && word != "and" => Prose,
        _ => return None,
    })
}

/// Whether a word is a date such as `Jan-02`, `2-Jan`, `1/2/2026` or `2026-01-02`.
fn is_date(word: &str) -> bool {
    let is_month = |part: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    let parts = Vec::from_iter(word.split(['-', '/', '.']).take(4));
    let months = parts.iter().filter(|part| is_month(part)).count();
    match (parts.len(), months, parts.iter().filter(|part| is_digits(part)).count()) {
        (2, 1, 1) | (3, 1, 2) => true,
        // 1.2.2026 is a date, but 1.2.3 is a version.
        (3, 0, 3) => !word.contains('.') || parts[2].len() == 4,
        _ => false,
    }
}

/// Whether a word that starts with a digit is like `1.2.3`, `007`, `2nd`, `12:30`, `3×3` or `3-19`.
fn is_non_term(word: &str) -> bool {
    let suffix = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    word.matches('.').count() > 1
        || word.starts_with("00")
        || SUFFIXES.contains(&suffix)
        || suffix.strip_prefix([':']).is_some_and(|minutes| minutes.len() >= 2)
        || suffix.strip_prefix(['×', '-', '–']).is_some_and(is_digits)
}

/// Drops `k = 3, 5, 7`, `n = 4` and `a <= 2`, whose numbers are parameters. `a = 2` may be a term.
fn without_labels(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some(at) = rest.find(['=', '<', '≤']) {
        let name = rest[..at].trim_end();
        let stem = name.trim_end_matches(char::is_alphabetic);
        let mut after = rest[at..].trim_start_matches(['=', '<', '≤', ' ']);
        // If the sign belongs to no parameter, keep it and go on to the next.
        if !["k", "n", "K", "N", "a"].contains(&&name[stem.len()..])
            || (name.ends_with('a') && rest[at..].starts_with('='))
        {
            kept += &rest[..rest.len() - after.len()];
            rest = after;
            continue;
        }
        kept += stem;
        kept += " : ";
        // Drop the value. For k, drop a whole list of them for as long as it ascends, unless the
        // text starts with `k = `, as unitfrac's own output does. `last` is the last value dropped.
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
