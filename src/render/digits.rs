//! The decimal digits of denominators, worked out once for each cell.
//!
//! Whether a cell is empty cannot be predicted, and branching on it took most of the time of a
//! stream. So each cell's text is copied as a block of fixed size, then cut to what is needed.

use std::sync::LazyLock;

use num_bigint::BigUint;

use crate::family::{Bases, K, Term};
use crate::paper::Cell;
use crate::runtime::Result;
use crate::solution::array_json::Arrays;
use crate::solution::{Form, Solution};

const BLOCK: usize = 32;

const PLUS: &str = " + ";

#[derive(Debug)]
struct Entry {
    cell: Cell,
    digits: String,
    /// `6,6,6,…`
    repeated: [u8; BLOCK],
    /// `1/6 + `, and padding.
    fraction: [u8; BLOCK],
}

impl Entry {
    fn new(k: K, cell: Cell) -> Self {
        let digits = cell.denominator(k).to_string();
        let block = |text: String| std::array::from_fn(|index| text.as_bytes()[index % text.len()]);
        Self {
            cell,
            repeated: block(format!("{digits},")),
            fraction: block(format!("1/{digits}{PLUS}")),
            digits,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Digits {
    k: Option<K>,
    /// The cells of some number of the paper's rows, by ascending denominator. Other families have
    /// too many cells to keep, but their denominators are mostly small.
    entries: Vec<Entry>,
    arrays: Arrays,
    expands: bool,
}

impl Digits {
    /// Makes sums write repeats in full: `1/4 + 1/4`, not `2/4`.
    pub fn expanding(self, expands: bool) -> Self {
        Self { expands, ..self }
    }

    pub fn expands(&self) -> bool {
        self.expands
    }

    /// Makes ready every cell of `solution`.
    #[inline]
    pub fn prepare(&mut self, solution: &Solution) -> &mut Self {
        let Form::Array(k, rows) = solution.form() else { return self };
        let (k, height) = (*k, rows.len());
        if self.k.replace(k) != Some(k) {
            self.entries.clear();
        }
        if self.entries.len() < 3 * height {
            // New rows may sort before the last old cell, so that one is made again.
            self.entries.pop();
            let new = Cell::ascending(k, height).skip(self.entries.len());
            self.entries.extend(new.map(|cell| Entry::new(k, cell)));
        }
        self
    }

    /// The cells that `solution` may use, with its count of each.
    #[inline]
    fn counts(&self, solution: &Solution) -> impl DoubleEndedIterator<Item = (&Entry, usize)> {
        let used = self.entries.len().min(3 * solution.multiplicities().len() + 1);
        self.entries[..used].iter().map(|entry| (entry, solution.multiplicity(entry.cell) as usize))
    }

    #[inline]
    pub fn push_largest(&self, out: &mut Vec<u8>, solution: &Solution) {
        match solution.form() {
            Form::Terms(bases, terms) => return (bases, &terms[terms.len() - 1]).push(out),
            Form::Plain(plain) => return plain.largest().push(out),
            Form::Array(..) => {}
        }
        if let Some((entry, _)) = self.counts(solution).rfind(|&(_, count)| count > 0) {
            out.extend_from_slice(entry.digits.as_bytes());
        }
    }

    /// Writes `[[0,1,0],[1,1,0]]`.
    #[inline]
    pub fn push_array(&mut self, out: &mut Vec<u8>, solution: &Solution) -> Result<()> {
        self.arrays.push(out, solution)
    }

    /// Writes `2,4,4`.
    #[inline]
    pub fn push_denominators(&self, out: &mut Vec<u8>, solution: &Solution) {
        match solution.form() {
            Form::Terms(bases, terms) => {
                return push_list(out, terms.iter().map(|x| (x.count, (bases, x))));
            }
            Form::Plain(plain) => {
                return push_list(out, plain.fractions.iter().map(|(count, x)| (*count, x)));
            }
            Form::Array(..) => {}
        }
        for (entry, count) in self.counts(solution) {
            let length = count * (entry.digits.len() + 1);
            if length <= BLOCK {
                let start = out.len();
                out.extend_from_slice(&entry.repeated);
                out.truncate(start + length);
            } else {
                for _ in 0..count {
                    out.extend_from_slice(entry.digits.as_bytes());
                    out.push(b',');
                }
            }
        }
        out.pop();
    }

    /// Writes `1/2 + 2/4`.
    #[inline]
    pub fn push_sum(&self, out: &mut Vec<u8>, solution: &Solution) {
        if self.expands {
            return self.push_expanded_sum(out, solution);
        }
        match solution.form() {
            Form::Terms(bases, terms) => {
                return push_fractions(out, terms.iter().map(|x| (x.count, (bases, x))));
            }
            Form::Plain(plain) => {
                return push_fractions(out, plain.fractions.iter().map(|(count, x)| (*count, x)));
            }
            Form::Array(..) => {}
        }
        for (entry, count) in self.counts(solution) {
            let length = "1/".len() + entry.digits.len() + PLUS.len();
            if count < 10 && length <= BLOCK {
                let start = out.len();
                out.extend_from_slice(&entry.fraction);
                out[start] = b'0' + count as u8;
                out.truncate(start + length * usize::from(count > 0));
            } else if count > 0 {
                for part in [itoa::Buffer::new().format(count), "/", &entry.digits, PLUS] {
                    out.extend_from_slice(part.as_bytes());
                }
            }
        }
        out.truncate(out.len() - PLUS.len());
    }

    /// Writes `1/2 + 1/4 + 1/4`.
    fn push_expanded_sum(&self, out: &mut Vec<u8>, solution: &Solution) {
        let start = out.len();
        self.push_denominators(out, solution);
        for digits in out.split_off(start).split(|&byte| byte == b',') {
            for part in [b"1/", digits, PLUS.as_bytes()] {
                out.extend_from_slice(part);
            }
        }
        out.truncate(out.len() - PLUS.len());
    }
}

/// The digits of each small number, padded, and how many they are.
static SHORT: LazyLock<Vec<([u8; 4], u8)>> = LazyLock::new(|| {
    let entry = |number: u16| {
        let (mut padded, digits) = ([0; 4], number.to_string());
        padded[..digits.len()].copy_from_slice(digits.as_bytes());
        (padded, digits.len() as u8)
    };
    (0..10_000).map(entry).collect()
});

/// A denominator as a solution holds it.
trait Denominator {
    fn small(&self) -> Option<u64>;

    fn long_digits(&self) -> String;

    #[inline(always)]
    fn push(&self, out: &mut Vec<u8>) {
        match self.small().and_then(|small| SHORT.get(usize::try_from(small).ok()?)) {
            Some((padded, length)) => {
                let end = out.len() + usize::from(*length);
                out.extend_from_slice(padded);
                out.truncate(end);
            }
            None => self.push_long(out),
        }
    }

    #[inline(never)]
    fn push_long(&self, out: &mut Vec<u8>) {
        match self.small() {
            Some(small) => out.extend_from_slice(itoa::Buffer::new().format(small).as_bytes()),
            None => out.extend_from_slice(self.long_digits().as_bytes()),
        }
    }
}

impl Denominator for (&Bases, &Term) {
    #[inline(always)]
    fn small(&self) -> Option<u64> {
        self.1.small()
    }

    fn long_digits(&self) -> String {
        self.0.denominator(self.1).to_string()
    }
}

impl Denominator for &BigUint {
    #[inline(always)]
    fn small(&self) -> Option<u64> {
        u64::try_from(*self).ok()
    }

    fn long_digits(&self) -> String {
        self.to_string()
    }
}

#[inline(always)]
fn push_list(out: &mut Vec<u8>, fractions: impl Iterator<Item = (u32, impl Denominator)>) {
    for (count, x) in fractions {
        let start = out.len();
        x.push(out);
        out.push(b',');
        let first = start..out.len();
        (1..count).for_each(|_| out.extend_from_within(first.clone()));
    }
    out.pop();
}

#[inline(always)]
fn push_fractions(out: &mut Vec<u8>, fractions: impl Iterator<Item = (u32, impl Denominator)>) {
    for (count, x) in fractions {
        match count {
            1 => out.push(b'1'),
            count => out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes()),
        }
        out.push(b'/');
        x.push(out);
        out.extend_from_slice(PLUS.as_bytes());
    }
    out.truncate(out.len() - PLUS.len());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::joined;
    use crate::solve::{Filter, Sampler, Solutions};

    #[test]
    fn cached_text_equals_plain_formatting() {
        let mut digits = Digits::default();
        let of_paper = [(3, 3), (3, 9), (3, 150), (3, 5), (5, 120), (22, 90), (3, 40)]
            .map(|(k, n)| Vec::from_iter(Sampler::new(K::new(k).unwrap(), n, 1).unwrap().take(20)));
        let of_others = [("2^a 5^b", 7), ("2^a", 80)].map(|(family, n)| {
            let solutions = Solutions::new(&Filter::new().family(family.parse().unwrap()).n([n]));
            Vec::from_iter(solutions.unwrap().take(500).map(|record| record.solution))
        });
        for solutions in of_paper.into_iter().chain(of_others) {
            for solution in solutions {
                let (mut list, mut sum) = (Vec::new(), Vec::new());
                digits.prepare(&solution).push_denominators(&mut list, &solution);
                digits.push_sum(&mut sum, &solution);
                assert_eq!(list, joined(solution.denominators(), ",").as_bytes());
                assert_eq!(sum, solution.to_string().as_bytes());
                list.clear();
                digits.push_largest(&mut list, &solution);
                assert_eq!(list, solution.max_denominator().to_string().as_bytes());
            }
        }
    }
}
