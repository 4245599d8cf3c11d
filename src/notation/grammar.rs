//! The ways to write terms: denominators, fractions, a map of multiplicities, or an array.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::number::{power, product};
use super::token::{Spanned, Token, tokenize};
use crate::limits::{check_term_count, too_many_terms};
use crate::paper::array::Row;
use crate::text::excerpt;
use crate::{Error, Result};

const MAX_NESTING: usize = 32;

/// What was written, before any k is applied to it.
pub(super) enum Written {
    /// Denominators, each with how often it occurs.
    Terms(Vec<(BigUint, u32)>),
    Array(Vec<Row>),
}

pub(super) fn parse(text: &str) -> Result<Written> {
    let tokens = tokenize(text)?;
    let tokens = without_equals_one(trim_separators(&tokens))?;
    let (mut inner, mut wrappings) = (tokens, 0);
    while let Some(contents) = bracket_contents(inner).filter(|_| wrappings < MAX_NESTING) {
        (inner, wrappings) = (trim_separators(contents), wrappings + 1);
    }
    if inner.is_empty() {
        return Err(Error::Invalid("there are no terms; write them as in 2 3 6".into()));
    }
    let mut parser = Parser { text, tokens: inner, position: 0, nesting: 0 };
    let is_single_row = wrappings >= 2 && inner.len() == 5 && inner[1].token == Token::Separator;
    if is_single_row {
        Ok(Written::Array(vec![parser.row()?]))
    } else if parser.starts_a_row() {
        parser.array()
    } else {
        parser.terms()
    }
}

fn trim_separators(tokens: &[Spanned]) -> &[Spanned] {
    match tokens {
        [Spanned { token: Token::Separator, .. }, rest @ ..]
        | [rest @ .., Spanned { token: Token::Separator, .. }] => trim_separators(rest),
        _ => tokens,
    }
}

fn without_equals_one(tokens: &[Spanned]) -> Result<&[Spanned]> {
    let is_one =
        |side: &[Spanned]| matches!(side, [only] if only.token == Token::Number(One::one()));
    let sides: Vec<_> = tokens.split(|spanned| spanned.token == Token::Equals).collect();
    match sides[..] {
        [only] => Ok(only),
        [terms, one] if is_one(one) => Ok(terms),
        [one, terms] if is_one(one) => Ok(terms),
        _ => {
            Err(Error::Invalid("an equation must have one \"=\", with 1 alone on one side".into()))
        }
    }
}

/// What lies within a pair of brackets that encloses everything.
fn bracket_contents(tokens: &[Spanned]) -> Option<&[Spanned]> {
    let [first, contents @ .., last] = tokens else { return None };
    let Token::Open(kind) = first.token else { return None };
    let depth = contents.iter().try_fold(0usize, |depth, spanned| match spanned.token {
        Token::Open(_) => Some(depth + 1),
        Token::Close(_) => depth.checked_sub(1),
        _ => Some(depth),
    });
    (depth == Some(0) && last.token == Token::Close(kind)).then_some(contents)
}

/// A whole number, or a fraction as it was written: 2/4 is two terms, not 1/2.
struct Value {
    numerator: BigUint,
    denominator: Option<BigUint>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Denominators,
    Fractions,
    Map,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Spanned],
    position: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.position + ahead).map(|spanned| &spanned.token)
    }

    fn accept(&mut self, token: &Token) -> bool {
        let is_next = self.peek(0) == Some(token);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &Token) -> Result<()> {
        if self.accept(token) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn unexpected(&self) -> Error {
        Error::Invalid(match self.tokens.get(self.position) {
            Some(spanned) => {
                format!("cannot read on from \"{}\"", excerpt(&self.text[spanned.start..]))
            }
            None => "the text ends in the middle of a term or a bracket".into(),
        })
    }

    /// The text of the tokens read since `first`.
    fn source(&self, first: usize) -> String {
        excerpt(&self.text[self.tokens[first].start..self.tokens[self.position - 1].end])
    }

    fn starts_a_row(&self) -> bool {
        matches!(
            [self.peek(0), self.peek(1), self.peek(2)],
            [
                Some(Token::Open(_)),
                Some(Token::Number(_)),
                Some(Token::Separator | Token::Number(_))
            ]
        )
    }

    fn array(&mut self) -> Result<Written> {
        let mut rows = Vec::new();
        while let Some(token) = self.peek(0) {
            let &Token::Open(kind) = token else { return Err(self.unexpected()) };
            self.position += 1;
            rows.push(self.row()?);
            self.expect(&Token::Close(kind))?;
            self.accept(&Token::Separator);
        }
        Ok(Written::Array(rows))
    }

    fn row(&mut self) -> Result<Row> {
        let mut cells = Vec::new();
        while let Some(Token::Number(count)) = self.peek(0) {
            cells.push(multiplicity(count)?);
            self.position += 1;
            self.accept(&Token::Separator);
        }
        Row::try_from(cells).map_err(|cells| {
            Error::Invalid(format!("a row of an array has 3 whole numbers, not {}", cells.len()))
        })
    }

    fn terms(&mut self) -> Result<Written> {
        let (mut terms, mut n, mut style) = (Vec::new(), 0, None);
        loop {
            let first = self.position;
            let (own_style, denominator, count) = self.term()?;
            if *style.get_or_insert(own_style) != own_style {
                return Err(Error::Invalid(format!(
                    "{} is ambiguous among the terms before it; write all as denominators or \
                     all as fractions",
                    self.source(first)
                )));
            }
            if denominator.is_zero() {
                return Err(Error::Invalid(
                    "0 is no denominator; an array is written [[1,0,0]]".into(),
                ));
            }
            n = check_term_count(u64::from(n) + u64::from(count))?;
            terms.extend((count > 0).then_some((denominator, count)));
            if self.peek(0).is_none() {
                return Ok(Written::Terms(terms));
            }
            self.between_terms(own_style)?;
        }
    }

    fn term(&mut self) -> Result<(Style, BigUint, u32)> {
        Ok(match self.value()? {
            Value { numerator, denominator: Some(denominator) } => {
                (Style::Fractions, denominator, multiplicity(&numerator)?)
            }
            Value { numerator, .. } if self.accept(&Token::Colon) => {
                (Style::Map, numerator, multiplicity(&self.whole(Self::value)?)?)
            }
            Value { numerator, .. } => (Style::Denominators, numerator, 1),
        })
    }

    fn between_terms(&mut self, style: Style) -> Result<()> {
        if self.accept(&Token::Plus) {
            return if style == Style::Fractions {
                Ok(())
            } else {
                Err(Error::Invalid("\"+\" joins fractions; write 1/2 + 1/3 + 1/6, or 2 3 6".into()))
            };
        }
        // Space parts terms too, but 2(3) could be a product.
        let is_spaced = self.tokens[self.position - 1].end < self.tokens[self.position].start;
        match self.accept(&Token::Separator) || is_spaced {
            true => Ok(()),
            false if matches!(self.peek(0), Some(Token::Open(_) | Token::Fraction)) => {
                Err(Error::Invalid(format!(
                    "{}; write a product with *, as in 2*(1/3)",
                    self.unexpected()
                )))
            }
            false => Err(self.unexpected()),
        }
    }

    /// A product of powers, perhaps over one more power.
    fn value(&mut self) -> Result<Value> {
        let first = self.position;
        let mut value = self.power()?;
        while self.accept(&Token::Times) {
            let factor = self.power()?;
            if value.denominator.is_some() && factor.denominator.is_some() {
                return Err(self.not_whole(first));
            }
            let numerator = product(value.numerator, &factor.numerator)?;
            value = Value { numerator, denominator: value.denominator.or(factor.denominator) };
        }
        if !self.accept(&Token::Slash) {
            return Ok(value);
        }
        if value.denominator.is_some() {
            return Err(self.not_whole(first));
        }
        value.denominator = Some(self.whole(Self::power)?);
        if !matches!(self.peek(0), Some(Token::Times | Token::Slash)) {
            return Ok(value);
        }
        while self.accept(&Token::Times) || self.accept(&Token::Slash) {
            self.power()?;
        }
        let written = self.source(first);
        let (over, under) = written.split_once(['/', '⁄', '∕']).unwrap_or(("1", &written));
        let bracketed = under.replace(['/', '⁄', '∕'], "*");
        Err(Error::Invalid(format!("{written} is ambiguous; write {over}/({bracketed})")))
    }

    fn power(&mut self) -> Result<Value> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(Error::Limit(format!(
                "brackets and powers are past the limit of {MAX_NESTING} deep"
            )));
        }
        let first = self.position;
        let mut value = self.atom()?;
        if self.accept(&Token::Caret) {
            if value.denominator.is_some() {
                return Err(self.not_whole(first));
            }
            let (is_negative, exponent) = self.exponent()?;
            let raised = power(&value.numerator, &exponent)?;
            value = if is_negative {
                Value { numerator: One::one(), denominator: Some(raised) }
            } else {
                Value { numerator: raised, denominator: None }
            };
        }
        self.nesting -= 1;
        Ok(value)
    }

    fn exponent(&mut self) -> Result<(bool, BigUint)> {
        if let (Some(&Token::Open(kind)), Some(Token::Minus)) = (self.peek(0), self.peek(1)) {
            self.position += 2;
            let exponent = self.whole(Self::value)?;
            self.expect(&Token::Close(kind))?;
            return Ok((true, exponent));
        }
        Ok((self.accept(&Token::Minus), self.whole(Self::power)?))
    }

    fn atom(&mut self) -> Result<Value> {
        if self.accept(&Token::Fraction) {
            let numerator = self.whole(Self::operand)?;
            return Ok(Value { numerator, denominator: Some(self.whole(Self::operand)?) });
        }
        self.operand()
    }

    /// A number, or a value in brackets.
    fn operand(&mut self) -> Result<Value> {
        match self.peek(0) {
            Some(Token::Number(number)) => {
                self.position += 1;
                Ok(Value { numerator: number.clone(), denominator: None })
            }
            Some(&Token::Open(kind)) => {
                self.position += 1;
                let value = self.value()?;
                self.expect(&Token::Close(kind))?;
                Ok(value)
            }
            _ => Err(self.unexpected()),
        }
    }

    fn whole(&mut self, read: fn(&mut Self) -> Result<Value>) -> Result<BigUint> {
        let first = self.position;
        let value = read(self)?;
        if value.denominator.is_some() { Err(self.not_whole(first)) } else { Ok(value.numerator) }
    }

    fn not_whole(&self, first: usize) -> Error {
        Error::Invalid(format!("{}: a term is one whole number over another", self.source(first)))
    }
}

fn multiplicity(count: &BigUint) -> Result<u32> {
    check_term_count(count.to_u64().ok_or_else(|| too_many_terms(excerpt(count)))?)
}
