//! The state that pages work with. A [`Site`] is shared by all requests. A [`Visit`] is one
//! request, from its arrival to its last byte: `server.rs` makes it, and the page reads its fields
//! and opens the catalogue through it. Its *watch* stops its work and limits its memory.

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
use crate::render::UserCommand;
use crate::runtime::{Error, Result, Watch};
use crate::solve::Filter;

/// What all requests share. Slow work must first enter the [`Lane`] for its kind. Together the
/// lanes take fewer connections than the catalogue's pool has, so quick pages always find one.
pub(crate) struct Site {
    pub catalogue: Catalogue,
    pub path: PathBuf,
    /// The server's watch, whose budget of memory all requests share.
    pub watch: Watch,
    /// Whether the file had a tree when it was last read, which shapes the navigation.
    pub has_tree: AtomicBool,
    pub sql: Lane,
    pub scans: Lane,
    pub downloads: Lane,
}

impl Site {
    pub fn new(catalogue: Catalogue, path: PathBuf, watch: Watch) -> Self {
        let has_tree = catalogue.snapshot().is_ok_and(|file| !file.contents.equation().is_plain());
        Self {
            has_tree: has_tree.into(),
            catalogue,
            path,
            watch,
            sql: Lane::new(4, "SQL queries"),
            scans: Lane::new(4, "slow searches"),
            downloads: Lane::new(10, "downloads"),
        }
    }
}

/// A limit on how many requests may do one kind of slow work at once.
pub(crate) struct Lane {
    permits: Arc<Semaphore>,
    name: &'static str,
}

impl Lane {
    fn new(permits: usize, name: &'static str) -> Self {
        Self { permits: Arc::new(Semaphore::new(permits)), name }
    }

    /// Takes a permit, which is held until it is dropped. Fails at once if none is free.
    pub fn enter(&self) -> Result<OwnedSemaphorePermit> {
        let busy = || format!("too many {} are running; try again in a few seconds", self.name);
        let permit = Arc::clone(&self.permits).try_acquire_owned();
        permit.map_err(|_| io::Error::new(ErrorKind::ResourceBusy, busy()).into())
    }
}

/// The time allowed for all the work on one page. A download goes on for as long as it is read.
pub(crate) const PAGE_TIME_LIMIT: Duration = Duration::from_secs(30);

pub(crate) struct Visit {
    pub site: Arc<Site>,
    pub path: String,
    pub params: Params,
    /// Stops the work when the client leaves and, except for a download, at the time limit.
    pub watch: Watch,
    /// Whether the browser says that another site caused the request.
    pub is_cross_site: bool,
    /// The request as a command line, for an error message to suggest running in a terminal.
    pub asked: Option<UserCommand>,
    /// The nearest address that the file can answer, set once it has refused this one.
    pub narrowed: Option<String>,
    /// Where the response goes. A download takes it when it sends its first chunk.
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
            watch: if is_download { watch } else { watch.with_time_limit(PAGE_TIME_LIMIT) },
            is_cross_site: false,
            asked: None,
            narrowed: None,
            reply: None,
        }
    }

    /// Opens the catalogue as it is now. Nothing is kept between requests, as it may be replaced.
    pub fn snapshot(&self) -> Result<Snapshot> {
        let mut snapshot = self.site.catalogue.snapshot()?;
        snapshot.set_watch(self.watch.clone())?;
        self.site.has_tree.store(!snapshot.contents.equation().is_plain(), Relaxed);
        Ok(snapshot)
    }

    /// Like [`Self::snapshot`], but refuses a file with no tree, saying that `what` needs one.
    pub fn snapshot_with_tree(&self, what: &str) -> Result<Snapshot> {
        let snapshot = self.snapshot()?;
        let checked = snapshot.contents.equation().check_has_tree(what);
        checked.map(|()| snapshot).map_err(|why| Error::NotCovered(why.to_string()))
    }

    /// Puts a filter to the file. If the file does not cover it, the refusal first advises keeping
    /// to what the file holds, and `narrowed` is set to the address for that link.
    pub fn ask(&mut self, snapshot: Snapshot, filter: &Filter) -> Advised<Answer> {
        Answer::new(snapshot, filter).map_err(|mut refusal| {
            if let Error::NotCovered(_) = refusal.error {
                self.narrowed = self.narrowed_url(filter);
                refusal.remedies.retain(|remedy| !matches!(remedy, Remedy::KeepToFile));
                refusal.remedies.insert(0, Remedy::KeepToFile);
            }
            refusal
        })
    }

    /// Finds an address like this one that the file can answer: with `held=on`, which keeps to what
    /// the file holds, and if that is not enough, without the fields `n` and then `k`.
    fn narrowed_url(&self, filter: &Filter) -> Option<String> {
        let params = self.params.without(&["after", "from_k"]).with("held", "on");
        let held = filter.clone().held();
        let mut candidates = vec![(held.clone(), &[][..]), (held.clone().n([]), &["n"])];
        if params.has("k") {
            candidates.push((held.n([]).k([]), &["n", "k"]));
        }
        let is_answered = |f| self.snapshot().is_ok_and(|file| Answer::new(file, f).is_ok());
        let (_, left_open) = candidates.iter().find(|(filter, _)| is_answered(filter))?;
        Some(params.without(left_open).url(&self.path))
    }

    /// Enters the lane for slow searches, if the filter has to look at rows one by one.
    pub fn scan_permit(&self, filter: &Filter) -> Result<Option<OwnedSemaphorePermit>> {
        let scans = !Filter { keeps_to_file: false, ..filter.clone() }.is_by_levels();
        scans.then(|| self.site.scans.enter()).transpose()
    }

    /// Returns this page's address with one field changed.
    pub fn url_with(&self, name: &str, value: impl ToString) -> String {
        self.params.with(name, value).url(&self.path)
    }
}
