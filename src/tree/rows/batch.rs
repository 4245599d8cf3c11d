//! What the generators in this folder send to the thread that writes a catalogue: batches of new
//! rows, with each row's largest denominator in the form that SQLite stores.

use std::ops::Range;

use num_bigint::BigUint;

use crate::family::{Bases, K, Move, Refusal, Term};
use crate::paper::{Cell, Node, Row, repeats_a_term};
use crate::solution::{UsedCells, array_json};

/// The most pieces of work that run at once, so that memory does not grow with the threads.
pub(super) const MAX_PIECES: usize = 8;

/// A level (one last base k, n terms) to generate, and the numbers of rows that it must have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PlannedLevel {
    pub k: K,
    pub n: u32,
    pub first_id: i64,
    pub rows: i64,
    pub distinct: i64,
}

/// A row of the catalogue, without the id, k and n, which follow from its place in its level.
pub(crate) struct NewRow {
    pub parent_id: Option<i64>,
    pub move_id: Option<Move>,
    pub is_distinct: bool,
    pub is_trivial: bool,
    pub max_denominator: Numeric,
    pub depth: u32,
    /// Where the row's JSON is in [`Batch::text`].
    pub array: Range<usize>,
}

/// Consecutive rows of one level.
#[derive(Default)]
pub(crate) struct Batch {
    pub rows: Vec<NewRow>,
    /// The JSON of all the rows, end to end.
    pub text: Vec<u8>,
    pub cells: UsedCells,
}

impl Batch {
    /// Adds a solution of the family 2^a k^b, whose array of multiplicities is `rows`.
    pub(super) fn push(
        &mut self,
        parent_id: Option<i64>,
        node: &Node,
        rows: &[Row],
        max_denominator: Numeric,
    ) {
        let start = self.text.len();
        array_json::push_array(&mut self.text, rows);
        self.cells.mark_rows(rows.len());
        self.rows.push(NewRow {
            parent_id,
            move_id: node.move_id,
            is_distinct: !rows.iter().copied().any(repeats_a_term),
            is_trivial: rows.len() == 1, // Row b holds the terms with k^b, so no term uses k.
            max_denominator,
            depth: node.depth,
            array: start..self.text.len(),
        });
    }

    pub(super) fn append(&mut self, later: Self) {
        let offset = self.text.len();
        let shift =
            |row: NewRow| NewRow { array: row.array.start + offset..row.array.end + offset, ..row };
        self.rows.extend(later.rows.into_iter().map(shift));
        self.text.extend(later.text);
        self.cells.merge(&later.cells);
    }
}

/// What the generator tells the writer.
pub(crate) enum Message {
    Rows(Batch),
    EndOfLevel,
    Failed(Refusal),
}

/// A denominator as it is stored in a NUMERIC column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Numeric {
    Exact(i64),
    /// The nearest float, for values from 2^63 on. In a file with a tree no two denominators round
    /// alike, so their order stays exact. In a file with none, the digits settle a tie.
    Nearest(f64),
}

impl Numeric {
    pub fn of(value: &BigUint) -> Self {
        match i64::try_from(value) {
            Ok(exact) => Self::Exact(exact),
            Err(_) => Self::Nearest(value.to_string().parse().unwrap_or(f64::INFINITY)),
        }
    }

    #[inline]
    pub fn of_term(bases: &Bases, term: &Term) -> Self {
        match term.small().and_then(|small| i64::try_from(small).ok()) {
            Some(exact) => Self::Exact(exact),
            None => Self::of(&bases.denominator(term)),
        }
    }
}

/// A growing cache of the denominators 2^a k^b for one k, in row b and column a, for a up to 2.
#[derive(Debug)]
pub(crate) struct CellValues {
    k: K,
    rows: Vec<[Numeric; 3]>,
}

impl CellValues {
    pub fn new(k: K) -> Self {
        Self { k, rows: Vec::new() }
    }

    pub fn get(&mut self, cell: Cell) -> Numeric {
        while self.rows.len() <= cell.row {
            let row = self.rows.len();
            let has_overflowed =
                self.rows.last().is_some_and(|last| last[0] == Numeric::Nearest(f64::INFINITY));
            self.rows.push([0, 1, 2].map(|column| match has_overflowed {
                true => Numeric::Nearest(f64::INFINITY),
                false => Numeric::of(&Cell { row, column }.denominator(self.k)),
            }));
        }
        self.rows[cell.row][cell.column]
    }
}
