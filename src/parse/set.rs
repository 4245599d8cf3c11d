//! Parses a family that is a set of denominators, such as `odd squarefree`, `1 mod 3` or
//! `2..50,60`. `family.rs` sends here any text that is not a product of powers. The text is
//! tokenized and read as a series of conditions, and the set has the numbers that meet them all.

use super::number::{list_item, parse_number};
use crate::family::{Condition, ENDLESS, Primes, Run, Set};
use crate::runtime::{Error, MAX_LISTED_DENOMINATORS, MAX_SET_NUMBER, Result, excerpt, grouped};

/// Replacements, applied in order. A spelling comes before any other that is a prefix of it.
#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    (r"\ldots", ".."), (r"\dots", ".."), ("…", ".."), ("...", ".."), ("..=", ".."), (" to ", ".."),
    ("square-free", "squarefree"), ("square free", "squarefree"), ("semi-prime", "semiprime"),
    (r"\pmod", " mod "), (r"\bmod", " mod "), ("modulo", "mod"), ("**", "^"), ("–", "-"),
];

/// Words that are skipped, as in "all the positive integers". They are listed in the singular.
const FILLERS: [&str; 12] = [
    "all", "any", "the", "integer", "number", "positive", "natural", "whole", "perfect", "in",
    "from", "of",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token<'a> {
    /// A lower-case word without its final `s`, so that plurals match.
    Word(&'a str),
    Number(u64),
    /// The sign of a range: `..`, or a hyphen straight after a digit.
    Dots,
    /// A comma, a semicolon or a line break.
    Comma,
}

use Token::{Comma, Dots, Number, Word};

pub(super) fn parse_set(text: &str) -> Result<&'static Set> {
    let normalized =
        SPELLINGS.iter().fold(text.to_lowercase(), |text, (from, to)| text.replace(from, to));
    let conditions = tokenize(&normalized).and_then(read_conditions);
    Set::new(conditions.map_err(|error| match error {
        Error::Invalid(why) => {
            Error::Invalid(format!("cannot read the family \"{}\": {why}", excerpt(text)))
        }
        other => other,
    })?)
}

fn invalid<T>(why: impl Into<String>) -> Result<T> {
    Err(Error::Invalid(why.into()))
}

fn tokenize(text: &str) -> Result<Vec<Token<'_>>> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let follows_a_digit =
            text[..text.len() - rest.len()].ends_with(|c: char| c.is_ascii_digit());
        let (token, length) = match first {
            '0'..='9' => {
                let length = length(|c| c.is_ascii_digit() || "_e^*".contains(c));
                (Some(Number(read_number(list_item(&rest[..length], text)?)?)), length)
            }
            'a'..='z' => {
                let length = length(|c| c.is_ascii_lowercase());
                (Some(Word(rest[..length].strip_suffix('s').unwrap_or(&rest[..length]))), length)
            }
            '.' if rest.starts_with("..") => (Some(Dots), 2),
            '-' if follows_a_digit => (Some(Dots), 1),
            '-' | '.' | '/' => return invalid("a denominator is a positive whole number"),
            ',' | ';' | '\n' => (Some(Comma), 1),
            '&' => (Some(Word("and")), 1),
            _ if first.is_whitespace() || "{}[]()$\\\"'".contains(first) => {
                (None, first.len_utf8())
            }
            _ => return Err(unknown_condition(rest)),
        };
        tokens.extend(token);
        rest = &rest[length..];
    }
    Ok(tokens)
}

fn read_number(digits: &str) -> Result<u64> {
    let number = u64::try_from(parse_number(digits)?).ok().filter(|&x| x <= MAX_SET_NUMBER);
    number.ok_or_else(|| {
        Error::Limit(format!("{} is past the limit of 10^18 in a set", excerpt(digits)))
    })
}

fn unknown_condition(text: &str) -> Error {
    Error::Invalid(format!(
        "\"{}\" is no condition; write a set with all, odd, even, 1 mod 3, squares, cubes, \
         squarefree, semiprimes, divisors of 60 or 2..50,60, or a product as in 3^a 5^b 7^c",
        excerpt(text)
    ))
}

fn read_conditions(tokens: Vec<Token>) -> Result<Vec<Condition>> {
    if tokens.iter().all(|&token| token == Comma) {
        let why = "it is empty; write a set as in all, odd or 2,3,6, or a product as in 2^a 3^b";
        return invalid(why);
    }
    let (mut conditions, mut rest) = (Vec::new(), &tokens[..]);
    loop {
        let (condition, used) = match *rest {
            [] => return Ok(conditions),
            [Comma | Word("and"), ..] => (None, 1),
            [Word(word), ..] if FILLERS.contains(&word) => (None, 1),
            [Word("odd"), ..] => (Some(Condition::Class { residue: 1, modulus: 2 }), 1),
            [Word("even"), ..] => (Some(Condition::Class { residue: 0, modulus: 2 }), 1),
            [Word("square"), ..] => (Some(Condition::Power(2)), 1),
            [Word("cube"), ..] => (Some(Condition::Power(3)), 1),
            [Word("squarefree"), ..] => (Some(Condition::Primes(Primes::Squarefree)), 1),
            [Word("semiprime"), ..] => (Some(Condition::Primes(Primes::Semiprime)), 1),
            [Word("divisor"), Word("of"), Number(n @ 1..), ..] => {
                (Some(Condition::DivisorOf(n)), 3)
            }
            [Word("divisor"), Number(n @ 1..), ..] => (Some(Condition::DivisorOf(n)), 2),
            [Word("divisor"), ..] => {
                return invalid("write divisors of a positive number, such as 60");
            }
            [Number(residue), Word("mod"), Number(modulus @ 1..), ..] => {
                (Some(Condition::Class { residue, modulus }), 3)
            }
            [Word("mod"), ..] | [Number(_), Word("mod"), ..] => {
                return invalid("write one residue and a positive modulus, as in 1 mod 3");
            }
            [Word(word), ..] => return Err(unknown_condition(word)),
            [Number(_) | Dots, ..] => {
                read_list(rest).map(|(runs, used)| (Some(Condition::List(runs)), used))?
            }
        };
        conditions.extend(condition);
        rest = &rest[used..];
    }
}

/// Reads the list that `tokens` start with, and returns its runs (first and last number), sorted,
/// and how many tokens it used. Commas join the items. A space or `and` joins only single numbers:
/// beside a range, it starts another condition.
fn read_list(tokens: &[Token]) -> Result<(Vec<Run>, usize)> {
    let (mut runs, mut used, mut is_after_a_range) = (Vec::<Run>::new(), 0, false);
    loop {
        let gap =
            tokens[used..].iter().take_while(|&&token| token == Comma || token == Word("and"));
        let (has_comma, start) = (gap.clone().any(|&token| token == Comma), used + gap.count());
        let (run, length) = match tokens[start..] {
            // 1,2,...,10 is a range, but 1,3,...,9 would be a progression, which is refused.
            [Dots, ..] | [Number(_), Comma, Dots, ..] if !counts_up(&runs, &tokens[start..]) => {
                return invalid(
                    "dots stand for every number between two, as in 2..10; for others, add odd or 1 mod 3",
                );
            }
            // In `2..50, 1 mod 3` and in `4 7 1 mod 3`, the 1 starts another condition.
            [Number(_), Word("mod"), ..] if is_after_a_range || !has_comma => break,
            [Number(_), Word("mod"), ..] => {
                return invalid("a set has just one residue for a modulus");
            }
            [Number(first), Comma, Dots, Comma, Number(last), ..] => ((first, last), 5),
            [Number(first), Comma, Dots, ..] => ((first, ENDLESS), 3),
            // In `4.. 1 mod 3`, the 1 does not end the range.
            [Number(first), Dots, Number(_), Word("mod"), ..] => ((first, ENDLESS), 2),
            [Number(first), Dots, Number(last), ..] => ((first, last), 3),
            [Number(first), Dots, ..] => ((first, ENDLESS), 2),
            [Number(only), ..] => ((only, only), 1),
            [Dots, Number(last), ..] => ((1, last), 2),
            [Dots, ..] => return invalid("a range needs a number, as in 3.. or 1..184"),
            _ => break,
        };
        // Only a range takes more than one token. Only a comma joins it to its neighbours.
        if used > 0 && !has_comma && (is_after_a_range || length > 1) {
            break;
        }
        match run {
            (0, _) => return invalid("0 is no denominator"),
            (first, last) if first > last => {
                let why = format!("the range {first}..{last} is empty; write {last}..{first}");
                return invalid(why);
            }
            _ if runs.len() == MAX_LISTED_DENOMINATORS => {
                let most = grouped(MAX_LISTED_DENOMINATORS);
                return Err(Error::Limit(format!("the list is past the limit of {most} items")));
            }
            _ => runs.push(run),
        }
        (used, is_after_a_range) = (start + length, length > 1);
    }
    runs.sort_unstable();
    match runs.array_windows().find(|[before, after]| after.0 <= before.1) {
        Some([_, (x, _)]) => invalid(format!(
            "{x} is listed twice, but a list is a set; terms repeat unless they must be distinct, \
             and --without 3/{x} allows 1/{x} twice at most"
        )),
        None => Ok((runs, used)),
    }
}

/// Whether the dots in `next` can only mean steps of 1: no run comes `before`, or `next` starts
/// with the number just after the last run.
fn counts_up(before: &[Run], next: &[Token]) -> bool {
    match (before.last(), next) {
        (None, _) => true,
        (Some(&(_, last)), &[Number(first), ..]) => last.checked_add(1) == Some(first),
        _ => false,
    }
}
