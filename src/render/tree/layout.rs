//! Where the labels and edges of a drawn tree go, in units from the top left.
//!
//! The tree grows *along* one axis, with a rank for each n. *Across* the other, each subtree has
//! a band of its own, and a parent stands by the middle of its children. An edge turns off just
//! past its parent and then runs along its child's band, which holds nothing before the child.
//! So nothing overlaps, however many ranks an edge spans.

use std::collections::BTreeMap;

use super::label::{CELL_HEIGHT, Label};
use super::nodes::{Nodes, Path, Step};
use super::style::{PrintedSize, Room, Style};
use crate::render::drawn_array::MAX_CELLS;
use crate::runtime::{Error, MAX_DRAWN_NODES, Result, grouped};
use crate::solution::Record;
use crate::tree::TreeNode;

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

pub(crate) type Point = (usize, usize);

pub(crate) struct DrawnNode {
    pub record: Record,
    pub(super) is_match: bool,
    pub(super) is_red: bool,
    pub(super) label: Label,
    pub(super) step: Option<Step>,
    /// The size of the label, across and along.
    breadth: usize,
    pub(super) length: usize,
    /// Where its middle is across, and where it begins along.
    pub(super) centre: usize,
    pub(super) start: usize,
}

/// The nodes with one n.
#[derive(Clone, Copy, Default)]
pub(super) struct Rank {
    /// Along, the room before it for the labels of its edges.
    lead: usize,
    pub(super) start: usize,
    pub(super) length: usize,
}

pub(crate) struct Drawing {
    /// Depth first.
    pub nodes: Vec<DrawnNode>,
    pub(super) ranks: BTreeMap<u32, Rank>,
    pub(super) is_sideways: bool,
    pub width: usize,
    pub height: usize,
}

/// Refuses a tree with too many nodes to draw.
pub(crate) fn check_drawable(nodes: u64) -> Result<()> {
    check_limit(nodes, MAX_DRAWN_NODES, "nodes")
}

fn check_limit(count: u64, limit: usize, things: &str) -> Result<()> {
    if count <= limit as u64 {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "the tree is past the limit of {} {things} for a drawing; lower n, or choose the format text or dot",
        grouped(limit)
    )))
}

impl Drawing {
    pub fn new(source: Nodes, style: &Style) -> Result<Self> {
        let (mut nodes, mut path, mut numbers) = (Vec::new(), Path::default(), 0);
        source(&mut |TreeNode { record, level, is_match }| {
            let (label, (_, step)) =
                (Label::of(&record.solution, style), path.enter(level, record));
            numbers += label.numbers() as u64;
            let (record, [breadth, length, centre, start]) = (record.clone(), [0; 4]);
            let is_red = style.is_red(&record.solution);
            nodes.push(DrawnNode {
                record,
                is_match,
                is_red,
                label,
                step,
                breadth,
                length,
                centre,
                start,
            });
            check_drawable(nodes.len() as u64).and(check_limit(numbers, MAX_CELLS, "numbers"))
        })?;
        let is_sideways = style.sideways;
        let mut layout = Self { nodes, ranks: BTreeMap::new(), is_sideways, width: 0, height: 0 };
        layout.measure();
        let (breadth, length) = (layout.place_across(), layout.place_along());
        (layout.width, layout.height) = layout.point(breadth, length);
        Ok(layout)
    }

    fn spacing(&self) -> &'static Spacing {
        if self.is_sideways { &SIDEWAYS } else { &DOWNWARD }
    }

    fn point(&self, across: usize, along: usize) -> Point {
        if self.is_sideways { (along, across) } else { (across, along) }
    }

    fn measure(&mut self) {
        let digits = self.nodes.iter().map(|node| node.label.cell_digits()).max().unwrap_or(0);
        for node in &mut self.nodes {
            node.label.widen_cells(digits);
            let (width, height) = node.label.size();
            (node.breadth, node.length) =
                if self.is_sideways { (height, width) } else { (width, height) };
        }
    }

    /// How far a node and the label of its edge reach across, before and after its centre.
    fn extent(&self, node: &DrawnNode) -> (usize, usize) {
        // Sums side by side must be further apart than their own terms.
        let is_in_line = matches!(node.label, Label::Sum(_)) && !self.is_sideways;
        let own = node.breadth + self.spacing().gap * if is_in_line { 2 } else { 1 };
        let step = node.step.filter(|_| !self.is_sideways);
        let step = step.map_or(0, |step| text_width(&step.label()) + CLEARANCE);
        (own / 2, own.div_ceil(2).max(step))
    }

    /// Gives the whole breadth.
    fn place_across(&mut self) -> usize {
        let Spacing { margin, heading, .. } = self.spacing();
        let extents = Vec::from_iter(self.nodes.iter().map(|node| self.extent(node)));
        let band = |index: usize, children: &[usize]| {
            children[index].max(extents[index].0 + extents[index].1)
        };
        // Backwards, every node comes after its children.
        let mut children = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Some(step) = node.step {
                children[step.parent] += band(index, &children);
            }
        }
        let (mut begins, mut next_child) = (Vec::new(), Vec::new());
        let mut next_root = margin + heading;
        for (index, node) in self.nodes.iter().enumerate() {
            let next = node.step.map_or(&mut next_root, |step| &mut next_child[step.parent]);
            let (begin, band) = (*next, band(index, &children));
            *next += band;
            begins.push(begin);
            next_child.push(begin + (band - children[index]) / 2);
        }
        let mut outer_children: Vec<Option<(usize, usize)>> = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter_mut().enumerate().rev() {
            let ((before, after), begin) = (extents[index], begins[index]);
            let middle = outer_children[index].map_or(0, |(first, last)| first.midpoint(last));
            node.centre = middle.clamp(begin + before, begin + band(index, &children) - after);
            if let Some(step) = node.step {
                outer_children[step.parent].get_or_insert((0, node.centre)).0 = node.centre;
            }
        }
        next_root + margin
    }

    /// Gives the whole length.
    fn place_along(&mut self) -> usize {
        let Spacing { margin, fan, .. } = self.spacing();
        for node in &self.nodes {
            let lead = node.step.map_or(0, |step| match self.is_sideways {
                true => fan + text_width(&step.label()) + 2 * CLEARANCE,
                false => fan + STUB_HEIGHT,
            });
            let rank = self.ranks.entry(node.record.solution.n()).or_default();
            (rank.lead, rank.length) = (rank.lead.max(lead), rank.length.max(node.length));
        }
        let (mut end, mut heading_end) = (*margin, 0);
        for (n, rank) in &mut self.ranks {
            rank.start = (end + rank.lead).max(heading_end);
            end = rank.start + rank.length;
            if self.is_sideways {
                heading_end = rank.start + text_width(&format!("n = {n}")) + 2 * CLEARANCE;
            }
        }
        for node in &mut self.nodes {
            node.start = self.ranks[&node.record.solution.n()].start;
        }
        end.max(heading_end) + margin
    }

    pub fn printed_size(&self, room: Room) -> PrintedSize {
        room.fit(self.width, self.height)
    }

    /// The top left of a node's label.
    pub(super) fn corner(&self, node: &DrawnNode) -> Point {
        self.point(node.centre - node.breadth / 2, node.start)
    }

    /// The middle of the first node, for a page to bring into view.
    pub fn start_centre(&self) -> Point {
        let first = self.nodes.first();
        first.map_or((0, 0), |node| self.point(node.centre, node.start + node.length / 2))
    }

    /// Each n, and the middle of the left side of its name.
    pub(super) fn headings(&self) -> impl Iterator<Item = (u32, Point)> {
        let Spacing { margin, heading, .. } = self.spacing();
        self.ranks.iter().map(move |(&n, rank)| match self.is_sideways {
            true => (n, (rank.start, margin + heading / 2)),
            false => (n, (*margin, rank.start + CELL_HEIGHT / 2)),
        })
    }
}

pub(super) struct Edge {
    pub points: Vec<Point>,
    pub step: Step,
    /// The centre of the step's label.
    pub label: Point,
    /// Its label must then look different, or it would be read as part of the first fraction.
    pub is_by_fractions: bool,
}

impl Drawing {
    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.nodes.iter().filter_map(|child| Some(self.edge(child.step?, child)))
    }

    /// Straight lines fan out below a parent. Sideways there is less room, so they turn square.
    fn edge(&self, step: Step, child: &DrawnNode) -> Edge {
        let parent = &self.nodes[step.parent];
        let is_by_fractions = matches!(child.label, Label::Sum(_));
        let air = if is_by_fractions { CLEARANCE - 1 } else { 0 };
        let (end, to) = (parent.start + parent.length, child.start.saturating_sub(air));
        let (from, half_label) = (end + air, text_width(&step.label()) / 2);
        let (points, label) = if self.is_sideways {
            let turn = end + SIDEWAYS.fan;
            let across = [parent.centre, parent.centre, child.centre, child.centre];
            let x = to.saturating_sub(CLEARANCE - 1 + half_label);
            (
                [from, turn, turn, to].into_iter().zip(across).collect(),
                (x, child.centre - CLEARANCE - 2),
            )
        } else {
            let rank = self.ranks[&parent.record.solution.n()];
            let turn = rank.start + rank.length + DOWNWARD.fan;
            let y = child.start.saturating_sub(STUB_HEIGHT / 2);
            let points = vec![(parent.centre, from), (child.centre, turn), (child.centre, to)];
            (points, (child.centre + CLEARANCE + half_label, y))
        };
        Edge { points, step, label, is_by_fractions }
    }
}
