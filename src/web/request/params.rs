//! Fields as an address has them.

use crate::family::Scope;
use crate::parse::Params;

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
