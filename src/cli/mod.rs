//! The command line: a file for each command.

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
