//! Writes and reads a solution as the compact JSON that a catalogue stores. For a product of powers
//! it is an array of counts: `[[0,1,0],[1,1,0]]`, with three columns for the 2^a k^b of Louwsma's
//! paper. A *plain* solution (of a set, or a target other than 1) maps terms to counts: `{"2":2}`.
//!
//! A build writes this and `verify` reads it for every row, and only the compact spelling is valid,
//! so a general JSON library would be both too slow and too lenient.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::array::UsedCells;
use super::representation::{Form, Fraction, Solution};
use crate::family::{Bases, Cofactors, Equation, FamilyKind, Term};
use crate::paper::{EMPTY_ROW, Row};
use crate::runtime::{MAX_NUMBER_BITS, MAX_TERMS, Result};

/// Writes and reads solutions of any form, and caches the columns of the family last seen.
#[derive(Clone, Debug, Default)]
pub(crate) struct SolutionCodec(Option<RaggedArrays>);

impl SolutionCodec {
    /// Appends the JSON of `solution`. Fails if its array would have too many columns.
    #[inline]
    pub fn push(&mut self, out: &mut Vec<u8>, solution: &Solution) -> Result<()> {
        match solution.form() {
            Form::Array(_, rows) => push_array(out, rows),
            Form::Terms(bases, terms) => self.ragged(bases).push(out, terms)?,
            Form::Plain(plain) => push_object(out, &plain.fractions),
        }
        Ok(())
    }

    /// Reads a solution of `equation`, whose last base must not be the letter k. Returns `None` if
    /// `text` is not in the stored spelling, and an error if what it spells is not a solution.
    pub fn parse(&mut self, equation: &Equation, text: &[u8]) -> Option<Result<Solution>> {
        let bases = match &equation.family.0 {
            FamilyKind::Product(bases) if equation.target.is_one() => bases,
            _ => return Some(Solution::from_fractions(*equation, &parse_object(text)?)),
        };
        if !bases.is_paper() {
            return self.ragged(bases).parse(text);
        }
        let rows = parse_array(text).filter(|rows| rows.last() != Some(&EMPTY_ROW))?;
        Some(Solution::new(bases.k(), rows))
    }

    /// Marks the cells of `solution`, which must be the one last written or read.
    #[inline]
    pub fn mark(&self, solution: &Solution, used: &mut UsedCells) {
        match (solution.form(), &self.0) {
            (Form::Array(_, rows), _) => used.mark_rows(rows.len()),
            (Form::Plain(_), _) => {}
            (Form::Terms(..), ragged) => {
                let cells = &ragged.as_ref().expect("its array has been seen").cells;
                cells.iter().for_each(|&(row, column, _)| used.mark(row, column));
            }
        }
    }

    /// The reader and writer for `bases`, made anew if the last family was another.
    fn ragged(&mut self, bases: &Bases) -> &mut RaggedArrays {
        self.0.take_if(|arrays| arrays.cofactors.bases() != bases);
        let new = || RaggedArrays { cofactors: Cofactors::new(*bases), cells: Vec::new() };
        self.0.get_or_insert_with(new)
    }
}

/// Appends an array of the paper's family, in which every row has three counts.
pub(crate) fn push_array(out: &mut Vec<u8>, rows: &[Row]) {
    for (index, &row) in rows.iter().enumerate() {
        out.push(if index == 0 { b'[' } else { b',' });
        push_row(out, row);
    }
    out.push(b']');
}

fn push_row(out: &mut Vec<u8>, row: Row) {
    if let [a @ 0..10, b @ 0..10, c @ 0..10] = row {
        let digit = |value: u32| b'0' + value as u8;
        out.extend_from_slice(&[b'[', digit(a), b',', digit(b), b',', digit(c), b']']);
        return;
    }
    for (opening, value) in [b'[', b',', b','].into_iter().zip(row) {
        out.push(opening);
        out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
    }
    out.push(b']');
}

pub(crate) fn to_string(rows: &[Row]) -> String {
    let mut text = Vec::new();
    push_array(&mut text, rows);
    String::from_utf8_lossy(&text).into_owned()
}

/// Reads exactly what [`push_array`] writes, within the limit on terms.
fn parse_array(mut text: &[u8]) -> Option<Vec<Row>> {
    // A row takes at least 8 bytes, as `[0,1,0],` does.
    let mut rows = Vec::with_capacity((text.len() / 8).min(64));
    text = text.strip_prefix(b"[")?;
    while rows.len() < MAX_TERMS as usize {
        text = text.strip_prefix(b"[")?;
        let mut count = |closing| read_count(&mut text, closing);
        rows.push([count(b',')?, count(b',')?, count(b']')?]);
        if text == b"]" {
            return Some(rows);
        }
        text = text.strip_prefix(b",")?;
    }
    None
}

/// Consumes a count of up to five digits, with no leading zero, and the byte `closing` after it.
/// Returns `None`, and consumes nothing, if `text` starts in any other way.
fn read_count(text: &mut &[u8], closing: u8) -> Option<u32> {
    let length = text.iter().position(|byte| !byte.is_ascii_digit())?;
    if !(1..=5).contains(&length) || text[length] != closing || (length > 1 && text[0] == b'0') {
        return None;
    }
    let value = text[..length].iter().fold(0, |value, digit| value * 10 + u32::from(digit - b'0'));
    *text = &text[length + 1..];
    Some(value)
}

/// Appends the fractions of a plain solution, as an object from denominators to counts.
pub(crate) fn push_object(out: &mut Vec<u8>, fractions: &[Fraction]) {
    let mut digits = itoa::Buffer::new();
    for (index, (count, x)) in fractions.iter().enumerate() {
        out.extend_from_slice(if index == 0 { b"{\"" } else { b",\"" });
        match x.to_u128() {
            Some(short) => out.extend_from_slice(digits.format(short).as_bytes()),
            None => out.extend_from_slice(x.to_string().as_bytes()),
        }
        out.extend_from_slice(b"\":");
        out.extend_from_slice(digits.format(*count).as_bytes());
    }
    out.push(b'}');
}

/// Reads exactly what [`push_object`] writes, within the limits on terms and on their size.
pub(crate) fn parse_object(text: &[u8]) -> Option<Vec<Fraction>> {
    let members = str::from_utf8(text).ok()?.strip_prefix('{')?.strip_suffix('}')?.split(',');
    let is_positive = |digits: &str| {
        digits.starts_with(|first| first != '0') && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    let mut fractions = Vec::<Fraction>::new();
    for member in members {
        let (digits, count) = member.strip_prefix('"')?.split_once("\":")?;
        // A digit adds more than 3 bits, so a number with more digits is past the limit.
        let is_within_limits =
            fractions.len() < MAX_TERMS as usize && digits.len() as u64 <= MAX_NUMBER_BITS / 3;
        if !(is_within_limits && is_positive(digits) && is_positive(count)) {
            return None;
        }
        let x = digits.parse::<u64>().map(BigUint::from).or_else(|_| digits.parse()).ok()?;
        if fractions.last().is_some_and(|(_, before)| *before >= x) {
            return None;
        }
        fractions.push((count.parse().ok()?, x));
    }
    Some(fractions)
}

/// Writes and reads the arrays of products other than the paper's. Rows end at their last term.
#[derive(Clone, Debug)]
struct RaggedArrays {
    cofactors: Cofactors,
    /// The row, column and count of each nonzero cell in the array last written or read.
    cells: Vec<(usize, usize, u32)>,
}

impl RaggedArrays {
    fn push(&mut self, out: &mut Vec<u8>, terms: &[Term]) -> Result<()> {
        self.cells.clear();
        for term in terms {
            let row = self.cofactors.bases().row(term);
            self.cells.push((row, self.cofactors.column_of(term)?, term.count));
        }
        self.cells.sort_unstable();
        out.extend_from_slice(b"[[");
        let (mut at_row, mut at_column) = (0, 0);
        for &(row, column, count) in &self.cells {
            for _ in at_row..row {
                out.extend_from_slice(b"],[");
                at_column = 0;
            }
            out.extend((at_column > 0).then_some(b','));
            (at_column..column).for_each(|_| out.extend_from_slice(b"0,"));
            out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
            (at_row, at_column) = (row, column + 1);
        }
        out.extend_from_slice(b"]]");
        Ok(())
    }

    /// Reads exactly what [`push`](Self::push) writes, within the limit on terms, or gives `None`.
    fn parse(&mut self, text: &[u8]) -> Option<Result<Solution>> {
        let mut text = text.strip_prefix(b"[")?;
        self.cells.clear();
        for row in 0.. {
            text = text.strip_prefix(b"[")?;
            if let Some(after_empty_row) = text.strip_prefix(b"]") {
                text = after_empty_row;
            } else {
                self.parse_row(&mut text, row)?;
                if text == b"]" {
                    break;
                }
            }
            text = text.strip_prefix(b",")?;
        }
        Some(Solution::from_cells(&mut self.cofactors, self.cells.iter().copied()))
    }

    /// Consumes a non-empty row after its `[`, and adds its cells. `None` if it is malformed.
    fn parse_row(&mut self, text: &mut &[u8], row: usize) -> Option<()> {
        for column in 0.. {
            let (count, is_last) = match read_count(text, b',') {
                Some(count) => (count, false),
                None => (read_count(text, b']').filter(|&count| count > 0)?, true),
            };
            self.cells.extend((count > 0).then_some((row, column, count)));
            if is_last || self.cells.len() > MAX_TERMS as usize {
                break;
            }
        }
        Some(())
    }
}

/// Reads one count of a stored array of any family, without parsing the rest. A cell outside the
/// array is 0. `None` if the text is malformed where it is read.
pub(crate) fn cell(text: &[u8], row: usize, column: usize) -> Option<u32> {
    let Some(cells) = text.strip_prefix(b"[[")?.split(|&byte| byte == b'[').nth(row) else {
        return Some(0);
    };
    let cells = &cells[..cells.iter().position(|&byte| byte == b']')?];
    let digits = cells.split(|&byte| byte == b',').nth(column).unwrap_or_default();
    digits.iter().try_fold(0u32, |value, &byte| {
        value.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_read_alone() {
        let at = |(row, column)| cell(b"[[0,1],[],[12,0,3]]", row, column);
        let cells = [(0, 1), (0, 2), (1, 0), (2, 0), (2, 2), (3, 0)];
        assert_eq!(cells.map(at), [1, 0, 0, 12, 3, 0].map(Some));
        assert_eq!([cell(b"[[x]]", 0, 0), cell(b"[[1", 0, 0), cell(b"", 0, 0)], [None; 3]);
    }

    #[test]
    fn only_the_compact_spelling_is_read() {
        let rows = vec![[0, 1, 0], [10_000, 12, 0]];
        assert_eq!(to_string(&rows), "[[0,1,0],[10000,12,0]]");
        assert_eq!(parse_array(b"[[0,1,0],[10000,12,0]]"), Some(rows));
        for text in ["", "[]", "[[1,0]]", "[[1, 0,0]]", "[[01,0,0]]", "[[1,0,0]]]", "[[1,0,0],]"] {
            assert_eq!(parse_array(text.as_bytes()), None, "{text}");
        }
        let (fractions, mut text) = (vec![(12, 9u32.into()), (1, BigUint::ONE << 128)], Vec::new());
        push_object(&mut text, &fractions);
        assert_eq!(text, br#"{"9":12,"340282366920938463463374607431768211456":1}"#);
        assert_eq!(parse_object(&text), Some(fractions));
        for members in ["", r#""2":0"#, r#""02":2"#, r#""2": 2"#, r#""+2":2"#, r#""4":2,"2":1"#] {
            assert_eq!(parse_object(format!("{{{members}}}").as_bytes()), None, "{members}");
        }
    }
}
