//! Parses a family, the denominators that are allowed. A product of powers such as `2^a k^b, a<=2`
//! is read here: first its powers, then any caps (upper bounds) on their exponents. Other text is a
//! set, and goes to `set.rs`. LaTeX and Unicode are first rewritten as plain signs, and the `take`
//! and `read` functions then consume the text from the front, by advancing `rest`.

use std::str::FromStr;

use super::number::{list_item, parse_number};
use super::set::parse_set;
use crate::family::{Family, FamilyKind};
use crate::runtime::{Error, MAX_BASES, Result, excerpt};

/// Replacements, applied in order. A spelling comes before any other that is a prefix of it.
#[rustfmt::skip]
const SPELLINGS: &[(&str, &str)] = &[
    (r"\left", " "), (r"\right", " "), (r"\cdot", " "), (r"\times", " "), (r"\qquad", " "), (r"\quad", " "),
    (r"\text", " "), (r"\,", " "), (r"\mid", ","), ("and", ","), ("with", ","), ("where", ","), ("**", "^"),
    (r"\leqslant", "<="), (r"\leq", "<="), (r"\le", "<="), (r"\lt", "<"), ("≤", "<="), ("⩽", "<="), ("=<", "<="),
    (r"\geqslant", ">="), (r"\geq", ">="), (r"\ge", ">="), ("≥", ">="), ("⩾", ">="),
    (r"\in", "="), (" in ", "="), ("∈", "="),
];

const SUPERSCRIPT_LETTERS: &str = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵖʳˢᵗᵘᵛʷˣʸᶻ";
const PLAIN_LETTERS: &str = "abcdefghijklmnprstuvwxyz";

struct Power {
    /// `None` stands for the letter k.
    base: Option<u32>,
    exponent: String,
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let normalized = normalized_text(text);
        if !is_meant_as_product(&normalized) {
            return parse_set(text).map(|set| Self(FamilyKind::Set(set)));
        }
        let mut rest = without_subject(&normalized);
        let powers = read_powers(&mut rest);
        let read = powers.and_then(|powers| Ok((read_caps(rest, &powers)?, powers)));
        let (caps, powers) = read.map_err(|error| match error {
            Error::Invalid(why) => Error::Invalid(format!(
                "cannot read the family \"{}\": {why}; write it as in 3^a 5^b 7^c or 2^a k^b, a<=5",
                excerpt(text)
            )),
            other => other,
        })?;
        Self::new(&Vec::from_iter(powers.iter().map(|power| power.base).zip(caps)))
    }
}

/// Whether the text is a product of powers rather than a set. A set may have a numeric power, as in
/// `1..10^6`, but `2^3 3^2` is taken for a product that lacks its letters, not for the list 8, 9.
fn is_meant_as_product(normalized: &str) -> bool {
    let is_number =
        |exponent: &str| exponent.trim_start().starts_with(|c: char| c.is_ascii_digit());
    let has_sign_of_a_set =
        normalized.contains("..") || normalized.to_lowercase().contains("divisor");
    normalized.contains('^') && !(has_sign_of_a_set && normalized.split('^').skip(1).all(is_number))
}

/// Reads a list such as `3,5,7` as the family of all products of powers of those primes.
pub(crate) fn parse_primes(text: &str) -> Result<Family> {
    let is_break = |c: char| c.is_whitespace() || ",;{}[]()".contains(c);
    let words = text.split(is_break).filter(|word| !word.is_empty());
    let prime = |word| parse_u32(list_item(word, text)?);
    Family::primes(words.map(prime).collect::<Result<Vec<_>>>()?)
}

fn parse_u32(text: &str) -> Result<u32> {
    u32::try_from(parse_number(text)?)
        .map_err(|_| Error::Limit(format!("{} is past the limit of 2^32 - 1", excerpt(text))))
}

/// Rewrites the text with one spelling for each sign, and with spaces in place of decoration.
fn normalized_text(text: &str) -> String {
    let text = SPELLINGS.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    let mut normalized = String::new();
    for c in text.chars() {
        match SUPERSCRIPT_LETTERS.chars().zip(PLAIN_LETTERS.chars()).find(|&(sup, _)| sup == c) {
            Some((_, letter)) => normalized.extend(['^', letter, ' ']),
            None if c.is_whitespace() || "*·⋅×$\\(){}[]\"'~".contains(c) => {
                normalized.push(' ')
            }
            None => normalized.push(if ";:|&".contains(c) { ',' } else { c }),
        }
    }
    normalized
}

/// Takes off the `x_i =` of `x_i = 2^a 3^b`.
fn without_subject(text: &str) -> &str {
    let mut rest = text;
    if take_letter(&mut rest).is_some() && take_sign(&mut rest, "=") { rest } else { text }
}

fn take_while<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let text = rest.trim_start();
    let (taken, after) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    *rest = after;
    taken
}

/// Skips spaces and consumes `sign`. Returns `false`, and consumes nothing, if it is not next.
fn take_sign(rest: &mut &str, sign: &str) -> bool {
    rest.trim_start().strip_prefix(sign).map(|after| *rest = after).is_some()
}

/// Consumes a one-letter name, which may have a subscript as in `a_1`.
fn take_letter(rest: &mut &str) -> Option<String> {
    let letter = rest.trim_start().chars().next().filter(|c| c.is_alphabetic())?;
    *rest = &rest.trim_start()[letter.len_utf8()..];
    let mut name = String::from(letter);
    if take_sign(rest, "_") {
        name.extend(["_", take_while(rest, char::is_alphanumeric)]);
    }
    Some(name)
}

fn unreadable(rest: &str) -> Error {
    Error::Invalid(match rest.trim() {
        "" => "it ends too soon".into(),
        rest => format!("\"{}\" is neither a power nor a cap", excerpt(rest)),
    })
}

/// Consumes the powers at the start of the text, such as `2^a k^b`. There must be at least one.
fn read_powers(rest: &mut &str) -> Result<Vec<Power>> {
    let mut powers = Vec::<Power>::new();
    loop {
        let mut ahead = rest.trim_start_matches([',', ' ']);
        let digits = take_while(&mut ahead, |c| c.is_ascii_digit());
        let letter = digits.is_empty().then(|| take_letter(&mut ahead)).flatten();
        if !take_sign(&mut ahead, "^") {
            return if powers.is_empty() { Err(unreadable(rest)) } else { Ok(powers) };
        }
        let base = match letter.as_deref() {
            Some("k" | "K") => None,
            Some(letter) => {
                let why = format!("the base {letter} must be a number, or k if it is the last");
                return Err(Error::Invalid(why));
            }
            None => Some(parse_u32(digits)?),
        };
        let exponent = take_letter(&mut ahead)
            .ok_or_else(|| Error::Invalid("an exponent must be a letter".into()))?;
        if powers.iter().any(|earlier| earlier.exponent == exponent) {
            return Err(Error::Invalid(format!("two bases have the exponent {exponent}")));
        }
        powers.push(Power { base, exponent });
        if powers.len() > MAX_BASES {
            let count = powers.len() + ahead.matches('^').count();
            let why = format!("{count} bases are past the limit of {MAX_BASES}");
            return Err(Error::Limit(why));
        }
        *rest = ahead;
    }
}

/// Reads clauses such as `a<=2, b<4`, `a,b<=3`, `0<=a<=2` or `b>=0`, and returns the cap of each
/// power, if it has one. Of two caps on one exponent, the lower holds.
fn read_caps(mut rest: &str, powers: &[Power]) -> Result<Vec<Option<u32>>> {
    let mut caps = vec![None; powers.len()];
    loop {
        rest = rest.trim_start_matches([',', ' ']);
        if ["", "."].contains(&rest.trim_end()) {
            return Ok(caps);
        }
        let clause = rest;
        let is_from_zero = take_sign(&mut rest, "0");
        if is_from_zero && !take_sign(&mut rest, "<=") {
            return Err(unreadable(clause));
        }
        // Only a comma separates names: `ab<=3` would cap a product.
        let mut names = Vec::from_iter(take_letter(&mut rest));
        while !names.is_empty() && take_sign(&mut rest, ",") {
            rest = rest.trim_start_matches([',', ' ']);
            names.extend(take_letter(&mut rest));
        }
        let cap = match read_range(&mut rest)? {
            Range::UpTo(cap) if !names.is_empty() => Some(cap),
            Range::FromZero if !names.is_empty() => None,
            Range::Unstated if !names.is_empty() && is_from_zero => None,
            _ => return Err(unreadable(clause)),
        };
        for name in names {
            let index = powers.iter().position(|power| power.exponent == name);
            let index = index
                .ok_or_else(|| Error::Invalid(format!("{name} is capped, but is no exponent")))?;
            caps[index] = caps[index].into_iter().chain(cap).min();
        }
    }
}

/// The values that a clause allows an exponent, going by what follows its name.
enum Range {
    UpTo(u32),
    FromZero,
    Unstated,
}

/// Reads `<=2`, `<3`, `=0,1,2`, `=0..2` or `>=0`.
fn read_range(rest: &mut &str) -> Result<Range> {
    let number = |rest: &mut &str| match take_while(rest, |c| c.is_ascii_digit()) {
        "" => Err(unreadable(rest)),
        digits => parse_u32(digits),
    };
    let not_from_zero = || Error::Invalid("an exponent takes every value from 0 to its cap".into());
    if take_sign(rest, "<=") {
        return number(rest).map(Range::UpTo);
    }
    if take_sign(rest, "<") {
        let cap = number(rest)?.checked_sub(1);
        return cap.map(Range::UpTo).ok_or(Error::Invalid("no exponent is less than 0".into()));
    }
    let is_open = take_sign(rest, ">=");
    if !is_open && !take_sign(rest, "=") {
        return Ok(Range::Unstated);
    }
    if number(rest)? != 0 {
        return Err(not_from_zero());
    }
    if is_open {
        return Ok(Range::FromZero);
    }
    if take_sign(rest, "..") {
        return number(rest).map(Range::UpTo);
    }
    let mut cap = 0;
    loop {
        let mut ahead = *rest;
        match take_sign(&mut ahead, ",").then(|| number(&mut ahead)) {
            Some(Ok(next)) if next == cap + 1 => (cap, *rest) = (next, ahead),
            Some(Ok(1..)) => return Err(not_from_zero()),
            _ => return Ok(Range::UpTo(cap)),
        }
    }
}
