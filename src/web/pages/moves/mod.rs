//! What an array is, and a picture of each move.

mod examples;
mod identities;
mod lesson;
mod page;

pub(crate) use page::page;
