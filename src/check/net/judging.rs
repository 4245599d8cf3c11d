//! Whether a text that is not read could have been meant as a solution.

use super::words::Word::{Date, Fraction, Mark, Number, Problem, Prose};
use super::words::{Word, is_date, words};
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
