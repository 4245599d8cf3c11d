//! Louwsma's paper, arXiv:2402.09515, and nothing else. Read it in the paper's order: [`mod@array`],
//! [`moves`], [`algorithm`], [`theorem`].

pub(crate) mod algorithm;
pub(crate) mod array;
pub(crate) mod moves;
pub(crate) mod theorem;
