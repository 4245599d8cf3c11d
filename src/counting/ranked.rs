//! The matches for one k in a fixed order, whichever method found them.

use std::sync::Arc;

use num_bigint::BigUint;

use super::choices::{self, Choices, Cursor};
use super::diagram::counted::Counted;
use super::rows::tables::Tables;
use super::tally::Tally;
use crate::advice::Advised;
use crate::family::bases::Term;
use crate::progress::Watch;

/// `T` is what is known of the ways on from each choice.
#[derive(Clone, Debug)]
pub(crate) enum Ranked<T> {
    Tables(Arc<Tables<T>>),
    Diagram(Arc<Counted<T>>),
}

/// Streams the terms of each solution in turn.
#[derive(Clone, Debug)]
pub(crate) enum Stream {
    Tables(Cursor<Tables<u64>>),
    Diagram(Cursor<Counted<u64>>),
}

impl<T: Tally> Ranked<T> {
    pub fn total(&self) -> T {
        match self {
            Self::Tables(tables) => tables.total(),
            Self::Diagram(diagram) => diagram.total(),
        }
    }

    pub fn first(&self) -> Option<Vec<Term>> {
        match self {
            Self::Tables(tables) => choices::first(&**tables),
            Self::Diagram(diagram) => choices::first(&**diagram),
        }
    }

    /// The largest denominator in any of the solutions.
    pub fn largest(&self, watch: &Watch) -> Advised<Option<Term>> {
        match self {
            Self::Tables(tables) => tables.largest(watch),
            Self::Diagram(diagram) => diagram.largest(watch),
        }
    }
}

impl Ranked<BigUint> {
    pub fn of_rank(&self, rank: BigUint) -> Vec<Term> {
        match self {
            Self::Tables(tables) => choices::of_rank(&**tables, rank),
            Self::Diagram(diagram) => choices::of_rank(&**diagram, rank),
        }
    }
}

impl Ranked<u64> {
    /// All but the first `rank` solutions.
    pub fn stream_from(&self, rank: u64) -> Stream {
        match self {
            Self::Tables(tables) => {
                Stream::Tables(Cursor::new(tables.clone(), 0..tables.roots().len(), rank))
            }
            Self::Diagram(diagram) => {
                Stream::Diagram(Cursor::new(diagram.clone(), 0..diagram.roots().len(), rank))
            }
        }
    }
}

impl Stream {
    #[inline]
    pub fn advance(&mut self) -> Option<&[Term]> {
        match self {
            Self::Tables(cursor) => cursor.advance(),
            Self::Diagram(cursor) => cursor.advance(),
        }
    }
}
