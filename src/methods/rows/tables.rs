//! Keeps the tables of `counter.rs` for every number t of terms to go, for lists and samples.
//!
//! The [`Counter`] overwrites its tables as t grows, and [`Tables`] copies them at each t. They
//! then tell how many solutions lie behind taking or skipping any term, which is what [`Choices`]
//! needs. A walk of the tree of solutions also asks them whether a subtree can hold a match.

use std::sync::Arc;

use num_bigint::BigUint;

use super::counter::Counter;
use super::layout::{Layout, Transition};
use crate::family::{Advised, NO_CAP, Remedy, Term};
use crate::methods::choices::{Choice, Choices};
use crate::methods::tally::{Extreme, Tally};
use crate::runtime::{Error, Reservation, Watch};

/// The latest t at which the size of the counts is measured, to forecast the memory at the last t.
const MEASURED_TERMS: u32 = 256;

/// A point on a solution's path: a layer of the [`Layout`], the remainder, and the terms to go.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    layer: usize,
    remainder: usize,
    terms: u32,
    /// What is added to each key for the turns so far round the *ring*, a last row that repeats.
    key_offset: u32,
}

/// The tally of the ways to finish from every [`Place`].
#[derive(Debug)]
pub(crate) struct Tables<T> {
    layout: Layout,
    /// The tallies, indexed by t, layer and remainder. Trailing empty ones are cut off.
    ways: Vec<Vec<Box<[T]>>>,
    /// The starting place of each n that has a solution.
    roots: Vec<Place>,
    /// The unit fractions, indexed by key.
    pub terms: Arc<[Term]>,
    _reservation: Reservation,
}

/// Estimates the bytes of the tables up to `max_n`, if counts grow by `bits` bits for each term.
/// The average entry is half as long as the longest, and each slice has 32 bytes of overhead.
pub(crate) fn bytes<T: Tally>(layout: &Layout, max_n: u32, bits: f64) -> f64 {
    let slices = layout.layers.len() as f64 * f64::from(max_n + 1);
    layout.all_entries(max_n) * T::bytes(bits * f64::from(max_n) / 2.0) + 32.0 * slices
}

impl<T: Tally> Tables<T> {
    /// Builds the tables for `ns` terms, ascending. `purpose` names the work if memory runs out.
    pub fn new(layout: Layout, ns: &[u32], purpose: &'static str, watch: &Watch) -> Advised<Self> {
        let max_n = ns.last().copied().unwrap_or(0);
        let top_row = match layout.ring {
            Some(_) => layout.grid.top_row(max_n),
            None => layout.cells.last().map_or(0, |cell| cell.row),
        };
        if top_row >= NO_CAP.into() {
            let why = format!("{max_n} terms can reach exponents past the limit of 65,534");
            return Err(Error::Limit(why).advising([Remedy::AskForLess]));
        }
        let term_bytes = (top_row * layout.grid.columns.len() * size_of::<Term>()) as f64;
        let all_bytes = |layout: &Layout, bits| term_bytes + bytes::<T>(layout, max_n, bits);
        let mut reservation = watch.reserve(all_bytes(&layout, 0.0), purpose)?;
        let mut counter = Counter::<T>::new(layout, max_n, watch)?;
        let mut ways = Vec::new();
        loop {
            ways.push(Vec::from_iter(counter.tables.iter().map(|table| {
                let length = table.iter().rposition(|ways| !ways.is_none()).map_or(0, |l| l + 1);
                table.range(..length).cloned().collect()
            })));
            if counter.terms == MEASURED_TERMS.min(max_n / 4) {
                reservation.resize(all_bytes(&counter.layout, counter.bits_per_term()))?;
            }
            if counter.advance(watch)?.is_none() {
                break;
            }
        }
        let layout = counter.layout;
        let terms = layout.grid.terms_by_key(top_row).into();
        let mut tables = Self { layout, ways, roots: Vec::new(), terms, _reservation: reservation };
        let start =
            |&terms| Place { layer: 0, remainder: tables.layout.grid.whole, terms, key_offset: 0 };
        tables.roots = ns.iter().map(start).filter(|&place| tables.is_live(place)).collect();
        Ok(tables)
    }

    /// Returns whether exactly `terms` terms from `row` up, with all that are required there, can
    /// sum to `remainder` units of that row. The conditions must not have set `needs_k`.
    pub fn can_fill(&self, row: usize, remainder: usize, terms: u32) -> bool {
        let layer = self.layout.first_layer(row);
        layer.is_some_and(|layer| self.is_live(Place { layer, remainder, terms, key_offset: 0 }))
    }

    /// Returns whether a solution can be finished from `place`.
    #[inline]
    fn is_live(&self, place: Place) -> bool {
        let table = &self.ways[place.terms as usize][place.layer];
        table.get(place.remainder).is_some_and(|ways| !ways.is_none())
    }

    /// Follows a transition from `place`, or returns `None` if no solution lies that way.
    #[inline]
    fn after(&self, place: Place, to: Transition) -> Option<Place> {
        let remainder = place.remainder.checked_mul(to.scale)?;
        let key_offset = place.key_offset + to.key_offset;
        let next = Place { layer: to.layer, remainder, key_offset, ..place };
        self.is_live(next).then_some(next)
    }
}

impl<T: Tally> Choices for Tables<T> {
    type Place = Place;
    type Ways = T;

    fn roots(&self) -> &[Place] {
        &self.roots
    }

    #[inline(always)] // Left to the compiler, a draw takes a tenth more instructions.
    fn choice(&self, place: Place) -> Option<Choice<Place>> {
        let layer = &self.layout.layers[place.layer];
        let terms = place.terms.checked_sub(1)?;
        let after_take = place.remainder.checked_sub(layer.units);
        let taken = after_take.map(|remainder| Place { remainder, terms, ..place });
        Some(Choice {
            key: layer.key + place.key_offset,
            take: taken.zip(layer.take).and_then(|(taken, to)| self.after(taken, to)),
            skip: layer.skip.and_then(|to| self.after(place, to)),
        })
    }

    #[inline]
    fn ways(&self, place: Place) -> &T {
        &self.ways[place.terms as usize][place.layer][place.remainder]
    }

    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        let mut counter = Counter::new(self.layout.clone(), self.ways.len() as u32 - 1, watch)?;
        let by_n: Vec<Extreme<false>> = counter.finish(watch)?;
        let keys = self.roots.iter().filter_map(|root| by_n[root.terms as usize - 1].key());
        Ok(keys.max().map(|key| self.layout.grid.denominator(key)))
    }
}
