//! A piece of the tree to click through.

mod page;
mod picture;
mod piece;
mod source;

pub(in crate::web) use page::{entrance, page};
