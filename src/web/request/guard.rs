//! Keeps other web sites away from the explorer. The [`guard`] middleware wraps every route: it
//! refuses a foreign `Host`, and adds headers that forbid scripts and framing. [`is_cross_site`]
//! lets the SQL page and the posted form decline requests that another site caused.

use axum::extract::Request;
use axum::http::header::{self, HeaderName};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

const RESPONSE_HEADERS: [(HeaderName, &str); 5] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; \
         base-uri 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-cache"),
    (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
];

pub(crate) async fn guard(request: Request, next: Next) -> Response {
    // In DNS rebinding, a site points its own name at 127.0.0.1, and that name is the host.
    let mut response = if text(request.headers(), header::HOST).is_some_and(is_loopback) {
        next.run(request).await
    } else {
        let why = "The explorer answers only to the hosts 127.0.0.1 and localhost.\n";
        (StatusCode::FORBIDDEN, why).into_response()
    };
    for (name, value) in RESPONSE_HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

/// Returns a header's value. One that is not text gives "", so it is present but matches nothing.
fn text(headers: &HeaderMap, name: impl header::AsHeaderName) -> Option<&str> {
    headers.get(name).map(|value| value.to_str().unwrap_or_default())
}

/// Whether a `Host` is 127.0.0.1 or localhost. Any port will do, as an SSH tunnel may change it.
fn is_loopback(host: &str) -> bool {
    let (name, port) = host.split_once(':').unwrap_or((host, "80"));
    (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port.parse::<u16>().is_ok()
}

/// Whether the browser says that another site caused this request.
pub(crate) fn is_cross_site(headers: &HeaderMap) -> bool {
    let origin = format!("http://{}", text(headers, header::HOST).unwrap_or_default());
    let is_elsewhere = |url: &str| {
        url.strip_prefix(&origin).is_none_or(|path| !path.is_empty() && !path.starts_with('/'))
    };
    // "none" is a request of the user's own, such as a typed address or a bookmark.
    text(headers, "sec-fetch-site").is_some_and(|site| site != "same-origin" && site != "none")
        || text(headers, header::ORIGIN).is_some_and(is_elsewhere)
        || text(headers, header::REFERER).is_some_and(is_elsewhere)
}
