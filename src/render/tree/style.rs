//! The choices in how a tree is drawn.

use super::size::Room;
use crate::parse::Choice;
use crate::runtime::{Error, Result};
use crate::solution::Solution;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// The root is at the left, not the top.
    pub sideways: bool,
    pub labels: Labels,
    /// Equations have their repeats written in full.
    pub expands: bool,
    pub room: Room,
    /// Trivial solutions are drawn as all others are, not in red.
    pub is_all_black: bool,
}

impl Style {
    /// Writing repeats in full implies equations.
    pub fn new(labels: Option<Labels>, expands: bool, sideways: bool, room: Room) -> Result<Self> {
        if expands && labels == Some(Labels::Arrays) {
            let why = "writing repeats in full is for equations, not arrays";
            return Err(Error::Invalid(why.into()));
        }
        let labels = labels.unwrap_or(if expands { Labels::Equations } else { Labels::Arrays });
        Ok(Self { sideways, labels, expands, room, is_all_black: false })
    }

    pub(super) fn is_red(&self, solution: &Solution) -> bool {
        !self.is_all_black && solution.is_trivial()
    }

    /// Whether it says something that a tree in text cannot show.
    pub fn needs_a_drawing(&self) -> bool {
        self.sideways || self.room != Room::default()
    }

    /// The options of `tree` that give it.
    pub fn flags(&self) -> Vec<String> {
        let flags = [
            self.expands.then(|| "--expand".into()),
            self.sideways.then(|| "--sideways".into()),
            (self.labels == Labels::Equations && !self.expands)
                .then(|| "--labels equations".into()),
            self.room.width.map(|width| format!("--width {width}")),
            self.room.height.map(|height| format!("--height {height}")),
        ];
        flags.into_iter().flatten().collect()
    }
}

/// What stands for a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Labels {
    #[default]
    Arrays,
    Equations,
}

impl Choice for Labels {
    const WORDS: &[(Self, &[&str])] =
        &[(Self::Arrays, &["arrays", "array"]), (Self::Equations, &["equations", "equation"])];
}
