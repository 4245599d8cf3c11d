//! Reading what people type: numbers, lists and solutions.

mod grammar;
mod list;
mod number;
mod token;
mod typed;

pub(crate) use list::{
    format_k_list, format_list, list_too_long, parse_k_list, parse_n, parse_n_list,
};
pub(crate) use number::parse_number;
pub(crate) use typed::{Reading, read_solution};
