//! The faults that verification finds. Each worker thread collects its own `Faults`, and they are
//! merged into the `Report`.

use std::fmt::{self, Display};

/// The most faults that a report lists. Any others are only counted.
pub(super) const MAX_LISTED_FAULTS: usize = 20;

/// One thing that is wrong with a catalogue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The id of the row of `solutions` at fault, or `None` for a fault elsewhere.
    pub id: Option<i64>,
    /// The column, or other part of the file, that is wrong.
    pub subject: String,
    /// What a sound file has there.
    pub expected: String,
    /// What this file has.
    pub found: String,
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(id) = self.id {
            write!(f, "id {id}: ")?;
        }
        write!(f, "{}: expected {}, found {}", self.subject, self.expected, self.found)
    }
}

/// Counts all faults, and keeps the first by id, so that threads do not change the report.
#[derive(Debug, Default)]
pub(super) struct Faults {
    pub first: Vec<Fault>,
    pub count: u64,
}

impl Faults {
    pub fn add(
        &mut self,
        id: Option<i64>,
        subject: impl Display,
        expected: impl Display,
        found: impl Display,
    ) {
        self.count += 1;
        if self.position(id) < MAX_LISTED_FAULTS {
            let (expected, found) = (expected.to_string(), found.to_string());
            self.keep(Fault { id, subject: subject.to_string(), expected, found });
        }
    }

    /// Adds a fault that is in no row of `solutions`, if the two values differ.
    pub fn compare<T: Display + Eq>(&mut self, subject: impl Display, expected: T, found: T) {
        if expected != found {
            self.add(None, subject, expected, found);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.count += other.count;
        other.first.into_iter().for_each(|fault| self.keep(fault));
    }

    /// Where a new fault belongs in `first`: by id, with those of no row last.
    fn position(&self, id: Option<i64>) -> usize {
        let key = |id: Option<i64>| (id.is_none(), id);
        self.first.partition_point(|fault| key(fault.id) <= key(id))
    }

    fn keep(&mut self, fault: Fault) {
        self.first.insert(self.position(fault.id), fault);
        self.first.truncate(MAX_LISTED_FAULTS);
    }
}
