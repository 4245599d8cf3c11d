//! How far long work has come.

/// How far a build or a verification has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Rows done so far.
    pub done: u64,
    /// Rows in all.
    pub total: u64,
}
