//! Finds the labels that people and programs put before a solution: numbers, bullets, prompts,
//! words, and statements such as `n = 4:`. The parsers of `check` call [`split_label`].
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

/// Skips one label of any kind. Only a statement of k, n or the target may end the text.
fn after_label(text: &str) -> Option<&str> {
    let after = if let Some(rest) = after_digits(text) {
        after_number(text).or_else(|| rest.strip_prefix(" terms:"))
    } else if let Some(rest) = Claims::after_label(text) {
        return Some(rest.trim_start_matches([',', ';', ':']));
    } else {
        after_number(text)
            .or_else(|| BULLETS_AND_PROMPTS.iter().find_map(|mark| text.strip_prefix(mark)))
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

/// Skips an item's number: `1.`, `2)`, `(3)`, `(%o3)`, `[4]`, `[5,]`, `#6`, `7:`, `8 =>` or `(a)`.
fn after_number(text: &str) -> Option<&str> {
    let after_letters = |text| {
        let rest = str::trim_start_matches(text, ['i', 'v', 'x']);
        (rest.len() < text.len())
            .then_some(rest)
            .or(text.strip_prefix(|c: char| c.is_ascii_lowercase()))
    };
    if let Some(inside) = text.strip_prefix(['(', '[']) {
        // Maxima numbers its results (%o1), (%o2).
        let inside = inside.strip_prefix("%o").unwrap_or(inside);
        let rest = after_digits(inside).or_else(|| after_letters(inside))?;
        let rest = [") ", "] ", ",] ", ")\t", "]\t", "): ", "]: "]
            .iter()
            .find_map(|end| rest.strip_prefix(end))?;
        // In (2) (3) (6) and (2) * 3 the brackets hold a term.
        let next = rest.trim_start();
        let is_term = next.starts_with(['*', '/', '^', '+', ',', ';', '·', '×'])
            || next
                .strip_prefix(['(', '['])
                .and_then(after_digits)
                .is_some_and(|end| end.starts_with([')', ']']));
        return (!is_term).then_some(rest);
    }
    if let Some(rest) = text.strip_prefix('#').and_then(after_digits) {
        return rest.strip_prefix([':', '.', ')', ' ']);
    }
    let Some(rest) = after_digits(text) else { return after_letters(text)?.strip_prefix(") ") };
    if let Some(rest) = [". ", ".\t", ".)", ")"].iter().find_map(|end| rest.strip_prefix(end)) {
        return Some(rest);
    }
    let next = rest.trim_start();
    if let Some(value) = [":", "=>", "->"].iter().find_map(|sign| next.strip_prefix(sign)) {
        return (!is_multiplicity(value)).then_some(value);
    }
    // A number in a column of its own, where what follows cannot be more denominators.
    let is_set_off = rest.starts_with('\t') || rest.starts_with("  ");
    let is_tuple = rest.starts_with(' ')
        && next.starts_with(['(', '[', '{'])
        && next.split([')', ']', '}']).next().is_some_and(|inside| inside.contains(','));
    (is_tuple || (is_set_off && (next.starts_with('[') || next.contains('+')))).then_some(next)
}

/// Whether the text after `3:` is a count, as in `3: 2, 9: 3`, so that the 3 is no label.
fn is_multiplicity(value: &str) -> bool {
    let value = value.trim().trim_end_matches([',', ';', '.']);
    !value.starts_with(|c: char| c.is_alphabetic() || "[({".contains(c))
        && (value.contains([':', '>'])
            || value.chars().all(|c| c.is_ascii_digit() || "^*".contains(c)))
}

fn after_numbered_word(text: &str) -> Option<&str> {
    let starts =
        |word: &&&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let number = text[NUMBERED_WORDS.iter().find(starts)?.len()..].trim_start_matches([' ', '#']);
    let rest = after_digits(number)?;
    [". ", ") ", " = ", " - ", " – ", " => "].iter().find_map(|end| rest.strip_prefix(end))
}

/// Skips the name of a list, as in `solutions = [`.
fn after_name(text: &str) -> Option<&str> {
    let rest = split_assignment(text)?.1.trim_start();
    (rest.starts_with(['[', '(', '{']) || after_constructor(rest).is_some()).then_some(rest)
}

/// Skips words and a colon, as in `Smallest: 2, 3, 6`.
fn after_words(text: &str) -> Option<&str> {
    let colon = text.bytes().take(LONGEST_LABEL).position(|byte| byte == b':')?;
    let (words, rest) =
        (text[..colon].trim_matches('*'), text[colon + 1..].trim_start_matches('*'));
    let is_term = is_variable_name(words) && rest.contains(':');
    let is_words = words.starts_with(char::is_alphabetic)
        && (is_variable_name(words) || !may_be_solution_line(words));
    (is_words && !is_term && !rest.starts_with('=')).then_some(rest)
}
