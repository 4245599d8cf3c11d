//! Which denominators there are.

mod k;
mod move_id;

pub use k::K;
pub use move_id::Move;
