//! The choices in how a tree is drawn.

use super::size::Room;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// The root is at the left, not the top.
    pub sideways: bool,
    pub labels: Labels,
    /// Equations have their repeats written in full.
    pub expands: bool,
    pub room: Room,
}

impl Style {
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Labels {
    #[default]
    #[value(alias = "array")]
    Arrays,
    #[value(alias = "equation")]
    Equations,
}
