//! Reads or flushes the bytes of a database file through SQLite's own handle, in place of `File`.
//!
//! On Unix, closing any handle to a file drops all of the process's locks on it, whichever thread
//! took them. SQLite keeps its handles open until those locks are gone, so a catalogue is never
//! opened in any other way.
#![allow(unsafe_code, reason = "rusqlite does not wrap the methods of SQLite's files")]

use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::ptr;

use rusqlite::{Connection, OpenFlags, ffi};

/// SQLite reads no more than its largest page at once.
const MAX_READ_BYTES: u64 = 1 << 16;

pub(crate) struct RawFile {
    /// Owns the handle. It runs no statement, so it takes no lock and rolls no journal back.
    connection: Connection,
    bytes: u64,
    position: u64,
}

impl RawFile {
    pub fn open(path: &Path) -> io::Result<Self> {
        Self::with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)
    }

    /// Opens the file for [`flush`](Self::flush), which on Windows needs write access.
    pub fn open_to_flush(path: &Path) -> io::Result<Self> {
        Self::with_flags(path, OpenFlags::SQLITE_OPEN_READ_WRITE)
    }

    fn with_flags(path: &Path, flags: OpenFlags) -> io::Result<Self> {
        let bytes = path.metadata()?.len();
        let connection = Connection::open_with_flags(std::path::absolute(path)?, flags)
            .map_err(|_| io::Error::other("permission is denied, or too many files are open"))?;
        Ok(Self { connection, bytes, position: 0 })
    }

    /// The file's size in bytes when it was opened. Reading ends there.
    pub fn size(&self) -> u64 {
        self.bytes
    }

    /// Sends what has been written to the file, through any handle, on to the disk.
    pub fn flush(&self) -> io::Result<()> {
        let (file, methods) = self.handle()?;
        let sync = methods.xSync.ok_or(io::ErrorKind::Unsupported)?;
        // SAFETY: the method is this file's own, and the file is open.
        outcome(unsafe { sync(file, ffi::SQLITE_SYNC_NORMAL | ffi::SQLITE_SYNC_DATAONLY) })
    }

    /// Returns SQLite's object for the open file, and its table of I/O methods.
    fn handle(&self) -> io::Result<(*mut ffi::sqlite3_file, &ffi::sqlite3_io_methods)> {
        let mut file: *mut ffi::sqlite3_file = ptr::null_mut();
        // SAFETY: this request stores one pointer in `file`. The file and its methods last as long
        // as the connection, which no other thread can be using.
        let methods = unsafe {
            let (request, answer) = (ffi::SQLITE_FCNTL_FILE_POINTER, (&raw mut file).cast());
            let database = self.connection.handle();
            outcome(ffi::sqlite3_file_control(database, c"main".as_ptr(), request, answer))?;
            file.as_ref().and_then(|file| file.pMethods.as_ref())
        };
        Ok((file, methods.ok_or(io::ErrorKind::Unsupported)?))
    }
}

impl Read for RawFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.bytes.saturating_sub(self.position);
        let count = left.min(buffer.len() as u64).min(MAX_READ_BYTES);
        if count > 0 {
            let (file, methods) = self.handle()?;
            let read = methods.xRead.ok_or(io::ErrorKind::Unsupported)?;
            let (start, offset) = (buffer.as_mut_ptr().cast(), self.position as i64);
            // SAFETY: the method is this open file's own, and the buffer has room for `count`.
            outcome(unsafe { read(file, start, count as i32, offset) })?;
            self.position += count;
        }
        Ok(count as usize)
    }
}

impl Seek for RawFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let SeekFrom::Start(position) = to else { return Err(io::ErrorKind::Unsupported.into()) };
        self.position = position;
        Ok(position)
    }
}

fn outcome(code: i32) -> io::Result<()> {
    if code == ffi::SQLITE_OK { Ok(()) } else { Err(io::Error::other(ffi::Error::new(code))) }
}
