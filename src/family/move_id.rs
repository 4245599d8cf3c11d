//! [`Move`], which numbers the kinds of step from a solution towards 1/1, such as 1/4 + 1/4 → 1/2.
//! Louwsma's paper has five, in `paper/moves.rs`. Those of other families are in `reduction.rs`.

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

    /// Move 6: any carry (a move of terms to a lower power of a base) that the paper lacks.
    pub const OTHER_CARRY: Self = Self(6);

    /// Like [`Move::new`], but also accepts 6, which only families other than the paper's have.
    pub(crate) fn of_any_family(id: u8) -> Result<Self> {
        if id == Self::OTHER_CARRY.0 { Ok(Self::OTHER_CARRY) } else { Self::new(id) }
    }

    /// Wraps `id` without a check. It must be from 1 to 6.
    pub(crate) const fn of(id: u8) -> Self {
        Self(id)
    }

    /// The move's number.
    pub fn id(self) -> u8 {
        self.0
    }
}

fn no_such_move(name: impl fmt::Display) -> Error {
    let moves = "the paper's moves are 1 to 5, and other families add 6";
    Error::Invalid(format!("there is no move {}; {moves}", excerpt(name)))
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
