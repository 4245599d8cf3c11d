//! The command line. `commands.rs` parses the arguments and dispatches to a file for each command,
//! which has its clap `Args` and their `run`. Doc comments on clap items are the `--help` text.
//!
//! The commands share `options.rs` (common flags), `console.rs` (output and the open catalogue),
//! `advice.rs` (what to try after a refusal), `status.rs` (exit codes) and `interrupt.rs`
//! (signals). `shards/` reads the result files of a job that was split into parts.

mod advice;
mod ancestry;
mod build;
mod check;
mod commands;
mod completions;
mod console;
mod count;
mod exists;
mod find;
mod index;
mod info;
mod interrupt;
mod list;
mod options;
mod query;
mod sample;
mod serve;
mod shards;
mod show;
mod sql;
mod status;
mod table;
mod tree;
mod verify;

pub use commands::run;
#[cfg(feature = "python")]
pub(crate) use commands::run_with;
