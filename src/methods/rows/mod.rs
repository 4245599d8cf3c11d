//! The counter: dynamic programming over the cells of an array, for products with the target 1.
//!
//! One base, q, numbers the rows. The products of the other bases, the *cofactors*, name the
//! columns and must be few. With D their lcm, every term of row b is a whole number of *units* of
//! 1/(D q^b). A solution is built a cell at a time, going up the rows. What can still happen
//! depends only on the cell, the remainder L in units, and the number t of terms to go.
//!
//! For the denominators 2^a 3^b with a ≤ 2, q is 3, D is 4, and the cells of a row are 4, 2 and 1
//! units. The solution 1/2 + 1/3 + 1/6 starts with L = 4. Taking 1/2 leaves 2, which is 6 in the
//! units of row 1. There 1/3 leaves 2, and 1/6 leaves 0.
//!
//! No term is worth more than D units, so only L ≤ Dt matters. With c layers (about one for each
//! cell), counting up to n takes O(cDn²) additions and keeps O(cDn) numbers. The proofs are under
//! "The counter" and "Other families" in `docs/mathematics.md`.
//!
//! | file | its part |
//! |---|---|
//! | `layout` | turns a question into the automaton that the other files run |
//! | `counter` | the recurrence, which gives a tally for each n |
//! | `meet_in_the_middle` | the count for one n, from both ends |
//! | `tables` | the recurrence's values for every t, for lists and samples |
//! | `total` | the count over all n, where the rows end |
//! | `longest` | the most terms in a distinct solution, where they do not |

pub(crate) mod counter;
mod layout;
pub(crate) mod longest;
pub(crate) mod meet_in_the_middle;
pub(crate) mod tables;
pub(crate) mod total;

pub(crate) use counter::{Counter, USUAL_BITS_PER_TERM};
pub(crate) use layout::Layout;
pub(crate) use tables::Tables;
