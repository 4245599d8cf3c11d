//! The denominators of a question as a grid of rows and columns, and its cells as a small automaton.
//!
//! An ordinary cell is one layer. A cell with a limit on its copies has a layer for each number of
//! copies taken so far, and while k is still owed there is a second set of layers. Past the last
//! row that is special in any way, all rows are alike, and one row in a ring stands for them.

use num_bigint::BigUint;

use crate::family::{Bases, NO_CAP, Term};
use crate::methods::constraints::{ANY_NUMBER, Conditions, Copies};
use crate::paper::COLUMN_UNITS;

/// With more columns or units than these, no table fits in memory.
const MOST_COLUMNS: usize = 2_000;
const MOST_UNITS: u64 = 1 << 30;

#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    cofactor: Term,
    /// What each of its terms is worth, in the units of that term's row.
    pub units: usize,
    /// The key of its term in row 0. Each row adds the number of columns.
    pub key: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    bases: Bases,
    /// The index of q among the bases.
    pub(super) base: usize,
    pub(super) q: usize,
    /// D, the units in 1.
    pub(super) whole: usize,
    /// By ascending cofactor.
    pub(super) columns: Vec<Column>,
}

impl Grid {
    /// The grid with the fewest units, if there is one.
    pub fn new(conditions: &Conditions) -> Option<Self> {
        // Rows fill up to 1, and carry nothing past it.
        if !conditions.target.is_one() {
            return None;
        }
        let (last, highest) = (conditions.bases.last(), conditions.highest_powers());
        let units = |base| conditions.bases.with_exponent(&highest, base, 0).small();
        let (whole, base) = match conditions.bases.is_paper() {
            // The paper's arrays have their own rows and units, whatever the bound.
            true => (COLUMN_UNITS[0] as u64, last),
            false => (0..=last).filter_map(|base| Some((units(base)?, base))).min()?,
        };
        let cofactors = conditions.allowed.capped(base, 0).ascending();
        let cofactors = cofactors.take_while(|term| conditions.admits(term));
        let cofactors = Vec::from_iter(cofactors.take(MOST_COLUMNS + 1));
        if whole > MOST_UNITS || cofactors.len() > MOST_COLUMNS {
            return None;
        }
        // Write a cofactor as m q^e with 1 ≤ m < q. Denominators ascend by row + e, then by m.
        let q = u64::from(conditions.bases.values()[base]);
        let values: Vec<u64> = cofactors.iter().filter_map(Term::small).collect();
        let mut by_m = Vec::from_iter(0..values.len());
        by_m.sort_by_key(|&column| values[column] * q.pow(whole.ilog(q) - values[column].ilog(q)));
        let mut columns =
            Vec::from_iter(cofactors.iter().zip(&values).map(|(&cofactor, value)| {
                let key = value.ilog(q) * values.len() as u32;
                Column { cofactor, units: (whole / value) as usize, key }
            }));
        by_m.into_iter().zip(0..).for_each(|(column, place)| columns[column].key += place);
        Some(Self { bases: conditions.bases, base, q: q as usize, whole: whole as usize, columns })
    }

    pub(super) fn term(&self, column: &Column, row: usize) -> Term {
        self.bases.with_exponent(&column.cofactor, self.base, row.min(NO_CAP.into()) as u16)
    }

    pub(super) fn row(&self, term: &Term) -> usize {
        term.exponents()[self.base].into()
    }

    /// The denominator of a cell's key.
    pub fn denominator(&self, key: u32) -> BigUint {
        let width = self.columns.len() as u32;
        let is_own = |column: &&Column| column.key <= key && column.key % width == key % width;
        let column = self.columns.iter().find(is_own).expect("the key is a cell's");
        BigUint::from(self.q).pow((key - column.key) / width) * (self.whole / column.units)
    }

    /// The unit fractions up to a row, by key. A key that has none gets 1/1.
    pub(super) fn terms_by_key(&self, top_row: usize) -> Vec<Term> {
        let width = self.columns.len();
        let highest = self.columns.iter().map(|column| column.key as usize).max().unwrap_or(0);
        let mut terms = vec![Term::ONE; highest + top_row * width + 1];
        for (row, column) in
            (0..=top_row).flat_map(|row| self.columns.iter().map(move |c| (row, c)))
        {
            terms[column.key as usize + row * width] = self.term(column, row);
        }
        terms
    }

    /// No solution of `n` terms has a higher row.
    ///
    /// Going down from the top, a row divides what is carried by q, a term multiplies it by at
    /// most D + 1, and it never falls below one unit. In the paper's family each row takes a term.
    pub(super) fn top_row(&self, n: u32) -> usize {
        match self.bases.is_paper() {
            true => n.saturating_sub(1) as usize,
            false => (f64::from(n) * (self.whole as f64 + 1.0).log(self.q as f64)) as usize + 1,
        }
    }

    /// Distinct terms from a row on sum to no more units of that row than this.
    pub(super) fn most_distinct_units(&self) -> usize {
        let row: usize = self.columns.iter().map(|column| column.units).sum();
        row + row / (self.q - 1)
    }
}

const MOST_LAYERS: usize = 500_000;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub row: usize,
    pub units: usize,
    pub copies: Copies,
    key: u32,
    uses_k: bool,
}

/// The way to another layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Step {
    pub layer: usize,
    /// What the units left are multiplied by: q on entering a row, else 1.
    pub scale: usize,
    /// What going round the ring adds to the keys.
    pub raise: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Layer {
    cell: usize,
    pub key: u32,
    pub units: usize,
    pub take: Option<Step>,
    pub skip: Option<Step>,
    /// Whether a solution may end here, as nothing more is owed.
    pub may_end: bool,
    /// The most units that are ever left here.
    pub most_left: usize,
}

/// A path starts at the first layer, with all the units of 1 left.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub grid: Grid,
    pub(super) cells: Vec<Cell>,
    pub(super) layers: Vec<Layer>,
    /// The first cell of the ring, if there is one.
    pub(super) ring: Option<usize>,
}

/// A cell, whether k is no longer owed, and the copies taken. Steps lead to greater ones, but
/// for those round the ring.
type Situation = (usize, bool, u32);

impl Layout {
    /// For solutions of at most `max_n` terms, or of any number. `None` if the counter cannot
    /// take the question.
    pub fn new(conditions: &Conditions, max_n: Option<u32>) -> Option<Self> {
        let grid = Grid::new(conditions)?;
        let (cells, ring) = cells(conditions, &grid, max_n)?;
        let mut layout = Self { grid, cells, layers: Vec::new(), ring };
        layout.layers = layout.layers(conditions, max_n)?;
        Some(layout)
    }

    fn layers(&self, conditions: &Conditions, max_n: Option<u32>) -> Option<Vec<Layer>> {
        let Self { grid, cells, ring, .. } = self;
        let mut owed = vec![conditions.required_count()];
        cells.iter().for_each(|c| owed.push(owed[owed.len() - 1] - u64::from(c.copies.least)));
        // A skip leaves units to fill, so k is as good as used once all later terms have it.
        let k_is_certain = cells.iter().rposition(|cell| !cell.uses_k).map_or(0, |last| last + 1);
        let k_is_certain =
            if ring.is_some_and(|r| r < k_is_certain) { usize::MAX } else { k_is_certain };
        let after = |cell: usize| ring.filter(|_| cell + 1 == cells.len()).unwrap_or(cell + 1);
        let follow = |(index, has_k, taken): Situation| -> [Option<Situation>; 2] {
            let Some(cell) = cells.get(index) else { return [None; 2] };
            let (least, most, next) = (cell.copies.least, cell.copies.most, after(index));
            let with_k = has_k || cell.uses_k;
            let take = match max_n.is_some_and(|n| most >= n.max(2)) || most == ANY_NUMBER {
                true => Some((index, with_k, least.min(taken + 1))),
                false if taken + 1 < most => Some((index, with_k, taken + 1)),
                false => (most > 0).then_some((next, with_k, 0)),
            };
            let has_k = has_k || next >= k_is_certain;
            [take, (taken >= least && next < cells.len()).then_some((next, has_k, 0))]
        };
        let mut pending = vec![(0, !conditions.needs_k, 0)];
        let mut met = std::collections::BTreeSet::from_iter(pending.clone());
        while let Some(situation) = pending.pop() {
            pending.extend(follow(situation).into_iter().flatten().filter(|&s| met.insert(s)));
            if met.len() > MOST_LAYERS {
                return None;
            }
        }
        let all = Vec::from_iter(met);
        let most_left = match max_n {
            _ if conditions.distinct => grid.most_distinct_units(),
            // It is D in row 0, and in a higher row starts as a multiple of q.
            Some(n) => (grid.whole * n as usize / grid.q * grid.q).max(grid.whole),
            None => usize::MAX,
        };
        let layer = |&(index, has_k, taken): &Situation| {
            let Some(cell) = cells.get(index) else {
                let may_end = has_k && owed[index] == 0;
                return Layer {
                    cell: index,
                    key: 0,
                    units: 0,
                    take: None,
                    skip: None,
                    may_end,
                    most_left: 0,
                };
            };
            let [take, skip] = follow((index, has_k, taken)).map(|to| {
                let rows = cells.get(to?.0).map_or(0, |next| next.row as isize - cell.row as isize);
                let wraps = to?.0 < index;
                Some(Step {
                    layer: all.binary_search(&to?).ok()?,
                    scale: if wraps || rows > 0 { grid.q } else { 1 },
                    raise: if wraps { (1 - rows) as u32 * grid.columns.len() as u32 } else { 0 },
                })
            });
            let in_row = match ring.is_some_and(|ring| index >= ring) {
                true => usize::MAX,
                false => grid.q.saturating_pow(cell.row as u32).saturating_mul(grid.whole),
            };
            let may_end = has_k && owed[index + 1] == 0 && taken >= cell.copies.least;
            let most_left = most_left.min(in_row);
            Layer { cell: index, key: cell.key, units: cell.units, take, skip, may_end, most_left }
        };
        Some(all.iter().map(layer).collect())
    }

    /// The layer at which a row is entered, unless no path comes so far.
    pub(super) fn first_layer(&self, row: usize) -> Option<usize> {
        let cell =
            self.cells.partition_point(|cell| cell.row < row).min(self.ring.unwrap_or(usize::MAX));
        let layer = self.layers.partition_point(|layer| layer.cell < cell);
        (layer < self.layers.len()).then_some(layer)
    }

    /// The length of a layer's table at `terms`: no term from its cell on is worth more than its
    /// own or the first of the next row.
    pub(super) fn length(&self, layer: &Layer, terms: usize) -> usize {
        (terms * layer.units).max(terms * self.grid.whole / self.grid.q).min(layer.most_left) + 1
    }

    /// How many numbers the tables hold at `terms`.
    pub fn entries(&self, terms: u32) -> f64 {
        self.layers.iter().map(|layer| self.length(layer, terms as usize) as f64).sum()
    }

    /// About how many they hold at all t up to `terms` together.
    pub fn all_entries(&self, terms: u32) -> f64 {
        let middles = (0..16).map(|part| ((2 * part + 1) * terms).div_ceil(32));
        middles.map(|terms| self.entries(terms)).sum::<f64>() * f64::from(terms + 1) / 16.0
    }
}

/// The cells in order, and the first of the ring if there is one. A ring has two cells or more.
fn cells(
    conditions: &Conditions,
    grid: &Grid,
    max_n: Option<u32>,
) -> Option<(Vec<Cell>, Option<usize>)> {
    let top_row = max_n.map_or(usize::MAX, |n| grid.top_row(n));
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
