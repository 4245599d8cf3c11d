//! The addresses of solutions and moves. A solution's is made of its k, if it has one, and its
//! denominators, so it works with any file of its family. Other fields follow as its query.

use super::packed_terms;
use crate::family::{Advised, Equation, Family, K, Move, Scope};
use crate::parse::{Params, parse_k_candidate, read_solution};
use crate::runtime::{Result, joined};
use crate::solution::Solution;

/// Past about this many digits, an address has its terms packed.
const LONGEST_UNPACKED: f64 = 1_000.0;

pub(crate) fn solution_url(solution: &Solution) -> String {
    match solution.k().unless_none() {
        Some(k) => format!("/solution/{k}/{}", terms(solution)),
        None => format!("/solution/{}", terms(solution)),
    }
}

pub(crate) fn tree_url(solution: &Solution) -> String {
    format!("/tree/{}/{}", solution.k(), terms(solution))
}

/// The way into a tree. Only the paper's arrays are narrow enough to stand side by side on a phone.
pub(crate) fn opening_tree_url(solution: &Solution, params: &Params) -> String {
    let is_styled = ["sideways", "labels", "format"].iter().any(|name| params.has(name));
    match !solution.equation().tree().has_fixed_columns() && !is_styled {
        true => params.with("sideways", "on").with("labels", "equations").url(&tree_url(solution)),
        false => params.url(&tree_url(solution)),
    }
}

pub(crate) fn move_url(k: K, by: Move) -> String {
    format!("/moves?k={k}#move-{by}")
}

fn terms(solution: &Solution) -> String {
    if let Some(plain) = solution.plain() {
        let longest = plain.largest().to_string().len() as f64;
        return match longest * f64::from(solution.n()) <= LONGEST_UNPACKED {
            true => joined(solution.denominators(), ","),
            false => packed_terms::pack_plain(&plain.fractions),
        };
    }
    let (bases, terms) = (solution.bases(), solution.terms());
    let longest = terms.last().map_or(0.0, |term| bases.log10(term)) + 1.0;
    match longest * f64::from(solution.n()) <= LONGEST_UNPACKED {
        true => joined(solution.denominators(), ","),
        false => packed_terms::pack(&bases, terms),
    }
}

pub(crate) fn read_k(text: &str, family: &Family) -> Result<K> {
    family.k(parse_k_candidate(text)?)
}

/// The two parts of an address that name a solution.
#[derive(serde::Deserialize)]
pub(crate) struct Name {
    pub k: Option<String>,
    pub terms: String,
}

impl Name {
    pub fn read(&self, equation: Equation) -> Advised<Solution> {
        let k = self.k.as_deref().map(|k| read_k(k, &equation.family)).transpose()?;
        match (self.terms.strip_prefix(packed_terms::MARK), k) {
            (Some(packed), _) if equation.is_plain() => {
                read_solution(&packed_terms::unpack_plain(packed), equation, k)?.only()
            }
            (Some(packed), Some(k)) => Ok(packed_terms::unpack(equation.family.bases(k)?, packed)?),
            _ => read_solution(&self.terms, equation, k)?.only(),
        }
    }
}

impl Params {
    pub fn decode(query: &[u8]) -> Self {
        form_urlencoded::parse(query).into_owned().collect()
    }

    pub fn url(&self, path: &str) -> String {
        let filled = self.iter().filter(|(_, value)| !value.is_empty());
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(filled).finish();
        if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
    }

    /// The same, with a file's scope written into the fields that say nothing of it.
    pub fn or_scope(&self, scope: &Scope) -> Self {
        let mut filled = self.clone();
        if scope.distinct && !self.has("distinct") {
            filled = filled.with("distinct", "on");
        }
        match scope.rounder_bound().filter(|_| !self.has("under") && !self.has("max_denominator")) {
            Some((true, digits)) => filled.with("under", digits),
            Some((false, digits)) => filled.with("max_denominator", digits),
            None => filled,
        }
    }
}
