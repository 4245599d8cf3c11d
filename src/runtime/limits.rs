//! The fixed sizes past which a request is refused. `docs/limits.md` gives the reasons. "The paper"
//! is Louwsma's, on denominators 2^a k^b. A "set" is a family such as `odd`, with no bases.

use std::collections::BTreeSet;

use super::error::{Error, Result};
use super::text::grouped;

/// The most terms in a solution.
pub(crate) const MAX_TERMS: u32 = 10_000;

/// Bounds and stored denominators end at 10 to this power, inside the range of SQLite's REAL.
pub(crate) const MAX_BOUND_EXPONENT: u32 = 300;

/// The most values in a list such as `3..19`.
pub(crate) const MAX_LIST_VALUES: usize = 10_000;

/// The longest text of one typed solution.
pub(crate) const MAX_TYPED_BYTES: usize = 64 << 20;

/// The most bits in a typed number. No solution within `MAX_TERMS` exceeds 4·5^9997 (23,215 bits).
pub(crate) const MAX_NUMBER_BITS: u64 = 24_000;

/// The most nodes in a tree that is laid out as a picture.
pub(crate) const MAX_DRAWN_NODES: usize = 2_000;

/// The most denominators in a question that is answered over all n, outside the paper's family.
pub(crate) const MAX_LISTED_DENOMINATORS: usize = 20_000;

/// The memory that all the tables and diagrams of one command may take together, unless it is
/// given another limit. Methods are picked by this size, so changing it would reorder lists.
pub(crate) const USUAL_TABLE_BYTES: u64 = 2_000_000_000;

/// The most (k, n) pairs in one catalogue. Every command reads them all.
pub(crate) const MAX_LEVELS: usize = 1_000_000;

/// The most solutions from which a tree outside the paper's family is built with no catalogue.
pub(crate) const MAX_GATHERED_SOLUTIONS: u32 = 1_000_000;

/// The most bases in a family.
pub(crate) const MAX_BASES: usize = 10;

/// The limit on every base but the last. A carry (a kind of reduction) can leave as many copies of
/// a term as the value of a base, and each later move takes only a few of them.
pub(crate) const MAX_EARLIER_BASE: u32 = 1_000;

/// The most steps, of some 10 ns each, in the searches of all the carries from one solution to 1/1.
pub(crate) const MAX_CARRY_STEPS: u64 = 300_000_000;

/// The largest number in the text of a set.
pub(crate) const MAX_SET_NUMBER: u64 = 1_000_000_000_000_000_000;

/// The largest modulus of a set's residue class.
pub(crate) const MAX_MODULUS: u64 = 1_000_000;

/// The most columns in an array that is written out.
pub(crate) const MAX_COLUMNS: usize = 1_000_000;

/// The most denominators that a filter requires or forbids.
pub(crate) const MAX_NAMED_DENOMINATORS: usize = 500;

/// Checks that an n which a question or a build names is from 1 to [`MAX_TERMS`].
pub(crate) fn check_n(n: u64) -> Result<u32> {
    if n == 0 {
        return Err(Error::Invalid("n = 0 is no number of terms; n starts at 1".into()));
    }
    check_term_count(n)
}

pub(crate) fn check_term_count(n: u64) -> Result<u32> {
    u32::try_from(n).ok().filter(|&n| n <= MAX_TERMS).ok_or_else(|| too_many_terms(n))
}

pub(crate) fn too_many_terms(n: impl std::fmt::Display) -> Error {
    Error::Limit(format!("n = {n} is past the limit of {} terms", grouped(MAX_TERMS)))
}

/// Collects `values`, but stops at one more than [`MAX_LIST_VALUES`]. So the caller can refuse an
/// endless range without running through it.
pub(crate) fn collect_capped<T: Ord>(values: impl IntoIterator<Item = T>) -> BTreeSet<T> {
    let mut set = BTreeSet::new();
    for value in values {
        set.insert(value);
        if set.len() > MAX_LIST_VALUES {
            break;
        }
    }
    set
}
