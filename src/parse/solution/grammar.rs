//! The grammar of a typed solution: denominators (`2 3 6`), fractions (`1/2 + 1/3 + 1/6 = 1`),
//! named unknowns (`x=2, y=z=4`), a map to multiplicities (`{2: 1, 4: 2}`), or an array.
//!
//! `typed.rs` calls [`parse`], which strips a leading name, the target's side of an equation and
//! the outer brackets, and reads what is left. Sums and families are not checked here.

use std::collections::BTreeSet;

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::arithmetic::{MAX_NESTING, Parser, Value, multiplicity, too_deep};
use super::arrays::{self, Rows};
use super::scanner::{Spanned, Token, tokenize};
use super::words::{is_variable_name, stem_and_index};
use crate::family::Target;
use crate::runtime::{Error, Result, check_term_count, excerpt};

/// A denominator, and how often it occurs.
pub(super) type TypedTerm = (BigUint, u32);

/// What was written: terms, or an array of multiplicities such as `[[0,1,0],[1,1,0]]`.
pub(super) enum Written {
    Terms(Vec<TypedTerm>),
    Array(Rows),
}

/// Reads a text as terms or as an array. If it is an equation, one side must be `target`.
pub(super) fn parse(text: &str, target: Target) -> Result<Written> {
    if let Some(rows) = arrays::from_json(text) {
        return Ok(Written::Array(rows));
    }
    let tokens = tokenize(text)?;
    check_brackets(&tokens)?;
    let terms_side = without_target(without_subject(&tokens), target, text)?;
    let (inner, list_depth) = without_outer_brackets(terms_side);
    if inner.is_empty() {
        return Err(Error::Invalid("there are no terms; write them as in 2 3 6".into()));
    }
    let one_row = || (list_depth >= 2).then(|| arrays::from_one_row(inner))?;
    match arrays::from_tokens(inner).or_else(one_row) {
        Some(rows) => rows.map(Written::Array),
        None => read_terms(&mut Parser::new(text, inner)).map(Written::Terms),
    }
}

/// Checks that a text, such as a cell of a table, is one denominator or one fraction.
pub(crate) fn check_one_term(text: &str) -> Result<()> {
    let tokens = tokenize(text)?;
    let mut parser = Parser::new(text, &tokens);
    let Value { numerator, denominator } = parser.value()?;
    if parser.peek(0).is_some() {
        return Err(Error::Invalid(format!("\"{}\" is not one term", excerpt(text))));
    }
    match denominator.unwrap_or(numerator).is_zero() {
        true => Err(Error::Invalid("0 is no denominator".into())),
        false => Ok(()),
    }
}

fn check_brackets(tokens: &[Spanned]) -> Result<()> {
    let depth = tokens.iter().try_fold(0usize, |depth, spanned| match spanned.token {
        Token::Open(_) if depth == MAX_NESTING => Err(too_deep()),
        Token::Open(_) => Ok(depth + 1),
        Token::Close(_) => Ok(depth.saturating_sub(1)),
        _ => Ok(depth),
    })?;
    if depth > 0 { Err(Error::Invalid("a bracket is never closed".into())) } else { Ok(()) }
}

fn trim_separators(mut tokens: &[Spanned]) -> &[Spanned] {
    while let [Spanned { token: Token::Separator, .. }, rest @ ..]
    | [rest @ .., Spanned { token: Token::Separator, .. }] = tokens
    {
        tokens = rest;
    }
    tokens
}

/// Takes off a name for the whole, as in `s = [2, 3, 6]`.
fn without_subject(tokens: &[Spanned]) -> &[Spanned] {
    let is_name = |spanned: &Spanned| matches!(spanned.token, Token::Name(_) | Token::Key(_));
    let tokens = trim_separators(tokens);
    let [first, rest @ ..] = tokens else { return tokens };
    // The first name is that of the whole if a bracket follows, or it is a key before a name, as
    // in `s: x = 2, y = 2`, or it is the only name. Otherwise it names the first term.
    let is_subject = match (&first.token, rest.first().map(|next| &next.token)) {
        _ if !is_name(first) => false,
        (_, Some(Token::Open(_) | Token::Constructor)) | (Token::Key(_), Some(Token::Name(_))) => {
            true
        }
        _ => !rest.iter().any(is_name),
    };
    if is_subject { rest } else { tokens }
}

/// Whether a text, such as one side of an equation, is just the target.
pub(crate) fn spells_target(text: &str, target: Target) -> bool {
    tokenize(text).is_ok_and(|tokens| is_target(trim_separators(&tokens), target, text))
}

fn is_target(tokens: &[Spanned], target: Target, text: &str) -> bool {
    let mut parser = Parser::new(text, tokens);
    let Ok(Value { numerator, denominator }) = parser.value() else { return false };
    // 2/2 is two terms, and not a way to write 1.
    parser.peek(0).is_none()
        && (numerator.is_one() || !target.is_one())
        && target.equals(&numerator, &denominator.unwrap_or(BigUint::ONE))
}

fn without_target<'a>(tokens: &'a [Spanned], target: Target, text: &str) -> Result<&'a [Spanned]> {
    let is_target = |side| is_target(side, target, text);
    // Four sides are already too many, so the rest need not be split.
    let sides: Vec<_> = tokens.split(|spanned| spanned.token == Token::Equals).take(4).collect();
    match sides[..] {
        // An equation that goes on from the line before starts with its sign.
        [terms] | [[], terms] => Ok(terms),
        [terms, sum] | [[], terms, sum] if is_target(sum) => Ok(terms),
        [sum, terms] if is_target(sum) => Ok(terms),
        _ => Err(Error::Invalid(format!(
            "an equation must have one \"=\", with {target} alone on one side, as that is the target"
        ))),
    }
}

/// Strips enclosing brackets and constructors. Returns what is within, and how many lists deep.
fn without_outer_brackets(mut tokens: &[Spanned]) -> (&[Spanned], usize) {
    let mut list_depth = 0;
    loop {
        let call = tokens.split_first().filter(|(first, _)| first.token == Token::Constructor);
        let bracketed = call.map_or(tokens, |(_, rest)| rest);
        let Some(contents) = bracket_contents(bracketed) else { return (tokens, list_depth) };
        // array([0, 2]) is one list, not a list in a list.
        list_depth += usize::from(call.is_none() || bracketed[0].token != Token::Open('('));
        tokens = trim_separators(contents);
    }
}

/// Returns what lies between the first and last tokens, if they are a matching pair of brackets.
fn bracket_contents(tokens: &[Spanned]) -> Option<&[Spanned]> {
    let [first, contents @ .., last] = tokens else { return None };
    let Token::Open(kind) = first.token else { return None };
    let depth = contents.iter().try_fold(0usize, |depth, spanned| match spanned.token {
        Token::Open(_) => Some(depth + 1),
        Token::Close(_) => depth.checked_sub(1),
        // The braces of {1 \over 2} are part of the fraction.
        Token::Over if depth == 0 => None,
        _ => Some(depth),
    });
    (depth == Some(0) && last.token == Token::Close(kind)).then_some(contents)
}

/// How a term is written: `4`, `2/4` or `4: 2`. All terms of a solution must be written alike.
#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Denominators,
    Fractions,
    Map,
}

/// Reads all the remaining tokens as terms, and leaves out those with no copies.
fn read_terms(parser: &mut Parser) -> Result<Vec<TypedTerm>> {
    let (mut terms, mut n) = (Vec::new(), 0);
    let (mut first_form, mut names) = (None, BTreeSet::new());
    loop {
        let first = parser.position;
        let unknowns = read_unknowns(parser, &mut names)?;
        let (spelling, denominator, count) = read_term(parser)?;
        let (first_spelling, is_named) = *first_form.get_or_insert((spelling, unknowns > 0));
        if first_spelling != spelling || is_named != (unknowns > 0) {
            let cure = match first_spelling == spelling {
                true => "name every term or none",
                false => "write all as denominators or all as fractions",
            };
            let why =
                format!("{} is ambiguous among the terms before it; {cure}", parser.source(first));
            return Err(Error::Invalid(why));
        }
        if denominator.is_zero() {
            let why = "0 is no denominator; an array is written [[1,0,0]]";
            return Err(Error::Invalid(why.into()));
        }
        let count = check_term_count(u64::from(count) * unknowns.max(1))?;
        n = check_term_count(u64::from(n) + u64::from(count))?;
        terms.extend((count > 0).then_some((denominator, count)));
        if parser.peek(0).is_none() {
            return Ok(terms);
        }
        read_separator(parser, spelling)?;
    }
}

/// Reads the `x = y =` before a value, adds the names to `seen`, and returns how many there were.
fn read_unknowns<'a>(parser: &mut Parser<'a>, seen: &mut BTreeSet<&'a str>) -> Result<u64> {
    // Terms are named x, y, z or x1, x2, x3. Any other name could be that of a label.
    // All names must be of one kind: the stem of indexed names, or "" for single letters.
    let kind = |name: &'a str| match stem_and_index(name) {
        (stem, Some(_)) => Some(stem),
        _ => is_variable_name(name).then_some(""),
    };
    let mut count = 0;
    while let Some(token @ (Token::Name(name) | Token::Key(name))) = parser.peek(0) {
        if kind(name).is_none() || seen.first().is_some_and(|other| kind(other) != kind(name)) {
            let why =
                format!("{} may not be a term; name terms x, y, z or x1, x2, x3", excerpt(name));
            return Err(Error::Invalid(why));
        }
        if !seen.insert(name) {
            return Err(Error::Invalid(format!("{} is given twice", excerpt(name))));
        }
        parser.position += 1;
        count += 1;
        if matches!(token, Token::Key(_)) {
            break;
        }
    }
    Ok(count)
}

/// Reads one term, and returns its spelling, its denominator and its number of copies.
fn read_term(parser: &mut Parser) -> Result<(Spelling, BigUint, u32)> {
    Ok(match parser.value()? {
        Value { numerator, denominator: Some(denominator) } => {
            (Spelling::Fractions, denominator, multiplicity(&numerator)?)
        }
        Value { numerator, .. } if parser.accept(&Token::Colon) => {
            (Spelling::Map, numerator, multiplicity(&parser.whole(Parser::value)?)?)
        }
        Value { numerator, .. } => (Spelling::Denominators, numerator, 1),
    })
}

/// Consumes what separates two terms: a space, a separator, or `+` between fractions.
fn read_separator(parser: &mut Parser, spelling: Spelling) -> Result<()> {
    if parser.accept(&Token::Plus) {
        let why = "\"+\" joins fractions; write 1/2 + 1/3 + 1/6, or 2 3 6";
        let is_sum = spelling == Spelling::Fractions;
        return if is_sum { Ok(()) } else { Err(Error::Invalid(why.into())) };
    }
    // A space separates terms too, but 2(3) could be a product. The `|` does not short-circuit, so
    // that a separator after a space is consumed.
    if parser.is_at_space() | parser.accept(&Token::Separator) {
        return Ok(());
    }
    let error = parser.unexpected();
    let is_product = matches!(parser.peek(0), Some(Token::Open(_) | Token::Fraction));
    let advice = "write a product with *, as in 2*(1/3)";
    Err(if is_product { Error::Invalid(format!("{error}; {advice}")) } else { error })
}
