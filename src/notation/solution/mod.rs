//! Text to a solution: `scanner` makes tokens, `grammar` terms, and `typed` finds their k.

pub(super) mod arithmetic;
mod arrays;
mod fitting;
pub(super) mod grammar;
pub(super) mod labels;
pub(super) mod rows;
mod scanner;
mod token;
pub(super) mod typed;
pub(super) mod words;
