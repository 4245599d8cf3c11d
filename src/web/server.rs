//! The routes, and the thread that answers each request.

use std::net::TcpListener;
use std::path::PathBuf;
use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};
use axum::routing::{MethodRouter, get};
use tokio::sync::oneshot;

use crate::catalogue::Catalogue;
use crate::catalogue::own_sql::limit_sqlite_memory;
use crate::family::Advised;
use crate::parse::Params;
use crate::runtime::{MAX_TYPED_BYTES, Result, Watch};
use crate::web::html::{Page, refusal_page};
use crate::web::pages::{find, moves, overview, search, solution, sql, tree};
use crate::web::request::{Name, Presence, Site, Visit, guard, is_cross_site};

/// What all of SQLite may allocate, a query from the SQL page included.
const SQLITE_MEMORY: i64 = 256 << 20;

/// Answers requests until the process ends. `path` is the catalogue's, as the user named it.
pub(crate) fn serve(
    catalogue: Catalogue,
    path: PathBuf,
    listener: TcpListener,
    watch: Watch,
) -> Result<()> {
    limit_sqlite_memory(SQLITE_MEMORY)?;
    listener.set_nonblocking(true)?;
    let routes = routes(Site::new(catalogue, path, watch));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    Ok(runtime.block_on(async {
        axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await
    })?)
}

fn routes(site: Site) -> Router {
    let style = ([(CONTENT_TYPE, "text/css; charset=utf-8")], include_str!("html/style.css"));
    // A form may send three bytes for one.
    let form_limit = DefaultBodyLimit::max(3 * MAX_TYPED_BYTES);
    Router::new()
        .route("/", page(overview::page))
        .route("/search", page(search::page))
        .route("/download", page(search::download))
        .route("/find", page(find::page).post(posted_solution).layer(form_limit))
        .route("/solution/{terms}", named(solution::page))
        .route("/solution/{k}/{terms}", named(solution::page))
        .route("/tree", page(tree::entrance))
        .route("/tree/{k}/{terms}", named(tree::page))
        .route("/moves", page(moves::page))
        .route("/sql", page(sql::page))
        .route("/style.css", get(async move || style))
        .route("/favicon.ico", get(async || StatusCode::NO_CONTENT))
        .fallback(async |State(site): State<Arc<Site>>| {
            Page::problem(StatusCode::NOT_FOUND, "There is no page at this address.")
                .response(&site)
        })
        .layer(axum::middleware::from_fn(guard))
        .with_state(Arc::new(site))
}

fn page(make: fn(&mut Visit) -> Advised<Page>) -> MethodRouter<Arc<Site>> {
    get(move |State(site), request: Parts| respond(visit(site, &request), make))
}

/// A page about the solution that its path names.
fn named(page: fn(&mut Visit, &Name) -> Advised<Page>) -> MethodRouter<Arc<Site>> {
    get(move |State(site), Path(name): Path<Name>, request: Parts| {
        respond(visit(site, &request), move |visit| page(visit, &name))
    })
}

/// A typed solution may be too long for an address, so its form is posted.
async fn posted_solution(
    State(site): State<Arc<Site>>,
    headers: HeaderMap,
    form: Bytes,
) -> Response {
    if is_cross_site(&headers) {
        let why = "This form came from another site, so it was not read.";
        return Page::problem(StatusCode::FORBIDDEN, why).response(&site);
    }
    respond(Visit::new(site, "/find", Params::decode(&form)), find::posted).await
}

fn visit(site: Arc<Site>, request: &Parts) -> Visit {
    let params = Params::decode(request.uri.query().unwrap_or_default().as_bytes());
    let mut visit = Visit::new(site, request.uri.path(), params);
    visit.is_cross_site = is_cross_site(&request.headers);
    visit
}

/// Makes the reply on a thread that may wait for SQLite. If the client leaves first, this future
/// is dropped, and that stops the thread's work.
async fn respond(
    mut visit: Visit,
    page: impl FnOnce(&mut Visit) -> Advised<Page> + Send + 'static,
) -> Response {
    let (reply, response) = oneshot::channel();
    let presence = Presence::new(&visit.watch);
    visit.reply = Some(reply);
    tokio::task::spawn_blocking(move || {
        let page = page(&mut visit).unwrap_or_else(|refusal| refusal_page(&visit, &refusal));
        if let Some(reply) = visit.reply.take() {
            let _ = reply.send(page.response(&visit.site));
        }
    });
    let response = response.await;
    presence.release();
    response.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
}
