//! Runs the library's work on threads of its own, while Python's thread waits for it or for Ctrl-C.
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

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// How long stopped work has to tidy up. After that it does so in the background.
const GRACE: Duration = Duration::from_millis(100);

/// More idle pools than this are let go.
const MOST_IDLE: usize = 4;

/// Each with the process that made it. It is locked only under the GIL, and so never across a fork.
static IDLE: Mutex<Vec<(u32, ThreadPool)>> = Mutex::new(Vec::new());

/// Set by [`stop_all_work`], and never cleared.
static IS_STOPPING: AtomicBool = AtomicBool::new(false);

/// Stops every call in this process, now and later. Each returns only once it has tidied up.
#[pyfunction]
pub(super) fn stop_all_work() {
    IS_STOPPING.store(true, Relaxed);
}

/// Does `work` under the watch, with the GIL released.
pub(super) fn run<T: Send + 'static>(
    py: Python<'_>,
    watch: &Watch,
    work: impl FnOnce() -> Advised<T> + Send + 'static,
) -> PyResult<T> {
    let (pool, (sender, mut outcome), own_watch) = (take_pool()?, mpsc::channel(), watch.clone());
    pool.spawn(move || {
        // Nobody may be waiting any more.
        let _ = sender.send(catch_unwind(AssertUnwindSafe(move || own_watch.run(work))));
    });
    loop {
        if let Some(outcome) = wait(py, &mut outcome, SIGNAL_INTERVAL) {
            put_back(pool);
            return outcome.map_err(panic_as_exception)?.map_err(exception);
        }
        if IS_STOPPING.load(Relaxed) {
            watch.stop();
        }
        if let Err(interrupt) = py.check_signals() {
            watch.stop();
            wait(py, &mut outcome, GRACE);
            return Err(interrupt);
        }
    }
}

/// PyO3's own `PanicException` is no `Exception`, so it would pass by the caller's handlers.
fn panic_as_exception(panic: Box<dyn Any + Send>) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    internal_error(text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is known"))
}

fn wait<T: Send>(py: Python<'_>, outcome: &mut Receiver<T>, patience: Duration) -> Option<T> {
    match py.detach(move || outcome.recv_timeout(patience)) {
        Err(RecvTimeoutError::Disconnected) => unreachable!("the work always sends its outcome"),
        received => received.ok(),
    }
}

fn take_pool() -> PyResult<ThreadPool> {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    while let Some((maker, pool)) = idle.pop() {
        if maker == std::process::id() {
            return Ok(pool);
        }
        // Ending it would wait on locks of threads that this process does not have.
        std::mem::forget(pool);
    }
    thread_pool(None).map_err(|error| exception(Error::Limit(error.to_string())))
}

fn put_back(pool: ThreadPool) {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if idle.len() < MOST_IDLE {
        idle.push((std::process::id(), pool));
    }
}
