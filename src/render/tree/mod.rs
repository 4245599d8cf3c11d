//! The tree, from nodes that come depth first.

mod dot;
pub(crate) mod layout;
pub(crate) mod svg;
mod tikz;

use std::io::Write;

use super::Provenance;
use super::digits::Digits;
use super::records::text::push_line;
use crate::Result;
use crate::question::subtree::TreeNode;
use layout::Layout;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum TreeFormat {
    #[default]
    Text,
    Dot,
    Svg,
    Tikz,
}

impl TreeFormat {
    /// Whether the whole tree is laid out at once, which limits its size.
    pub fn is_drawn(self) -> bool {
        matches!(self, Self::Svg | Self::Tikz)
    }
}

/// Gives each node of a tree to a visitor, depth first.
pub(crate) type Nodes<'a> = &'a dyn Fn(&mut dyn FnMut(TreeNode) -> Result<()>) -> Result<()>;

pub(crate) fn write_tree(
    out: &mut dyn Write,
    nodes: Nodes,
    format: TreeFormat,
    query: String,
    verdict: String,
) -> Result<()> {
    match format {
        TreeFormat::Text => write_text(out, nodes),
        TreeFormat::Dot => dot::write(out, nodes),
        TreeFormat::Svg => Ok(writeln!(out, "{}", svg::standalone(&Layout::of(nodes)?, &query).0)?),
        TreeFormat::Tikz => {
            let layout = Layout::of(nodes)?;
            let count = format!("{} nodes", layout.nodes.len());
            tikz::write(out, &layout, &Provenance { query, count, verdict })
        }
    }
}

fn write_text(out: &mut dyn Write, nodes: Nodes) -> Result<()> {
    let (mut digits, mut line) = (Digits::default(), Vec::new());
    nodes(&mut |TreeNode { record, level, .. }| {
        line.clear();
        line.resize(2 * level, b' ');
        push_line(&mut line, record, digits.prepare(&record.solution), true);
        line.push(b'\n');
        Ok(out.write_all(&line)?)
    })
}

/// Something for each node from the first down to the current one.
struct Path<T>(Vec<T>);

impl<T> Default for Path<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Path<T> {
    /// Moves on to a node at `level`, and gives the value of its parent.
    fn enter(&mut self, level: usize, value: T) -> Option<T> {
        self.0.truncate(level);
        let parent = self.0.last().copied();
        self.0.push(value);
        parent
    }
}
