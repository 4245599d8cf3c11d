//! What a verification finds.

use std::fmt::{self, Display};

/// How many faults a report names.
pub(super) const FAULTS_NAMED: usize = 20;

/// One thing that is wrong with a catalogue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The row of `solutions` at fault, if it is one.
    pub id: Option<i64>,
    /// The column, or the other part of the file.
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

/// Counts all faults and keeps the first, so that the report is the same on any threads.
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
        if self.position(id) < FAULTS_NAMED {
            self.keep(Fault {
                id,
                subject: subject.to_string(),
                expected: expected.to_string(),
                found: found.to_string(),
            });
        }
    }

    /// Adds a fault that is in no row of `solutions`, if the two values differ.
    pub fn compare<T: Display + PartialEq>(
        &mut self,
        subject: impl Display,
        expected: T,
        found: T,
    ) {
        if expected != found {
            self.add(None, subject, expected, found);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.count += other.count;
        other.first.into_iter().for_each(|fault| self.keep(fault));
    }

    fn position(&self, id: Option<i64>) -> usize {
        let key = |id: Option<i64>| (id.is_none(), id);
        self.first.partition_point(|fault| key(fault.id) <= key(id))
    }

    fn keep(&mut self, fault: Fault) {
        self.first.insert(self.position(fault.id), fault);
        self.first.truncate(FAULTS_NAMED);
    }
}
