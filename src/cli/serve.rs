//! `unitfrac serve`: listens on localhost, prints the address, and hands the catalogue to the web
//! explorer in `crate::web`, which runs until the process is stopped.

use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};

use super::console::Console;
use super::options::FileArgument;
use crate::catalogue::Catalogue;
use crate::family::Advised;
use crate::web;

const DEFAULT_PORT: u16 = 8236;

/// Explore a catalogue in the browser
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac serve catalogue.sqlite
  unitfrac serve --port 0")]
pub(super) struct Args {
    #[command(flatten)]
    pub file: FileArgument,

    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "P", default_value_t = DEFAULT_PORT)]
    port: u16,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        self.file.select_in(console)?;
        let catalogue = Catalogue::open(&console.path)?;
        // An unreadable file is refused now, and not at the first request.
        catalogue.snapshot()?;
        let port = self.port;
        let why =
            |error| format!("cannot listen on port {port}: {error}; --port 0 picks a free one");
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = listener.map_err(|error| io::Error::other(why(error)))?;
        writeln!(console.out, "http://{}/", listener.local_addr()?)?;
        console.out.flush()?;
        console.hint("open this address in a browser; Ctrl-C stops the explorer")?;
        Ok(web::serve(catalogue, console.path.clone(), listener, console.watch())?)
    }
}
