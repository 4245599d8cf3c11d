//! Downloads of a page's answer. [`links`] draws a link for each format, which adds `format=…` to
//! an address. A page that receives that field calls [`send`] in place of drawing itself.

use std::io::Write;

use maud::{Markup, html};

use super::frame::Page;
use crate::family::Advised;
use crate::parse::{Choice, Params};
use crate::render::records::RecordFormat;
use crate::web::request::{Attachment, Visit};

/// Returns a format's name for people, its file extension and its media type.
fn describe(format: impl Choice) -> (&'static str, &'static str, &'static str) {
    match format.word() {
        "bfile" => ("OEIS b-file", "txt", "text/plain; charset=utf-8"),
        "dot" => ("Graphviz", "dot", "text/vnd.graphviz"),
        "svg" => ("SVG", "svg", "image/svg+xml"),
        "tikz" => ("TikZ", "tex", "application/x-tex"),
        // All the others are also formats of a list.
        other => RecordFormat::of_word(other).expect("each format is described").describe(),
    }
}

/// Draws "Download `what`:" and, for each format, a link to `path` with `params` and that format.
pub(crate) fn links(
    what: &str,
    params: &Params,
    path: &str,
    formats: impl IntoIterator<Item: Choice>,
) -> Markup {
    html! {
        p.downloads {
            "Download " (what) ":"
            @for format in formats {
                " " a href=(params.with("format", format.word()).url(path)) { (describe(format).0) }
            }
        }
    }
}

/// Streams what `write` writes as the file `stem.extension`. Fails if too many are under way.
pub(crate) fn send(
    visit: &mut Visit,
    stem: &str,
    format: impl Choice,
    write: impl FnOnce(&mut dyn Write) -> Advised<()>,
) -> Advised<Page> {
    let _permit = visit.site.downloads.enter()?;
    let (_, extension, media_type) = describe(format);
    let attachment = Attachment { name: format!("{stem}.{extension}"), media_type };
    attachment.send(&mut visit.reply, &visit.watch, write).map(|()| Page::Sent)
}
