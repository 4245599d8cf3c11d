//! The lines from parents to children, and where their moves stand.

use super::placement::{Drawing, DrawnNode, Point};
use super::spacing::{CLEARANCE, DOWNWARD, SIDEWAYS, STUB_HEIGHT, text_width};
use crate::render::tree::label::Label;
use crate::render::tree::nodes::Step;

pub(crate) struct Edge {
    pub points: Vec<Point>,
    pub step: Step,
    /// The centre of the step's label.
    pub label: Point,
    /// Its label must then look different, or it would be read as part of the first fraction.
    pub is_by_fractions: bool,
}

impl Drawing {
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> {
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
