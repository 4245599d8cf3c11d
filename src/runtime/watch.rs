//! How far long work has come, and whether it should go on.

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

/// A tight loop looks at its watch once in this many turns, and a turn counts as so many steps.
const TURNS_PER_LOOK: usize = 1 << 12;
const STEPS_PER_TURN: Steps = 10.0;

/// The plan of a [trial](Watch::trial). Its work could hardly fill more.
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
    /// Only the explorer's guards set one.
    deadline: Option<Instant>,
    is_stopped: Arc<AtomicBool>,
    budget: Budget,
    /// In a trial. It has ended when none are left.
    steps_left: Option<Arc<AtomicU64>>,
    on_progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// Takes what a search with no known end has ruled out so far.
    on_milestone: Option<Arc<dyn Fn(String) + Send + Sync>>,
}

impl Watch {
    /// Does `work` on this thread, following the calls that it makes.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Outer(Option<Watch>);
        impl Drop for Outer {
            fn drop(&mut self) {
                CURRENT.set(self.0.take());
            }
        }
        let _outer = Outer(CURRENT.replace(Some(self.clone())));
        work()
    }

    /// The same with a new budget, for a process that is to stay within this much memory. The
    /// default is 2 GB. Either is lowered to what the system allows.
    #[must_use]
    pub fn memory(&self, bytes: u64) -> Self {
        Self { budget: Budget::within(bytes), ..self.clone() }
    }

    /// The same, passing on reports from any thread. A call may have several stages, each of which
    /// counts up anew.
    #[must_use]
    pub fn reporting(&self, on_progress: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(on_progress)), ..self.clone() }
    }

    /// Ends all work under this watch, now and later, with [`Error::Interrupted`].
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// The one that the library's caller runs under, if any.
    pub(crate) fn of_caller() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// For a public function to pass down.
    pub(crate) fn current() -> Self {
        Self::of_caller().unwrap_or_default()
    }

    /// Reports to this watch and to a caller's own function, either of which may end the work.
    pub(crate) fn relay(
        &self,
        progress: Progress,
        own: impl FnOnce(Progress) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        own(progress)?;
        self.report(progress.done, progress.total)
            .map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }

    /// For work that has been done once under another watch, and must not fail now.
    pub(crate) fn unstoppable() -> Self {
        static UNSTOPPABLE: LazyLock<Watch> = LazyLock::new(Watch::default);
        UNSTOPPABLE.clone()
    }

    pub(crate) fn noting(&self, on_milestone: impl Fn(String) + Send + Sync + 'static) -> Self {
        Self { on_milestone: Some(Arc::new(on_milestone)), ..self.clone() }
    }

    pub(crate) fn note(&self, milestone: String) {
        self.on_milestone.iter().for_each(|on_milestone| on_milestone(milestone.clone()));
    }

    /// The same, but ending after `limit` at the latest.
    pub(crate) fn within(&self, limit: Duration) -> Self {
        let deadline = self.deadline.into_iter().chain([Instant::now() + limit]).min();
        Self { deadline, ..self.clone() }
    }

    /// One that shares the memory, but is stopped by itself.
    pub(crate) fn sibling(&self) -> Self {
        Self { budget: self.budget.clone(), ..Self::default() }
    }

    /// The same with no reports, for a part of some work that reports as a whole.
    pub(crate) fn silent(&self) -> Self {
        Self { on_progress: None, ..self.clone() }
    }

    /// Runs work that may give up. The watch that it gets ends after so many steps, and has a
    /// fixed plan of memory, so how far the work comes is the same on every machine.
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
    /// The result is that of the least plan which has one, whatever the budget.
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

    /// Counts work against a trial, then checks. A sum does not depend on the order of its terms,
    /// so any thread may call this.
    pub(crate) fn spend(&self, steps: Steps) -> Result<()> {
        if let Some(left) = &self.steps_left {
            left.update(Relaxed, Relaxed, |left| left.saturating_sub(steps as u64));
        }
        self.check()
    }

    /// Reports progress, then checks.
    pub(crate) fn report(&self, done: u64, total: u64) -> Result<()> {
        if let Some(on_progress) = &self.on_progress {
            on_progress(Progress { done, total });
        }
        self.check()
    }

    /// [`spend`](Self::spend) for each turn of a tight loop.
    #[inline]
    pub(crate) fn check_at(&self, turn: usize) -> Result<()> {
        match turn.is_multiple_of(TURNS_PER_LOOK) && turn > 0 {
            true => self.spend(TURNS_PER_LOOK as Steps * STEPS_PER_TURN),
            false => Ok(()),
        }
    }

    /// The same, with a [`report`](Self::report).
    #[inline]
    pub(crate) fn report_at(&self, turn: usize, turns: usize) -> Result<()> {
        if turn.is_multiple_of(TURNS_PER_LOOK) {
            self.report(turn as u64, turns as u64)?;
        }
        self.check_at(turn)
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Takes a share of the memory that this watch, and all made from it, may spend on tables.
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
