//! The explorer: a read-only site on 127.0.0.1, with no script and nothing from elsewhere.

mod html;
mod pages;
mod request;
mod server;

pub(crate) use server::serve;
