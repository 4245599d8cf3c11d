//! How work that may give up has ended.
//!
//! A search or a method that is only being tried returns `Advised<Outcome<T>>`. The outcome lets
//! its caller go on with more steps or another method. An `Err` ends the command.

use crate::family::{Advised, Refusal};
use crate::runtime::Error;

/// The end of one attempt. Only [`OutOfSteps`](Self::OutOfSteps) is worth another try.
#[derive(Debug)]
pub(crate) enum Outcome<T> {
    Found(T),
    /// It is proved that there is nothing to find.
    Impossible,
    /// The allowance of steps ran out.
    OutOfSteps,
    /// The work is past a limit, such as that on memory, so more steps would not help. The refusal
    /// is what to report if nothing else works.
    TooLarge(Refusal),
}

impl<T> Outcome<T> {
    /// Runs `work`, in which `?` on an [`Error::Limit`] gives up as too large and does not fail.
    pub fn attempt(work: impl FnOnce() -> Advised<Self>) -> Advised<Self> {
        match work() {
            Err(refusal @ Refusal { error: Error::Limit(_), .. }) => Ok(Self::TooLarge(refusal)),
            other => other,
        }
    }

    /// The outcome of work that has no allowance: found, or too large.
    pub fn of(result: Advised<T>) -> Advised<Self> {
        Self::attempt(|| result.map(Self::Found))
    }

    /// The outcome of work under the watch of a trial, which interrupts it when the steps run out.
    /// A real stop is not lost, as [`Watch::trial`](crate::runtime::Watch::trial) reports it.
    pub fn of_trial(result: Advised<T>) -> Advised<Self> {
        match result {
            Err(Refusal { error: Error::Interrupted, .. }) => Ok(Self::OutOfSteps),
            other => Self::of(other),
        }
    }

    /// What was found, for a caller that treats all the other ends alike.
    pub fn found(self) -> Option<T> {
        if let Self::Found(found) = self { Some(found) } else { None }
    }

    /// What was found by a last resort, which fails where it gave up. The work must be of a kind
    /// that is never [`Impossible`](Self::Impossible).
    pub fn or_refuse(self) -> Advised<T> {
        match self {
            Self::Found(found) => Ok(found),
            Self::TooLarge(refusal) => Err(refusal),
            _ => Err(Error::Limit("no search is quick enough".into()).into()),
        }
    }

    /// Goes on from what was found with `next`, as one more [`attempt`](Self::attempt).
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Advised<Outcome<U>>) -> Advised<Outcome<U>> {
        match self {
            Self::Found(found) => Outcome::attempt(|| next(found)),
            Self::Impossible => Ok(Outcome::Impossible),
            Self::OutOfSteps => Ok(Outcome::OutOfSteps),
            Self::TooLarge(refusal) => Ok(Outcome::TooLarge(refusal)),
        }
    }

    /// Goes on from what was found with `next`, which gives up only if it is too large.
    pub fn try_map<U>(self, next: impl FnOnce(T) -> Advised<U>) -> Advised<Outcome<U>> {
        self.and_then(|found| next(found).map(Outcome::Found))
    }
}
