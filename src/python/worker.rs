//! Runs the library's work on a thread pool, while the calling Python thread releases the GIL and
//! polls for the result or for Ctrl-C. The native functions that may take long go through [`run`].
//!
//! Each call under way has a pool to itself, so that none waits for another. rayon's global pool is
//! never used: a forked process has none of its threads, and could not make it anew.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::ThreadPool;

use super::errors::{exception, internal_error};
use crate::family::Advised;
use crate::runtime::{Error, Watch, thread_pool};

/// How often the waiting thread checks for Ctrl-C.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// How long Ctrl-C waits for the stopped work to clean up, before leaving it in the background.
const GRACE: Duration = Duration::from_millis(100);

const MAX_IDLE_POOLS: usize = 4;

/// Pools kept for reuse, each with the id of the process that made it. The mutex is locked only
/// under the GIL, and so never across a fork.
static IDLE_POOLS: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

/// Set by [`stop_all_work`], and never cleared.
static IS_STOPPING: AtomicBool = AtomicBool::new(false);

/// Stops every call in this process, now and later. Each returns only once it has tidied up.
#[pyfunction]
pub(super) fn stop_all_work() {
    IS_STOPPING.store(true, Relaxed);
}

/// Runs `work` on a pool with the GIL released, and turns its error or panic into an exception.
/// Ctrl-C stops `watch`, the handle through which the work learns that it should end.
pub(super) fn run<T: Send + 'static>(
    py: Python<'_>,
    watch: &Watch,
    work: impl FnOnce() -> Advised<T> + Send + 'static,
) -> PyResult<T> {
    let pool = take_pool()?;
    let (sender, mut receiver) = mpsc::channel();
    let workers_watch = watch.clone();
    pool.spawn(move || {
        // After Ctrl-C the receiver may be gone.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(move || workers_watch.run(work))));
    });
    loop {
        if let Some(outcome) = wait(py, &mut receiver, SIGNAL_INTERVAL) {
            return_pool(pool);
            return outcome.map_err(panic_as_exception)?.map_err(exception);
        }
        if IS_STOPPING.load(Relaxed) {
            watch.stop();
        }
        if let Err(interrupt) = py.check_signals() {
            watch.stop();
            wait(py, &mut receiver, GRACE);
            return Err(interrupt);
        }
    }
}

/// Turns a panic into a `unitfrac.Error`. PyO3's own `PanicException` is not an `Exception`, so it
/// would bypass the caller's handlers.
fn panic_as_exception(panic: Box<dyn Any + Send>) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    internal_error(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known"))
}

/// Waits for the work's outcome with the GIL released. Returns `None` on timeout.
fn wait<T: Send>(py: Python<'_>, receiver: &mut Receiver<T>, timeout: Duration) -> Option<T> {
    match py.detach(move || receiver.recv_timeout(timeout)) {
        Err(RecvTimeoutError::Disconnected) => unreachable!("the work always sends its outcome"),
        received => received.ok(),
    }
}

/// Returns an idle pool that this process made, or else a new one.
fn take_pool() -> PyResult<ThreadPool> {
    let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some((owner, pool)) = idle.pop() {
        if owner == std::process::id() {
            return Ok(pool);
        }
        // This pool came through a fork. Dropping it would wait on locks of threads that are gone.
        std::mem::forget(pool);
    }
    thread_pool(None).map_err(|error| exception(Error::Limit(error.to_string())))
}

fn return_pool(pool: ThreadPool) {
    let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    if idle.len() < MAX_IDLE_POOLS {
        idle.push((std::process::id(), pool));
    }
}
