//! Parses a solution written as an array of multiplicities. Row b, column c holds the number of
//! copies of 1/(c·k^b), where c runs over the cofactors: 1, 2 and 4 in the family of Louwsma's
//! paper, 2^a k^b with a ≤ 2. So for k = 3, `[[0,1,0],[1,1,0]]` is 1/2 + 1/3 + 1/6.

use num_traits::Zero;

use super::arithmetic::multiplicity;
use super::scanner::{Spanned, Token};
use crate::family::{Bases, Cofactors, K};
use crate::paper::{EMPTY_ROW, Row, sums_to_one, units};
use crate::runtime::{Error, MAX_NUMBER_BITS, MAX_TERMS, Result, check_term_count};
use crate::solution::Solution;

/// The cells of an array as typed, row 0 first. Rows may have any width.
pub(super) type Rows = Vec<Vec<u32>>;

/// Whether a text opens with brackets and then a 0 (no copies of 1/1) or an empty row. An array
/// starts so, and a list of solutions cannot.
pub(crate) fn starts_as_array(text: &str) -> bool {
    let inside = text.trim_start_matches(|c: char| c.is_whitespace() || "[({".contains(c));
    inside.len() < text.trim_start().len() && inside.starts_with(['0', ']', ')', '}'])
}

/// Reads an array in JSON, as the exports write it, or returns `None`. This bypasses the tokenizer,
/// as an array of a million columns has too many tokens.
pub(super) fn from_json(text: &str) -> Option<Rows> {
    // No family has more rows than a number has bits, and each row takes memory.
    let has_few_rows = || text.matches('[').nth(MAX_NUMBER_BITS as usize + 2).is_none();
    (starts_as_array(text) && has_few_rows()).then(|| serde_json::from_str(text).ok())?
}

/// Reads `[0,1,0],[1,1,0]`. Returns `None` unless the tokens are rows of bare numbers.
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

/// Reads the inside of `[[0,1,2]]`. Returns `None` if it has no 0, as it then lists denominators.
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

/// Makes the solution that `rows` spell for these bases, or says why they spell none.
pub(super) fn solution_of_array(bases: Bases, rows: &Rows) -> Result<Solution> {
    if !bases.is_paper() {
        check_size(rows)?;
        let rows = rows.iter().enumerate();
        let cells = rows.flat_map(|(b, row)| (0..).zip(row).map(move |(a, &count)| (b, a, count)));
        return Solution::from_cells(&mut Cofactors::new(bases), cells);
    }
    let (k, rows) = (bases.k(), paper_rows(rows)?);
    let is_upside_down = sums_to_one(k, &reversed(&rows));
    Solution::new(k, rows).map_err(|error| match error {
        Error::NotASolution(why) if is_upside_down => Error::NotASolution(format!(
            "{why}; rows are written row 0 first, and reversed this is a solution for k = {k}"
        )),
        other => other,
    })
}

/// Finds the k for which the paper's array, of two rows or more, sums to 1. The rows are also tried
/// in reverse, so that [`solution_of_array`] can report that mistake.
pub(super) fn k_of_array(rows: &Rows) -> Result<K> {
    let rows = paper_rows(rows)?;
    solve_for_k(&rows).or_else(|| solve_for_k(&reversed(&rows))).ok_or_else(|| {
        Error::NotASolution("as an array of multiplicities this sums to 1 for no k".into())
    })
}

/// Finds a k for which `rows` sum to 1. It must divide the top row's sum in units of 1/(4k^b).
fn solve_for_k(rows: &[Row]) -> Option<K> {
    let top_units = units(*rows.iter().rfind(|&&row| row != EMPTY_ROW)?);
    // The least k is 3, and no term is more than 4 units.
    let divisors = (3..=top_units.min(4 * u64::from(MAX_TERMS)) as u32)
        .filter(|&k| top_units.is_multiple_of(u64::from(k)));
    divisors.filter_map(|k| K::new(k).ok()).find(|&k| sums_to_one(k, rows))
}

fn check_size(rows: &Rows) -> Result<u32> {
    check_term_count(rows.iter().flatten().copied().map(u64::from).sum())
}

/// Checks that each row has the paper's three cells. A short row has lost a cell, or belongs to
/// another family, so it is not padded.
fn paper_rows(rows: &Rows) -> Result<Vec<Row>> {
    check_size(rows)?;
    let wrong_width = |width: usize| {
        let why = format!("a row of an array has 3 whole numbers, not {width}");
        Error::Invalid(format!("{why}; for other widths, name the family"))
    };
    rows.iter().map(|row| Row::try_from(&row[..]).map_err(|_| wrong_width(row.len()))).collect()
}

fn reversed(rows: &[Row]) -> Vec<Row> {
    rows.iter().rev().copied().collect()
}
