//! Streams a download while it is being written. The page's blocking thread writes to a [`Pipe`],
//! which passes chunks to the response's body through a bounded channel, so a slow client slows the
//! writer. [`StopOnDrop`] cancels a request's work when its client leaves.

use std::io::{self, Write};
use std::time::Duration;

use axum::body::Body;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use tokio::runtime::Handle;
use tokio::sync::{mpsc, oneshot};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::ReceiverStream;

use crate::family::Advised;
use crate::runtime::Watch;

/// A client that reads nothing for this long is dropped, which frees its connection.
const STALL_LIMIT: Duration = Duration::from_secs(20);

const CHUNK_BYTES: usize = 1 << 16;
const CHUNKS_IN_FLIGHT: usize = 4;

/// The channel by which a page's thread hands its one response to the server.
pub(crate) type Reply = oneshot::Sender<Response>;

/// Stops a watch, and so the work that it follows, when dropped. It is kept in a future or a body
/// that the server drops when the client leaves.
pub(crate) struct StopOnDrop(Option<Watch>);

impl StopOnDrop {
    pub fn new(watch: &Watch) -> Self {
        Self(Some(watch.clone()))
    }

    /// Drops the guard without stopping the work.
    pub fn disarm(mut self) {
        self.0 = None;
    }
}

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.iter().for_each(Watch::stop);
    }
}

pub(crate) struct Attachment {
    pub name: String,
    pub media_type: &'static str,
}

impl Attachment {
    /// Replies with what `write` writes. A failure within the first chunk leaves `reply` unused,
    /// for a page that explains it.
    pub fn send(
        self,
        reply: &mut Option<Reply>,
        watch: &Watch,
        write: impl FnOnce(&mut dyn Write) -> Advised<()>,
    ) -> Advised<()> {
        let (sender, chunks) = mpsc::channel(CHUNKS_IN_FLIGHT);
        let (succeed, success) = oneshot::channel();
        // If the writing fails, the body must end in an error, or a part would pass for the whole.
        let ending = tokio_stream::once((success, StopOnDrop::new(watch))).then(
            async |(success, _guard)| match success.await {
                Ok(()) => Ok(Vec::new()),
                Err(_) => Err(io::Error::other("the download broke off")),
            },
        );
        let body = Body::from_stream(ReceiverStream::new(chunks).map(Ok).chain(ending));
        let disposition = format!("attachment; filename=\"{}\"", self.name);
        let headers =
            [(CONTENT_TYPE, self.media_type.to_owned()), (CONTENT_DISPOSITION, disposition)];

        let response = Some((headers, body).into_response());
        let mut pipe = Pipe { reply, response, chunk: Vec::new(), sender };
        write(&mut pipe)?;
        pipe.send_chunk()?;
        let _ = succeed.send(());
        Ok(())
    }
}

/// A writer that gathers bytes into chunks, and sends the response's headers with the first.
struct Pipe<'a> {
    reply: &'a mut Option<Reply>,
    /// The response, held back until there is a chunk to send.
    response: Option<Response>,
    chunk: Vec<u8>,
    sender: mpsc::Sender<Vec<u8>>,
}

impl Pipe<'_> {
    fn send_chunk(&mut self) -> io::Result<()> {
        if let Some((reply, response)) = self.reply.take().zip(self.response.take()) {
            let _ = reply.send(response);
        }
        let sending = self.sender.send_timeout(std::mem::take(&mut self.chunk), STALL_LIMIT);
        Handle::current().block_on(sending).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}

impl Write for Pipe<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.chunk.extend_from_slice(bytes);
        if self.chunk.len() >= CHUNK_BYTES {
            self.send_chunk()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
