//! What all requests share, and one request from its arrival to its last byte.

use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::stream::Reply;
use crate::catalogue::{Answer, Catalogue, Snapshot};
use crate::family::{Advised, Remedy};
use crate::parse::Params;
use crate::render::Asked;
use crate::runtime::{Error, Result, Watch};
use crate::solve::Filter;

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
                .is_ok_and(|file| !file.contents.equation().is_plain())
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

/// For all the work on one page. A download goes on for as long as it is read.
pub(crate) const PAGE_TIME_LIMIT: Duration = Duration::from_secs(30);

pub(crate) struct Visit {
    pub site: Arc<Site>,
    pub path: String,
    pub params: Params,
    /// Ends when the client leaves, and for a page at the time limit.
    pub watch: Watch,
    /// Whether the browser says that another site caused it.
    pub is_cross_site: bool,
    /// The question as a command, for advice that only a terminal can follow.
    pub asked: Option<Asked>,
    /// The nearest address that the file answers, once it has refused this one.
    pub narrowed: Option<String>,
    /// Gone once a download has begun.
    pub reply: Option<Reply>,
}

impl Visit {
    pub fn new(site: Arc<Site>, path: &str, params: Params) -> Self {
        let is_download = path == "/download" || params.has("format");
        let watch = site.watch.sibling();
        Self {
            site,
            path: path.to_owned(),
            params,
            watch: if is_download { watch } else { watch.within(PAGE_TIME_LIMIT) },
            is_cross_site: false,
            asked: None,
            narrowed: None,
            reply: None,
        }
    }

    /// The file as it is now. Nothing of it is kept between requests, as it may be replaced.
    pub fn snapshot(&self) -> Result<Snapshot> {
        let mut snapshot = self.site.catalogue.snapshot()?;
        snapshot.set_watch(self.watch.clone())?;
        self.site.has_tree.store(!snapshot.contents.equation().is_plain(), Relaxed);
        Ok(snapshot)
    }

    /// The same for a page about `what`, which a plain file does not have.
    pub fn snapshot_with_tree(&self, what: &str) -> Result<Snapshot> {
        let snapshot = self.snapshot()?;
        let checked = snapshot.contents.equation().check_has_tree(what);
        checked.map(|()| snapshot).map_err(|why| Error::NotCovered(why.to_string()))
    }

    /// Puts a question to the file. Whatever it lacks, what it has is then a click away.
    pub fn ask(&mut self, snapshot: Snapshot, filter: &Filter) -> Advised<Answer> {
        Answer::new(snapshot, filter).map_err(|mut refusal| {
            if let Error::NotCovered(_) = refusal.error {
                self.narrowed = self.within_file(filter);
                refusal.remedies.retain(|remedy| !matches!(remedy, Remedy::KeepToFile));
                refusal.remedies.insert(0, Remedy::KeepToFile);
            }
            refusal
        })
    }

    /// This address kept to the file, and if that is not enough, with n and then k left open.
    fn within_file(&self, filter: &Filter) -> Option<String> {
        let params = self.params.without(&["after", "from_k"]).with("held", "on");
        let held = filter.clone().held();
        let mut candidates = vec![(held.clone(), &[][..]), (held.clone().n([]), &["n"])];
        if params.has("k") {
            candidates.push((held.n([]).k([]), &["n", "k"]));
        }
        let is_answered =
            |filter| self.snapshot().is_ok_and(|file| Answer::new(file, filter).is_ok());
        let (_, left_open) = candidates.iter().find(|(filter, _)| is_answered(filter))?;
        Some(params.without(left_open).url(&self.path))
    }

    /// A place among the slow searches, if the filter has to look at rows one by one.
    pub fn place_for(&self, filter: &Filter) -> Result<Option<OwnedSemaphorePermit>> {
        let scans = !Filter { is_held: false, ..filter.clone() }.is_by_levels();
        scans.then(|| self.site.scans.enter()).transpose()
    }

    /// This page with one field changed.
    pub fn url_with(&self, name: &str, value: impl ToString) -> String {
        self.params.with(name, value).url(&self.path)
    }
}
