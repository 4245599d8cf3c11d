//! What a table says of one k and n.

use num_bigint::BigUint;

use crate::family::K;
use crate::runtime::grouped;
use crate::solve::{CountTable, Statistic};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entry<'a> {
    Value(&'a BigUint),
    /// There is no match to take an extreme of.
    NoMatch,
    Unknown,
}

impl<'a> Entry<'a> {
    pub fn at(table: &'a CountTable, k: K, n: u32) -> Self {
        match table.get(k, n) {
            None => Self::Unknown,
            Some(value) if table.statistic != Statistic::Count && *value == BigUint::ZERO => {
                Self::NoMatch
            }
            Some(value) => Self::Value(value),
        }
    }

    pub fn value(self) -> Option<&'a BigUint> {
        match self {
            Self::Value(value) => Some(value),
            Self::NoMatch | Self::Unknown => None,
        }
    }

    /// For the eye, with `dash` where there is no match.
    pub fn readable(self, dash: &str) -> String {
        match self {
            Self::Value(value) => grouped(value),
            Self::NoMatch => dash.into(),
            Self::Unknown => "?".into(),
        }
    }
}
