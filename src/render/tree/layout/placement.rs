//! A place for every node.

use std::collections::BTreeMap;

use super::spacing::{CLEARANCE, DOWNWARD, SIDEWAYS, STUB_HEIGHT, Spacing, text_width};
use crate::render::drawn_array::MAX_CELLS;
use crate::render::tree::label::{CELL_HEIGHT, Label};
use crate::render::tree::nodes::{Nodes, Path, Step};
use crate::render::tree::size::{PrintedSize, Room};
use crate::render::tree::style::Style;
use crate::runtime::{Error, MAX_DRAWN_NODES, Result, grouped};
use crate::solution::Record;
use crate::tree::TreeNode;

pub(crate) type Point = (usize, usize);

pub(crate) struct DrawnNode {
    pub record: Record,
    pub(crate) is_match: bool,
    pub(crate) is_red: bool,
    pub(crate) label: Label,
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
    fn reach(&self, node: &DrawnNode) -> (usize, usize) {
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
        let reaches = Vec::from_iter(self.nodes.iter().map(|node| self.reach(node)));
        let band = |index: usize, children: &[usize]| {
            children[index].max(reaches[index].0 + reaches[index].1)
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
            let ((before, after), begin) = (reaches[index], begins[index]);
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
    pub(crate) fn corner(&self, node: &DrawnNode) -> Point {
        self.point(node.centre - node.breadth / 2, node.start)
    }

    /// The middle of the first node, for a page to bring into view.
    pub fn start_centre(&self) -> Point {
        let first = self.nodes.first();
        first.map_or((0, 0), |node| self.point(node.centre, node.start + node.length / 2))
    }

    /// Each n, and the middle of the left side of its name.
    pub(crate) fn headings(&self) -> impl Iterator<Item = (u32, Point)> {
        let Spacing { margin, heading, .. } = self.spacing();
        self.ranks.iter().map(move |(&n, rank)| match self.is_sideways {
            true => (n, (rank.start, margin + heading / 2)),
            false => (n, (*margin, rank.start + CELL_HEIGHT / 2)),
        })
    }
}
