//! The counter's tables for every t, which rank the solutions.

use std::sync::Arc;

use num_bigint::BigUint;

use super::counter::Counter;
use super::layout::{Layout, Step};
use crate::family::{Advised, NO_CAP, Remedy, Term};
use crate::methods::choices::{Choice, Choices};
use crate::methods::tally::{Extreme, Tally};
use crate::runtime::{Error, Reservation, Watch};

/// The t at which the size of the counts is measured, to be scaled up to the last t.
const TRIAL_TERMS: u32 = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Place {
    layer: usize,
    left: usize,
    terms: u32,
    /// What the turns of the ring so far add to each key.
    raise: u32,
}

#[derive(Debug)]
pub(crate) struct Tables<T> {
    layout: Layout,
    /// By t, layer and units left.
    ways: Vec<Vec<Box<[T]>>>,
    roots: Vec<Place>,
    /// By key.
    pub terms: Arc<[Term]>,
    _reservation: Reservation,
}

/// What the tables take, if the counts have `bits` bits for each term.
pub(crate) fn bytes<T: Tally>(layout: &Layout, max_n: u32, bits: f64) -> f64 {
    let slices = layout.layers.len() as f64 * f64::from(max_n + 1);
    layout.all_entries(max_n) * T::bytes(bits * f64::from(max_n) / 2.0) + 32.0 * slices
}

impl<T: Tally> Tables<T> {
    /// For the solutions with these numbers of terms, which ascend.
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
        let for_terms = (top_row * layout.grid.columns.len() * size_of::<Term>()) as f64;
        let mut reservation =
            watch.reserve(for_terms + bytes::<T>(&layout, max_n, 0.0), purpose)?;
        let mut counter = Counter::<T>::new(layout, max_n, watch)?;
        let mut ways = Vec::new();
        loop {
            ways.push(Vec::from_iter(counter.tables.iter().map(|table| {
                let length = table.iter().rposition(|ways| !ways.is_none()).map_or(0, |l| l + 1);
                table.range(..length).cloned().collect()
            })));
            if counter.terms == TRIAL_TERMS.min(max_n / 4) {
                reservation.resize(
                    for_terms + bytes::<T>(&counter.layout, max_n, counter.bits_a_term()),
                )?;
            }
            if counter.advance(watch)?.is_none() {
                break;
            }
        }
        let (layout, roots) = (counter.layout, Vec::new());
        let terms = layout.grid.terms_by_key(top_row).into();
        let mut tables = Self { layout, ways, roots, terms, _reservation: reservation };
        let start = |&terms| Place { layer: 0, left: tables.layout.grid.whole, terms, raise: 0 };
        tables.roots = ns.iter().map(start).filter(|&place| tables.is_live(place)).collect();
        Ok(tables)
    }

    /// Whether the rows from `row` up can make `left` of its units with so many terms, and have
    /// all that they must. The question must not be one that needs k.
    pub fn can_fill(&self, row: usize, left: usize, terms: u32) -> bool {
        let layer = self.layout.first_layer(row);
        layer.is_some_and(|layer| self.is_live(Place { layer, left, terms, raise: 0 }))
    }

    #[inline]
    fn is_live(&self, place: Place) -> bool {
        let table = &self.ways[place.terms as usize][place.layer];
        table.get(place.left).is_some_and(|ways| !ways.is_none())
    }

    #[inline]
    fn after(&self, place: Place, to: Step) -> Option<Place> {
        let (left, raise) = (place.left.checked_mul(to.scale)?, place.raise + to.raise);
        Some(Place { layer: to.layer, left, raise, ..place }).filter(|&next| self.is_live(next))
    }
}

impl<T: Tally> Choices for Tables<T> {
    type Place = Place;
    type Ways = T;

    fn roots(&self) -> &[Place] {
        &self.roots
    }

    #[inline]
    fn choice(&self, place: Place) -> Option<Choice<Place>> {
        let (layer, terms) = (&self.layout.layers[place.layer], place.terms.checked_sub(1)?);
        let taken = place.left.checked_sub(layer.units).map(|left| Place { left, terms, ..place });
        Some(Choice {
            key: layer.key + place.raise,
            take: taken.zip(layer.take).and_then(|(taken, to)| self.after(taken, to)),
            skip: layer.skip.and_then(|to| self.after(place, to)),
        })
    }

    #[inline]
    fn ways(&self, place: Place) -> &T {
        &self.ways[place.terms as usize][place.layer][place.left]
    }

    fn largest(&self, watch: &Watch) -> Advised<Option<BigUint>> {
        let mut counter = Counter::new(self.layout.clone(), self.ways.len() as u32 - 1, watch)?;
        let by_n: Vec<Extreme<false>> = counter.finish(watch)?;
        let keys = self.roots.iter().filter_map(|root| by_n[root.terms as usize - 1].key());
        Ok(keys.max().map(|key| self.layout.grid.denominator(key)))
    }
}
