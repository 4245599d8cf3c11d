//! What all work shares. This is the lowest layer, and knows nothing of the mathematics.
//!
//! Long work is given a [`Watch`] (`watch.rs`), which reports progress, can stop the work, and
//! holds its memory budget (`budget.rs`). `system.rs` asks the system what memory and threads there
//! are. `error.rs` has the errors, `limits.rs` the fixed limits, `effort.rs` the limit on reducing
//! one solution, and `text.rs` helpers for messages.

mod budget;
mod effort;
mod error;
mod limits;
mod system;
mod text;
mod watch;

pub(crate) use budget::{LEAST_LIMIT, Reservation, bytes_of};
pub(crate) use effort::Effort;
pub use error::{Error, FileProblem, Result};
pub(crate) use error::{Halt, MayLackMemory};
pub(crate) use limits::*;
pub(crate) use system::{limit_global_pool, thread_pool};
pub(crate) use text::{byte_size, counted, excerpt, grouped, joined, printable, printable_line};
pub(crate) use watch::Steps;
pub use watch::{Progress, Watch};
