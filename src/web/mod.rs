//! The explorer: a read-only site on 127.0.0.1 for one catalogue (an SQLite file of solutions),
//! with no script and nothing loaded from elsewhere. `server` routes each request to a function in
//! `pages`, which reads it through `request` and builds its answer from the parts in `html`.

mod html;
mod pages;
mod request;
mod server;

pub(crate) use server::serve;
