//! Turns what people type into values, for all the front ends. `number` reads whole numbers, and
//! the other parsers build on it: `list` for lists of k and n, `family` and `set` for the allowed
//! denominators, `occurrences` for those that a filter names, and `solution` for a whole solution.
//! `params` holds the named fields of a web request or a Python call until they are parsed.

mod family;
mod list;
mod number;
mod occurrences;
mod params;
mod set;
mod solution;

pub(crate) use family::parse_primes;
pub(crate) use list::{
    KList, format_k_list, format_list, list_too_long, parse_max_n, parse_n, parse_n_list,
};
pub(crate) use number::{
    parse_id, parse_k_candidate, parse_memory, parse_move, parse_number, parse_threads, parse_u64,
};
pub(crate) use occurrences::{TypedDenominators, parse_denominators};
pub(crate) use params::{Choice, Params, not_one_of};
pub(crate) use solution::{
    Claims, MAX_NESTING, Reading, after_constructor, after_element_type, check_one_term,
    is_variable_name, read_labelled, read_solution, spells_target, split_assignment,
    starts_as_array, stem_and_index, too_deep,
};
