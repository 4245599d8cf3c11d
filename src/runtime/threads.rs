//! Pools of threads that keep within the process's limits, with fewer threads where they must.
//!
//! No answer depends on the number of threads, so a small pool is only slower.

use std::io;
use std::num::NonZeroUsize;
use std::sync::mpsc;

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use super::system::most_threads;

/// The threads of a pool for which no number is named: those of `RAYON_NUM_THREADS`, or one for each
/// core, as far as the limits allow.
pub(super) fn usual_count() -> usize {
    wanted_count().min(most_threads().unwrap_or(usize::MAX))
}

fn wanted_count() -> usize {
    let named = std::env::var("RAYON_NUM_THREADS").ok().and_then(|text| text.parse().ok());
    named.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}

/// A new pool with at most `wanted` threads, or by default with at most the usual number.
pub(crate) fn thread_pool(wanted: Option<usize>) -> io::Result<ThreadPool> {
    let wanted = wanted.unwrap_or_else(wanted_count);
    let (count, start) = start_threads(wanted.min(most_threads().unwrap_or(usize::MAX)))?;
    let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build();
    pool.map_err(io::Error::other)
}

/// Sizes rayon's global pool where a limit is too low for its default, or nearly so. Otherwise
/// that pool is left to start when it is first used, as many commands never use it.
pub(crate) fn limit_global_pool() {
    if most_threads().is_some_and(|most| most < 4 * wanted_count())
        && let Ok((count, start)) = start_threads(usual_count())
    {
        // It fails only if the pool is in use already.
        let _ = ThreadPoolBuilder::new().num_threads(count).spawn_handler(start).build_global();
    }
}

/// Starts up to `wanted` threads, and gives their number and a function that sets one to work.
///
/// rayon gives a pool up if the system refuses one of its threads, so they are started first.
fn start_threads(
    wanted: usize,
) -> io::Result<(usize, impl FnMut(ThreadBuilder) -> io::Result<()>)> {
    let mut waiting = Vec::new();
    while waiting.len() < wanted {
        let (sender, work) = mpsc::channel::<ThreadBuilder>();
        match std::thread::Builder::new().spawn(move || work.recv().map(ThreadBuilder::run)) {
            Ok(_) => waiting.push(sender),
            Err(error) if waiting.is_empty() => {
                let why = format!("the system lets this process start no more threads: {error}");
                return Err(io::Error::new(error.kind(), why));
            }
            Err(_) => {
                // The rest of the process needs some of whatever ran out.
                waiting.truncate(waiting.len().div_ceil(2));
                break;
            }
        }
    }
    let count = waiting.len();
    Ok((count, move |work| {
        let sent = waiting.pop().and_then(|thread| thread.send(work).ok());
        sent.ok_or_else(|| io::Error::other("a thread ended before its work began"))
    }))
}
