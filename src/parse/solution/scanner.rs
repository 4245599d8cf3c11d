//! The tokenizer for typed solutions. It gives plain text, Unicode, LaTeX and the output of other
//! programs the same few tokens, so that `grammar.rs` and `arithmetic.rs` need not tell them apart.
//! Decoration such as `$`, quotes and `\left` yields no token.

use num_bigint::BigUint;

use super::words::{
    after_constructor, after_element_type, after_fraction_constructor, split_assignment,
};
use crate::parse::number::{decimal, unrounded_scientific};
use crate::runtime::{Error, MAX_TERMS, Result, excerpt, grouped};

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
    /// LaTeX's `\frac`, or the start of a character such as `½`. Two operands follow.
    Fraction,
    /// TeX's `\over`.
    Over,
    /// The word of a call such as `Fraction(1, 2)`. Its brackets and arguments follow.
    FractionCall,
    /// A word such as `array` before a bracket.
    Constructor,
    /// A name and the sign that gives it a value, as in `x =`.
    Name(Box<str>),
    /// A name and a colon or an arrow, as in `x:`. It cannot be chained as `x = y = 2` can.
    Key(Box<str>),
}

/// A token, and the range of bytes in the text that it was read from.
pub(super) struct Spanned {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

/// A cap on tokens, and so on memory. 40 tokens are ample for the wordiest spelling of a term.
const MAX_TOKENS: usize = 40 * MAX_TERMS as usize;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

#[rustfmt::skip]
const VULGAR_FRACTIONS: [(char, u32, u32); 18] = [
    ('½', 1, 2), ('⅓', 1, 3), ('⅔', 2, 3), ('¼', 1, 4), ('¾', 3, 4), ('⅕', 1, 5),
    ('⅖', 2, 5), ('⅗', 3, 5), ('⅘', 4, 5), ('⅙', 1, 6), ('⅚', 5, 6), ('⅐', 1, 7),
    ('⅛', 1, 8), ('⅜', 3, 8), ('⅝', 5, 8), ('⅞', 7, 8), ('⅑', 1, 9), ('⅒', 1, 10),
];

pub(super) fn tokenize(text: &str) -> Result<Vec<Spanned>> {
    let mut scanner = Scanner { text, start: 0, end: 0, depth: 0, tokens: Vec::new() };
    while let Some(c) = scanner.rest().chars().next() {
        scanner.start = scanner.end;
        scanner.scan(c)?;
        if scanner.tokens.len() > MAX_TOKENS {
            let why = format!("the text is past the limit of {} terms", grouped(MAX_TERMS));
            return Err(Error::Limit(why));
        }
    }
    Ok(scanner.tokens)
}

/// The tokenizer's state. Bytes `start..end` are what has been consumed for the current token.
struct Scanner<'a> {
    text: &'a str,
    start: usize,
    end: usize,
    /// How many brackets are open.
    depth: usize,
    tokens: Vec<Spanned>,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.end..]
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.end += length;
        &rest[..length]
    }

    /// Consumes `prefix` if it is next, and returns whether it did.
    fn take(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.end += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn push(&mut self, token: Token) {
        match token {
            Token::Open(_) => self.depth += 1,
            Token::Close(_) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        // Empty cells leave runs of separators, which count as one.
        if token != Token::Separator || self.tokens.last().is_some_and(|last| last.token != token) {
            self.tokens.push(Spanned { token, start: self.start, end: self.end });
        }
    }

    /// Consumes the lexeme that starts with the next character, `c`, and pushes its tokens, if any.
    fn scan(&mut self, c: char) -> Result<()> {
        if c.is_ascii_digit() {
            return self.number();
        }
        if c == '⁻' || SUPERSCRIPTS.contains(c) {
            return self.superscript();
        }
        if (c.is_alphabetic() || c == '%') && self.word() {
            return Ok(());
        }
        self.end += c.len_utf8();
        let token = match c {
            '+' => Token::Plus,
            '-' | '=' if self.take(">") => Token::Colon,
            '-' | '−' => Token::Minus,
            '*' if self.take("*") => Token::Caret,
            '*' | '·' | '⋅' | '∙' | '×' => Token::Times,
            '/' if self.take("/") => Token::Slash,
            '/' | '⁄' | '∕' => Token::Slash,
            // Haskell writes 1 % 2.
            '%' => Token::Slash,
            '^' => Token::Caret,
            '=' if self.take("=") => Token::Equals,
            '=' => Token::Equals,
            ':' | '→' => Token::Colon,
            ',' | ';' | '，' => Token::Separator,
            '(' | '[' | '{' => Token::Open(c),
            ')' => Token::Close('('),
            ']' => Token::Close('['),
            '}' => Token::Close('{'),
            '\\' => return self.latex_command(),
            '.' if self.rest().starts_with(|c: char| c.is_ascii_digit()) => {
                return Err(self.decimal_error());
            }
            // A full stop may end the sentence.
            '.' if self.rest().chars().all(|c| is_decoration(c) || "\\]),;".contains(c)) => {
                return Ok(());
            }
            _ if is_decoration(c) => return Ok(()),
            _ => return self.vulgar_fraction(c),
        };
        self.push(token);
        Ok(())
    }

    /// Consumes a name with its sign, a constructor, `dtype=…` or `and`. Returns `false` otherwise.
    fn word(&mut self) -> bool {
        let text = self.rest();
        let (token, rest) = if let Some(rest) = after_element_type(text) {
            (Token::Separator, rest)
        } else if let Some((name, rest)) = split_assignment(text) {
            let is_equated = text[..text.len() - rest.len()].ends_with('=');
            (if is_equated { Token::Name(name.into()) } else { Token::Key(name.into()) }, rest)
        } else if let Some(rest) = after_fraction_constructor(text) {
            (Token::FractionCall, rest)
        } else if let Some(rest) = after_constructor(text) {
            (Token::Constructor, rest)
        } else if let Some(rest) = text.strip_prefix("and ") {
            (Token::Separator, rest)
        } else {
            return false;
        };
        self.end = self.text.len() - rest.len();
        self.push(token);
        true
    }

    fn number(&mut self) -> Result<()> {
        if let Some((digits, rest)) = unrounded_scientific(self.rest()) {
            self.end = self.text.len() - rest.len();
            self.push(Token::Number(decimal(&digits)?));
            return Ok(());
        }
        let digits = self.take_while(|c| c.is_ascii_digit() || c == '_');
        // pandas writes 18.0 in a column with gaps. More zeros could be thousands, as in 18.000.
        if self.rest().strip_prefix(".0").is_some_and(|after| !after.starts_with(char::is_numeric))
        {
            self.take(".0");
        }
        let mut following = self.rest().chars();
        if let (Some('.'), Some('0'..='9')) | (Some('e' | 'E'), Some('0'..='9' | '+' | '-')) =
            (following.next(), following.next())
        {
            return Err(self.decimal_error());
        }
        // R writes 2L, and numpy [2. 3. 6.].
        let is_last =
            |after: &str| after.starts_with(|c: char| c.is_whitespace() || ",)]".contains(c));
        if self.depth > 0 && self.rest().strip_prefix(['L', '.']).is_some_and(is_last) {
            self.end += 1;
        }
        if digits.len() > 1 && digits.starts_with('0') {
            let advice = "write numbers without leading zeros or thousands separators";
            return Err(Error::Invalid(format!("{} is ambiguous; {advice}", excerpt(digits))));
        }
        self.push(Token::Number(decimal(digits)?));
        Ok(())
    }

    /// Consumes the rest of a number with a point or an exponent, and returns its error.
    fn decimal_error(&mut self) -> Error {
        self.take_while(|c| c.is_ascii_digit() || c == '.');
        if ["e+", "E+", "e-", "E-", "e", "E"].iter().any(|marker| self.take(marker)) {
            self.take_while(|c| c.is_ascii_digit());
        }
        let number = excerpt(&self.text[self.start..self.end]);
        let advice = "write fractions or denominators";
        Error::Invalid(format!("decimals such as {number} may be rounded; {advice}"))
    }

    fn superscript(&mut self) -> Result<()> {
        let is_negative = self.take("⁻");
        let raised = self.take_while(|c| SUPERSCRIPTS.contains(c));
        let digit = |c| SUPERSCRIPTS.chars().zip('0'..='9').find(|&(s, _)| s == c).map(|(_, d)| d);
        let exponent = decimal(&raised.chars().filter_map(digit).collect::<String>())?;
        self.push(Token::Caret);
        if is_negative {
            self.push(Token::Minus);
        }
        self.push(Token::Number(exponent));
        Ok(())
    }

    fn vulgar_fraction(&mut self, c: char) -> Result<()> {
        let Some(&(_, numerator, denominator)) = VULGAR_FRACTIONS.iter().find(|(v, ..)| *v == c)
        else {
            self.take_while(char::is_alphabetic);
            return Err(self.unreadable());
        };
        self.push(Token::Fraction);
        self.push(Token::Number(numerator.into()));
        self.push(Token::Number(denominator.into()));
        Ok(())
    }

    /// Reads a command after its backslash. One that only affects layout yields no token.
    fn latex_command(&mut self) -> Result<()> {
        match self.take_while(|c| c.is_ascii_alphabetic()) {
            "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac" | "sfrac" => self.latex_fraction()?,
            "cdot" | "times" => self.push(Token::Times),
            "over" => self.push(Token::Over),
            command @ ("begin" | "end") if self.take("{") => {
                let name = self.take_while(|c| c.is_ascii_alphabetic() || c == '*');
                let has_columns = command == "begin" && ["tabular", "array"].contains(&name);
                if has_columns && self.take("}{") {
                    self.take_while(|c| "lcr| ".contains(c));
                }
                if !self.take("}") {
                    return Err(self.unreadable());
                }
            }
            "hline" | "toprule" | "midrule" | "bottomrule" | "textbf" | "mathbf" | "emph" => {}
            "par" | "nonumber" | "notag" => {}
            "left" | "right" | "quad" | "qquad" | "displaystyle" | "textstyle" | "allowbreak" => {}
            "big" | "bigl" | "bigr" | "Big" | "Bigl" | "Bigr" => {}
            // The brace of \{ or \} is read next, as a bracket.
            "" if self.rest().starts_with(['{', '}']) => {}
            "" if self.rest().starts_with([',', ';', ':', '!', ' ', '\\', '(', ')', '[', ']']) => {
                self.end += 1
            }
            _ => return Err(self.unreadable()),
        }
        Ok(())
    }

    /// Reads what follows `\frac`. An argument without braces is a single digit, as in `\frac13`.
    fn latex_fraction(&mut self) -> Result<()> {
        self.push(Token::Fraction);
        for _ in 0..2 {
            self.take_while(char::is_whitespace);
            let Some(digit) = self.rest().chars().next().and_then(|c| c.to_digit(10)) else {
                break;
            };
            self.end += 1;
            self.push(Token::Number(digit.into()));
        }
        Ok(())
    }

    fn unreadable(&self) -> Error {
        Error::Invalid(format!(
            "cannot read \"{}\"; write denominators (2 3 6), fractions (1/2 + 1/3 + 1/6) or an \
             array ([[0,1,0],[1,1,0]])",
            excerpt(&self.text[self.start..self.end])
        ))
    }
}

/// Whether `c` is a space, a quote or a mark of LaTeX's layout, which only separate tokens.
fn is_decoration(c: char) -> bool {
    c.is_whitespace() || "$&~\"'“”‘’\u{feff}\u{200b}".contains(c)
}
