//! The files that the shards of a list or a count leave, and whether a folder has them all.

mod folder;
mod shard_file;

pub(crate) use folder::Folder;
pub(crate) use shard_file::{CountResult, ShardFile};
