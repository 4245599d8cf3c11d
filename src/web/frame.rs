//! What every page has around it, and how a failure is shown.

use std::io::ErrorKind;

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use maud::{DOCTYPE, Markup, html};

use crate::text::printable;
use crate::{Error, FileProblem};

const SECTIONS: [(&str, &str); 4] =
    [("/", "Overview"), ("/search", "Search"), ("/tree", "Tree"), ("/sql", "SQL")];

pub(super) enum Page {
    Shown { status: StatusCode, title: String, section: &'static str, body: Markup },
    Moved(String),
}

impl Page {
    /// `section` is the path of the entry in the navigation that the page belongs to.
    pub fn new(title: impl Into<String>, section: &'static str, body: Markup) -> Self {
        Self::Shown { status: StatusCode::OK, title: title.into(), section, body }
    }

    pub fn with_status(mut self, new_status: StatusCode) -> Self {
        if let Self::Shown { status, .. } = &mut self {
            *status = new_status;
        }
        self
    }

    pub fn problem(status: StatusCode, message: &str) -> Self {
        let title = status.canonical_reason().unwrap_or("Problem");
        let body =
            html! { h1 { (title) } (alert(message)) p { a href="/" { "Back to the overview" } } };
        Self::new(title, "", body).with_status(status)
    }
}

impl From<Error> for Page {
    fn from(error: Error) -> Self {
        Self::problem(status_of(&error), &error.to_string())
    }
}

pub(super) fn status_of(error: &Error) -> StatusCode {
    match error {
        Error::Invalid(_) | Error::Limit(_) | Error::NotASolution(_) => StatusCode::BAD_REQUEST,
        Error::NotCovered(_) => StatusCode::NOT_FOUND,
        Error::Interrupted | Error::File { problem: FileProblem::BeingWritten, .. } => {
            StatusCode::SERVICE_UNAVAILABLE
        }
        Error::Io(error) if error.kind() == ErrorKind::ResourceBusy => {
            StatusCode::SERVICE_UNAVAILABLE
        }
        Error::File { .. } | Error::Io(_) => StatusCode::INTERNAL_SERVER_ERROR,
    }
}

/// The part of a page that answers a form, or the reason why there is none.
pub(super) fn outcome(result: crate::Result<Markup>) -> (StatusCode, Markup) {
    match result {
        Ok(markup) => (StatusCode::OK, markup),
        Err(error) => (status_of(&error), alert(&error.to_string())),
    }
}

pub(super) fn alert(message: &str) -> Markup {
    html! { p.notice.error role="alert" { (prose(message)) } }
}

/// A message whose `commands` are set as code.
pub(super) fn prose(message: &str) -> Markup {
    html! {
        @for (index, part) in printable(message).split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

/// A part that scrolls by itself when it is too wide, and that the keyboard can reach.
pub(super) fn scrolling(label: &str, contents: Markup) -> Markup {
    html! { div.scroll tabindex="0" role="region" aria-label=(label) { (contents) } }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        match self {
            Self::Moved(url) => Redirect::to(&url).into_response(),
            Self::Shown { status, title, section, body } => {
                (status, Html(document(&title, section, body).0)).into_response()
            }
        }
    }
}

fn document(title: &str, section: &str, body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) " · unitfrac" }
                link rel="stylesheet" href="/style.css";
            }
            body {
                a.skip href="#main" { "Skip to the content" }
                header {
                    a.brand href="/" { "unitfrac" }
                    nav aria-label="Site" {
                        @for (path, name) in SECTIONS {
                            a href=(path) aria-current=[(path == section).then_some("page")] { (name) }
                        }
                    }
                }
                main #main { (body) }
                footer { "After Joel Louwsma, arXiv:2402.09515. This site only reads its file." }
            }
        }
    }
}
