//! The native part of the Python package, `unitfrac._native`, whose exports `module.rs` lists.
//!
//! `package/` has the part that people call. It spells their keywords as the text that the command
//! line takes. `keywords.rs` parses that text, `worker.rs` runs the work off Python's thread, and
//! `solution.rs`, `stream.rs`, `integers.rs` and `errors.rs` convert what comes back.
//!
//! `computing.rs` answers with no file, in the caller's process. `catalogue.rs` runs only in a
//! child process, to keep SQLite's locks apart from Python's own, and `packing.rs` encodes the
//! solutions that it sends back.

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
