//! Columns whose numbers are given by their places in a table.

use num_bigint::BigUint;

#[derive(Default)]
pub(super) struct Indexed {
    pub indices: Vec<u32>,
    /// For each entry, the depth of the list that it continues; 0 starts a record.
    pub repetitions: Levels,
    /// For each entry, how many of the lists around it are not empty.
    pub definitions: Levels,
}

impl Indexed {
    pub fn clear(&mut self) {
        self.indices.clear();
        self.repetitions.clear();
        self.definitions.clear();
    }
}

/// A column, and the table that its indices lead into.
pub(super) type WithTable<'a> = (&'a mut Indexed, &'a [BigUint]);

/// Levels in Parquet's run-length encoding: twice the length of a run, then its level.
#[derive(Default)]
pub(super) struct Levels {
    encoded: Vec<u8>,
    /// The level and the length of the run that is still open.
    open: (u8, usize),
    len: usize,
}

impl Levels {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, level: u8, times: usize) {
        if level != self.open.0 && times > 0 {
            self.end_run();
            self.open.0 = level;
        }
        self.open.1 += times;
        self.len += times;
    }

    /// The repetitions of one record's list of lists of three: 0 2 2, 1 2 2, 1 2 2, …
    #[inline]
    pub fn push_triples(&mut self, count: usize) {
        self.end_run();
        self.encoded.extend_from_slice(&[2, 0, 4, 2]);
        self.encoded.extend(std::iter::repeat_n([2, 1, 4, 2], count - 1).flatten());
        self.len += 3 * count;
    }

    pub fn append(&mut self, later: &Self) {
        if !later.encoded.is_empty() {
            self.end_run();
            self.encoded.extend_from_slice(&later.encoded);
        }
        self.len += later.len - later.open.1;
        self.push(later.open.0, later.open.1);
    }

    /// Writes them after their length in bytes, as a page has them. A flat column has none.
    pub fn write_to(&mut self, page: &mut Vec<u8>) {
        if self.len > 0 {
            self.end_run();
            page.extend_from_slice(&(self.encoded.len() as u32).to_le_bytes());
            page.extend_from_slice(&self.encoded);
        }
    }

    fn clear(&mut self) {
        self.encoded.clear();
        (self.open, self.len) = ((0, 0), 0);
    }

    #[inline]
    fn end_run(&mut self) {
        if self.open.1 > 0 {
            push_varint(&mut self.encoded, 2 * std::mem::take(&mut self.open.1));
            self.encoded.push(self.open.0);
        }
    }
}

#[inline]
pub(super) fn push_varint(out: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}
