//! [`Build`], the public options of a build, with [`estimate_build`], which only plans, and
//! [`run_build`], which also writes. "The paper" is Louwsma's, on denominators 2^a k^b, and a
//! *level* is the solutions with one k and n terms.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;

use super::plan::{Estimate, Plan, StopCounting, Wanted};
use super::write::Writer;
use crate::catalogue::file::{Contents, connect};
use crate::family::{Advised, Bound, Family, K, Target};
use crate::runtime::{Error, FileProblem, Progress, Result, Watch};
use crate::solve::Filter;

/// The memory reserved for SQLite's cache and for the rows on their way to it.
const WRITER_BYTES: f64 = 32e6;

/// What to put in a catalogue. The defaults are the paper's range: k from 3 to 19, n up to 14.
///
/// A build on an existing file adds only what is missing and changes no id. The same options give
/// the same rows and ids on any number of threads.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Build {
    pub(crate) wanted: Wanted,
    pub(crate) threads: Option<NonZeroUsize>,
}

/// What a build did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildSummary {
    /// The number of levels, or (k, n) pairs, that the build added.
    pub levels_added: usize,
    /// The number of rows added, with the linking ancestors that join solutions to their root.
    pub rows_added: u64,
}

impl Build {
    /// Creates the default options, which build the paper's range.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the family to build. The default is that of the file, and for a new file the paper's.
    ///
    /// Another family has no default k or n: name them, unless the family and scope leave no doubt.
    pub fn family(self, family: Family) -> Self {
        self.with_filter(|filter| filter.family(family))
    }

    /// Sets the sum of each solution. The default is that of the file, and for a new file 1.
    ///
    /// If the target is not 1 and neither a family nor k is named, a new file's family is `all`.
    pub fn target(self, target: Target) -> Self {
        self.with_filter(|filter| filter.target(target))
    }

    /// Sets the values of k to build.
    pub fn k(self, ks: impl IntoIterator<Item = K>) -> Self {
        self.with_filter(|filter| filter.k(ks))
    }

    /// Builds every level up to this n. Under a bound, the default is the last n with a solution.
    pub fn max_n(mut self, max_n: u32) -> Self {
        self.wanted.max_n = Some(max_n);
        self
    }

    /// Keeps only distinct solutions and, in the paper's family, their ancestors up to the root.
    pub fn distinct(self) -> Self {
        self.with_filter(Filter::distinct)
    }

    /// Keeps only solutions whose denominators are all less than `bound`.
    pub fn under(self, bound: impl Into<Bound>) -> Self {
        self.with_filter(|filter| filter.under(bound))
    }

    /// Keeps only solutions whose denominators are all at most `bound`.
    pub fn max_denominator(self, bound: impl Into<Bound>) -> Self {
        self.with_filter(|filter| filter.max_denominator(bound))
    }

    fn with_filter(mut self, narrow: impl FnOnce(Filter) -> Filter) -> Self {
        self.wanted.filter = narrow(self.wanted.filter);
        self
    }

    /// Sets the number of threads that generate rows. The default is one for each core.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Returns what [`run`](Self::run) would add to the file at `path`. Writes nothing.
    pub fn estimate(&self, path: impl AsRef<Path>) -> Result<Estimate> {
        Ok(estimate_build(self, path.as_ref(), &Watch::current())?)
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
        let watch = Watch::current();
        Ok(run_build(self, path.as_ref(), &watch, |rows| watch.relay(rows, &mut on_progress))?)
    }
}

/// Counts all that `build` would add to the file at `path`, even if that cannot fit the disk.
pub(crate) fn estimate_build(build: &Build, path: &Path, watch: &Watch) -> Advised<Estimate> {
    let existing = existing_contents(path)?;
    Ok(Plan::new(&build.wanted, existing.as_ref(), path, StopCounting::Never, watch)?.estimate)
}

/// Adds the missing levels to the file at `path`. `watch` follows the counting, and `on_progress`
/// is told of the rows written.
pub(crate) fn run_build(
    build: &Build,
    path: &Path,
    watch: &Watch,
    mut on_progress: impl FnMut(Progress) -> ControlFlow<()>,
) -> Advised<BuildSummary> {
    let checked_plan = |contents: Option<&Contents>| {
        let plan = Plan::new(&build.wanted, contents, path, StopCounting::WhenDiskIsFull, watch)?;
        plan.estimate.check_fits().map(|()| plan)
    };
    // Refuse before anything is created or locked.
    let before = existing_contents(path)?;
    let mut plan = checked_plan(before.as_ref())?;
    if !plan.levels.is_empty() {
        let _buffers = watch.reserve(WRITER_BYTES, "building")?;
        let (writer, contents) =
            Writer::lock(path, plan.equation, &plan.scope).map_err(|failure| failure.at(path))?;
        // Another build may have come and gone since the first look.
        if contents.levels != before.map(|before| before.levels).unwrap_or_default()
            || (contents.equation(), &contents.scope) != (plan.equation, &plan.scope)
        {
            plan = checked_plan(Some(&contents))?;
        }
        let written = writer.write(&plan, build.threads, &mut on_progress);
        written.map_err(|failure| failure.refusal_at(path))?;
    }
    Ok(BuildSummary { levels_added: plan.levels.len(), rows_added: plan.total_rows() })
}

/// Reads what the catalogue at `path` holds, or returns `None` if the file is missing or empty. An
/// empty file holds nothing to lose, and is what a build leaves if it is killed at once.
fn existing_contents(path: &Path) -> Result<Option<Contents>> {
    // A pool closes its connections in its own time, and one left open can block the writer.
    let contents = connect::first_reader(path).and_then(|connection| Contents::read(&connection));
    match contents.map_err(|failure| failure.at(path)) {
        Err(Error::File { problem: FileProblem::Missing | FileProblem::Empty, .. }) => Ok(None),
        contents => contents.map(Some),
    }
}
