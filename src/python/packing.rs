//! Encodes solutions as bytes, to send a catalogue's list from the child process that reads the
//! file to the user's process. `stream.rs` calls both ends. They are the same build, so the format
//! may change freely, and solutions are not checked again. A pickle of each would be checked, and
//! would take many times as long as reading the row did.
//!
//! Numbers are little-endian 32-bit words, and a list or a byte string starts with its length. A
//! record is its id (8 bytes, or none), its family and target as text (one empty string if they are
//! those of the record before), and a list of its array's rows, its terms or its fractions.

use num_bigint::BigUint;

use crate::family::{Equation, Exponents};
use crate::runtime::{Error, Result};
use crate::solution::{Form, Record, Solution};

/// Packs the solutions of `records` with their ids. Nothing else of a record is kept.
pub(super) fn pack(records: &[Record]) -> Vec<u8> {
    let mut out = Writer(Vec::new());
    let mut last_equation = None;
    for Record { id, solution, .. } in records {
        out.bytes(id.map(i64::to_le_bytes).as_ref().map_or(&[], |id| id));
        let equation = solution.equation();
        if last_equation.replace(equation) == Some(equation) {
            out.bytes(&[]);
        } else {
            out.bytes(equation.family.to_string().as_bytes());
            out.bytes(equation.target.to_string().as_bytes());
        }
        match solution.form() {
            Form::Array(_, rows) => {
                out.list(rows, |out, row| row.iter().for_each(|&cell| out.word(cell)));
            }
            Form::Terms(bases, terms) => out.list(terms, |out, term| {
                out.word(term.count);
                let exponents = &term.exponents()[..bases.values().len()];
                exponents.iter().for_each(|&exponent| out.word(exponent.into()));
            }),
            Form::Plain(plain) => out.list(&plain.fractions, |out, (count, x)| {
                out.word(*count);
                out.word(x.iter_u32_digits().len() as u32);
                x.iter_u32_digits().for_each(|digit| out.word(digit));
            }),
        }
    }
    out.0
}

/// Decodes the records that [`pack`] wrote. Only their solutions and ids are meaningful.
pub(super) fn unpack(bytes: &[u8]) -> Result<Vec<Record>> {
    let (mut input, mut records) = (Reader(bytes), Vec::new());
    let (mut equation, mut bases) = (Equation::default(), None);
    while !input.0.is_empty() {
        let id = input.bytes()?.try_into().ok().map(i64::from_le_bytes);
        let family = input.text()?;
        if !family.is_empty() {
            equation = Equation { family: family.parse()?, target: input.text()?.parse()? };
            let (family, has_tree) = (equation.family, !equation.is_plain());
            bases = has_tree.then(|| family.bases(family.least_k())).transpose()?;
        }
        // The equation decides the form: rows of three counts for 2^a k^b with a ≤ 2, exponents for
        // another product of powers, and whole denominators if there is no tree.
        let solution = match bases {
            Some(bases) if bases.is_paper() => {
                let rows = input.list(|input| Ok([input.word()?, input.word()?, input.word()?]))?;
                Solution::of_rows(bases.k(), rows)
            }
            Some(bases) => {
                let terms = input.list(|input| {
                    let (count, mut exponents) = (input.word()?, Exponents::default());
                    for exponent in &mut exponents[..bases.values().len()] {
                        *exponent = input.word()? as u16;
                    }
                    Ok(bases.term(exponents, count))
                })?;
                Solution::of_terms(bases, terms)
            }
            None => {
                let fraction =
                    |r: &mut Reader| Ok((r.word()?, BigUint::new(r.list(Reader::word)?)));
                Solution::of_fractions(equation, input.list(fraction)?)
            }
        };
        records.push(Record { id, ..Record::without_ids(solution, None, 0) });
    }
    Ok(records)
}

struct Writer(Vec<u8>);

impl Writer {
    fn word(&mut self, word: u32) {
        self.0.extend(word.to_le_bytes());
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.word(bytes.len() as u32);
        self.0.extend(bytes);
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.word(items.len() as u32);
        items.iter().for_each(|item| write(self, item));
    }
}

/// The bytes that are still to be read.
struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn word(&mut self) -> Result<u32> {
        let (word, rest) = self.0.split_first_chunk().ok_or_else(garbled)?;
        self.0 = rest;
        Ok(u32::from_le_bytes(*word))
    }

    fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.word()? as usize;
        self.0.split_off(..length).ok_or_else(garbled)
    }

    fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| garbled())
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let length = self.word()? as usize;
        let mut items = Vec::with_capacity(length.min(self.0.len()));
        for _ in 0..length {
            items.push(read(self)?);
        }
        Ok(items)
    }
}

fn garbled() -> Error {
    Error::Io(std::io::Error::other("the process that reads the catalogue sent garbled rows"))
}
