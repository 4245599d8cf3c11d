//! Bytes to lines of text, whatever the encoding and the line ends.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::runtime::{Error, MAX_TYPED_BYTES, Result};

/// A longer line comes in pieces, since a whole list of solutions may stand on one.
const PIECE_BYTES: usize = 1 << 16;

/// A line, or a piece of one.
pub(crate) struct Line {
    /// From 1, as editors count.
    pub number: u64,
    pub text: String,
    /// It was not UTF-8, and was read as Windows-1252.
    pub is_legacy: bool,
    /// More of the same line may follow.
    pub is_cut: bool,
}

pub(crate) struct Lines<'a> {
    source: Box<dyn BufRead + 'a>,
    number: u64,
    follows_carriage_return: bool,
    is_in_line: bool,
    /// The first bytes of a character that the last piece was cut in.
    carried: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub fn new(mut source: impl Read + 'a) -> io::Result<Self> {
        let mut start = Vec::new();
        source.by_ref().take(2).read_to_end(&mut start)?;
        // Without a byte-order mark, UTF-16 shows by the zero byte in its first character.
        let unmarked = match start[..] {
            [1..=255, 0] => Some(UTF_16LE),
            [0, 1..=255] => Some(UTF_16BE),
            _ => None,
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new(start).chain(source));
        Ok(Self {
            source: Box::new(BufReader::new(decoded)),
            number: 1,
            follows_carriage_return: false,
            is_in_line: false,
            carried: Vec::new(),
        })
    }

    /// The next line. One past the size limit is an error, as its end may never come.
    pub fn read(&mut self) -> Result<Option<Line>> {
        let Some(mut line) = self.read_piece()? else { return Ok(None) };
        while line.is_cut
            && let Some(piece) = self.read_piece()?
        {
            line.text += &piece.text;
            (line.is_legacy, line.is_cut) = (line.is_legacy || piece.is_legacy, piece.is_cut);
            if line.text.len() > MAX_TYPED_BYTES {
                return Err(too_long(line.number));
            }
        }
        Ok(Some(line))
    }

    pub(super) fn read_piece(&mut self) -> Result<Option<Line>> {
        let (number, mut bytes) = (self.number, std::mem::take(&mut self.carried));
        let Some(is_cut) = self.read_bytes(&mut bytes)? else { return Ok(None) };
        self.is_in_line = is_cut;
        self.number += u64::from(!is_cut);
        if is_cut
            && let Err(error) = str::from_utf8(&bytes)
            && error.error_len().is_none()
        {
            self.carried = bytes.split_off(error.valid_up_to());
        }
        let (text, is_legacy) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => {
                (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), true)
            }
        };
        Ok(Some(Line { number, text, is_legacy, is_cut }))
    }

    /// Says whether the piece was cut, or gives `None` after the last line.
    fn read_bytes(&mut self, piece: &mut Vec<u8>) -> Result<Option<bool>> {
        if std::mem::take(&mut self.follows_carriage_return)
            && self.source.fill_buf()?.starts_with(b"\n")
        {
            self.source.consume(1);
        }
        while piece.len() < PIECE_BYTES {
            let available = self.source.fill_buf()?;
            if available.is_empty() {
                return Ok((self.is_in_line || !piece.is_empty()).then_some(false));
            }
            let length = available
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r' | 0))
                .unwrap_or(available.len());
            let ending = available.get(length).copied();
            piece.extend_from_slice(&available[..length]);
            self.source.consume(length + usize::from(ending.is_some()));
            match ending {
                None => {}
                Some(0) => {
                    return Err(Error::Invalid(format!(
                        "line {} has a zero byte, so this is not text in UTF-8, UTF-16 or a Windows \
                         code page; unpack it, or save it as CSV or plain text",
                        self.number
                    )));
                }
                Some(ending) => {
                    self.follows_carriage_return = ending == b'\r';
                    return Ok(Some(false));
                }
            }
        }
        Ok(Some(true))
    }
}

pub(super) fn too_long(line: u64) -> Error {
    let megabytes = MAX_TYPED_BYTES >> 20;
    Error::Limit(format!("line {line} is past the limit of {megabytes} MB for a solution"))
}
