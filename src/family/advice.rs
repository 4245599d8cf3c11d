//! Advice on what to change when a question is refused, or answered only in part.
//!
//! The lower layers attach [`Remedy`] values to an error, which makes a [`Refusal`]. Remedies are
//! data, and name no flag: the command line words them as a command, and the web pages as a link.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::denominators::Family;
use super::equation::Equation;
use super::k::K;
use super::scope::Scope;
use crate::runtime::{Error, Halt, MayLackMemory};

/// A result whose error comes with advice.
pub(crate) type Advised<T> = Result<T, Refusal>;

/// An error, whose message names the cause, and the ways round it, best first.
///
/// `?` turns it into its error, so the library's callers get the cause alone.
#[derive(Debug)]
pub(crate) struct Refusal {
    pub error: Error,
    pub remedies: Vec<Remedy>,
}

/// A change to a question or a build that would let it go through.
#[derive(Clone, Debug)]
pub(crate) enum Remedy {
    /// Ask the same question with no catalogue, so that the answer is computed.
    Compute(Box<Computation>),
    /// Run a build, then ask again.
    Build(Box<SuggestedBuild>),
    /// Narrow the question to what the catalogue holds.
    KeepToFile,
    /// Ask a catalogue in place of computing the answer.
    UseCatalogue,
    /// Ask in this family.
    UseFamily(Family),
    /// Name a k (the last base, as in 2^a k^b), such as this one.
    NameK(K),
    /// Name n, the number of terms.
    NameN,
    /// Name n, or a bound on the denominators.
    NameNOrBound,
    /// Lower n, or narrow the scope.
    AskForLess,
    /// Raise the limit on memory: the system's if `is_system_limit`, and else the command's own.
    MoreMemory { is_system_limit: bool },
    /// Count or list in place of building.
    DoWithoutFile,
    /// Bound the denominators by the largest that a file can store.
    BoundToStorable,
    /// Build with this equation and scope, which the file already has, or build another file.
    MatchFile(Equation, Scope),
    /// Look up this id: the number that was typed as a solution may have been meant as one.
    LookUpId(i64),
}

/// The details of [`Remedy::Compute`]: a question that can be answered with no catalogue.
#[derive(Clone, Debug)]
pub(crate) struct Computation {
    pub equation: Equation,
    /// The values of k, which may be too many for a single question to name.
    pub ks: Vec<K>,
    /// `scope` and `ns` are those of the promised matches, which the question may leave to a file.
    pub scope: Scope,
    pub ns: BTreeSet<u32>,
    /// The matches can be counted, but run too far to list or tabulate.
    pub is_count_only: bool,
    /// The matches descend from an id in the file. With no file, only `tree` can start from there.
    pub is_tree_only: bool,
    /// The number of matches, if it was quick to find.
    pub total: Option<BigUint>,
}

/// The details of [`Remedy::Build`]: a build that would add matches which the catalogue lacks.
#[derive(Clone, Debug)]
pub(crate) struct SuggestedBuild {
    pub equation: Equation,
    pub scope: Scope,
    /// The values of k, which may be too many for a single build to name.
    pub ks: Vec<K>,
    pub max_n: Option<u32>,
    /// The scope, family or target differs from the present file's, so the build needs a new file.
    pub is_new_file: bool,
    /// After the build the file has every match, not just more of them.
    pub is_enough: bool,
    /// About how many bytes the build writes, if that is known and worth saying.
    pub bytes: Option<f64>,
    /// `bytes` is extrapolated from how the file's levels have grown, and not taken from a count.
    pub is_guessed: bool,
}

impl Error {
    pub(crate) fn advising(self, remedies: impl IntoIterator<Item = Remedy>) -> Refusal {
        Refusal { error: self, remedies: remedies.into_iter().collect() }
    }
}

impl MayLackMemory for Refusal {
    fn is_for_memory(&self) -> bool {
        self.remedies.iter().any(|remedy| matches!(remedy, Remedy::MoreMemory { .. }))
    }
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Interrupted => Error::Interrupted.into(),
            Halt::Memory { is_system_limit, .. } => Error::from(halt)
                .advising([Remedy::MoreMemory { is_system_limit }, Remedy::AskForLess]),
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        error.advising([])
    }
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Self {
        Error::from(error).into()
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        refusal.error
    }
}
