//! What a killed writer leaves behind.
//!
//! SQLite rolls a journal into whichever file has its name, and so destroys a catalogue that was
//! copied over the one that the journal was written for. No connection with write access is opened
//! before the journal has been found to be the file's own.

mod journal;
mod ownership;
mod settle;

pub(crate) use settle::{clear_spent_journal, recover, refuse_orphans};
