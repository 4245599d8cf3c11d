//! The formats of a tree.

use std::io::Write;

use super::nodes::Nodes;
use super::size::PrintedSize;
use super::style::Style;
use super::{dot, svg, text, tikz};
use crate::parse::Choice;
use crate::render::provenance::Provenance;
use crate::render::tree::layout::Drawing;
use crate::runtime::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum TreeFormat {
    #[default]
    Text,
    Dot,
    Svg,
    Tikz,
}

impl Choice for TreeFormat {
    const WORDS: &[(Self, &[&str])] = &[
        (Self::Text, &["text"]),
        (Self::Dot, &["dot"]),
        (Self::Svg, &["svg"]),
        (Self::Tikz, &["tikz", "latex", "tex"]),
    ];
}

impl TreeFormat {
    /// Whether the whole tree is laid out at once, which limits its size.
    pub fn is_drawn(self) -> bool {
        matches!(self, Self::Svg | Self::Tikz)
    }
}

/// Gives the size of the picture, in the formats that are laid out here.
pub(super) fn write_tree(
    out: &mut dyn Write,
    nodes: Nodes,
    format: TreeFormat,
    style: &Style,
    query: String,
    verdict: String,
) -> Result<Option<PrintedSize>> {
    match format {
        TreeFormat::Text => text::write(out, nodes, style.expands).map(|()| None),
        TreeFormat::Dot => dot::write(out, nodes, style).map(|()| None),
        TreeFormat::Svg => {
            svg::write(out, &Drawing::new(nodes, style)?, style.room, &query).map(Some)
        }
        TreeFormat::Tikz => {
            let layout = Drawing::new(nodes, style)?;
            let count = format!("{} nodes", layout.nodes.len());
            tikz::write(out, &layout, style.room, &Provenance { query, count, verdict }).map(Some)
        }
    }
}
