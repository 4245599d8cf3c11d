//! The exit codes of the command line. `Console::fail` maps each kind of error to one.

/// How a command ends. `check` relies on the order, to keep the worst status that it has met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Done = 0,
    /// The answer is "no", or reading or writing failed.
    No = 1,
    /// The arguments are bad, or the question is past a limit.
    Refused = 2,
    /// The catalogue does not hold what the question needs.
    NotCovered = 3,
    /// A signal stopped the work. This is the code that shells report for Ctrl-C.
    Interrupted = 130,
}
