//! Creating, extending and resuming a catalogue.

mod batch;
mod estimate;
mod feed;
mod flusher;
mod generate;
pub(super) mod level_sizes;
mod plan;
mod write;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;

pub use estimate::Estimate;
use plan::{Patience, Plan};
use write::Writer;

use super::command_line;
use super::file::connect;
use super::file::contents::Contents;
use crate::{Bound, Error, FileProblem, Filter, K, Progress, Result, Scope};

/// What to put in a catalogue. The defaults are the paper's range: k from 3 to 19, n up to 14.
///
/// Running it on an existing file adds only what is missing and changes no id. The same options
/// give the same rows and ids on any number of threads.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Build {
    /// Only its k and its scope are used.
    pub(crate) wanted: Filter,
    pub(crate) max_n: Option<u32>,
    pub(crate) threads: Option<NonZeroUsize>,
}

/// What a build did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildSummary {
    /// The (k, n) pairs that it added.
    pub levels_added: usize,
    /// The rows that it added, linking ancestors included.
    pub rows_added: u64,
}

impl Build {
    /// The paper's range.
    pub fn new() -> Self {
        Self::default()
    }

    /// The build that takes a file with this scope further.
    pub(super) fn extending(
        scope: &Scope,
        ks: impl IntoIterator<Item = K>,
        max_n: Option<u32>,
    ) -> Self {
        Self { wanted: Filter::within(scope.clone()).k(ks), max_n, threads: None }
    }

    /// The k to build.
    pub fn k(self, ks: impl IntoIterator<Item = K>) -> Self {
        Self { wanted: self.wanted.k(ks), ..self }
    }

    /// Every level up to this n. With a bound, the default is the last n that has a match.
    pub fn max_n(self, max_n: u32) -> Self {
        Self { max_n: Some(max_n), ..self }
    }

    /// Only distinct solutions, and the ancestors that link them to the root.
    pub fn distinct(self) -> Self {
        Self { wanted: self.wanted.distinct(), ..self }
    }

    /// Only solutions whose denominators are all less than `bound`.
    pub fn under(self, bound: impl Into<Bound>) -> Self {
        Self { wanted: self.wanted.under(bound), ..self }
    }

    /// Only solutions whose denominators are all at most `bound`.
    pub fn max_denominator(self, bound: impl Into<Bound>) -> Self {
        Self { wanted: self.wanted.max_denominator(bound), ..self }
    }

    /// The threads that generate rows. The default is one for each core.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// What running would add to the file at `path`. Writes nothing.
    pub fn estimate(&self, path: impl AsRef<Path>) -> Result<Estimate> {
        let path = path.as_ref();
        Ok(Plan::new(self, existing_contents(path)?.as_ref(), path, Patience::ToTheEnd)?.estimate)
    }

    /// Like [`estimate`](Self::estimate), but it may refuse a build far too large to count quickly.
    pub(super) fn quick_estimate(&self, existing: &Contents, path: &Path) -> Result<Estimate> {
        Ok(Plan::new(self, Some(existing), path, Patience::UntilFull)?.estimate)
    }

    /// The command that runs this build.
    pub(crate) fn command_line(&self, path: &Path) -> String {
        command_line("build", &self.wanted.clone().n(self.max_n).flags(), Some(path))
    }

    /// Builds the catalogue at `path`.
    pub fn run(&self, path: impl AsRef<Path>) -> Result<BuildSummary> {
        self.run_with(path, |_| ControlFlow::Continue(()))
    }

    /// Like [`run`](Self::run), reporting progress several times a second.
    ///
    /// If `on_progress` breaks, the build ends with [`Error::Interrupted`]. Finished levels stay,
    /// and running it again resumes.
    pub fn run_with(
        &self,
        path: impl AsRef<Path>,
        mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<BuildSummary> {
        let path = path.as_ref();
        let checked_plan = |contents: Option<&Contents>| {
            let plan = Plan::new(self, contents, path, Patience::UntilFull)?;
            plan.estimate.check_fits().map(|()| plan)
        };
        // Refuse before anything is created or locked.
        let before = existing_contents(path)?;
        let mut plan = checked_plan(before.as_ref())?;
        if !plan.levels.is_empty() || write::has_journal(path) {
            let (writer, contents) =
                Writer::lock(path, &self.wanted.scope).map_err(|failure| failure.at(path))?;
            // Another build may have come and gone since the first look.
            if contents.levels != before.map(|before| before.levels).unwrap_or_default()
                || contents.scope != self.wanted.scope
            {
                plan = checked_plan(Some(&contents))?;
            }
            writer
                .write(&plan, self.threads, &mut on_progress)
                .map_err(|failure| failure.at(path))?;
        }
        Ok(BuildSummary { levels_added: plan.levels.len(), rows_added: plan.total_rows() })
    }

    fn ks(&self) -> BTreeSet<K> {
        if self.wanted.ks.is_empty() { K::paper_range().collect() } else { self.wanted.ks.clone() }
    }
}

/// `None` where a new catalogue may be made. An empty file holds nothing to lose, and is what a
/// build leaves if it is killed at once.
fn existing_contents(path: &Path) -> Result<Option<Contents>> {
    // A pool closes its connections in its own time, and one left open can block the writer.
    let contents = connect::first_reader(path).and_then(|connection| Contents::read(&connection));
    match contents.map_err(|failure| failure.at(path)) {
        Err(Error::File { problem: FileProblem::Missing | FileProblem::Empty, .. }) => Ok(None),
        contents => contents.map(Some),
    }
}
