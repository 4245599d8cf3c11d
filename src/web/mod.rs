//! The explorer: a read-only site on 127.0.0.1, with no script and nothing from elsewhere.

mod download;
mod frame;
mod guard;
mod links;
mod pages;
mod params;
mod plot;
mod typeset;

use std::net::TcpListener;
use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderMap, StatusCode};
use axum::routing::get;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::catalogue::own_sql::read_only::limit_sqlite_memory;
use crate::{Catalogue, Result};
use frame::Page;
use params::Params;

/// What all of SQLite may allocate, a query from the SQL page included.
const SQLITE_MEMORY: i64 = 256 << 20;

/// Slow work waits in lanes of its own. Together they take fewer connections than the pool has,
/// so the quick pages always find one.
struct Site {
    catalogue: Catalogue,
    sql: Lane,
    scans: Lane,
    downloads: Lane,
}

struct Lane {
    places: Arc<Semaphore>,
    name: &'static str,
}

impl Lane {
    fn new(places: usize, name: &'static str) -> Self {
        Self { places: Arc::new(Semaphore::new(places)), name }
    }

    fn enter(&self) -> Result<OwnedSemaphorePermit> {
        let busy = || format!("too many {} are running; try again in a few seconds", self.name);
        let place = Arc::clone(&self.places).try_acquire_owned();
        place.map_err(|_| std::io::Error::new(std::io::ErrorKind::ResourceBusy, busy()).into())
    }
}

/// Answers requests until the process ends.
pub(crate) fn serve(catalogue: Catalogue, listener: TcpListener) -> Result<()> {
    limit_sqlite_memory(SQLITE_MEMORY)?;
    let site = Site {
        catalogue,
        sql: Lane::new(4, "SQL queries"),
        scans: Lane::new(4, "slow searches"),
        downloads: Lane::new(10, "downloads"),
    };
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async {
        axum::serve(tokio::net::TcpListener::from_std(listener)?, routes(site)).await
    })?)
}

fn routes(site: Site) -> Router {
    type Named = Path<(String, String)>;
    let style = ([(CONTENT_TYPE, "text/css; charset=utf-8")], include_str!("style.css"));
    Router::new()
        .route("/", get(|site, params| render(site, params, pages::overview::page)))
        .route("/search", get(|site, params| render(site, params, pages::search::page)))
        .route("/find", get(|site, params| render(site, params, pages::find::page)))
        .route("/tree", get(|site, params| render(site, params, pages::tree::first_root)))
        .route(
            "/tree/{k}/{terms}",
            get(|site, params, Path((k, terms)): Named| {
                render(site, params, move |site, params| {
                    pages::tree::page(site, params, &k, &terms)
                })
            }),
        )
        .route(
            "/solution/{k}/{terms}",
            get(|site, params, Path((k, terms)): Named| {
                render(site, params, move |site, _| pages::solution::page(site, &k, &terms))
            }),
        )
        .route(
            "/sql",
            get(|site, params, headers: HeaderMap| {
                let is_foreign = guard::is_cross_site(&headers);
                render(site, params, move |site, params| pages::sql::page(site, params, is_foreign))
            }),
        )
        .route("/download", get(download::download))
        .route("/style.css", get(async move || style))
        .route("/favicon.ico", get(async || StatusCode::NO_CONTENT))
        .fallback(async || {
            Page::problem(StatusCode::NOT_FOUND, "There is no page at this address.")
        })
        .layer(axum::middleware::from_fn(guard::guard))
        .with_state(Arc::new(site))
}

/// Makes a page on a thread that may wait for SQLite.
async fn render(
    State(site): State<Arc<Site>>,
    params: Params,
    page: impl FnOnce(&Site, &Params) -> Result<Page> + Send + 'static,
) -> Page {
    blocking(move || page(&site, &params)).await.unwrap_or_else(Page::from)
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(std::io::Error::other)?
}
