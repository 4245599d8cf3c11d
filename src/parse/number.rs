//! Parses whole numbers as people write them, such as `1e6` or `4*5^27`, and the values made of
//! them: bounds, targets, ids, sizes of memory, and the k of denominators 2^a k^b. A number's size
//! is checked before it is computed, so that `9^9^9` is refused at once.

use std::num::NonZeroUsize;
use std::str::FromStr;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::family::{Bound, K, Move, Target};
use crate::runtime::{Error, LEAST_LIMIT, MAX_NUMBER_BITS, Result, excerpt};

/// Reads `1000000`, `1,000,000`, `1_000_000`, `1e6`, `2.5e6`, `10^6`, `10**6` or `4*5^27`.
pub(crate) fn parse_number(text: &str) -> Result<BigUint> {
    if let Some(small) = small_decimal(text) {
        return Ok(small);
    }
    let mut value = BigUint::one();
    for factor in text.replace("**", "^").split(['*', '·', '×']) {
        // Powers associate to the right, so a tower is evaluated from its top.
        let mut tower = factor.rsplit('^').map(|part| literal(part.trim(), text));
        let top = tower.next().unwrap_or_else(|| Err(not_a_number(text)))?;
        value = product(value, &tower.try_fold(top, |exponent, base| power(&base?, &exponent))?)?;
    }
    Ok(value)
}

/// Reads a limit on memory, in bytes: `500M`, `1.5 GB` or `16GiB`.
pub(crate) fn parse_memory(text: &str) -> Result<u64> {
    let lower = text.trim().to_ascii_lowercase();
    let size = lower.strip_suffix('b').unwrap_or(&lower);
    let (size, thousand) = size.strip_suffix('i').map_or((size, 1000f64), |size| (size, 1024.0));
    let bytes = (1..).zip(['k', 'm', 'g', 't']).find_map(|(power, unit)| {
        let number = size.strip_suffix(unit)?.trim().parse::<f64>().ok()?;
        number.is_finite().then_some((number * thousand.powi(power)) as u64)
    });
    let why = match bytes {
        Some(bytes @ LEAST_LIMIT..) => return Ok(bytes),
        Some(_) => format!("is too little; the least is {}M", LEAST_LIMIT / 1_000_000),
        None => "is no size with a unit, such as 500M or 16G".into(),
    };
    Err(Error::Invalid(format!("\"{}\" {why}", excerpt(text))))
}

fn not_a_number(text: &str) -> Error {
    let text = excerpt(text);
    Error::Invalid(format!("\"{text}\" is not one whole number such as 12, 1e6 or 4*5^27"))
}

/// Reads one number with no operator, such as `1,000` or `2.5e6`. An error quotes the whole `text`.
fn literal(part: &str, text: &str) -> Result<BigUint> {
    let digits = |part: &str| without_separators(part).ok_or_else(|| not_a_number(text));
    let Some((mantissa, exponent)) = part.split_once(['e', 'E']) else {
        return decimal(&digits(part)?);
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let (whole, fraction) = (digits(whole)?, digits(fraction)?);
    let fraction = fraction.trim_end_matches('0');
    let exponent = decimal(&digits(exponent.strip_prefix('+').unwrap_or(exponent))?)?;
    if exponent < fraction.len().into() {
        return Err(not_a_number(text));
    }
    product(decimal(&(whole + fraction))?, &power(&10u32.into(), &(exponent - fraction.len()))?)
}

/// Splits off a leading whole number such as numpy's `1.800e+01`, and returns its digits (`18`) and
/// the rest. Returns `None` unless every digit is shown, as it may otherwise have been rounded.
pub(super) fn unrounded_scientific(text: &str) -> Option<(String, &str)> {
    fn split_digits(text: &str) -> (&str, &str) {
        text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
    }
    let (first, rest) = text.split_at_checked(1).filter(|(first, _)| *first != "0")?;
    let (decimals, rest) = rest.strip_prefix('.').map_or(("", rest), split_digits);
    let (exponent, rest) = split_digits(rest.strip_prefix(['e', 'E'])?.strip_prefix('+')?);
    let (whole, fraction) = decimals.split_at_checked(exponent.parse().ok()?)?;
    fraction.bytes().all(|digit| digit == b'0').then(|| ([first, whole].concat(), rest))
}

/// Returns `item`, or refuses `list` if a leading zero marks the item as thousands, as in `1,000`.
pub(super) fn list_item<'a>(item: &'a str, list: &str) -> Result<&'a str> {
    if item.starts_with('0') && item[1..].starts_with(|c: char| c.is_ascii_digit()) {
        let advice = "in a list, write numbers without thousands separators";
        return Err(Error::Invalid(format!("\"{}\" is ambiguous: {advice}", excerpt(list))));
    }
    Ok(item)
}

/// Returns the digits of `1_000` or `1,000`. Commas must mark thousands, so `1,5` gives `None`.
fn without_separators(text: &str) -> Option<String> {
    let is_digits = |group: &str| !group.is_empty() && group.bytes().all(|b| b.is_ascii_digit());
    let is_valid = match text.split_once(',') {
        Some((first, rest)) => {
            is_digits(first)
                && first.len() <= 3
                && !first.starts_with('0')
                && rest.split(',').all(|group| is_digits(group) && group.len() == 3)
        }
        None => text.split('_').all(is_digits),
    };
    is_valid.then(|| text.replace([',', '_'], ""))
}

fn too_large(what: &str) -> Error {
    Error::Limit(format!("{what} is past the limit of 2^{MAX_NUMBER_BITS} for a number"))
}

fn within_limit(value: BigUint) -> Result<BigUint> {
    if value.bits() > MAX_NUMBER_BITS { Err(too_large(&excerpt(value))) } else { Ok(value) }
}

/// Reads digits that fit a `u64`, as most in a file do, several times faster than the general path.
fn small_decimal(text: &str) -> Option<BigUint> {
    text.parse::<u64>().ok().filter(|_| !text.starts_with('+')).map(BigUint::from)
}

/// Reads plain decimal digits as a number of at most [`MAX_NUMBER_BITS`] bits.
pub(super) fn decimal(digits: &str) -> Result<BigUint> {
    if let Some(small) = small_decimal(digits) {
        return Ok(small);
    }
    // Each digit adds more than 3 bits, so this many are refused before the slow conversion.
    if digits.len() as u64 > MAX_NUMBER_BITS / 3 {
        return Err(too_large(&format!("a number of {} digits", digits.len())));
    }
    within_limit(digits.parse().map_err(|_| not_a_number(digits))?)
}

pub(super) fn product(left: BigUint, right: &BigUint) -> Result<BigUint> {
    within_limit(left * right)
}

/// Raises `base` to `exponent`, unless the result would have more than [`MAX_NUMBER_BITS`] bits.
pub(super) fn power(base: &BigUint, exponent: &BigUint) -> Result<BigUint> {
    if base.is_zero() && exponent.is_zero() {
        return Err(Error::Invalid("0^0 has no agreed value".into()));
    }
    if base.bits() <= 1 {
        return Ok(base.clone());
    }
    match exponent.to_u32() {
        Some(small) if (base.bits() - 1) * u64::from(small) <= MAX_NUMBER_BITS => {
            within_limit(base.pow(small))
        }
        _ => Err(too_large(&format!("{}^{}", excerpt(base), excerpt(exponent)))),
    }
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse_number(text).and_then(Self::new).map_err(|error| match error {
            Error::Limit(_) => Self::past_limit(text),
            other => other,
        })
    }
}

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refused =
            |why: &str| Error::Invalid(format!("the target {} {why}", excerpt(text.trim())));
        let part = |part: &str| {
            let part = part.trim();
            let bare =
                part.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(part);
            parse_number(bare).map_err(|error| match error {
                Error::Limit(_) => error,
                _ if bare.starts_with(['-', '−']) => {
                    refused("is negative, but unit fractions are positive")
                }
                _ if bare.replace(',', ".").parse::<f64>().is_ok_and(f64::is_finite) => {
                    refused("has a decimal, which may be rounded; write a fraction, such as 3/2")
                }
                _ => refused("is no whole number or fraction, such as 2 or 4/13"),
            })
        };
        let (top, bottom) = text.split_once(['/', '⁄']).unwrap_or((text, "1"));
        // 1/2*3 could be 1/6 or 3/2.
        let is_product = bottom.replace("**", "^").contains(['*', '·', '×']);
        if is_product && !bottom.trim().starts_with('(') {
            return Err(refused("is ambiguous; put its denominator in brackets"));
        }
        Self::reduced(&part(top)?, &part(bottom)?)
    }
}

impl FromStr for K {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(parse_k_candidate(text)?)
    }
}

/// Reads a candidate for k, which may still be 0 or a power of 2.
pub(crate) fn parse_k_candidate(text: &str) -> Result<u32> {
    let number = parse_number(text)?;
    u32::try_from(&number).map_err(|_| {
        Error::Limit(format!("k = {} is past the limit: k must be below 2^32", excerpt(text)))
    })
}

/// Reads the number of a [`Move`], from 1 to 6. `Move::from_str` takes only 1 to 5.
pub(crate) fn parse_move(text: &str) -> Result<Move> {
    text.trim().parse().map_or_else(|_| text.parse(), Move::of_any_family)
}

pub(crate) fn parse_u64(text: &str) -> Result<u64> {
    u64::try_from(parse_number(text)?)
        .map_err(|_| Error::Limit(format!("{} is past the limit of 2^64 - 1", excerpt(text))))
}

pub(crate) fn parse_threads(text: &str) -> Result<NonZeroUsize> {
    text.parse()
        .map_err(|_| Error::Invalid("the number of threads is a whole number from 1".into()))
}

pub(crate) fn parse_id(text: &str) -> Result<i64> {
    let why = || format!("\"{}\" is not an id, which is one whole number such as 4", excerpt(text));
    text.trim().parse().map_err(|_| Error::Invalid(why()))
}
