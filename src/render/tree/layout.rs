//! Where the arrays and edges of a drawn tree go, in points from the top left.
//!
//! Each leaf has a column of its own, and a parent stands over the middle of its children. An
//! edge fans out just below its parent's rank and then drops through its child's column, which
//! holds nothing above the child. So nothing overlaps, however many ranks an edge spans.

use std::collections::BTreeMap;

use super::{Nodes, Path};
use crate::limits::MAX_DRAWN_NODES;
use crate::question::subtree::TreeNode;
use crate::text::grouped;
use crate::{Error, Move, Record, Result};

pub(super) const CELL_HEIGHT: usize = 20;
const DIGIT_WIDTH: usize = 8;
const CELL_PADDING: usize = 12;
const COLUMN_GAP: usize = 16;
/// The height in which edges fan out.
const FAN_HEIGHT: usize = 46;
/// The upright end of an edge, beside which its move number stands.
const STUB_HEIGHT: usize = 20;
pub(super) const MARGIN: usize = 12;
/// Room for "n = 10000".
const LABEL_WIDTH: usize = 72;

pub(super) type Point = (usize, usize);

pub(crate) struct Placed {
    pub record: Record,
    parent: Option<usize>,
    pub centre: usize,
    pub top: usize,
}

impl Placed {
    pub fn height(&self) -> usize {
        self.record.solution.multiplicities().len() * CELL_HEIGHT
    }
}

pub(super) struct Edge {
    pub points: [Point; 3],
    pub move_id: Move,
    /// The centre of the move number.
    pub label: Point,
}

pub(crate) struct Layout {
    /// Depth first.
    pub nodes: Vec<Placed>,
    /// The top and the height of the rank of each n that has a node.
    pub(super) ranks: BTreeMap<u32, (usize, usize)>,
    pub(super) cell_width: usize,
    pub(super) width: usize,
    pub(super) height: usize,
}

/// Refuses a tree with too many nodes to draw.
pub(crate) fn check_drawable(nodes: u64) -> Result<()> {
    if nodes <= MAX_DRAWN_NODES as u64 {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "the tree is past the limit of {} nodes for a drawing; lower n, or choose the format text or dot",
        grouped(MAX_DRAWN_NODES)
    )))
}

impl Layout {
    pub fn of(source: Nodes) -> Result<Self> {
        let (mut nodes, mut path) = (Vec::<Placed>::new(), Path::default());
        source(&mut |TreeNode { record, level, .. }| {
            let parent = path.enter(level, nodes.len());
            nodes.push(Placed { record: record.clone(), parent, centre: 0, top: 0 });
            check_drawable(nodes.len() as u64)
        })?;
        let cells =
            nodes.iter().flat_map(|node| node.record.solution.multiplicities().as_flattened());
        let cell_width =
            CELL_PADDING + DIGIT_WIDTH * cells.max().map_or(1, |most| most.to_string().len());
        let mut layout = Self { nodes, ranks: BTreeMap::new(), cell_width, width: 0, height: 0 };
        layout.place_across();
        layout.place_down();
        Ok(layout)
    }

    fn place_across(&mut self) {
        let pitch = 3 * self.cell_width + COLUMN_GAP;
        let mut child_span: Vec<Option<(usize, usize)>> = vec![None; self.nodes.len()];
        let mut next_left = MARGIN + LABEL_WIDTH;
        for index in 0..self.nodes.len() {
            if self.nodes.get(index + 1).is_none_or(|next| next.parent != Some(index)) {
                self.nodes[index].centre = next_left + pitch / 2;
                next_left += pitch;
            }
        }
        // Backwards, every node comes after its children.
        for (index, node) in self.nodes.iter_mut().enumerate().rev() {
            if let Some((left, right)) = child_span[index] {
                node.centre = left.midpoint(right);
            }
            if let Some(parent) = node.parent {
                child_span[parent].get_or_insert((0, node.centre)).0 = node.centre;
            }
        }
        self.width = next_left + MARGIN;
    }

    fn place_down(&mut self) {
        for node in &self.nodes {
            let (_, height) = self.ranks.entry(node.record.solution.n()).or_default();
            *height = node.height().max(*height);
        }
        let mut next_top = MARGIN;
        self.height = 2 * MARGIN;
        for (top, height) in self.ranks.values_mut() {
            *top = next_top;
            self.height = next_top + *height + MARGIN;
            next_top += *height + FAN_HEIGHT + STUB_HEIGHT;
        }
        for node in &mut self.nodes {
            node.top = self.ranks[&node.record.solution.n()].0;
        }
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.nodes.iter().filter_map(|child| {
            let parent = &self.nodes[child.parent?];
            let (rank_top, rank_height) = self.ranks[&parent.record.solution.n()];
            Some(Edge {
                points: [
                    (parent.centre, parent.top + parent.height()),
                    (child.centre, rank_top + rank_height + FAN_HEIGHT),
                    (child.centre, child.top),
                ],
                move_id: child.record.move_id?,
                label: (child.centre + 9, child.top.saturating_sub(STUB_HEIGHT / 2)),
            })
        })
    }
}
