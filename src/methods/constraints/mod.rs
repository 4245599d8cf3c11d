//! What a question asks of the solutions, in the form that the methods read: for a product of
//! powers, for a set, and for the paper's arrays.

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
