//! What a request asks, and what it may use while it is answered.

mod address;
mod guard;
mod packed_terms;
mod stream;
mod visit;

pub(crate) use address::{Name, move_url, opening_tree_url, read_k, solution_url, tree_url};
pub(crate) use guard::{guard, is_cross_site};
pub(crate) use stream::{Attachment, Presence};
pub(crate) use visit::{PAGE_TIME_LIMIT, Site, Visit};
