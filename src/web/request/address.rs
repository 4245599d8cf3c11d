//! Writes and reads the explorer's URLs. A solution's address is its last base k, if it has one,
//! and its denominators, as in `/solution/3/2,3,6`, so it works with any file of its family. A long
//! solution has its terms packed by `packed_terms.rs`. All other fields go in the query string.

use super::packed_terms;
use crate::family::{Advised, Equation, Family, K, Move, Scope, TypedBound};
use crate::parse::{Params, parse_k_candidate, read_solution};
use crate::runtime::{Result, joined};
use crate::solution::Solution;

/// Past about this many digits, an address has its terms packed.
const MAX_UNPACKED_DIGITS: f64 = 1_000.0;

pub(crate) fn solution_url(solution: &Solution) -> String {
    match solution.k().unless_none() {
        Some(k) => format!("/solution/{k}/{}", terms_segment(solution)),
        None => format!("/solution/{}", terms_segment(solution)),
    }
}

pub(crate) fn tree_url(solution: &Solution) -> String {
    format!("/tree/{}/{}", solution.k(), terms_segment(solution))
}

/// Returns the address at which to open a solution's tree. Unless `params` choose a style, a family
/// whose arrays can pass three columns is drawn sideways with equations, to fit a phone.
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

/// Writes a solution's terms as a path segment: its denominators, or their packed form if long.
fn terms_segment(solution: &Solution) -> String {
    let digits_each = match solution.plain() {
        Some(plain) => plain.largest().to_string().len() as f64,
        None => solution.terms().last().map_or(0.0, |term| solution.bases().log10(term)) + 1.0,
    };
    let is_short = digits_each * f64::from(solution.n()) <= MAX_UNPACKED_DIGITS;
    match solution.plain() {
        _ if is_short => joined(solution.denominators(), ","),
        Some(plain) => packed_terms::pack_plain(&plain.fractions),
        None => packed_terms::pack(&solution.bases(), solution.terms()),
    }
}

pub(crate) fn read_k(text: &str, family: &Family) -> Result<K> {
    family.k(parse_k_candidate(text)?)
}

/// The path segments that name a solution, still as text. A family like `odd` has no `k`.
#[derive(serde::Deserialize)]
pub(crate) struct SolutionPath {
    pub k: Option<String>,
    pub terms: String,
}

impl SolutionPath {
    pub fn read(&self, equation: Equation) -> Advised<Solution> {
        let k = self.k.as_deref().map(|k| read_k(k, &equation.family)).transpose()?;
        match (self.terms.strip_prefix(packed_terms::MARK), k) {
            (Some(packed), _) if equation.is_plain() => {
                read_solution(&packed_terms::unpack_plain(packed), equation, k)?.into_unique()
            }
            (Some(packed), Some(k)) => Ok(packed_terms::unpack(equation.family.bases(k)?, packed)?),
            _ => read_solution(&self.terms, equation, k)?.into_unique(),
        }
    }
}

impl Params {
    /// Reads a query string, or the body of a posted form.
    pub fn decode(query: &[u8]) -> Self {
        form_urlencoded::parse(query).into_owned().collect()
    }

    /// Returns `path` with the non-empty fields as its query string.
    pub fn url(&self, path: &str) -> String {
        let filled = self.iter().filter(|(_, value)| !value.is_empty());
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(filled).finish();
        if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
    }

    /// Returns a copy with a file's scope filled in (distinct terms only, a bound on denominators),
    /// where the fields do not already say.
    pub fn or_scope(&self, scope: &Scope) -> Self {
        let lacks_distinct = scope.distinct && !self.has("distinct");
        let filled = if lacks_distinct { self.with("distinct", "on") } else { self.clone() };
        let has_bound = self.has("under") || self.has("max_denominator");
        match scope.bound_as_typed().filter(|_| !has_bound) {
            Some(TypedBound::Under(digits)) => filled.with("under", digits),
            Some(TypedBound::AtMost(digits)) => filled.with("max_denominator", digits),
            None => filled,
        }
    }
}
