//! Whether slow SQL is worth a word about the index.

use super::read_only::authorize;
use crate::catalogue::file::Snapshot;
use crate::catalogue::sqlite::Attempt;

/// The step of a query plan in which a view takes an array or an object apart: a SCAN or a SEARCH.
const UNPACKING: [&str; 2] = [" line VIRTUAL TABLE", " term VIRTUAL TABLE"];

impl Snapshot {
    /// Whether a statement works out what the index would have stored.
    pub fn would_gain_from_index(&self, sql: &str) -> bool {
        let unpacks = || -> Attempt<bool> {
            let mut connection =
                self.unwatched_reader(|connection| self.add_functions(connection))?;
            connection.authorizer(Some(authorize))?;
            let mut plan = connection.prepare(&format!("EXPLAIN QUERY PLAN {sql}"))?;
            let mut steps = plan.raw_query().mapped(|step| step.get::<_, String>("detail"));
            Ok(steps
                .any(|step| step.is_ok_and(|step| UNPACKING.iter().any(|own| step.contains(own)))))
        };
        !self.contents.is_indexed && unpacks().unwrap_or(false)
    }
}
