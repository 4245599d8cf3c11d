//! The explorer, through its server.

mod advice;
pub mod client;
mod downloads;
mod guards;
mod limits;
mod pages;
mod search;
mod tree;
