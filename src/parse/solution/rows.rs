//! Arrays of multiplicities as they are typed: rows of any width, row 0 first.

use num_traits::Zero;

use super::arithmetic::multiplicity;
use super::token::{Spanned, Token};
use crate::runtime::{MAX_NUMBER_BITS, Result};

pub(super) type Rows = Vec<Vec<u32>>;

/// Whether a text starts as an array must, and no list of solutions can: with 0 copies of 1/1.
pub(crate) fn starts_as_array(text: &str) -> bool {
    let inside = text.trim_start_matches(|c: char| c.is_whitespace() || "[({".contains(c));
    inside.len() < text.trim_start().len() && inside.starts_with(['0', ']', ')', '}'])
}

/// Reads an array as our exports write it. One of a million columns has too many tokens.
pub(super) fn from_json(text: &str) -> Option<Rows> {
    // No family has more rows than a number has bits, and each row takes memory.
    let has_few_rows = || text.matches('[').nth(MAX_NUMBER_BITS as usize + 2).is_none();
    (starts_as_array(text) && has_few_rows()).then(|| serde_json::from_str(text).ok())?
}

/// Reads `[0,1,0],[1,1,0]`. `None` unless the tokens are rows of plain numbers.
pub(super) fn from_tokens(mut tokens: &[Spanned]) -> Option<Result<Rows>> {
    let (mut rows, mut open_calls) = (Vec::new(), 0);
    while let [first, rest @ ..] = tokens {
        tokens = match first.token {
            Token::Separator => rest,
            // numpy writes each row as array([0, 1, 0]).
            Token::Constructor
                if let [Spanned { token: Token::Open('('), .. }, row @ ..] = rest
                    && row.first().is_some_and(|first| first.token == Token::Open('[')) =>
            {
                open_calls += 1;
                row
            }
            Token::Close('(') if open_calls > 0 => {
                open_calls -= 1;
                rest
            }
            Token::Open(kind) => {
                let end = rest.iter().position(|spanned| !is_in_row(spanned))?;
                rows.push((rest[end].token == Token::Close(kind)).then_some(&rest[..end])?);
                &rest[end + 1..]
            }
            _ => return None,
        };
    }
    // (2), (3), (6) are denominators.
    let is_one_term = |row: &&[Spanned]| matches!(row, [only] if !is_zero(only));
    (!rows.iter().all(is_one_term)).then(|| rows.into_iter().map(cells).collect())
}

/// Reads the inside of `[[0,1,2]]`. Without a 0 it is a list of denominators, as `[[1]]` also is.
pub(super) fn from_one_row(tokens: &[Spanned]) -> Option<Result<Rows>> {
    (tokens.iter().all(is_in_row) && tokens.iter().any(is_zero)).then(|| Ok(vec![cells(tokens)?]))
}

fn is_in_row(spanned: &Spanned) -> bool {
    matches!(spanned.token, Token::Number(_) | Token::Separator)
}

fn is_zero(spanned: &Spanned) -> bool {
    matches!(&spanned.token, Token::Number(number) if number.is_zero())
}

fn cells(row: &[Spanned]) -> Result<Vec<u32>> {
    let cell = |spanned: &Spanned| match &spanned.token {
        Token::Number(count) => Some(multiplicity(count)),
        _ => None,
    };
    row.iter().filter_map(cell).collect()
}
