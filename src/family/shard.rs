//! [`Shard`], one of M parts into which a job is split so that separate processes can share it. A
//! list is cut into consecutive ranges. The work of a count is dealt out in pieces, round robin.

use std::fmt;
use std::num::IntErrorKind;
use std::ops::Range;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::runtime::{Error, Result, excerpt};

/// Part I of M, written `I/M`, with 1 ≤ I ≤ M.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u32,
    count: u32,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };

    /// Part `index` of `count`, numbered from 1.
    pub fn new(index: u32, count: u32) -> Result<Self> {
        let shard = Self { index, count };
        if (1..=count).contains(&index) { Ok(shard) } else { Err(no_such_shard(shard)) }
    }

    pub(crate) fn index(self) -> u32 {
        self.index
    }

    pub(crate) fn count(self) -> u32 {
        self.count
    }

    /// Whether this shard gets piece number `place`, from 0, in a round robin from shard 1.
    pub(crate) fn has_turn(self, place: usize) -> bool {
        place % self.count as usize == self.index as usize - 1
    }

    /// How many pieces are dealt before this shard's first, in a round robin that starts at the
    /// shard picked by the high bits of `hash`.
    #[inline]
    pub(crate) fn offset_from_hash(self, hash: u64) -> u64 {
        let (this, count) = (u64::from(self.index - 1), u64::from(self.count));
        // Scales the top 32 bits to 0..count, with no division.
        let first = ((hash >> 32) * count) >> 32;
        if this >= first { this - first } else { this + count - first }
    }

    /// The positions, from 0, of this shard's solutions in a list of `total` solutions.
    pub(crate) fn positions(self, total: &BigUint) -> Range<BigUint> {
        total * (self.index - 1) / self.count..total * self.index / self.count
    }
}

fn no_such_shard(name: impl fmt::Display) -> Error {
    Error::Invalid(format!("{} is no shard; write I/M with 1 <= I <= M, as in 2/8", excerpt(name)))
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |digits: &str| {
            let why = || format!("{} is past the limit of 2^32 - 1 shards", excerpt(digits));
            digits.parse::<u32>().map_err(|error| match error.kind() {
                IntErrorKind::PosOverflow => Error::Limit(why()),
                _ => no_such_shard(text),
            })
        };
        let (index, count) = text.split_once('/').ok_or_else(|| no_such_shard(text))?;
        Self::new(number(index)?, number(count)?)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
