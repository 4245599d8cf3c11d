//! Files that are replaced, restored or left with a journal.
