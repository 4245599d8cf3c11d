//! The addresses of solutions and moves. A solution's is made of its k and its denominators, so
//! it works with any file of its family.

use super::packed_terms;
use super::params::Params;
use crate::advice::Advised;
use crate::notation::{parse_k_candidate, read_solution};
use crate::text::joined;
use crate::{Family, K, Move, Result, Solution};

/// Past about this many digits, an address has its terms packed.
const LONGEST_PLAIN: f64 = 1_000.0;

pub(in crate::web) fn solution_url(solution: &Solution) -> String {
    format!("/solution/{}/{}", solution.k(), terms(solution))
}

pub(in crate::web) fn tree_url(solution: &Solution) -> String {
    format!("/tree/{}/{}", solution.k(), terms(solution))
}

/// The way into a tree. With more than two bases, arrays are too wide to stand side by side.
pub(in crate::web) fn opening_tree_url(solution: &Solution, params: &Params) -> String {
    let is_styled = ["sideways", "labels", "format"].iter().any(|name| params.has(name));
    match solution.bases().values().len() > 2 && !is_styled {
        true => params.with("sideways", "on").with("labels", "equations").url(&tree_url(solution)),
        false => params.url(&tree_url(solution)),
    }
}

pub(in crate::web) fn move_url(k: K, by: Move) -> String {
    format!("/moves?k={k}#move-{by}")
}

fn terms(solution: &Solution) -> String {
    let (bases, terms) = (solution.bases(), solution.terms());
    let longest = terms.last().map_or(0.0, |term| bases.log10(term)) + 1.0;
    match longest * f64::from(solution.n()) <= LONGEST_PLAIN {
        true => joined(solution.denominators(), ","),
        false => packed_terms::pack(&bases, terms),
    }
}

pub(in crate::web) fn read_k(text: &str, family: &Family) -> Result<K> {
    family.k(parse_k_candidate(text)?)
}

/// The two parts of an address that name a solution.
#[derive(serde::Deserialize)]
pub(in crate::web) struct Name {
    pub k: String,
    pub terms: String,
}

impl Name {
    pub fn read(&self, family: &Family) -> Advised<Solution> {
        let k = read_k(&self.k, family)?;
        match self.terms.strip_prefix(packed_terms::MARK) {
            Some(packed) => Ok(packed_terms::unpack(family.bases(k)?, packed)?),
            None => read_solution(&self.terms, family, Some(k))?.only(),
        }
    }
}
