//! A piece of the tree to click through.

mod origin;
mod page;
mod picture;
mod piece;

pub(crate) use page::{entrance, page};
