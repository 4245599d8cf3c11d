//! Turns the bytes of a file into text. [`Lines`] yields lines whatever the encoding and the line
//! ends, for `check` and for `sql` on stdin. [`Source`] is a lookahead buffer over those lines for
//! the parsers of `check`. It reads only as far as it is asked, so a file is never held whole.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::runtime::{Error, MAX_TYPED_BYTES, Result};

/// A line longer than this comes in pieces, since a whole list of solutions may stand on one.
const PIECE_BYTES: usize = 1 << 16;

pub(crate) struct Line {
    /// The line number, from 1.
    pub number: u64,
    pub text: String,
    /// Whether the bytes were not UTF-8, and were read as Windows-1252.
    pub is_legacy: bool,
    /// Whether more of the same line may follow.
    pub is_cut: bool,
}

/// Reads lines in UTF-8, UTF-16 or Windows-1252, ended by LF, CR or CRLF.
pub(crate) struct Lines<'a> {
    source: Box<dyn BufRead + 'a>,
    number: u64,
    follows_carriage_return: bool,
    is_in_line: bool,
    /// The first bytes of a character that the last piece was cut in.
    partial_character: Vec<u8>,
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
            partial_character: Vec::new(),
        })
    }

    /// Returns the next whole line. One past the size limit is an error, as its end may never come.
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

    fn read_piece(&mut self) -> Result<Option<Line>> {
        let (number, mut bytes) = (self.number, std::mem::take(&mut self.partial_character));
        let Some(is_cut) = self.read_bytes(&mut bytes)? else { return Ok(None) };
        self.is_in_line = is_cut;
        self.number += u64::from(!is_cut);
        if is_cut
            && let Err(error) = str::from_utf8(&bytes)
            && error.error_len().is_none()
        {
            self.partial_character = bytes.split_off(error.valid_up_to());
        }
        let (text, is_legacy) = match String::from_utf8(bytes) {
            Ok(text) => (text, false),
            Err(error) => {
                (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), true)
            }
        };
        Ok(Some(Line { number, text, is_legacy, is_cut }))
    }

    /// Appends bytes to `piece` up to a line end or the size of a piece. Returns whether the line
    /// was cut, or `None` after the last line.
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
            let is_ending = |byte: &u8| matches!(byte, b'\n' | b'\r' | 0);
            let length = available.iter().position(is_ending).unwrap_or(available.len());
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

/// Enough lookahead to tell what a line is. A header with a column for each of 10,000 terms fits.
pub(super) const HEAD_BYTES: usize = 1 << 18;

/// Text with lookahead. Offsets count bytes from the first not yet taken. Every line ends in `\n`.
pub(super) struct Source<'a> {
    lines: Lines<'a>,
    text: String,
    taken: usize,
    line: u64,
    is_at_line_start: bool,
    has_ended: bool,
    /// The error that ended the text early. It waits until all that came before it has been read.
    fault: Option<Error>,
    /// The first line that was not UTF-8.
    pub legacy_line: Option<u64>,
}

impl<'a> Source<'a> {
    pub fn new(lines: Lines<'a>) -> Self {
        Self {
            lines,
            text: String::new(),
            taken: 0,
            line: 1,
            is_at_line_start: true,
            has_ended: false,
            fault: None,
            legacy_line: None,
        }
    }

    pub fn line(&self) -> u64 {
        self.line
    }

    pub fn is_at_line_start(&self) -> bool {
        self.is_at_line_start
    }

    /// Returns all the text that is buffered and not yet taken.
    pub fn ahead(&self) -> &str {
        &self.text[self.taken..]
    }

    /// Returns the byte at `offset`, reading ahead as needed, or `None` past the end of the text.
    #[inline]
    pub fn byte(&mut self, offset: usize) -> Option<u8> {
        loop {
            match self.text.as_bytes().get(self.taken + offset) {
                Some(&byte) => return Some(byte),
                None => self.read_more()?,
            }
        }
    }

    /// Returns the rest of the line from `offset`, or about `most` bytes of it, without taking it.
    pub fn peek(&mut self, offset: usize, most: usize) -> &str {
        let mut end = offset;
        while self.byte(end).is_some_and(|byte| byte != b'\n') && end < offset + most {
            let ahead = self.ahead();
            let stop = ahead.ceil_char_boundary((offset + most).min(ahead.len()));
            end = ahead[end..stop].find('\n').map_or(stop, |length| end + length);
        }
        self.ahead().get(offset..end).unwrap_or_default()
    }

    /// Like [`Self::peek`], for the first line that is not blank after the one that holds `offset`.
    pub fn peek_next(&mut self, offset: usize, most: usize) -> &str {
        let end = offset + self.peek(offset, HEAD_BYTES).len();
        let mut start = end;
        for at in end..end + HEAD_BYTES {
            match self.byte(at) {
                Some(b'\n') => start = at + 1,
                Some(b' ' | b'\t') => {}
                _ => break,
            }
        }
        if start == end { "" } else { self.peek(start, most) }
    }

    /// Drops the next `length` bytes, which must already be buffered.
    pub fn skip(&mut self, length: usize) {
        let skipped = &self.text.as_bytes()[self.taken..self.taken + length];
        self.line += skipped.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.is_at_line_start = skipped.last().map_or(self.is_at_line_start, |&last| last == b'\n');
        self.taken += length;
        if self.taken > self.text.len() / 2 {
            self.text.drain(..std::mem::take(&mut self.taken));
        }
    }

    pub fn take(&mut self, length: usize) -> String {
        let text = self.ahead()[..length].to_owned();
        self.skip(length);
        text
    }

    /// Takes the text up to the end of the line that holds `offset`, and drops the line end.
    pub fn take_line(&mut self, offset: usize) -> Result<String> {
        let end = offset + self.peek(offset, MAX_TYPED_BYTES + 1).len();
        if end > MAX_TYPED_BYTES {
            return Err(too_long(self.line));
        }
        let has_line_end = self.byte(end).is_some();
        if !has_line_end {
            self.check_end()?;
        }
        let line = self.take(end);
        self.skip(has_line_end.into());
        Ok(line)
    }

    /// At the end of the text, fails if that was not the end of the file.
    pub fn check_end(&mut self) -> Result<()> {
        self.fault.take().map_or(Ok(()), Err)
    }

    /// Buffers one more piece of a line, or returns `None` at the end of the text.
    #[inline(never)]
    fn read_more(&mut self) -> Option<()> {
        if self.has_ended {
            return None;
        }
        let piece = self.lines.read_piece().unwrap_or_else(|error| {
            self.fault = Some(error);
            None
        });
        self.has_ended = piece.is_none();
        let piece = piece?;
        self.legacy_line = self.legacy_line.or(piece.is_legacy.then_some(piece.number));
        push_normalized(&mut self.text, &piece.text);
        self.text.extend((!piece.is_cut).then_some('\n'));
        Some(())
    }
}

/// Appends `text` without a terminal's colour codes, and with full-width digits as ASCII ones.
fn push_normalized(normalized: &mut String, mut text: &str) {
    // A colour code starts with 0x1b, and a full-width form with 0xef.
    while let Some(at) = text.bytes().position(|byte| byte == 0x1b || byte == 0xef) {
        let (before, from) = text.split_at(at);
        *normalized += before;
        let is_parameter = |c: char| c.is_ascii_digit() || c == ';';
        let after_colour = from
            .strip_prefix("\x1b[")
            .and_then(|code| code.trim_start_matches(is_parameter).strip_prefix('m'));
        text = after_colour.unwrap_or_else(|| {
            let mut rest = from.chars();
            let to_ascii = |c| ('０'..='９').zip('0'..='9').find(|&(wide, _)| wide == c);
            normalized.extend(rest.next().map(|c| to_ascii(c).map_or(c, |(_, digit)| digit)));
            rest.as_str()
        });
    }
    *normalized += text;
}
