//! The handling of one request, apart from its page. `guard` screens it, `visit` holds its state
//! and the resources that it shares, `address` and `packed_terms` read and write URLs, and `stream`
//! sends a download.

mod address;
mod guard;
mod packed_terms;
mod stream;
mod visit;

pub(crate) use address::{
    SolutionPath, move_url, opening_tree_url, read_k, solution_url, tree_url,
};
pub(crate) use guard::{guard, is_cross_site};
pub(crate) use stream::{Attachment, StopOnDrop};
pub(crate) use visit::{PAGE_TIME_LIMIT, Site, Visit};
