//! Exit codes.

/// How a command ends, as its exit code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Done = 0,
    No = 1,
    Refused = 2,
    NotCovered = 3,
    /// What shells report for Ctrl-C.
    Interrupted = 130,
}
