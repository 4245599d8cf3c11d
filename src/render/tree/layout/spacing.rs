//! The distances in a drawn tree.

/// The distances of a layout in one direction.
pub(super) struct Spacing {
    pub margin: usize,
    /// Across, for the names of the ranks, such as "n = 10000".
    pub heading: usize,
    /// Across, between neighbours.
    pub gap: usize,
    /// Along, in which edges spread out to the children.
    pub fan: usize,
}

pub(super) const DOWNWARD: Spacing = Spacing { margin: 12, heading: 72, gap: 16, fan: 46 };
pub(super) const SIDEWAYS: Spacing = Spacing { margin: 4, heading: 20, gap: 6, fan: 8 };

/// The last stretch of a downward edge, beside which its move stands.
pub(super) const STUB_HEIGHT: usize = 20;
/// Between an edge and its move, and between an edge and a label that has no frame.
pub(super) const CLEARANCE: usize = 5;
const LETTER_WIDTH: usize = 6;

pub(super) fn text_width(text: &str) -> usize {
    2 + LETTER_WIDTH * text.len()
}
