//! What an array is, and a picture of each move.

mod examples;
mod identities;
mod lesson;
mod page;

pub(in crate::web) use page::page;
