//! The number of a move.

use std::fmt;
use std::str::FromStr;

use crate::runtime::{Error, Result, excerpt};

/// One of the five moves, numbered as in the paper. In other families, any further carry is 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
pub struct Move(u8);

impl Move {
    /// The move with this number, from 1 to 5.
    pub fn new(id: u8) -> Result<Self> {
        if (1..=5).contains(&id) { Ok(Self(id)) } else { Err(no_such_move(id)) }
    }

    /// Move 6, the carry that is none of the paper's.
    pub const OTHER_CARRY: Self = Self(6);

    /// The move with this number in any family.
    pub(crate) fn of_any_family(id: u8) -> Result<Self> {
        if id == Self::OTHER_CARRY.0 { Ok(Self::OTHER_CARRY) } else { Self::new(id) }
    }

    /// For a number that is known to be a move's.
    pub(crate) const fn of(id: u8) -> Self {
        Self(id)
    }

    /// The move's number.
    pub fn id(self) -> u8 {
        self.0
    }
}

fn no_such_move(name: impl fmt::Display) -> Error {
    Error::Invalid(format!(
        "there is no move {}; the paper's moves are 1 to 5, and other families add 6",
        excerpt(name)
    ))
}

impl FromStr for Move {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(text.trim().parse().map_err(|_| no_such_move(text))?)
    }
}

impl fmt::Display for Move {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
