//! Reading what people type: numbers, lists, families and solutions.

mod family;
mod fitting;
mod grammar;
mod list;
mod number;
mod occurrences;
mod token;
mod typed;

pub(crate) use family::parse_primes;
pub(crate) use list::{
    KList, format_k_list, format_list, list_too_long, parse_max_n, parse_n, parse_n_list,
};
pub(crate) use number::{parse_id, parse_k_candidate, parse_move, parse_number};
pub(crate) use occurrences::{Named, parse_named};
pub(crate) use typed::{Reading, read_solution};
