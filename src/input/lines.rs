//! Bytes to lines of text, whatever the encoding and the line ends.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::limits::MAX_TYPED_BYTES;
use crate::{Error, Result};

pub(crate) struct Line {
    /// From 1, as editors count.
    pub number: u64,
    pub text: String,
    /// It was not UTF-8, and was read as Windows-1252.
    pub is_legacy: bool,
}

pub(crate) struct Lines<'a> {
    source: Box<dyn BufRead + 'a>,
    number: u64,
    follows_carriage_return: bool,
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
            number: 0,
            follows_carriage_return: false,
        })
    }

    /// The next line. One past the size limit is an error, as its end may never come.
    pub fn read(&mut self) -> Result<Option<Line>> {
        self.number += 1;
        let Some(bytes) = self.read_bytes()? else { return Ok(None) };
        let (text, is_legacy) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => {
                (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), true)
            }
        };
        Ok(Some(Line { number: self.number, text, is_legacy }))
    }

    fn read_bytes(&mut self) -> Result<Option<Vec<u8>>> {
        if std::mem::take(&mut self.follows_carriage_return)
            && self.source.fill_buf()?.starts_with(b"\n")
        {
            self.source.consume(1);
        }
        let mut line = Vec::new();
        loop {
            let available = self.source.fill_buf()?;
            if available.is_empty() {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
            let length = available
                .iter()
                .position(|byte| b"\n\r\0".contains(byte))
                .unwrap_or(available.len());
            let ending = available.get(length).copied();
            if line.len() + length > MAX_TYPED_BYTES {
                let (number, megabytes) = (self.number, MAX_TYPED_BYTES >> 20);
                return Err(Error::Limit(format!(
                    "line {number} is past the limit of {megabytes} MB for a solution"
                )));
            }
            line.extend_from_slice(&available[..length]);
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
                    return Ok(Some(line));
                }
            }
        }
    }
}
