//! The parts of a typed solution.

use num_bigint::BigUint;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Number(BigUint),
    Plus,
    Minus,
    Times,
    Slash,
    Caret,
    Equals,
    /// A colon or an arrow.
    Colon,
    /// A comma or a semicolon.
    Separator,
    /// A bracket of any kind, named by its opening character.
    Open(char),
    Close(char),
    /// Followed by a numerator and a denominator, as in LaTeX.
    Fraction,
    /// TeX's `\over`.
    Over,
    /// Followed by a numerator and a denominator in brackets, as in `Fraction(1, 2)`.
    Ratio,
    /// A word such as `array` before a bracket.
    Constructor,
    /// A name and the sign that gives it a value, as in `x =`.
    Name(Box<str>),
    /// The same with a colon or an arrow, which cannot be chained as `x = y = 2` is.
    Key(Box<str>),
}

/// A token and the text that it was read from.
pub(super) struct Spanned {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}
