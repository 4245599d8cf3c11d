//! Turns answers into output, for the command line, the explorer and the Python module.
//!
//! Each folder writes one kind of thing in all its formats: a list in `records/` (helped by
//! `parquet/`), one solution in `solution/`, a table in `counts/` and a tree in `tree/`. The loose
//! files are pieces that these share, and smaller outputs such as suggested commands.

pub(crate) mod columns;
mod command_line;
pub(crate) mod counts;
mod digits;
mod drawn_array;
mod json;
pub(crate) mod latex;
mod numeral;
pub(crate) mod parquet;
pub(crate) mod progress_bar;
mod provenance;
pub(crate) mod records;
pub(crate) mod solution;
pub(crate) mod sql_results;
mod suggestion;
pub(crate) mod tree;

pub(crate) use command_line::{
    DEFAULT_PATH, PATH_VARIABLE, command_line, db_flag, filter_flags, quoted, scope_flags,
    solution_flags,
};
pub(crate) use json::{json_text, raw_json};
pub(crate) use provenance::{COMPUTED, ListProvenance, Provenance};
pub(crate) use suggestion::{UserCommand, build_clause, compute_clause, unused_path};
