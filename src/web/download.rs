//! Whole answers as files, streamed.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use clap::ValueEnum;
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;

use super::frame::Page;
use super::params::Params;
use super::{Site, blocking};
use crate::render::records::{RecordFormat, write_answer};
use crate::text::excerpt;
use crate::{Error, Result};

/// A reader that takes nothing for this long is dropped, which frees its connection.
const STALL_LIMIT: Duration = Duration::from_secs(20);

const CHUNKS_IN_FLIGHT: usize = 4;

pub(super) async fn download(State(site): State<Arc<Site>>, params: Params) -> Response {
    start(site, params).await.unwrap_or_else(|error| Page::from(error).into_response())
}

async fn start(site: Arc<Site>, params: Params) -> Result<Response> {
    let unknown = |name: &str| Error::Invalid(format!("there is no format \"{}\"", excerpt(name)));
    let format = params
        .parse("format", |name| RecordFormat::from_str(name, true).map_err(|_| unknown(name)))?;
    let format = format.unwrap_or_default();
    let place = site.downloads.enter()?;
    let answer = blocking(move || site.catalogue.ask(&params.filter()?)).await?;

    let (sender, chunks) = mpsc::channel(CHUNKS_IN_FLIGHT);
    let mut pipe = Pipe { sender, runtime: Handle::current() };
    let writing = tokio::task::spawn_blocking(move || {
        let _place = place;
        write_answer(&mut pipe, &answer, format, None)
    });
    // If the writing failed, the body must end in an error, or a part would pass for the whole.
    let ending = tokio_stream::once(writing).then(async |writing| match writing.await {
        Ok(Ok(_)) => Ok(Vec::new()),
        _ => Err(io::Error::other("the download broke off")),
    });
    let body = Body::from_stream(ReceiverStream::new(chunks).map(Ok).chain(ending));

    let (extension, media_type) = (format.extension(), format.media_type());
    let disposition = format!("attachment; filename=\"solutions.{extension}\"");
    Ok(([(CONTENT_TYPE, media_type.to_owned()), (CONTENT_DISPOSITION, disposition)], body)
        .into_response())
}

struct Pipe {
    sender: mpsc::Sender<Vec<u8>>,
    runtime: Handle,
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sent = self.runtime.block_on(self.sender.send_timeout(bytes.to_vec(), STALL_LIMIT));
        sent.map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
