//! [`Page`], which every function in `pages/` returns, and the document that `server.rs` sends it
//! in: head, navigation and footer. Also has the small notices and wrappers that all pages use.

use std::sync::atomic::Ordering::Relaxed;

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect, Response};
use maud::{DOCTYPE, Markup, html};

use crate::runtime::printable;
use crate::web::request::Site;

/// The entries of the navigation: path, label, and whether the entry needs a file with a tree.
const SECTIONS: [(&str, &str, bool); 5] = [
    ("/", "Overview", false),
    ("/search", "Search", false),
    ("/tree", "Tree", true),
    ("/moves", "Moves", true),
    ("/sql", "SQL", false),
];

pub(crate) const PAPER_URL: &str = "https://arxiv.org/abs/2402.09515";

/// A response. It is `Sent` if a download has already been streamed, so that nothing is left.
pub(crate) enum Page {
    Shown { status: StatusCode, title: String, section: &'static str, body: Markup },
    Redirect(String),
    Sent,
}

impl Page {
    /// Makes a page. `section` is the path of the navigation entry to highlight, or "" for none.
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
        Self::of_notice(status, alert(message))
    }

    /// Makes a page that only says what went wrong.
    pub fn of_notice(status: StatusCode, notice: Markup) -> Self {
        let title = status.canonical_reason().unwrap_or("Problem");
        let body = html! { h1 { (title) } (notice) p { a href="/" { "Back to the overview" } } };
        Self::new(title, "", body).with_status(status)
    }

    pub fn response(self, site: &Site) -> Response {
        match self {
            Self::Sent => StatusCode::NO_CONTENT.into_response(),
            Self::Redirect(url) => Redirect::to(&url).into_response(),
            Self::Shown { status, title, section, body } => {
                let has_tree = site.has_tree.load(Relaxed);
                (status, Html(document(&title, section, has_tree, body).0)).into_response()
            }
        }
    }
}

pub(crate) fn alert(message: &str) -> Markup {
    html! { p.notice.error role="alert" { (prose(message)) } }
}

pub(crate) fn notes(notes: &[String]) -> Markup {
    html! { @for note in notes { p.notice.note { "Note: " (prose(note)) "." } } }
}

/// Draws a message, and sets the parts between backticks as code.
pub(crate) fn prose(message: &str) -> Markup {
    html! {
        @for (index, part) in printable(message).split('`').enumerate() {
            @if index % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

/// Wraps `contents` in a box that scrolls when it is too wide, and that the keyboard can reach.
pub(crate) fn scrolling(label: &str, contents: Markup) -> Markup {
    html! { div.scroll tabindex="0" role="region" aria-label=(label) { (contents) } }
}

fn document(title: &str, section: &str, has_tree: bool, body: Markup) -> Markup {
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
                        @for (path, name, _) in SECTIONS.into_iter().filter(|entry| has_tree || !entry.2) {
                            a href=(path) aria-current=[(path == section).then_some("page")] { (name) }
                        }
                    }
                }
                main #main { (body) }
                footer { "After Joel Louwsma, " a href=(PAPER_URL) { "arXiv:2402.09515" } ". This site only reads its file." }
            }
        }
    }
}
