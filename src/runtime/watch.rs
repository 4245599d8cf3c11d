//! The [`Watch`], through which long work reports progress, reserves memory and learns that it
//! should stop. Inside the crate it is an argument; a public function takes it from a thread-local.
//!
//! Stopping is cooperative: work calls [`Watch::check`] now and then. A *trial* is work that also
//! stops after a counted number of steps, and so at the same point on every machine.

use std::cell::RefCell;
use std::fmt;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use super::budget::{Budget, Reservation};
use super::error::{Error, Halt, MayLackMemory, Result};
use super::limits::USUAL_TABLE_BYTES;

/// How far some work has come: in rows for a catalogue, and otherwise in units of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What is done so far.
    pub done: u64,
    /// What there is to do in all, or 0 if that is not known.
    pub total: u64,
}

/// An amount of work, in steps of about a nanosecond. Steps are counted and never timed, so the
/// same work has as many on every machine.
pub(crate) type Steps = f64;

/// A tight loop checks its watch once in this many iterations.
const ITERATIONS_PER_CHECK: usize = 1 << 12;
const STEPS_PER_ITERATION: Steps = 10.0;

/// The fixed memory limit of a [trial](Watch::trial), which is too short to fill much more.
const TRIAL_TABLE_BYTES: u64 = 256_000_000;

thread_local! {
    /// The watch whose [`Watch::run`] this thread is in.
    static CURRENT: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// Follows long work on every thread: it reports progress, limits memory, and can stop the work.
///
/// Clones share one budget of memory, and stop together. Any call of this crate that is made within
/// [`run`](Self::run) and returns a `Result` is followed, and so is an [`Answer`](crate::Answer) that
/// was asked for there. An iterator works only while it is read, so it needs no watch to stop.
///
/// ```
/// use unitfrac::{Error, Family, Filter, Watch};
///
/// let hard = Filter::new().family(Family::primes([3, 5, 7])?).distinct().n([19]);
/// let watch = Watch::default().memory(200_000_000);
/// let stopper = watch.clone();
/// let watch = watch.reporting(move |progress| {
///     if progress.done > 10_000 {
///         stopper.stop();
///     }
/// });
/// assert!(matches!(watch.run(|| unitfrac::count(&hard)), Err(Error::Interrupted)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Watch {
    /// When the work must end. Only the explorer's time limits set this.
    deadline: Option<Instant>,
    is_stopped: Arc<AtomicBool>,
    budget: Budget,
    /// The steps that a trial may still spend; it ends at 0. `None` outside a trial.
    steps_left: Option<Arc<AtomicU64>>,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    on_milestone: Option<Arc<dyn Fn(String) + Send + Sync>>,
}

impl Watch {
    /// Does `work` on this thread, following the calls that it makes.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        struct RestoreOuter(Option<Watch>);
        impl Drop for RestoreOuter {
            fn drop(&mut self) {
                CURRENT.set(self.0.take());
            }
        }
        let _outer = RestoreOuter(CURRENT.replace(Some(self.clone())));
        work()
    }

    /// A copy of this watch with a new budget, for a process that is to stay within `bytes` of
    /// memory. The default is 2 GB. Either is lowered to what the system allows.
    #[must_use]
    pub fn memory(&self, bytes: u64) -> Self {
        Self { budget: Budget::within(bytes), ..self.clone() }
    }

    /// A copy of this watch that calls `on_progress`, from any thread. A call into this crate may
    /// have several stages, each of which counts up anew.
    #[must_use]
    pub fn reporting(&self, on_progress: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(on_progress)), ..self.clone() }
    }

    /// Ends all work under this watch, now and later, with [`Error::Interrupted`].
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// The watch whose [`run`](Self::run) this thread is in, if any.
    pub(crate) fn of_caller() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// The caller's watch, or else a new one, for a public function to pass down.
    pub(crate) fn current() -> Self {
        Self::of_caller().unwrap_or_default()
    }

    /// Reports `progress` to `callback` and then to this watch. Either may end the work.
    pub(crate) fn relay(
        &self,
        progress: Progress,
        callback: impl FnOnce(Progress) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        callback(progress)?;
        self.report(progress.done, progress.total)
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    /// A shared watch that nobody stops, for repeating work that succeeded once and must not fail.
    pub(crate) fn unstoppable() -> Self {
        static UNSTOPPABLE: LazyLock<Watch> = LazyLock::new(Watch::default);
        UNSTOPPABLE.clone()
    }

    /// A copy of this watch that passes each [`note`](Self::note) to `on_milestone`.
    pub(crate) fn noting(&self, on_milestone: impl Fn(String) + Send + Sync + 'static) -> Self {
        Self { on_milestone: Some(Arc::new(on_milestone)), ..self.clone() }
    }

    /// Reports what a search with no known end has found or ruled out so far.
    pub(crate) fn note(&self, milestone: String) {
        self.on_milestone.iter().for_each(|on_milestone| on_milestone(milestone.clone()));
    }

    /// A copy of this watch that ends `limit` from now at the latest.
    pub(crate) fn with_time_limit(&self, limit: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain([Instant::now() + limit]).min();
        Self { deadline, ..self.clone() }
    }

    /// A new watch that shares only this one's budget, so that each is stopped separately.
    pub(crate) fn sibling(&self) -> Self {
        Self { budget: self.budget.clone(), ..Self::default() }
    }

    /// A copy of this watch that reports no progress, for a part of work that reports as a whole.
    pub(crate) fn silent(&self) -> Self {
        Self { on_progress: None, ..self.clone() }
    }

    /// Runs `work` under a watch that ends after `steps`, and has a fixed limit on memory, so that
    /// it gets equally far on every machine. Returns what `work` returns, even if it gave up. Fails
    /// if this watch has ended, or if its budget ran out before that fixed limit.
    pub(crate) fn trial<T>(&self, steps: Steps, work: impl FnOnce(&Self) -> T) -> Result<T, Halt> {
        let trial = Self {
            steps_left: Some(Arc::new((steps as u64).into())),
            budget: self.budget.planned(TRIAL_TABLE_BYTES),
            ..self.silent()
        };
        let outcome = work(&trial);
        self.check().map_err(|_| Halt::Interrupted)?;
        match trial.budget.is_cut_short() {
            true => Err(self.budget.refusal("judging the question", f64::INFINITY)),
            false => Ok(outcome),
        }
    }

    pub(crate) fn is_trial(&self) -> bool {
        self.steps_left.is_some()
    }

    /// Runs work whose result depends on the method that finds it, as the order of a list does.
    ///
    /// The work runs under a *plan*, a memory limit that is the same on every machine (see
    /// `budget.rs`), and again under four times as much while it lacks memory. So the result is
    /// that of the least plan which has one. A small budget can refuse it, but never change it.
    pub(crate) fn in_fixed_order<T, E: MayLackMemory>(
        &self,
        purpose: &str,
        work: impl Fn(&Self) -> Result<T, E>,
    ) -> Result<T, E> {
        if self.budget.has_plan() {
            return work(self);
        }
        let mut plan = USUAL_TABLE_BYTES;
        loop {
            let planned = Self { budget: self.budget.planned(plan), ..self.clone() };
            match work(&planned) {
                Err(refusal) if refusal.is_for_memory() => {
                    if planned.budget.is_cut_short() || plan as f64 >= self.budget.room() {
                        return Err(refusal);
                    }
                }
                _ if planned.budget.is_cut_short() => {
                    return Err(self.budget.refusal(purpose, f64::INFINITY).into());
                }
                outcome => return outcome,
            }
            plan = plan.saturating_mul(4);
        }
    }

    /// Fails with [`Error::Interrupted`] once the work should end.
    pub(crate) fn check(&self) -> Result<()> {
        let has_ended = self.is_stopped.load(Relaxed)
            || self.budget.is_cut_short()
            || self.steps_left.as_ref().is_some_and(|left| left.load(Relaxed) == 0)
            || self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        if has_ended { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Counts `steps` against the trial, if any, then [checks](Self::check). Any thread may call
    /// this, as the total does not depend on the order of the calls.
    pub(crate) fn spend(&self, steps: Steps) -> Result<()> {
        if let Some(left) = &self.steps_left {
            left.update(Relaxed, Relaxed, |left| left.saturating_sub(steps as u64));
        }
        self.check()
    }

    pub(crate) fn report(&self, done: u64, total: u64) -> Result<()> {
        if let Some(on_progress) = &self.on_progress {
            on_progress(Progress { done, total });
        }
        self.check()
    }

    /// Like [`spend`](Self::spend), but cheap enough to call in every iteration of a tight loop.
    #[inline]
    pub(crate) fn check_at(&self, iteration: usize) -> Result<()> {
        match iteration.is_multiple_of(ITERATIONS_PER_CHECK) && iteration > 0 {
            true => self.spend(ITERATIONS_PER_CHECK as Steps * STEPS_PER_ITERATION),
            false => Ok(()),
        }
    }

    /// Like [`check_at`](Self::check_at), and also reports `iteration` of `total` now and then.
    #[inline]
    pub(crate) fn report_at(&self, iteration: usize, total: usize) -> Result<()> {
        if iteration.is_multiple_of(ITERATIONS_PER_CHECK) {
            self.report(iteration as u64, total as u64)?;
        }
        self.check_at(iteration)
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Reserves `bytes` for a table from this watch's budget. See [`Budget::reserve`].
    pub(crate) fn reserve(&self, bytes: f64, purpose: &'static str) -> Result<Reservation, Halt> {
        self.budget.reserve(bytes, purpose)
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").field("budget", &self.budget).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trial_ends_by_its_steps_alone() {
        let turns = |watch: &Watch| (0..).take_while(|_| watch.spend(30.0).is_ok()).count();
        assert_eq!(Watch::default().trial(100.0, turns).unwrap(), 3);
    }

    #[test]
    fn a_smaller_budget_refuses_where_it_would_change_the_method() {
        let method = |watch: &Watch| match watch.reserve(1e8, "listing") {
            Ok(_) => Ok::<_, Halt>("tables"),
            Err(_) => Ok("search"),
        };
        let within = |bytes| Watch::default().memory(bytes).in_fixed_order("listing", method);
        assert_eq!(within(200_000_000).unwrap(), "tables");
        assert!(within(50_000_000).is_err_and(|halt| matches!(halt.into(), Error::Limit(_))));
    }
}
