//! What a question asks of its solutions, in the forms that the methods read: `product.rs` for a
//! product of powers such as 2^a 3^b, `set.rs` for a set of denominators such as the odd numbers,
//! and `region.rs` for the denominators 2^a k^b of Louwsma's paper.
//!
//! A filter limits the copies of some denominators (`copies.rs`). The required copies are
//! subtracted from the target once, and a search looks only for terms that sum to the remainder
//! (`remainder.rs`). For example, distinct terms that sum to 1 and include 1/2 and 1/3 leave the
//! remainder 1/6, with no spare copy of either. In 2^a 3^b with 4 terms, a search adds 1/9 + 1/18.
//!
//! Nothing here searches, and no table is kept but the limits and a set's candidates. Some
//! questions are seen at once to have no match. The proofs are in `docs/mathematics.md`, under
//! "Whether there is a solution" and, for sets, "No match" in "Sets and targets".

mod copies;
mod product;
mod region;
mod remainder;
mod set;

pub(crate) use copies::{ANY_NUMBER, Copies};
pub(crate) use product::Conditions;
pub(crate) use region::{Ceiling, Region};
pub(crate) use remainder::{Natural, Remainder, reduce};
pub(crate) use set::SetConditions;
