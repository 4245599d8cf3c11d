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

/// What stands for a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Labels {
    #[default]
    #[value(alias = "array")]
    Arrays,
    #[value(alias = "equation")]
    Equations,
}
