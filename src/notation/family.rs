//! A family as people write it: a product of powers, then any caps.

use std::str::FromStr;

use super::number::parse_number;
use crate::text::excerpt;
use crate::{Error, Family, Result};

/// Spellings, longest first where one starts another, and what each stands for.
#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 19] = [
    (r"\leqslant", "<="), (r"\left", " "), (r"\right", " "), (r"\leq", "<="), (r"\le", "<="), (r"\lt", "<"),
    (r"\cdot", " "), (r"\times", " "), (r"\qquad", " "), (r"\quad", " "), (r"\text", " "), (r"\,", " "),
    ("**", "^"), ("≤", "<="), ("⩽", "<="), ("=<", "<="), ("and", ","), ("with", ","), ("where", ","),
];

const RAISED: &str = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵐⁿʳˢᵗˣʸᶻ";
const LOWERED: &str = "abcdefghijmnrstxyz";

/// A base, or `None` for the letter k, and the name of its exponent.
type Power = (Option<u32>, String);

impl FromStr for Family {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = plain_text(text);
        let mut rest = plain.as_str();
        let powers = read_powers(&mut rest);
        let read = powers.and_then(|powers| Ok((read_caps(rest, &powers)?, powers)));
        let (caps, powers) = read.map_err(|error| match error {
            Error::Invalid(why) => Error::Invalid(format!(
                "cannot read the family \"{}\": {why}; write it as in 3^a 5^b 7^c or 2^a k^b, a<=5",
                excerpt(text)
            )),
            other => other,
        })?;
        Self::new(&Vec::from_iter(powers.iter().map(|&(base, _)| base).zip(caps)))
    }
}

/// Reads `3,5,7`.
pub(crate) fn parse_primes(text: &str) -> Result<Family> {
    let words = text.split([',', ' ', ';', '{', '}', '[', ']']).filter(|word| !word.is_empty());
    Family::primes(words.map(small_number).collect::<Result<Vec<_>>>()?)
}

fn small_number(text: &str) -> Result<u32> {
    u32::try_from(parse_number(text)?)
        .map_err(|_| Error::Limit(format!("{} is past the limit of 2^32 - 1", excerpt(text))))
}

/// The same text with one spelling for each sign, and spaces for mere decoration.
fn plain_text(text: &str) -> String {
    let text = SPELLINGS.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    let mut plain = String::new();
    for c in text.chars() {
        match RAISED.chars().zip(LOWERED.chars()).find(|&(raised, _)| raised == c) {
            Some((_, letter)) => plain.extend(['^', letter, ' ']),
            None if c.is_whitespace() || "*·⋅×$\\(){}[]\"'~".contains(c) => plain.push(' '),
            None => plain.push(if ";:|&".contains(c) { ',' } else { c }),
        }
    }
    plain
}

fn take<'a>(rest: &mut &'a str, belongs: impl Fn(char) -> bool) -> &'a str {
    let text = rest.trim_start();
    let (taken, after) = text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()));
    *rest = after;
    taken
}

fn take_sign(rest: &mut &str, sign: &str) -> bool {
    rest.trim_start().strip_prefix(sign).map(|after| *rest = after).is_some()
}

/// One letter, perhaps with a subscript as in `a_1`.
fn take_letter(rest: &mut &str) -> Option<String> {
    let letter = rest.trim_start().chars().next().filter(|c| c.is_alphabetic())?;
    *rest = &rest.trim_start()[letter.len_utf8()..];
    let mut name = String::from(letter);
    if take_sign(rest, "_") {
        name.extend(["_", take(rest, char::is_alphanumeric)]);
    }
    Some(name)
}

fn unreadable(rest: &str) -> Error {
    Error::Invalid(match rest.trim() {
        "" => "it ends too soon".into(),
        rest => format!("\"{}\" is neither a power nor a cap", excerpt(rest)),
    })
}

fn read_powers(rest: &mut &str) -> Result<Vec<Power>> {
    let mut powers = Vec::<Power>::new();
    loop {
        let mut ahead = rest.trim_start_matches([',', ' ']);
        let digits = take(&mut ahead, |c| c.is_ascii_digit());
        let letter = digits.is_empty().then(|| take_letter(&mut ahead)).flatten();
        if !take_sign(&mut ahead, "^") {
            return if powers.is_empty() { Err(unreadable(rest)) } else { Ok(powers) };
        }
        let base = match letter.as_deref() {
            Some("k" | "K") => None,
            Some(letter) => {
                return Err(Error::Invalid(format!(
                    "the base {letter} must be a number, or k if it is the last"
                )));
            }
            None => Some(small_number(digits)?),
        };
        let exponent = take_letter(&mut ahead)
            .ok_or_else(|| Error::Invalid("an exponent must be a letter".into()))?;
        if powers.iter().any(|(_, earlier)| *earlier == exponent) {
            return Err(Error::Invalid(format!("two bases have the exponent {exponent}")));
        }
        powers.push((base, exponent));
        *rest = ahead;
    }
}

/// Reads `a<=2, b<4`, `a,b<=3` or `0<=a<=2`. Of two caps on one exponent the lower holds.
fn read_caps(mut rest: &str, powers: &[Power]) -> Result<Vec<Option<u32>>> {
    let mut caps = vec![None; powers.len()];
    loop {
        rest = rest.trim_start_matches([',', ' ']);
        if ["", "."].contains(&rest.trim_end()) {
            return Ok(caps);
        }
        let clause = rest;
        if take_sign(&mut rest, "0") && !take_sign(&mut rest, "<=") {
            return Err(unreadable(clause));
        }
        let mut capped = Vec::new();
        while let Some(name) = take_letter(&mut rest) {
            capped.push(name);
            rest = rest.trim_start_matches([',', ' ']);
        }
        let is_strict = !take_sign(&mut rest, "<=");
        let has_sign = !is_strict || take_sign(&mut rest, "<");
        let digits = take(&mut rest, |c| c.is_ascii_digit());
        if capped.is_empty() || !has_sign || digits.is_empty() {
            return Err(unreadable(clause));
        }
        let cap = small_number(digits)?.checked_sub(is_strict.into());
        let cap = cap.ok_or_else(|| Error::Invalid("no exponent is less than 0".into()))?;
        for name in capped {
            let index = powers.iter().position(|(_, exponent)| *exponent == name);
            let index = index
                .ok_or_else(|| Error::Invalid(format!("{name} is capped, but is no exponent")))?;
            caps[index] = Some(caps[index].map_or(cap, |earlier: u32| earlier.min(cap)));
        }
    }
}
