//! The result of work that may give up, such as a search with an allowance of counted steps.
//!
//! A method that `solve/` is only trying returns `Advised<Outcome<T>>`. The outcome lets the caller
//! go on, with more steps or another method. An `Err`, with any advice for the user, is final.

use crate::family::{Advised, Refusal};
use crate::runtime::Error;

/// How one attempt ended. Only [`OutOfSteps`](Self::OutOfSteps) is worth another try.
#[derive(Debug)]
pub(crate) enum Outcome<T> {
    Found(T),
    /// There is provably nothing to find.
    Impossible,
    /// The allowance of steps ran out.
    OutOfSteps,
    /// The work is past a limit, such as that on memory, so more steps would not help. The refusal
    /// is what to report if nothing else works.
    TooLarge(Refusal),
}

impl<T> Outcome<T> {
    /// Runs `work`, and turns an [`Error::Limit`] from it into [`TooLarge`](Self::TooLarge).
    pub fn attempt(work: impl FnOnce() -> Advised<Self>) -> Advised<Self> {
        match work() {
            Err(refusal @ Refusal { error: Error::Limit(_), .. }) => Ok(Self::TooLarge(refusal)),
            other => other,
        }
    }

    /// Converts the result of work that has no allowance: it is found, or too large.
    pub fn of(result: Advised<T>) -> Advised<Self> {
        Self::attempt(|| result.map(Self::Found))
    }

    /// Converts the result of work under [`Watch::trial`](crate::runtime::Watch::trial), which
    /// interrupts it when the steps run out. A real stop is not lost, as `trial` itself reports it.
    pub fn of_trial(result: Advised<T>) -> Advised<Self> {
        match result {
            Err(Refusal { error: Error::Interrupted, .. }) => Ok(Self::OutOfSteps),
            other => Self::of(other),
        }
    }

    pub fn found(self) -> Option<T> {
        if let Self::Found(found) = self { Some(found) } else { None }
    }

    /// Returns what was found, and fails if the work gave up. This is for a last resort, which must
    /// be of a kind that is never [`Impossible`](Self::Impossible).
    pub fn or_refuse(self) -> Advised<T> {
        match self {
            Self::Found(found) => Ok(found),
            Self::TooLarge(refusal) => Err(refusal),
            _ => Err(Error::Limit("no search is quick enough".into()).into()),
        }
    }

    /// Passes what was found to `next`, which runs as one more [`attempt`](Self::attempt).
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Advised<Outcome<U>>) -> Advised<Outcome<U>> {
        match self {
            Self::Found(found) => Outcome::attempt(|| next(found)),
            Self::Impossible => Ok(Outcome::Impossible),
            Self::OutOfSteps => Ok(Outcome::OutOfSteps),
            Self::TooLarge(refusal) => Ok(Outcome::TooLarge(refusal)),
        }
    }

    /// Maps what was found with `next`. An [`Error::Limit`] from `next` counts as too large.
    pub fn try_map<U>(self, next: impl FnOnce(T) -> Advised<U>) -> Advised<Outcome<U>> {
        self.and_then(|found| next(found).map(Outcome::Found))
    }
}
