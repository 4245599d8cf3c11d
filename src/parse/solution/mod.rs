//! Text to a solution: `scanner` makes tokens, `grammar` terms, and `typed` finds their k.

mod arithmetic;
mod arrays;
mod fitting;
mod grammar;
mod labels;
mod scanner;
mod typed;
mod words;

pub(crate) use arithmetic::{MAX_NESTING, too_deep};
pub(crate) use arrays::starts_as_array;
pub(crate) use grammar::{check_one_term, spells_target};
pub(crate) use labels::Stated;
pub(crate) use typed::{Reading, read_labelled, read_solution};
pub(crate) use words::{
    after_constructor, after_element_type, is_unknown, split_assignment, stem_and_index,
};
