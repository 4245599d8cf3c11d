//! Lays out a tree for SVG and TikZ: where its labels and edges go, in units from the top left.
//!
//! The tree grows *along* one axis, with a *rank* for each number of terms, n. *Across* the other,
//! each subtree has a *band* of its own, and a parent stands by the middle of its children. An edge
//! turns off just past its parent and then runs along its child's band, which holds nothing before
//! the child. So nothing overlaps, however many ranks an edge spans. A node's *breadth* is its size
//! across, and its *length* is its size along.
//!
//! A node's label is its array or its sum. An edge's label is its *move*: the number of the rule
//! that makes the child from the parent.

use std::collections::BTreeMap;

use super::label::{CELL_HEIGHT, Label};
use super::nodes::{Ancestors, Derivation, Nodes};
use super::style::{MaxSize, PrintedSize, Style};
use crate::render::drawn_array::MAX_CELLS;
use crate::runtime::{Error, MAX_DRAWN_NODES, Result, grouped};
use crate::solution::Record;
use crate::tree::TreeNode;

/// The fixed distances of a layout, which differ between a downward tree and a sideways one.
struct Spacing {
    margin: usize,
    /// The breadth kept for the names of the ranks, such as "n = 10000".
    heading: usize,
    /// The breadth between neighbouring labels.
    gap: usize,
    /// The length in which edges spread out from a parent to its children.
    fan: usize,
}

const DOWNWARD: Spacing = Spacing { margin: 12, heading: 72, gap: 16, fan: 46 };
const SIDEWAYS: Spacing = Spacing { margin: 4, heading: 20, gap: 6, fan: 8 };

/// The length of the last stretch of a downward edge, beside which its move is written.
const STUB_HEIGHT: usize = 20;
/// The space between an edge and its move.
const CLEARANCE: usize = 5;
const LETTER_WIDTH: usize = 6;

/// Estimates the width of `text`, with a unit to spare on each side.
fn text_width(text: &str) -> usize {
    2 + LETTER_WIDTH * text.len()
}

pub(crate) type Point = (usize, usize);

pub(crate) struct Drawing {
    /// The nodes in depth-first order.
    pub nodes: Vec<DrawnNode>,
    ranks: BTreeMap<u32, Rank>,
    is_sideways: bool,
    pub width: usize,
    pub height: usize,
}

pub(crate) struct DrawnNode {
    pub record: Record,
    /// False for a node that fails the filter, and is drawn only as an ancestor of matches.
    pub(super) is_match: bool,
    pub(super) is_red: bool,
    pub(super) label: Label,
    pub(super) derivation: Option<Derivation>,
    /// The size of the label, across and along.
    breadth: usize,
    length: usize,
    /// Where the label's middle is across, and where the label begins along.
    centre: usize,
    start: usize,
}

/// The nodes with one n.
#[derive(Clone, Copy, Default)]
struct Rank {
    /// The length kept before the rank for its incoming edges and their labels.
    lead: usize,
    start: usize,
    length: usize,
}

pub(super) struct Edge {
    pub points: Vec<Point>,
    pub derivation: Derivation,
    /// The centre of the text that names the move.
    pub label: Point,
    /// Whether the child is a sum. Its move is then styled so as not to read as part of a fraction.
    pub is_by_fractions: bool,
}

pub(crate) fn check_drawable(nodes: u64) -> Result<()> {
    check_limit(nodes, MAX_DRAWN_NODES, "nodes")
}

fn check_limit(count: u64, limit: usize, things: &str) -> Result<()> {
    if count <= limit as u64 {
        return Ok(());
    }
    let cause = format!("the tree is past the limit of {} {things} for a drawing", grouped(limit));
    Err(Error::Limit(format!("{cause}; lower n, or choose the format text or dot")))
}

impl Drawing {
    /// Lays out all the nodes of `source`. Fails if there are too many nodes or numbers to draw.
    pub fn new(source: Nodes, style: &Style) -> Result<Self> {
        let mut nodes = Vec::new();
        let mut ancestors = Ancestors::default();
        let mut numbers = 0;
        source(&mut |TreeNode { record, level, is_match }| {
            let label = Label::of(&record.solution, style);
            numbers += label.numbers() as u64;
            nodes.push(DrawnNode {
                record: record.clone(),
                is_match,
                is_red: style.is_red(&record.solution),
                label,
                derivation: ancestors.enter(level, record).1,
                breadth: 0,
                length: 0,
                centre: 0,
                start: 0,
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

    /// Sets the size of every node, with room in all cells for the longest count in the tree.
    fn measure(&mut self) {
        let digits = self.nodes.iter().map(|node| node.label.cell_digits()).max().unwrap_or(0);
        for node in &mut self.nodes {
            node.label.widen_cells(digits);
            let (width, height) = node.label.size();
            (node.breadth, node.length) =
                if self.is_sideways { (height, width) } else { (width, height) };
        }
    }

    /// Returns how far a node and the label of its edge reach across, before and after its centre.
    fn extent(&self, node: &DrawnNode) -> (usize, usize) {
        // Sums side by side must be further apart than their own terms.
        let is_beside_sums = matches!(node.label, Label::Sum(_)) && !self.is_sideways;
        let padded = node.breadth + self.spacing().gap * if is_beside_sums { 2 } else { 1 };
        let derivation = node.derivation.filter(|_| !self.is_sideways);
        let edge_label = derivation.map_or(0, |edge| text_width(&edge.label()) + CLEARANCE);
        (padded / 2, padded.div_ceil(2).max(edge_label))
    }

    /// Sets the `centre` of every node, and returns the breadth of the whole drawing.
    fn place_across(&mut self) -> usize {
        let Spacing { margin, heading, .. } = self.spacing();
        let extents = Vec::from_iter(self.nodes.iter().map(|node| self.extent(node)));
        // The breadth of a node's band: enough for its children's bands, and for the node itself.
        let band = |index: usize, child_bands: &[usize]| {
            child_bands[index].max(extents[index].0 + extents[index].1)
        };
        // Sum the bands of each node's children. In reverse, a node comes after its children.
        let mut child_bands = vec![0; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            if let Some(derivation) = node.derivation {
                child_bands[derivation.parent] += band(index, &child_bands);
            }
        }
        // From the top down, set the children's bands side by side, centred in their parent's.
        // `next_child[i]` is where the band of the next child of node i will start.
        let (mut band_starts, mut next_child) = (Vec::new(), Vec::new());
        let mut next_root = margin + heading;
        for (index, node) in self.nodes.iter().enumerate() {
            let next = match node.derivation {
                Some(derivation) => &mut next_child[derivation.parent],
                None => &mut next_root,
            };
            let (band_start, band) = (*next, band(index, &child_bands));
            *next += band;
            band_starts.push(band_start);
            next_child.push(band_start + (band - child_bands[index]) / 2);
        }
        // From the bottom up, centre each node between its first and last child, within its band.
        // Children come last to first, so each one overwrites the first centre of the pair.
        let mut outer_centres: Vec<Option<(usize, usize)>> = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter_mut().enumerate().rev() {
            let ((before, after), band_start) = (extents[index], band_starts[index]);
            let middle = outer_centres[index].map_or(0, |(first, last)| first.midpoint(last));
            node.centre =
                middle.clamp(band_start + before, band_start + band(index, &child_bands) - after);
            if let Some(derivation) = node.derivation {
                outer_centres[derivation.parent].get_or_insert((0, node.centre)).0 = node.centre;
            }
        }
        next_root + margin
    }

    /// Sets the `start` of every rank and node, and returns the length of the whole drawing.
    fn place_along(&mut self) -> usize {
        let Spacing { margin, fan, .. } = self.spacing();
        for node in &self.nodes {
            let lead = node.derivation.map_or(0, |derivation| match self.is_sideways {
                true => fan + text_width(&derivation.label()) + 2 * CLEARANCE,
                false => fan + STUB_HEIGHT,
            });
            let rank = self.ranks.entry(node.record.solution.n()).or_default();
            (rank.lead, rank.length) = (rank.lead.max(lead), rank.length.max(node.length));
        }
        // Sideways, the names of the ranks stand in a line, so a rank also clears the last name.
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

    pub fn printed_size(&self, room: MaxSize) -> PrintedSize {
        room.fit(self.width, self.height)
    }

    /// Returns the top left corner of a node's label.
    pub(super) fn corner(&self, node: &DrawnNode) -> Point {
        self.point(node.centre - node.breadth / 2, node.start)
    }

    /// Returns the middle of the top node, for a page to scroll into view.
    pub fn start_centre(&self) -> Point {
        let first = self.nodes.first();
        first.map_or((0, 0), |node| self.point(node.centre, node.start + node.length / 2))
    }

    /// Returns the n of each rank, with the middle of the left side of its name.
    pub(super) fn headings(&self) -> impl Iterator<Item = (u32, Point)> {
        let Spacing { margin, heading, .. } = self.spacing();
        self.ranks.iter().map(move |(&n, rank)| match self.is_sideways {
            true => (n, (rank.start, margin + heading / 2)),
            false => (n, (*margin, rank.start + CELL_HEIGHT / 2)),
        })
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.nodes.iter().filter_map(|child| Some(self.edge(child.derivation?, child)))
    }

    /// Routes the edge to `child`. Downward edges fan out in straight lines from the parent.
    /// Sideways there is less room, so they turn at right angles. `from`, `turn` and `to` are
    /// positions along, and the small constants adjust the look by a unit or two.
    fn edge(&self, derivation: Derivation, child: &DrawnNode) -> Edge {
        let parent = &self.nodes[derivation.parent];
        let is_by_fractions = matches!(child.label, Label::Sum(_));
        // A sum has no frame for the edge to touch, so the edge stops short of it.
        let clearance = if is_by_fractions { CLEARANCE - 1 } else { 0 };
        let parent_end = parent.start + parent.length;
        let (from, to) = (parent_end + clearance, child.start.saturating_sub(clearance));
        let half_label = text_width(&derivation.label()) / 2;
        let (points, label) = if self.is_sideways {
            let turn = parent_end + SIDEWAYS.fan;
            let across = [parent.centre, parent.centre, child.centre, child.centre];
            let x = to.saturating_sub(CLEARANCE - 1 + half_label);
            let points = [from, turn, turn, to].into_iter().zip(across).collect();
            (points, (x, child.centre - CLEARANCE - 2))
        } else {
            let rank = self.ranks[&parent.record.solution.n()];
            let turn = rank.start + rank.length + DOWNWARD.fan;
            let y = child.start.saturating_sub(STUB_HEIGHT / 2);
            let points = vec![(parent.centre, from), (child.centre, turn), (child.centre, to)];
            (points, (child.centre + CLEARANCE + half_label, y))
        };
        Edge { points, derivation, label, is_by_fractions }
    }
}
