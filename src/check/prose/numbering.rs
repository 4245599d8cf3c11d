//! Finds the labels that people and programs put before a solution: numbers, bullets, prompts,
//! words, and claims such as `n = 4:` (of four terms). The entry point is [`split_label`].
//!
//! Each `after_*` function returns the text after one kind of label, or `None` if the text does not
//! start with that kind. The difficulty is never to take a first term for a label.

use crate::check::safety_net::may_be_solution_line;
use crate::parse::{Claims, after_constructor, is_variable_name, split_assignment};

/// Bullets, and the prompts of interpreters.
#[rustfmt::skip]
const BULLETS_AND_PROMPTS: &[&str] = &[
    "- ", "* ", "• ", "– ", "> ", ">>> ", "? ", "gap> ", "julia> ", "sage: ", r"\item ",
    "return ",
];

/// Words that may stand before a number with no colon after it, as in `Solution 2.`
const NUMBERED_WORDS: [&str; 7] = ["solution", "sol.", "no.", "nr.", "example", "case", "row"];

/// The most bytes of labels, so that a long line is not searched for the end of one.
const LONGEST_LABEL: usize = 200;

/// Splits a line into its labels and the rest.
pub(crate) fn split_label(line: &str) -> (&str, &str) {
    let mut rest = line.trim_start();
    while line.len() - rest.len() < LONGEST_LABEL
        && let Some(after) = after_label(rest)
    {
        rest = after.trim_start();
    }
    line.split_at(line.len() - rest.len())
}

/// Skips one label, such as `1.`, `#6` or `b)`. Only a claim such as `n = 4` may end the text.
fn after_label(text: &str) -> Option<&str> {
    let after = if let Some(rest) = after_digits(text) {
        after_number_ending(rest).or_else(|| rest.strip_prefix(" terms:"))
    } else if let Some(rest) = Claims::after_label(text) {
        return Some(rest.trim_start_matches([',', ';', ':']));
    } else {
        after_bracketed_number(text)
            .or_else(|| after_digits(text.strip_prefix('#')?)?.strip_prefix([':', '.', ')', ' ']))
            .or_else(|| after_letter_numeral(text)?.strip_prefix(") "))
            .or_else(|| after_any(text, BULLETS_AND_PROMPTS))
            .or_else(|| after_numbered_word(text))
            .or_else(|| after_name(text))
            .or_else(|| after_words(text))
    };
    after.filter(|rest| !rest.trim_start().is_empty())
}

fn after_digits(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
    (rest.len() < text.len()).then_some(rest)
}

fn after_any<'a>(text: &'a str, prefixes: &[&str]) -> Option<&'a str> {
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix))
}

/// Skips a Roman numeral such as `iv`, or else one letter.
fn after_letter_numeral(text: &str) -> Option<&str> {
    let rest = text.trim_start_matches(['i', 'v', 'x']);
    if rest.len() < text.len() {
        Some(rest)
    } else {
        text.strip_prefix(|c: char| c.is_ascii_lowercase())
    }
}

/// Skips `(3)`, `(a)`, `[4]`, R's `[5,]` or Maxima's `(%o3)`.
fn after_bracketed_number(text: &str) -> Option<&str> {
    let inside = after_any(text, &["(%o", "[%o", "(", "["])?;
    let closing = after_digits(inside).or_else(|| after_letter_numeral(inside))?;
    let rest = after_any(closing, &[") ", "] ", ",] ", ")\t", "]\t", "): ", "]: "])?;
    // In `(2) * 3` and in `(2) (3) (6)`, the first brackets hold a term.
    let next = rest.trim_start();
    let next_closing = next.strip_prefix(['(', '[']).and_then(after_digits);
    let is_term = next.starts_with(['*', '/', '^', '+', ',', ';', '·', '×'])
        || next_closing.is_some_and(|end| end.starts_with([')', ']']));
    (!is_term).then_some(rest)
}

/// Skips what makes a label of the digits just before `ending`, as in `1.`, `2)`, `7:` or `8 =>`.
fn after_number_ending(ending: &str) -> Option<&str> {
    if let Some(rest) = after_any(ending, &[". ", ".\t", ".)", ")"]) {
        return Some(rest);
    }
    let next = ending.trim_start();
    if let Some(value) = after_any(next, &[":", "=>", "->"]) {
        return (!is_multiplicity(value)).then_some(value);
    }
    // Space alone will do if no plain denominator follows, as in `1 (2, 3, 6)` or `1   1/2 + 1/2`.
    let is_tuple = ending.starts_with(' ')
        && next.starts_with(['(', '[', '{'])
        && next.split([')', ']', '}']).next().is_some_and(|inside| inside.contains(','));
    let is_wide_gap = ending.starts_with('\t') || ending.starts_with("  ");
    (is_tuple || (is_wide_gap && (next.starts_with('[') || next.contains('+')))).then_some(next)
}

/// Whether the text after `3:` counts copies of 1/3, so that the 3 is no label. It does if more
/// pairs follow, as in `3: 2, 9: 3` or `3 => 2, 9 => 3`, or if it is one number, as in `3: 3`.
fn is_multiplicity(value: &str) -> bool {
    let value = value.trim().trim_end_matches([',', ';', '.']);
    let is_one_number = value.chars().all(|c| c.is_ascii_digit() || "^*".contains(c));
    !value.starts_with(|c: char| c.is_alphabetic() || "[({".contains(c))
        && (value.contains([':', '>']) || is_one_number)
}

/// Skips one of [`NUMBERED_WORDS`] with its number, as in `Solution 2.` or `Case #3 =`.
fn after_numbered_word(text: &str) -> Option<&str> {
    let starts =
        |word: &&&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let number = text[NUMBERED_WORDS.iter().find(starts)?.len()..].trim_start_matches([' ', '#']);
    after_any(after_digits(number)?, &[". ", ") ", " = ", " - ", " – ", " => "])
}

/// Skips the name of a list, as in `solutions = [`.
fn after_name(text: &str) -> Option<&str> {
    let rest = split_assignment(text)?.1.trim_start();
    (rest.starts_with(['[', '(', '{']) || after_constructor(rest).is_some()).then_some(rest)
}

/// Skips words and a colon, as in `Smallest: 2, 3, 6` or Markdown's `**Smallest:** 2, 3, 6`.
fn after_words(text: &str) -> Option<&str> {
    let colon = text.bytes().take(LONGEST_LABEL).position(|byte| byte == b':')?;
    let (words, rest) =
        (text[..colon].trim_matches('*'), text[colon + 1..].trim_start_matches('*'));
    // In `x: 2, y: 2` the x names a term, and in `x := 2` the colon is part of an assignment.
    let is_term = is_variable_name(words) && rest.contains(':');
    let is_words = words.starts_with(char::is_alphabetic)
        && (is_variable_name(words) || !may_be_solution_line(words));
    (is_words && !is_term && !rest.starts_with('=')).then_some(rest)
}
