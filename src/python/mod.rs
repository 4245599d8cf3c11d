//! The native part of the Python package, `unitfrac._native`.
//!
//! `package/` has the part that people call. It spells their keywords as the text that the command
//! line takes, so everything here only passes a question on, and its answer back.
//!
//! Answers with no file are computed in the caller's process. `catalogue.rs` runs only in a child
//! process, for the reason that `package/unitfrac/_children.py` gives.

mod catalogue;
mod computing;
mod errors;
mod integers;
mod keywords;
mod module;
mod packing;
mod solution;
mod stream;
mod worker;
