//! Words what the user can do about an error or a partial answer. Lower layers attach [`Remedy`]
//! values, and spell no flags. Here each becomes a clause such as "add -n", or the user's own
//! command with the change made. `-n` is the number of terms, and `-k` the last base.

use std::path::Path;

use crate::family::Remedy;
use crate::render::{UserCommand, build_clause, compute_clause, scope_flags, unused_path};
use crate::runtime::{MAX_BOUND_EXPONENT, joined};

pub(super) struct Adviser<'a> {
    /// The user's command, once it is known. Remedies that rewrite it are skipped until then.
    pub asked: Option<&'a UserCommand>,
    /// The catalogue that suggested commands name.
    pub path: &'a Path,
}

impl Adviser<'_> {
    /// Returns a clause for each remedy that applies to the user's command, in the same order.
    pub fn clauses(&self, remedies: &[Remedy]) -> impl Iterator<Item = String> {
        remedies.iter().filter_map(|remedy| self.clause(remedy))
    }

    fn clause(&self, remedy: &Remedy) -> Option<String> {
        Some(match remedy {
            Remedy::Compute(computation) => compute_clause(self.asked, computation)?,
            Remedy::Build(build) => build_clause(self.asked, self.path, build),
            Remedy::KeepToFile => {
                let asked = self.asked?;
                let command = asked.in_backticks(&asked.filter.clone().held(), Some(self.path));
                format!("{command} keeps to what it holds")
            }
            Remedy::UseCatalogue => "drop --compute, or --move, --below and --held".into(),
            Remedy::UseFamily(family) => {
                // A family that is a set of numbers has no tree, so only `show` is offered it.
                let suits =
                    |asked: &&UserCommand| family.set().is_none() || asked.command == "show";
                let asked = self.asked.filter(suits)?;
                let filter = asked.filter.clone().family(*family).k([]);
                format!("try {}", asked.in_backticks(&filter, Some(self.path)))
            }
            Remedy::NameK(k) => format!("name one, as in -k {k}"),
            Remedy::NameN => "add -n".into(),
            Remedy::NameNOrBound => "add -n, --under or --max-denominator".into(),
            Remedy::AskForLess => ways_to_narrow(self.asked?),
            Remedy::MoreMemory { is_system_limit: false } => "raise --memory".into(),
            Remedy::MoreMemory { is_system_limit: true } => "run it with more memory".into(),
            Remedy::DoWithoutFile => "ask with --compute, which needs no file".into(),
            Remedy::BoundToStorable => format!(
                "lower -n, add --max-denominator 1e{MAX_BOUND_EXPONENT}, or ask with --compute"
            ),
            Remedy::MatchFile(stored, scope) => {
                let asked = self.asked?;
                let elsewhere = asked.in_backticks(&asked.filter, Some(&unused_path(self.path)));
                let flags = Some(joined(scope_flags(scope), " ")).filter(|text| !text.is_empty());
                let wanted = asked.filter.equation_or(*stored);
                let is_same_equation = stored.family.for_any_k() == wanted.family.for_any_k()
                    && stored.target == wanted.target;
                let flags = flags.as_deref().unwrap_or("no --distinct and no bound");
                match is_same_equation && *scope != asked.filter.scope {
                    true => format!("build with {flags}, or into a new file: {elsewhere}"),
                    false => format!("{elsewhere} builds a new file"),
                }
            }
            Remedy::LookUpId(id) => {
                let by_id =
                    UserCommand { subject: Some(format!("--id {id}")), ..self.asked?.clone() };
                let command = by_id.in_backticks(&by_id.filter, Some(self.path));
                format!("for the solution with that id, use {command}")
            }
        })
    }
}

/// Lists the ways to make a question smaller, given the flags that the command already has.
fn ways_to_narrow(UserCommand { command, filter, .. }: &UserCommand) -> String {
    // With no `-k`, a build of the default family takes every k from 3 to 19.
    let has_default_ks =
        *command == "build" && filter.ks.is_empty() && filter.equation().is_paper();
    let ways = [
        Some(if filter.ns.is_empty() { "name a small -n" } else { "lower -n" }),
        (filter.ks.len() > 1 || has_default_ks).then_some("name fewer k"),
        (!filter.scope.distinct).then_some("add --distinct"),
    ];
    let bound =
        if filter.scope.max_denominator.is_some() { "lower the bound" } else { "add --under" };
    format!("{} or {bound}", joined(ways.into_iter().flatten(), ", "))
}
