//! What would answer a question that was refused, or answered only in part.
//!
//! Advice is data. The command line words it as a command, and the explorer as a link or a form.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::denominators::Family;
use super::equation::Equation;
use super::k::K;
use super::scope::Scope;
use crate::runtime::{Error, Halt, MayLackMemory};

/// The result of something that can say what to do about its failure.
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
    /// Ask the same with no file.
    Compute(Box<Computation>),
    /// Run a build, then ask again.
    Build(Box<SuggestedBuild>),
    /// Narrow it to what the file holds.
    KeepToFile,
    /// Ask a catalogue.
    UseCatalogue,
    /// Ask in this family.
    UseFamily(Family),
    /// Name a k, such as this one.
    NameK(K),
    /// Name n.
    NameN,
    /// Name n, or a bound.
    NameNOrBound,
    /// Lower n, or narrow the scope.
    AskForLess,
    /// Raise the limit on memory, which is the command's own or the system's.
    MoreMemory { is_the_systems: bool },
    /// Count or list in place of building.
    DoWithoutFile,
    /// Bound the denominators by the largest that a file can store.
    BoundToStorable,
    /// Build what the file is a catalogue of, or build another file.
    MatchFile(Equation, Scope),
    /// What was typed as a solution is perhaps this id.
    LookUpId(i64),
}

#[derive(Clone, Debug)]
pub(crate) struct Computation {
    pub equation: Equation,
    /// There may be more than one question can name.
    pub ks: Vec<K>,
    /// The scope and the n of the matches that are promised. A question that keeps to what a file
    /// holds does not spell them itself.
    pub scope: Scope,
    pub ns: BTreeSet<u32>,
    /// The matches can be counted, but run too far to list or tabulate.
    pub is_count_only: bool,
    /// The matches lie below an id, and only a tree can start from a solution in its place.
    pub is_tree_only: bool,
    /// The number of matches, if it was quick to find.
    pub total: Option<BigUint>,
}

#[derive(Clone, Debug)]
pub(crate) struct SuggestedBuild {
    pub equation: Equation,
    pub scope: Scope,
    /// There may be more than one build can name.
    pub ks: Vec<K>,
    pub max_n: Option<u32>,
    /// It has another scope, family or target than the file at hand, so it needs a file of its own.
    pub is_new_file: bool,
    /// The file then has every match, not just more of them.
    pub is_enough: bool,
    /// About how much it writes, if that is known and worth saying.
    pub bytes: Option<f64>,
    /// Those bytes come from how the file's levels have grown, and not from a count.
    pub is_guessed: bool,
}

impl Error {
    pub(crate) fn advising(self, remedies: impl IntoIterator<Item = Remedy>) -> Refusal {
        Refusal { error: self, remedies: remedies.into_iter().collect() }
    }
}

impl Refusal {
    pub fn is_for_memory(&self) -> bool {
        self.remedies.iter().any(|remedy| matches!(remedy, Remedy::MoreMemory { .. }))
    }
}

impl MayLackMemory for Refusal {
    fn is_for_memory(&self) -> bool {
        Self::is_for_memory(self)
    }
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Interrupted => Error::Interrupted.into(),
            Halt::Memory { is_the_systems, .. } => Error::from(halt)
                .advising([Remedy::MoreMemory { is_the_systems }, Remedy::AskForLess]),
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
