//! Format 1 files, their migration, and the index.
