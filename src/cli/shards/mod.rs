//! Checks, for `verify`, the files left by a *job*: a list or a count that was split with
//! `--shard I/M`. Each shard leaves one file, which messages call a *part*. `shard_file.rs` reads
//! one part, and `folder.rs` checks that a folder has them all.

mod folder;
mod shard_file;

pub(crate) use folder::Folder;
pub(crate) use shard_file::{CountResult, ShardFile};
