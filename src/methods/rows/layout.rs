//! Turns a question into the finite automaton that the dynamic programme of `counter.rs` runs.
//!
//! A [`Grid`] puts the denominator c q^b in row b and in the column of its cofactor c. With D the
//! lcm of the cofactors, a *unit* of row b is 1/(D q^b). A [`Layout`] visits the cells row by row,
//! and at each a path takes one more copy of the term or skips to the next cell.
//!
//! The states of the automaton are called *layers*, as each gets a table in the counter. An
//! ordinary cell is one layer. A cell with a limit on its copies has a layer for each number of
//! copies taken so far. If some term must *use k* (have a positive exponent of the base written
//! last, as in 2^a k^b), a second set of layers serves the paths with no such term yet.
//!
//! The *special* rows run up to the last with a required or limited denominator, and include row 0
//! if k must be used. Where the rows have no end, all later ones are alike, so one row that leads
//! back to its own start, the *ring*, stands for them all.

use num_bigint::BigUint;

use crate::family::{Bases, NO_CAP, Term};
use crate::methods::constraints::{ANY_NUMBER, Conditions, Copies};
use crate::paper::COLUMN_UNITS;

/// Limits on the columns and on D. Past them, no table fits in memory.
const MOST_COLUMNS: usize = 2_000;
const MOST_UNITS: u64 = 1 << 30;

/// The counter declines a question that needs more layers or cells than this.
const MOST_LAYERS: usize = 500_000;

/// The denominators that are one cofactor times a power of q.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    cofactor: Term,
    /// What each of its terms is worth, in the units of that term's row.
    pub units: usize,
    /// The key of the column's term in row 0. Each row up adds the number of columns.
    pub key: u32,
}

/// A family's denominators in rows and columns. Each has a *key*, and keys ascend with them.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    bases: Bases,
    /// The index of q among the bases.
    pub(super) base: usize,
    /// The base whose exponent is the row.
    pub(super) q: usize,
    /// D, the number of units of row 0 that make 1.
    pub(super) whole: usize,
    /// The columns, by ascending cofactor.
    pub(super) columns: Vec<Column>,
}

impl Grid {
    /// Picks the q with the least D. `None` if the target is not 1, or the grid would be too large.
    pub fn new(conditions: &Conditions) -> Option<Self> {
        // Rows fill up to 1, and carry nothing past it.
        if !conditions.target.is_one() {
            return None;
        }
        let (last, highest) = (conditions.bases.last(), conditions.highest_powers());
        let units = |base| conditions.bases.with_exponent(&highest, base, 0).small();
        let (whole, base) = match conditions.bases.is_paper() {
            // Louwsma's paper, on 2^a k^b, always has q = k and D = 4, whatever the bound.
            true => (COLUMN_UNITS[0] as u64, last),
            false => (0..=last).filter_map(|base| Some((units(base)?, base))).min()?,
        };
        let cofactors = conditions.allowed.capped(base, 0).ascending();
        let cofactors = cofactors.take_while(|term| conditions.admits(term));
        let cofactors = Vec::from_iter(cofactors.take(MOST_COLUMNS + 1));
        if whole > MOST_UNITS || cofactors.len() > MOST_COLUMNS {
            return None;
        }
        // Write a cofactor as m q^e with a real 1 ≤ m < q. Denominators ascend by row + e, then by
        // m. So a key is (row + e) times the number of columns, plus the column's place by m.
        let q = u64::from(conditions.bases.values()[base]);
        let values: Vec<u64> = cofactors.iter().filter_map(Term::small).collect();
        let mut by_m = Vec::from_iter(0..values.len());
        by_m.sort_by_key(|&column| values[column] * q.pow(whole.ilog(q) - values[column].ilog(q)));
        let column = |(&cofactor, value): (&Term, &u64)| {
            let key = value.ilog(q) * values.len() as u32;
            Column { cofactor, units: (whole / value) as usize, key }
        };
        let mut columns = Vec::from_iter(cofactors.iter().zip(&values).map(column));
        by_m.into_iter().zip(0..).for_each(|(column, place)| columns[column].key += place);
        Some(Self { bases: conditions.bases, base, q: q as usize, whole: whole as usize, columns })
    }

    pub(super) fn term(&self, column: &Column, row: usize) -> Term {
        self.bases.with_exponent(&column.cofactor, self.base, row.min(NO_CAP.into()) as u16)
    }

    pub(super) fn row(&self, term: &Term) -> usize {
        term.exponents()[self.base].into()
    }

    pub fn denominator(&self, key: u32) -> BigUint {
        let width = self.columns.len() as u32;
        let has_key = |column: &&Column| column.key <= key && column.key % width == key % width;
        let column = self.columns.iter().find(has_key).expect("the key is a cell's");
        BigUint::from(self.q).pow((key - column.key) / width) * (self.whole / column.units)
    }

    /// Lists the unit fractions up to `top_row`, indexed by key. A key with no cell gets 1/1.
    pub(super) fn terms_by_key(&self, top_row: usize) -> Vec<Term> {
        let width = self.columns.len();
        let highest = self.columns.iter().map(|column| column.key as usize).max().unwrap_or(0);
        let mut terms = vec![Term::ONE; highest + top_row * width + 1];
        for row in 0..=top_row {
            for column in &self.columns {
                terms[column.key as usize + row * width] = self.term(column, row);
            }
        }
        terms
    }

    /// Returns a row above which no solution of `n` terms has a term.
    ///
    /// Going down from the top, a row divides what is carried by q, a term multiplies it by at most
    /// D + 1, and it never falls below one unit. The paper builds each solution from 1/1 by steps
    /// that add at least one term and at most one row.
    pub(super) fn top_row(&self, n: u32) -> usize {
        match self.bases.is_paper() {
            true => n.saturating_sub(1) as usize,
            false => (f64::from(n) * (self.whole as f64 + 1.0).log(self.q as f64)) as usize + 1,
        }
    }

    /// Returns a bound on the sum of distinct terms from any row up, in the units of that row.
    pub(super) fn most_distinct_units(&self) -> usize {
        let row: usize = self.columns.iter().map(|column| column.units).sum();
        row + row / (self.q - 1)
    }
}

/// One denominator of the grid, with its worth in units and the limits on its copies.
#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub row: usize,
    pub units: usize,
    pub copies: Copies,
    key: u32,
    uses_k: bool,
}

/// An edge of the automaton, which leads to `layer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Transition {
    pub layer: usize,
    /// The factor for the remainder: q on entering a row, and otherwise 1.
    pub scale: usize,
    /// What is added to all later keys. It is 0 except on the way back to the start of the ring.
    pub key_offset: u32,
}

/// A state of the automaton, with the key and the units of its cell's term.
#[derive(Clone, Debug, Default)]
pub(super) struct Layer {
    /// An index into the layout's cells, or their number for a layer past the last cell.
    cell: usize,
    pub key: u32,
    pub units: usize,
    /// Where taking one copy leads, or `None` if that is not allowed.
    pub take: Option<Transition>,
    /// Where passing on leads, or `None` if more copies are required or no cell follows.
    pub skip: Option<Transition>,
    /// Whether a solution may end here: it has every required term, and uses k if it must.
    pub may_end: bool,
    /// A bound on the remainder here, in units.
    pub max_remainder: usize,
}

/// The automaton for one question. A path starts at the first layer, with a remainder of D units.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub grid: Grid,
    pub(super) cells: Vec<Cell>,
    pub(super) layers: Vec<Layer>,
    /// The first cell of the ring, if there is one.
    pub(super) ring: Option<usize>,
}

/// What tells one layer from another. Layers are sorted by it, so that a transition never leads to
/// an earlier layer, except round the ring.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LayerId {
    /// The index of the cell.
    index: usize,
    /// Whether the path has used k, is sure to, or need not.
    has_k: bool,
    /// The copies of the cell's term so far, as far as its limits make them matter.
    taken: u32,
}

impl LayerId {
    fn entering(index: usize, has_k: bool) -> Self {
        Self { index, has_k, taken: 0 }
    }
}

impl Layout {
    /// Lays out the solutions of at most `max_n` terms, or of any number for `None`. Returns `None`
    /// if the question has no [`Grid`], or needs too many layers.
    pub fn new(conditions: &Conditions, max_n: Option<u32>) -> Option<Self> {
        let grid = Grid::new(conditions)?;
        let (cells, ring) = cells(conditions, &grid, max_n)?;
        let mut layout = Self { grid, cells, layers: Vec::new(), ring };
        layout.layers = layout.layers(conditions, max_n)?;
        Some(layout)
    }

    /// Builds the layers that paths can reach, or returns `None` if they are too many.
    fn layers(&self, conditions: &Conditions, max_n: Option<u32>) -> Option<Vec<Layer>> {
        let Self { grid, cells, ring, .. } = self;
        // For each cell, the copies that it and all later cells require.
        let mut required_from = vec![conditions.required_count()];
        for (index, cell) in cells.iter().enumerate() {
            required_from.push(required_from[index] - u64::from(cell.copies.least));
        }
        // A path that skips has units left to fill, so it will use k if every cell still to come
        // does. That holds from this cell on, and never if the ring has a cell without k.
        let last_without_k = cells.iter().rposition(|cell| !cell.uses_k);
        let k_certain_from = match last_without_k.map_or(0, |last| last + 1) {
            from if ring.is_some_and(|ring| ring < from) => usize::MAX,
            from => from,
        };
        let after = |cell: usize| ring.filter(|_| cell + 1 == cells.len()).unwrap_or(cell + 1);
        // The layers after a take and after a skip.
        let follow = |LayerId { index, has_k, taken }| -> [Option<LayerId>; 2] {
            let Some(cell) = cells.get(index) else { return [None; 2] };
            let Copies { least, most } = cell.copies;
            let next = after(index);
            let with_k = has_k || cell.uses_k;
            // With no limit that n terms can exceed, copies are counted only up to `least`.
            let repeats_freely = max_n.is_some_and(|n| most >= n.max(2)) || most == ANY_NUMBER;
            let staying = |taken| Some(LayerId { index, has_k: with_k, taken });
            let take = match repeats_freely {
                true => staying(least.min(taken + 1)),
                false if taken + 1 < most => staying(taken + 1),
                false => (most > 0).then_some(LayerId::entering(next, with_k)),
            };
            let has_k = has_k || next >= k_certain_from;
            [take, (taken >= least && next < cells.len()).then_some(LayerId::entering(next, has_k))]
        };
        let mut pending = vec![LayerId::entering(0, !conditions.needs_k)];
        let mut seen = std::collections::BTreeSet::from_iter(pending.clone());
        while let Some(id) = pending.pop() {
            pending.extend(follow(id).into_iter().flatten().filter(|&s| seen.insert(s)));
            if seen.len() > MOST_LAYERS {
                return None;
            }
        }
        let ids = Vec::from_iter(seen);
        let max_remainder = match max_n {
            _ if conditions.distinct => grid.most_distinct_units(),
            // n terms fill at most Dn units. A row above 0 is entered with a multiple of q.
            Some(n) => (grid.whole * n as usize / grid.q * grid.q).max(grid.whole),
            None => usize::MAX,
        };
        let width = grid.columns.len() as u32;
        let layer = |&id: &LayerId| {
            let LayerId { index, has_k, taken } = id;
            let Some(cell) = cells.get(index) else {
                let may_end = has_k && required_from[index] == 0;
                return Layer { cell: index, may_end, ..Layer::default() };
            };
            let [take, skip] = follow(id).map(|to| {
                let next_row = cells.get(to?.index).map_or(cell.row, |next| next.row);
                let rows_up = next_row as isize - cell.row as isize;
                // A wrap enters a new row, so keys rise by the ring's 1 − `rows_up` rows.
                let wraps = to?.index < index;
                Some(Transition {
                    layer: ids.binary_search(&to?).ok()?,
                    scale: if wraps || rows_up > 0 { grid.q } else { 1 },
                    key_offset: if wraps { (1 - rows_up) as u32 * width } else { 0 },
                })
            });
            // No remainder exceeds 1, which is D q^row units. In the ring the row is not known.
            let one_in_units = match ring.is_some_and(|ring| index >= ring) {
                true => usize::MAX,
                false => grid.q.saturating_pow(cell.row as u32).saturating_mul(grid.whole),
            };
            let may_end = has_k && required_from[index + 1] == 0 && taken >= cell.copies.least;
            let max_remainder = max_remainder.min(one_in_units);
            let Cell { key, units, .. } = *cell;
            Layer { cell: index, key, units, take, skip, may_end, max_remainder }
        };
        Some(ids.iter().map(layer).collect())
    }

    /// Returns the layer at which `row` is entered, or `None` if no path comes so far.
    pub(super) fn first_layer(&self, row: usize) -> Option<usize> {
        let first_of_row = self.cells.partition_point(|cell| cell.row < row);
        let cell = first_of_row.min(self.ring.unwrap_or(usize::MAX));
        let layer = self.layers.partition_point(|layer| layer.cell < cell);
        (layer < self.layers.len()).then_some(layer)
    }

    /// Returns the length of a layer's table with `terms` to go. No term from its cell on is worth
    /// more than its own or the first of the next row, which bounds the remainder they can fill.
    pub(super) fn length(&self, layer: &Layer, terms: usize) -> usize {
        let fillable = (terms * layer.units).max(terms * self.grid.whole / self.grid.q);
        fillable.min(layer.max_remainder) + 1
    }

    /// Returns how many tallies the counter's tables hold with `terms` to go.
    pub fn entries(&self, terms: u32) -> f64 {
        self.layers.iter().map(|layer| self.length(layer, terms as usize) as f64).sum()
    }

    /// Estimates the sum of [`entries`](Self::entries) from 0 to `terms`, from 16 midpoints.
    pub fn all_entries(&self, terms: u32) -> f64 {
        let middles = (0..16).map(|part| ((2 * part + 1) * terms).div_ceil(32));
        middles.map(|terms| self.entries(terms)).sum::<f64>() * f64::from(terms + 1) / 16.0
    }
}

/// Returns the cells in order, and the index of the first in the ring if there is one. Returns
/// `None` if they are too many. A ring has at least two cells, so no skip leads to its own layer.
fn cells(
    conditions: &Conditions,
    grid: &Grid,
    max_n: Option<u32>,
) -> Option<(Vec<Cell>, Option<usize>)> {
    let top_row = max_n.map_or(usize::MAX, |n| grid.top_row(n));
    // The rows count as endless if no cap or bound cuts into any that a solution can reach.
    let is_endless = conditions.admits(&grid.term(grid.columns.last()?, top_row));
    let named = conditions.named().map(|term| grid.row(&term)).filter(|&row| row <= top_row);
    let special_rows = named.chain(conditions.needs_k.then_some(0)).max().map_or(0, |row| row + 1);
    let rows = match is_endless {
        true => special_rows + if grid.columns.len() == 1 { 2 } else { 1 },
        false => top_row.saturating_add(1),
    };
    let mut cells = Vec::new();
    for row in 0..rows {
        let before = cells.len();
        let is_ring = is_endless && row >= special_rows;
        let usual = Copies::of(None, conditions.distinct);
        for column in &grid.columns {
            let term = grid.term(column, row);
            cells.extend((is_ring || conditions.admits(&term)).then(|| Cell {
                row,
                units: column.units,
                copies: if is_ring { usual } else { conditions.copies(&term) },
                key: column.key + (row * grid.columns.len()) as u32,
                uses_k: conditions.uses_k(&term),
            }));
        }
        if cells.len() == before {
            break;
        } else if cells.len() > MOST_LAYERS {
            return None;
        }
    }
    Some((cells, is_endless.then_some(special_rows * grid.columns.len())))
}
