//! The tree, from nodes that come depth first.

mod dot;
pub(crate) mod layout;
pub(crate) mod svg;
mod tikz;

use std::io::Write;

use super::Provenance;
use super::digits::Digits;
use super::records::text::push_line;
use crate::{Record, Result};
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
pub(crate) type Nodes<'a> = &'a dyn Fn(&mut dyn FnMut(&Record) -> Result<()>) -> Result<()>;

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
    let (mut path, mut digits, mut line) = (Path::default(), Digits::default(), Vec::new());
    nodes(&mut |record| {
        path.enter(record, ());
        line.clear();
        line.resize(2 * (path.0.len() - 1), b' ');
        push_line(&mut line, record, digits.prepare(&record.solution), true);
        line.push(b'\n');
        Ok(out.write_all(&line)?)
    })
}

/// Something for each node from the first down to the current one, with its depth.
struct Path<T>(Vec<(u32, T)>);

impl<T> Default for Path<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Path<T> {
    /// Moves on to `record`, and gives the value of its parent.
    fn enter(&mut self, record: &Record, value: T) -> Option<T> {
        while self.0.pop_if(|(depth, _)| *depth >= record.depth).is_some() {}
        let parent = self.0.last().map(|&(_, value)| value);
        self.0.push((record.depth, value));
        parent
    }
}
