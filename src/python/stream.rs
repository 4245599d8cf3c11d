//! The Python iterator of solutions. It gets them in batches, each only when the last is used up:
//! from a Rust iterator on a worker thread, or as packed bytes from the child process that reads a
//! catalogue. No lock is held while a batch is fetched: the thread takes the source out of the
//! shared state, and any other thread polls until it is put back.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::ThreadId;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyIterator};

use super::errors::exception;
use super::packing::{pack, unpack};
use super::solution::PySolution;
use super::worker;
use crate::runtime::{Error, Result, Watch};
use crate::solution::Record;

/// Batches start at one solution, so that the first comes soon, and double up to this.
const MAX_BATCH_LENGTH: usize = 4096;

/// A batch ends early once it has taken about this long, which bounds its memory too.
const MAX_BATCH_TIME: Duration = Duration::from_millis(10);

/// How often a thread checks whether another has finished fetching the next batch.
const POLL_INTERVAL: Duration = Duration::from_micros(500);

/// An iterator of solutions. Threads may share it, and each solution then goes to one of them.
#[pyclass(module = "unitfrac._native", frozen)]
pub(super) struct Stream {
    /// Locked only under the GIL, and so never across a fork.
    state: Mutex<State>,
}

struct State {
    /// The solutions that have been fetched and not yet returned.
    batch: std::vec::IntoIter<Record>,
    supply: Supply,
}

enum Supply {
    Ready(Source),
    /// This thread of this process has taken the source, to get a batch without the GIL.
    Lent {
        process: u32,
        thread: ThreadId,
    },
    Ended,
    /// A batch failed, or was interrupted. Going on would leave out its solutions.
    Failed,
}

enum Source {
    /// Records made in this process. `length` is the most that the next batch may have.
    Library {
        records: Box<dyn Iterator<Item = Result<Record>> + Send>,
        length: usize,
        watch: Watch,
    },
    /// A Python iterator of batches that a child process has packed into bytes.
    Packed(Py<PyIterator>),
}

impl Stream {
    /// Returns a stream of `records`, which stops after `limit` of them if there is a limit.
    pub fn new(
        records: impl Iterator<Item = Result<Record>> + Send + 'static,
        limit: Option<u64>,
        watch: &Watch,
    ) -> Self {
        let records = (0..limit.unwrap_or(u64::MAX)).zip(records).map(|(_, record)| record);
        let records = Box::new(records);
        Self::from_source(Source::Library { records, length: 1, watch: watch.silent() })
    }

    fn from_source(source: Source) -> Self {
        Self { state: State { batch: Default::default(), supply: Supply::Ready(source) }.into() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Fetches the next batch, or waits a little for the thread that is fetching it. Returns
    /// `false` once the stream has ended, and `true` if the caller should look at the batch again.
    fn refill(&self, py: Python<'_>) -> PyResult<bool> {
        let (process, thread) = (std::process::id(), std::thread::current().id());
        let mut state = self.state();
        match state.supply {
            Supply::Ended => return Ok(false),
            // Wait only for another thread of this process. After a fork the borrower is gone, and
            // a signal handler on the borrower's own thread would wait for itself.
            Supply::Lent { process: its_process, thread: its_thread }
                if its_process == process && its_thread != thread =>
            {
                drop(state);
                py.detach(|| std::thread::sleep(POLL_INTERVAL));
                return py.check_signals().map(|()| true);
            }
            Supply::Lent { .. } | Supply::Failed => {
                let why = "this list was broken off; ask for it again";
                return Err(exception(Error::Invalid(why.into())));
            }
            Supply::Ready(_) => {}
        }
        let supply = std::mem::replace(&mut state.supply, Supply::Lent { process, thread });
        let Supply::Ready(source) = supply else { unreachable!("it was just seen to be ready") };
        drop(state);
        let (batch, source) =
            source.next_batch(py).inspect_err(|_| self.state().supply = Supply::Failed)?;
        // Drop a finished source at once: that of a catalogue's list holds a lock on the file.
        let supply = if batch.is_empty() { Supply::Ended } else { Supply::Ready(source) };
        *self.state() = State { batch: batch.into_iter(), supply };
        Ok(true)
    }
}

#[pymethods]
impl Stream {
    /// A stream of the solutions in `batches`, each of which came from `next_packed`.
    #[new]
    fn of_packed(batches: Py<PyIterator>) -> Self {
        Self::from_source(Source::Packed(batches))
    }

    /// Returns the next batch as bytes for the parent process. They are empty at the end.
    fn next_packed(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        while self.state().batch.len() == 0 && self.refill(py)? {}
        Ok(pack(std::mem::take(&mut self.state().batch).as_slice()))
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<PySolution>> {
        loop {
            let record = self.state().batch.next();
            if record.is_some() || !self.refill(py)? {
                return Ok(record.map(PySolution::from));
            }
        }
    }
}

impl Source {
    /// Returns the next batch, which is empty only at the end, and the source for later ones.
    fn next_batch(self, py: Python<'_>) -> PyResult<(Vec<Record>, Self)> {
        // `list(stream)` runs no Python code that would notice Ctrl-C.
        py.check_signals()?;
        match self {
            Self::Library { mut records, length, watch } => {
                worker::run(py, &watch.clone(), move || {
                    let started = Instant::now();
                    let mut batch = Vec::with_capacity(length);
                    // To save time, the clock is read only when the length is a power of two.
                    while batch.len() < length
                        && (!batch.len().is_power_of_two() || started.elapsed() < MAX_BATCH_TIME)
                        && let Some(record) = records.next()
                    {
                        batch.push(record?);
                    }
                    let length = MAX_BATCH_LENGTH.min(2 * length);
                    Ok((batch, Self::Library { records, length, watch }))
                })
            }
            Self::Packed(batches) => {
                let Some(bytes) = batches.bind(py).clone().next().transpose()? else {
                    return Ok((Vec::new(), Self::Packed(batches)));
                };
                let batch = unpack(bytes.cast::<PyBytes>()?.as_bytes()).map_err(exception)?;
                Ok((batch, Self::Packed(batches)))
            }
        }
    }
}
