//! Parses one solution, written as denominators, fractions, LaTeX, a program's output or an array.
//!
//! `typed` is the entry point. It has `labels` take out the likes of `k=3`, and `grammar` read the
//! rest as terms or an array. It then checks the sum, and finds the k that fits with `fitting`.
//! Under `grammar` lie `scanner` (the tokenizer), `arithmetic` (one term), `arrays`, and `words`
//! (names of variables and constructors).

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
pub(crate) use labels::Claims;
pub(crate) use typed::{Reading, read_labelled, read_solution};
pub(crate) use words::{
    after_constructor, after_element_type, is_variable_name, split_assignment, stem_and_index,
};
