//! The `tree` command.

mod command;
mod drawing;

pub(super) use command::Args;
