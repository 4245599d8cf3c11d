//! Where the labels and edges of a drawn tree go, in units from the top left.
//!
//! The tree grows *along* one axis, with a rank for each n. *Across* the other, each subtree has
//! a band of its own, and a parent stands by the middle of its children. An edge turns off just
//! past its parent and then runs along its child's band, which holds nothing before the child.
//! So nothing overlaps, however many ranks an edge spans.

mod edges;
mod placement;
mod spacing;

pub(crate) use placement::{Drawing, DrawnNode, Point, check_drawable};
