//! Recognises the words that people and programs put among a solution's terms: names, as in
//! `x_1 = 2`, and constructors, as in `np.array([2, 3, 6])`. The tokenizer, the reader of labels
//! and `check/` share them. An `after_` function returns the text that is left, if it matches.

/// Constructors that leave their contents as they are. Any other word could be a function.
#[rustfmt::skip]
const CONSTRUCTORS: &[&str] = &[
    "c", "list", "array", "vector", "vec", "vecsmall", "col", "tuple", "set", "finiteset", "matrix", "dict",
    "counter", "any", "int", "uint", "bigint", "integer", "big", "mpz", "zz", "s", "float", "rational",
    "decimal",
];

const FRACTION_CONSTRUCTORS: [&str; 3] = ["fraction", "rational", "mpq"];

/// The signs of assignment. Each comes before any other that is a prefix of it.
const SIGNS: [&str; 9] = ["==", "=>", ":=", "->", "<-", "&=", "→", "=", ":"];

fn is_in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || "_.₀₁₂₃₄₅₆₇₈₉".contains(c)
}

/// Splits off a name such as `x`, `x_{1}`, `Out[3]` or `%1`.
pub(super) fn split_name(text: &str) -> Option<(&str, &str)> {
    let after_first = text.strip_prefix(|c: char| c.is_alphabetic() || c == '%')?;
    let mut rest = after_first.trim_start_matches(is_in_name);
    for (open, close) in [('{', '}'), ('[', ']'), ('(', ')')] {
        let after_digits =
            rest.strip_prefix(open).map(|index| index.trim_start_matches(char::is_numeric));
        rest = after_digits.and_then(|after| after.strip_prefix(close)).unwrap_or(rest);
    }
    Some(text.split_at(text.len() - rest.len()))
}

/// Splits a name into its stem and its index, if any: `den_2` gives `den` and 2.
pub(crate) fn stem_and_index(name: &str) -> (&str, Option<u32>) {
    let is_filler = |c: char| " _.-#{}[]()".contains(c);
    let indexed = name.trim_end_matches(is_filler);
    let stem = indexed.trim_end_matches(char::is_numeric);
    let digit = |c: char| {
        c.to_digit(10).or_else(|| u32::from(c).checked_sub('₀'.into()).filter(|&d| d < 10))
    };
    let mut digits = indexed[stem.len()..].chars().map(digit);
    match digits.try_fold(0u32, |index, digit| index.checked_mul(10)?.checked_add(digit?)) {
        Some(index) if stem.len() < indexed.len() => {
            (stem.trim_end_matches(is_filler), Some(index))
        }
        _ => (name, None),
    }
}

/// Whether a name looks like an unknown of an equation: one letter, perhaps with an index.
pub(crate) fn is_variable_name(name: &str) -> bool {
    let mut letters = stem_and_index(name).0.chars();
    letters.next().is_some_and(char::is_alphabetic) && letters.next().is_none()
}

/// Splits `x = 2`, `x -> 2` or `x': 2` into the name and what follows the sign.
pub(crate) fn split_assignment(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = split_name(text)?;
    let rest = rest.trim_start_matches(['\'', '"', '$', ' ', '\t']);
    Some((name, SIGNS.iter().find_map(|sign| rest.strip_prefix(sign))?))
}

/// Splits a leading call into its lower-case name and the text from its bracket on. The name loses
/// its module, width and type parameter: `np.int64(` and `Int{T}[` both give `int`.
fn split_call(text: &str) -> Option<(String, &str)> {
    let mut rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.');
    let path = text[..text.len() - rest.len()].to_ascii_lowercase();
    let name = path.rsplit('.').next()?.trim_end_matches(|c: char| c.is_ascii_digit());
    if rest.starts_with('{') {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "{}, ".contains(c));
    }
    let is_call = text.starts_with(char::is_alphabetic) && rest.starts_with(['(', '[']);
    is_call.then(|| (name.to_owned(), rest))
}

/// Skips to the bracket, if the text starts as `Fraction(1, 2)` or `Rational[1, 2]` does.
pub(super) fn after_fraction_constructor(text: &str) -> Option<&str> {
    let (name, rest) = split_call(text)?;
    // Julia's Rational[1//2, 1//2] is a list.
    let has_slash =
        rest[1..].split([',', '(', '[', ']']).next().is_some_and(|first| first.contains('/'));
    let is_list =
        rest.starts_with('[') && (has_slash || text[..text.len() - rest.len()].ends_with('}'));
    (FRACTION_CONSTRUCTORS.contains(&name.as_str()) && !is_list).then_some(rest)
}

/// Skips to the bracket, if the text starts as `c(`, `BigInt[` or `np.array(` does.
pub(crate) fn after_constructor(text: &str) -> Option<&str> {
    let (name, rest) = split_call(text)?;
    let is_known = CONSTRUCTORS.contains(&name.as_str());
    (is_known && after_fraction_constructor(text).is_none()).then_some(rest)
}

/// Skips a leading element type from numpy, such as `dtype=object`.
pub(crate) fn after_element_type(text: &str) -> Option<&str> {
    let name = text.strip_prefix("dtype=")?;
    name.starts_with(char::is_alphabetic).then(|| name.trim_start_matches(is_in_name))
}
