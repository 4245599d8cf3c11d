//! The explorer's HTTP server, which `unitfrac serve` starts. One async thread handles all the
//! connections. Each request becomes a [`Visit`], and its page is made by an ordinary function from
//! `pages/` on a blocking thread, where it may wait for SQLite.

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
use crate::catalogue::user_sql::limit_sqlite_memory;
use crate::family::Advised;
use crate::parse::Params;
use crate::runtime::{MAX_TYPED_BYTES, Result, Watch};
use crate::web::html::{Page, refusal_page};
use crate::web::pages::{find, moves, overview, search, solution, sql, tree};
use crate::web::request::{Site, SolutionPath, StopOnDrop, Visit, guard, is_cross_site};

/// How many bytes SQLite may allocate in all, queries from the SQL page included.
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
    let server = async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await };
    Ok(runtime.block_on(server)?)
}

fn routes(site: Site) -> Router {
    let style = ([(CONTENT_TYPE, "text/css; charset=utf-8")], include_str!("html/style.css"));
    // Percent-encoding may turn one typed byte into three.
    let form_limit = DefaultBodyLimit::max(3 * MAX_TYPED_BYTES);
    Router::new()
        .route("/", route(overview::page))
        .route("/search", route(search::page))
        .route("/download", route(search::download))
        .route("/find", route(find::page).post(posted_form).layer(form_limit))
        .route("/solution/{terms}", solution_route(solution::page))
        .route("/solution/{k}/{terms}", solution_route(solution::page))
        .route("/tree", route(tree::redirect_to_start))
        .route("/tree/{k}/{terms}", solution_route(tree::page))
        .route("/moves", route(moves::page))
        .route("/sql", route(sql::page))
        .route("/style.css", get(async move || style))
        .route("/favicon.ico", get(async || StatusCode::NO_CONTENT))
        .fallback(async |State(site): State<Arc<Site>>| {
            let why = "There is no page at this address.";
            Page::problem(StatusCode::NOT_FOUND, why).response(&site)
        })
        .layer(axum::middleware::from_fn(guard))
        .with_state(Arc::new(site))
}

/// Wraps the function that makes a page as the handler of a GET route.
fn route(make: fn(&mut Visit) -> Advised<Page>) -> MethodRouter<Arc<Site>> {
    get(move |State(site), request: Parts| respond(new_visit(site, &request), make))
}

/// Wraps a page about one solution as a GET handler, and passes it the [`SolutionPath`].
fn solution_route(make: fn(&mut Visit, &SolutionPath) -> Advised<Page>) -> MethodRouter<Arc<Site>> {
    get(move |State(site), Path(name): Path<SolutionPath>, request: Parts| {
        respond(new_visit(site, &request), move |visit| make(visit, &name))
    })
}

/// Handles the form for a typed solution, which is posted as it may be too long for an address.
async fn posted_form(State(site): State<Arc<Site>>, headers: HeaderMap, form: Bytes) -> Response {
    if is_cross_site(&headers) {
        let why = "This form came from another site, so it was not read.";
        return Page::problem(StatusCode::FORBIDDEN, why).response(&site);
    }
    respond(Visit::new(site, "/find", Params::decode(&form)), find::posted).await
}

fn new_visit(site: Arc<Site>, request: &Parts) -> Visit {
    let params = Params::decode(request.uri.query().unwrap_or_default().as_bytes());
    let mut visit = Visit::new(site, request.uri.path(), params);
    visit.is_cross_site = is_cross_site(&request.headers);
    visit
}

/// Runs `page` on a blocking thread, and awaits its response. If the client leaves first, this
/// future is dropped, and that stops the thread's work.
async fn respond(
    mut visit: Visit,
    page: impl FnOnce(&mut Visit) -> Advised<Page> + Send + 'static,
) -> Response {
    let (reply, response) = oneshot::channel();
    let stop_on_drop = StopOnDrop::new(&visit.watch);
    visit.reply = Some(reply);
    tokio::task::spawn_blocking(move || {
        let page = page(&mut visit).unwrap_or_else(|refusal| refusal_page(&visit, &refusal));
        // A download has already taken the reply, to send its own response.
        if let Some(reply) = visit.reply.take() {
            let _ = reply.send(page.response(&visit.site));
        }
    });
    let response = response.await;
    stop_on_drop.disarm();
    response.unwrap_or_else(|_| StatusCode::INTERNAL_SERVER_ERROR.into_response())
}
