//! Appends a solution's denominators, sum or array to a byte buffer, fast enough for long lists.
//!
//! In the family of Louwsma's paper, 2^a k^b with a ≤ 2, a solution is an array of three columns
//! whose *cell* in row b, column a counts the copies of 1/(2^a k^b). Each cell's text is cached.
//! Branching on whether a cell is empty would take most of the time, so a block of fixed size is
//! always copied, and then truncated to the length wanted, which may be 0.

use std::sync::LazyLock;

use num_bigint::BigUint;

use crate::family::{Bases, K, Term};
use crate::paper::Cell;
use crate::runtime::Result;
use crate::solution::array_json::SolutionCodec;
use crate::solution::{Form, Solution};

const BLOCK_BYTES: usize = 32;

const PLUS: &str = " + ";

/// The cached text of the denominator that one cell of the paper's arrays stands for.
#[derive(Debug)]
struct CellText {
    cell: Cell,
    digits: String,
    /// The digits and a comma, repeated to fill the block: `6,6,6,…`.
    repeated: [u8; BLOCK_BYTES],
    /// The text `1/6 + `, followed by padding. The copy has its `1` overwritten by the count.
    fraction: [u8; BLOCK_BYTES],
}

impl CellText {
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

/// A formatter of solutions, with its cache. Call [`prepare`](Self::prepare) before each solution.
#[derive(Debug, Default)]
pub(crate) struct Digits {
    k: Option<K>,
    /// The cells of the first rows of the paper's array for `k`, by ascending denominator. Other
    /// families have too many cells to cache, but their denominators are mostly small.
    entries: Vec<CellText>,
    arrays: SolutionCodec,
    expands: bool,
}

impl Digits {
    /// Sets whether sums have their repeats written in full: `1/4 + 1/4` in place of `2/4`.
    pub fn expanding(self, expands: bool) -> Self {
        Self { expands, ..self }
    }

    pub fn expands(&self) -> bool {
        self.expands
    }

    /// Extends the cache to every cell of `solution`. A change of k empties it first.
    #[inline]
    pub fn prepare(&mut self, solution: &Solution) -> &mut Self {
        let Form::Array(k, rows) = solution.form() else { return self };
        let (k, height) = (*k, rows.len());
        if self.k.replace(k) != Some(k) {
            self.entries.clear();
        }
        if self.entries.len() < 3 * height {
            // For k = 3, a new row sorts in before the last old cell: 1, 2, 4 grows to
            // 1, 2, 3, 4, 6, 12. So that cell is dropped and made again.
            self.entries.pop();
            let new = Cell::ascending(k, height).skip(self.entries.len());
            self.entries.extend(new.map(|cell| CellText::new(k, cell)));
        }
        self
    }

    /// Returns the cached cells that `solution` may use, each with its number of copies, perhaps 0.
    #[inline]
    fn counts(&self, solution: &Solution) -> impl DoubleEndedIterator<Item = (&CellText, usize)> {
        // The + 1 is for k = 3, where one cell of the next row sorts among the solution's own.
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

    /// Appends the array, as in `[[0,1,0],[1,1,0]]`.
    #[inline]
    pub fn push_array(&mut self, out: &mut Vec<u8>, solution: &Solution) -> Result<()> {
        self.arrays.push(out, solution)
    }

    /// Appends the denominators with their repeats, as in `2,4,4`.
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
            if length <= BLOCK_BYTES {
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

    /// Appends the sum, as in `1/2 + 2/4`, or with its repeats in full if that is set.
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
            if count < 10 && length <= BLOCK_BYTES {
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

    /// Appends the sum with its repeats in full, as in `1/2 + 1/4 + 1/4`.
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

/// For each number under 10,000, its digits padded to four bytes, and how many digits it has.
static SMALL_NUMBERS: LazyLock<Vec<([u8; 4], u8)>> = LazyLock::new(|| {
    let entry = |number: u16| {
        let (mut padded, digits) = ([0; 4], number.to_string());
        padded[..digits.len()].copy_from_slice(digits.as_bytes());
        (padded, digits.len() as u8)
    };
    (0..10_000).map(entry).collect()
});

/// A denominator outside the paper's arrays, held as the exponents of its bases or as a number.
trait Denominator {
    fn to_u64(&self) -> Option<u64>;

    fn long_digits(&self) -> String;

    #[inline(always)]
    fn push(&self, out: &mut Vec<u8>) {
        match self.to_u64().and_then(|x| SMALL_NUMBERS.get(usize::try_from(x).ok()?)) {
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
        match self.to_u64() {
            Some(x) => out.extend_from_slice(itoa::Buffer::new().format(x).as_bytes()),
            None => out.extend_from_slice(self.long_digits().as_bytes()),
        }
    }
}

impl Denominator for (&Bases, &Term) {
    #[inline(always)]
    fn to_u64(&self) -> Option<u64> {
        self.1.small()
    }

    fn long_digits(&self) -> String {
        self.0.denominator(self.1).to_string()
    }
}

impl Denominator for &BigUint {
    #[inline(always)]
    fn to_u64(&self) -> Option<u64> {
        u64::try_from(*self).ok()
    }

    fn long_digits(&self) -> String {
        self.to_string()
    }
}

/// Appends (copies, denominator) pairs as `2,4,4`.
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

/// Appends (copies, denominator) pairs as `1/2 + 2/4`.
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
