//! Output formats. The command line and the explorer share them.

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
pub(crate) use provenance::{COMPUTED, Heading, Provenance};
pub(crate) use suggestion::{Asked, build_clause, compute_clause, unused_path};
