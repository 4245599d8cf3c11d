//! How much memory and how many threads a command may take, and who has taken the memory.

mod budget;
mod system;
mod threads;

pub(crate) use budget::{Budget, Held, LEAST_LIMIT, bytes_of};
pub(crate) use threads::{limit_global_pool, thread_pool};
