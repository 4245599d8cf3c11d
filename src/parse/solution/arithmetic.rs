//! A recursive-descent parser for one term of a solution: products, powers and fractions of whole
//! numbers, such as `18`, `1/(2*3^2)` or `6^-1`. It evaluates as it reads. `grammar.rs` drives it
//! over the tokens from `scanner.rs`, and deals with what stands between the terms.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::scanner::{Spanned, Token};
use crate::parse::number::{power, product};
use crate::runtime::{Error, Result, check_term_count, excerpt, too_many_terms};

/// How deep brackets and powers may nest, which bounds the recursion.
pub(crate) const MAX_NESTING: usize = 32;

/// A whole number, or a fraction as it was written: 2/4 is two terms, not 1/2.
pub(super) struct Value {
    pub numerator: BigUint,
    pub denominator: Option<BigUint>,
}

/// A cursor over tokens. `text` is their source, which errors quote.
pub(super) struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Spanned],
    pub position: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, tokens: &'a [Spanned]) -> Self {
        Self { text, tokens, position: 0, nesting: 0 }
    }

    /// Whether there is a gap, such as a space, between the last token read and the next.
    pub fn is_at_space(&self) -> bool {
        self.tokens[self.position - 1].end < self.tokens[self.position].start
    }

    pub fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.position + ahead).map(|spanned| &spanned.token)
    }

    /// Consumes the next token if it is `token`, and returns whether it did.
    pub fn accept(&mut self, token: &Token) -> bool {
        let is_next = self.peek(0) == Some(token);
        self.position += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, token: &Token) -> Result<()> {
        if self.accept(token) { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn unexpected(&self) -> Error {
        let Some(next) = self.tokens.get(self.position) else {
            return Error::Invalid("the text ends in the middle of a term or a bracket".into());
        };
        Error::Invalid(format!("cannot read on from \"{}\"", excerpt(&self.text[next.start..])))
    }

    /// Quotes, for an error, the text of the tokens read since position `first`.
    pub fn source(&self, first: usize) -> String {
        excerpt(&self.text[self.tokens[first].start..self.tokens[self.position - 1].end])
    }

    /// Reads a product of powers, perhaps over one more. Refuses the ambiguous `1/2*3` and `1/2/3`.
    pub fn value(&mut self) -> Result<Value> {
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
        // Read on to the end of the ambiguous term, so that the error can quote all of it.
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
            return Err(too_deep());
        }
        let first = self.position;
        let mut value = self.primary()?;
        if self.accept(&Token::Caret) {
            if value.denominator.is_some() {
                return Err(self.not_whole(first));
            }
            let (is_negative, exponent) = self.exponent()?;
            let raised = power(&value.numerator, &exponent)?;
            value = match is_negative {
                true => Value { numerator: One::one(), denominator: Some(raised) },
                false => Value { numerator: raised, denominator: None },
            };
        }
        self.nesting -= 1;
        Ok(value)
    }

    /// Reads what follows `^`, and returns whether it is negative, and its magnitude.
    fn exponent(&mut self) -> Result<(bool, BigUint)> {
        if let (Some(&Token::Open(kind)), Some(Token::Minus)) = (self.peek(0), self.peek(1)) {
            self.position += 2;
            let exponent = self.whole(Self::value)?;
            self.expect(&Token::Close(kind))?;
            return Ok((true, exponent));
        }
        Ok((self.accept(&Token::Minus), self.whole(Self::power)?))
    }

    /// Reads a LaTeX fraction, a call such as `Fraction(1, 2)` or `int(6)`, or an operand.
    fn primary(&mut self) -> Result<Value> {
        if self.accept(&Token::Fraction) {
            let numerator = self.whole(Self::operand)?;
            return Ok(Value { numerator, denominator: Some(self.whole(Self::operand)?) });
        }
        if self.accept(&Token::FractionCall) {
            return self.bracketed(&Token::Separator);
        }
        self.accept(&Token::Constructor);
        self.operand()
    }

    /// Reads a number, or a value in brackets.
    fn operand(&mut self) -> Result<Value> {
        match self.peek(0) {
            Some(Token::Number(number)) => {
                self.position += 1;
                Ok(Value { numerator: number.clone(), denominator: None })
            }
            _ => self.bracketed(&Token::Over),
        }
    }

    /// Reads brackets around a value, or around a numerator, the token `bar` and a denominator.
    fn bracketed(&mut self, bar: &Token) -> Result<Value> {
        let first = self.position;
        let Some(&Token::Open(kind)) = self.peek(0) else { return Err(self.unexpected()) };
        self.position += 1;
        let mut value = self.value()?;
        if self.accept(bar) && value.denominator.replace(self.whole(Self::value)?).is_some() {
            return Err(self.not_whole(first));
        }
        self.expect(&Token::Close(kind))?;
        Ok(value)
    }

    /// Reads a value with `read`, and refuses it if it is a fraction.
    pub fn whole(&mut self, read: fn(&mut Self) -> Result<Value>) -> Result<BigUint> {
        let first = self.position;
        let value = read(self)?;
        if value.denominator.is_some() { Err(self.not_whole(first)) } else { Ok(value.numerator) }
    }

    fn not_whole(&self, first: usize) -> Error {
        Error::Invalid(format!("{}: a term is one whole number over another", self.source(first)))
    }
}

/// Converts a number of copies of a term, and checks it against the limit on terms.
pub(super) fn multiplicity(count: &BigUint) -> Result<u32> {
    check_term_count(count.to_u64().ok_or_else(|| too_many_terms(excerpt(count)))?)
}

pub(crate) fn too_deep() -> Error {
    Error::Limit(format!("brackets and powers are past the limit of {MAX_NESTING} deep"))
}
