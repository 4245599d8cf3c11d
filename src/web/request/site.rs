//! What all requests share: the file, and the places for slow work.

use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::catalogue::Catalogue;
use crate::runtime::{Result, Watch};

/// Slow work takes a place in a lane of its own kind. Together the lanes take fewer connections
/// than the pool has, so the quick pages always find one.
pub(crate) struct Site {
    pub catalogue: Catalogue,
    pub path: PathBuf,
    /// Has the memory that all requests share.
    pub watch: Watch,
    /// Whether the file had a tree when it was last read, which shapes the navigation.
    pub has_tree: AtomicBool,
    pub sql: Lane,
    pub scans: Lane,
    pub downloads: Lane,
}

impl Site {
    pub fn new(catalogue: Catalogue, path: PathBuf, watch: Watch) -> Self {
        Self {
            has_tree: catalogue
                .snapshot()
                .is_ok_and(|file| !file.contents.sums().is_plain())
                .into(),
            catalogue,
            path,
            watch,
            sql: Lane::new(4, "SQL queries"),
            scans: Lane::new(4, "slow searches"),
            downloads: Lane::new(10, "downloads"),
        }
    }
}

pub(crate) struct Lane {
    places: Arc<Semaphore>,
    name: &'static str,
}

impl Lane {
    fn new(places: usize, name: &'static str) -> Self {
        Self { places: Arc::new(Semaphore::new(places)), name }
    }

    /// A place, which is held until it is dropped.
    pub fn enter(&self) -> Result<OwnedSemaphorePermit> {
        let busy = || format!("too many {} are running; try again in a few seconds", self.name);
        let place = Arc::clone(&self.places).try_acquire_owned();
        place.map_err(|_| io::Error::new(ErrorKind::ResourceBusy, busy()).into())
    }
}
