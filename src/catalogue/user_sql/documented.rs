//! The documented queries in `queries/`, which the `query` command and the explorer run by name. A
//! [`NamedQuery`] with its arguments is a [`BoundQuery`], which can run and say what it covers.
//!
//! The header comment of each SQL file is its only description, and is parsed here for the title
//! and parameters. A query with parameters opens with a common table expression `given`, which
//! fills in their defaults from the catalogue. That part is run alone to learn the values.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;
use rusqlite::types::ValueRef;

use super::read_only::{Request, RowSink, RunStats, bind};
use crate::catalogue::ask::Coverage;
use crate::catalogue::file::{Contents, Snapshot, definitions};
use crate::catalogue::sqlite::damaged;
use crate::family::{Advised, Bound, Computation, K, Remedy, Scope};
use crate::parse::{parse_k_candidate, parse_n, parse_number};
use crate::runtime::{Error, Result, excerpt, joined};
use crate::solve::Filter;

macro_rules! queries {
    ($($name:literal => $needs:ident),* $(,)?) => {
        &[$(NamedQuery {
            name: $name,
            sql: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/queries/", $name, ".sql")),
            needs: Needs::$needs,
        }),*]
    };
}

pub(crate) const QUERIES: &[NamedQuery] = queries![
    "table1" => EverySolution,
    "table2" => EveryDistinctSolution,
    "ancestry" => AnyCatalogue,
    "descendants" => Descendants,
    "common_ancestor" => AnyCatalogue,
    "distinct_under" => DistinctSolutionsUnderX,
    "containing" => AnyCatalogue,
    "lacking" => AnyCatalogue,
    "term_frequency" => AnyCatalogue,
    "growth" => AnyCatalogue,
    "move_usage" => AnyCatalogue,
    "largest_denominator" => AnyCatalogue,
    "leaves" => EveryChild,
    "dividing_largest" => AnyCatalogue,
    "denominator_sum" => SolutionsWithSum,
    "least_absent" => SomeSolutions,
    "every_base" => BasesToTellApart,
    "compare" => SqliteShell,
];

/// What a query needs for its answer to be what its title says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Needs {
    AnyCatalogue,
    EverySolution,
    EveryDistinctSolution,
    DistinctSolutionsUnderX,
    /// A product of powers, with a tree or else with coprime bases.
    BasesToTellApart,
    /// The descendants of the solution `id`.
    Descendants,
    /// Every child, since a row with no child in the file may have one outside it.
    EveryChild,
    /// The solutions whose denominators add up to `sum`.
    SolutionsWithSum,
    /// Only some of the solutions bear on the answer, and no filter says which.
    SomeSolutions,
    /// The `sqlite3` shell, since the query attaches a second file.
    SqliteShell,
}

/// One file of `queries/`, named without its `.sql`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NamedQuery {
    pub name: &'static str,
    pub sql: &'static str,
    needs: Needs,
}

/// A query's parameter, parsed from a header line such as `-- :x  the bound (default 100)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter {
    pub name: &'static str,
    pub meaning: &'static str,
    /// The default in words, since most defaults depend on the catalogue.
    pub default: &'static str,
}

impl NamedQuery {
    pub fn find(name: &str) -> Result<Self> {
        let wanted = name.trim_end_matches(".sql").replace('-', "_");
        QUERIES.iter().find(|query| query.name == wanted).copied().ok_or_else(|| {
            let names = joined(QUERIES.iter().map(|query| query.name), ", ");
            let name = excerpt(name);
            Error::Invalid(format!("there is no query \"{name}\"; the queries are {names}"))
        })
    }

    pub fn title(&self) -> &'static str {
        self.sql.lines().next().unwrap_or_default().trim_start_matches("-- ")
    }

    pub fn is_for_the_shell(&self) -> bool {
        self.needs == Needs::SqliteShell
    }

    pub fn needs_tree(&self) -> bool {
        self.sql.contains("-- It needs a tree")
    }

    /// Refuses a catalogue for which the query's answer would mean nothing.
    pub fn check_suits(&self, contents: &Contents) -> Result<()> {
        let (name, equation) = (self.name, contents.equation());
        if self.needs_tree() {
            return equation.check_has_tree(&format!("the query {name}"));
        }
        // With no tree there are no exponents, and only a gcd can show a base.
        let are_coprime = |&k: &K| {
            let shares_none = |&[a, b]: &[u32; 2]| a.gcd(&b) == 1;
            let bases = equation.family.bases(k);
            bases.is_ok_and(|bases| bases.values().array_windows().all(shares_none))
        };
        if self.needs == Needs::BasesToTellApart
            && equation.is_plain()
            && !contents.levels.keys().all(are_coprime)
        {
            return Err(Error::Invalid(format!(
                "the query {name} needs a product of powers with coprime bases or with target 1, \
                 not the family {equation}"
            )));
        }
        Ok(())
    }

    pub fn parameters(&self) -> impl Iterator<Item = Parameter> + use<> {
        self.sql.lines().filter_map(|line| {
            let (name, rest) = line.strip_prefix("-- :")?.split_once(' ')?;
            let (meaning, default) = rest.trim().strip_suffix(')')?.split_once(" (default ")?;
            Some(Parameter { name, meaning, default })
        })
    }

    /// Parses `NAME=VALUE` arguments and binds them. If a name is repeated, the last value holds.
    pub fn with_arguments(self, arguments: &[String]) -> Result<BoundQuery> {
        if self.is_for_the_shell() {
            let why = "attaches a second file, so it runs only in the sqlite3 shell";
            return Err(Error::Invalid(format!("the query {} {why}", self.name)));
        }
        let mut values: Vec<_> = self.parameters().map(|p| (p.name, None)).collect();
        for argument in arguments {
            let (name, value) = argument.split_once('=').unwrap_or(("", ""));
            let name = name.trim_start_matches(':');
            let Some(slot) = values.iter_mut().find(|(known, _)| *known == name) else {
                let known = joined(self.parameters().map(|p| format!("{}=…", p.name)), ", ");
                let known = if known.is_empty() { "no parameters" } else { &known };
                return Err(Error::Invalid(format!(
                    "{} is no parameter; the query {} takes {known}",
                    excerpt(argument),
                    self.name
                )));
            };
            slot.1 = Some(parse_number(value)?);
        }
        let named = values.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)));
        Ok(BoundQuery { query: self, values: named.collect() })
    }
}

/// What keeps a query's answer from being about all solutions.
pub(crate) enum Caveat {
    /// Nothing: the answer does not depend on how much the file holds.
    None,
    /// A note that starts with `partial:`, and for which there is no advice.
    Partial(String),
    /// The answer is as complete as this coverage says.
    Coverage(Box<Coverage>),
}

/// A documented query with the user's values for its parameters. The others take their defaults.
#[derive(Clone, Debug)]
pub(crate) struct BoundQuery {
    query: NamedQuery,
    values: Vec<(String, BigUint)>,
}

impl BoundQuery {
    /// Refuses a k, n, id or scope that the file lacks, and says what the answer covers.
    pub fn caveat(&self, snapshot: &Snapshot) -> Advised<Caveat> {
        let (filter, contents) = (self.filter(snapshot)?, &snapshot.contents);
        // A query with its own bound x is checked by `Coverage::of`, which knows of bounds.
        let is_wider = !contents.scope.includes(&filter.scope);
        if is_wider && self.query.needs != Needs::DistinctSolutionsUnderX {
            let (path, name) = (snapshot.path().display(), self.query.name);
            let why =
                format!("{path} holds only {}, and {name} counts {}", contents.scope, filter.scope);
            let ks = contents.ks();
            let stored_n = ks.iter().map(|&k| contents.stored_n(k)).max().unwrap_or(1);
            let compute = Computation {
                equation: contents.equation(),
                ks,
                scope: filter.scope,
                ns: (1..=stored_n).collect(),
                is_count_only: false,
                is_tree_only: false,
                total: None,
            };
            return Err(Error::NotCovered(why).advising([Remedy::Compute(Box::new(compute))]));
        }
        let coverage = Coverage::of(snapshot, &filter)?;
        // `id`, `a` and `b` name rows, and a file that holds a row holds all of its ancestors.
        let is_about_ancestors =
            self.query.parameters().all(|p| ["id", "a", "b"].contains(&p.name));
        let file_scope = &contents.scope;
        let is_scoped = *file_scope != Scope::default();
        // The order matters. A distinct-only or bounded file makes an answer partial, unless the
        // query is about ancestors, or has a scope of its own, which was checked above.
        let coverage = match self.query.needs {
            Needs::AnyCatalogue if is_about_ancestors => return Ok(Caveat::None),
            Needs::EveryChild if is_scoped || !coverage.is_complete() => {
                let outside = match contents.equation().is_paper() {
                    true => "each has one outside it, as the paper's tree has no leaves",
                    false => "each may have one outside it, and so be no leaf",
                };
                let note = format!("partial: these have no child in the file, but {outside}");
                return Ok(Caveat::Partial(note));
            }
            Needs::EverySolution
            | Needs::EveryDistinctSolution
            | Needs::DistinctSolutionsUnderX => coverage,
            _ if is_scoped => {
                return Ok(Caveat::Partial(format!("partial: the file holds only {file_scope}")));
            }
            Needs::SolutionsWithSum => {
                coverage.for_subset(self.most_terms_with_sum(snapshot)?, snapshot)
            }
            Needs::SomeSolutions => coverage.for_subset(None, snapshot),
            _ => coverage,
        };
        Ok(Caveat::Coverage(Box::new(coverage)))
    }

    /// A bound on the terms of a solution whose denominators add up to the parameter `sum`. By the
    /// Cauchy–Schwarz inequality, n² is at most `sum` times the sum of the reciprocals, the target.
    fn most_terms_with_sum(&self, snapshot: &Snapshot) -> Result<Option<u32>> {
        let (values, target) = (self.values_with_defaults(snapshot)?, snapshot.contents.target);
        let sum = values.iter().find(|(name, _)| *name == "sum");
        let sum = sum.and_then(|(_, digits)| digits.parse::<BigUint>().ok());
        Ok(sum.and_then(|sum| (sum * target.numerator() / target.denominator()).sqrt().to_u32()))
    }

    /// A note such as `by default, n = 5`, or `None` if there is no default to mention.
    pub fn defaults_note(&self, snapshot: &Snapshot) -> Result<Option<String>> {
        let mut values = self.values_with_defaults(snapshot)?;
        let names_k = snapshot.contents.names_k();
        values.retain(|&(name, _)| !self.was_given(name) && (name != "k" || names_k));
        let values = joined(values.iter().map(|(name, value)| format!("{name} = {value}")), ", ");
        Ok((!values.is_empty()).then(|| format!("by default, {values}")))
    }

    fn was_given(&self, parameter: &str) -> bool {
        self.values.iter().any(|(name, _)| name == parameter)
    }

    /// The arguments with which the `query` command runs this query.
    pub fn arguments(&self) -> Vec<String> {
        let values = self.values.iter().map(|(name, value)| format!("--param {name}={value}"));
        [self.query.name.to_owned()].into_iter().chain(values).collect()
    }

    /// A filter for the solutions that the query is about. Fails if a parameter's value is invalid.
    pub fn filter(&self, snapshot: &Snapshot) -> Result<Filter> {
        self.query.check_suits(&snapshot.contents)?;
        let scope = match self.query.needs {
            Needs::EverySolution => Scope::default(),
            Needs::EveryDistinctSolution | Needs::DistinctSolutionsUnderX => {
                Filter::new().distinct().scope
            }
            _ => snapshot.contents.scope.clone(),
        };
        let family = snapshot.contents.family;
        let mut filter = Filter::within(scope).with_equation(snapshot.contents.equation());
        if matches!(self.query.needs, Needs::EverySolution | Needs::EveryDistinctSolution) {
            filter = filter.nontrivial();
        }
        for (name, text) in self.values_with_defaults(snapshot)? {
            filter = match name {
                // A family that is a set of denominators, such as `odd`, has no k to default to.
                "k" if !self.was_given("k") && family.set().is_some() => filter,
                "sum" | "start" if text.parse::<i64>().is_err() => {
                    let why = format!("{name} = {} is past the limit of 2^63 - 1", excerpt(&text));
                    return Err(Error::Limit(why));
                }
                "k" => filter.k([family.k(parse_k_candidate(&text)?)?]),
                "n" => filter.n([parse_n(&text)?]),
                "max_n" => {
                    let max_n = parse_n(&text)?;
                    // If the default is just where the file ends, the question is about every n.
                    let is_last = filter.ks.iter().all(|&k| snapshot.contents.stored_n(k) == max_n);
                    if is_last && !self.was_given(name) { filter } else { filter.n(1..=max_n) }
                }
                "x" => filter.under(text.parse::<Bound>()?),
                "id" | "a" | "b" => {
                    let invalid = |_| Error::Invalid(format!("{} is no id", excerpt(&text)));
                    let id = text.parse().map_err(invalid)?;
                    let k = snapshot.ancestry(id)?[0].solution.k();
                    if let Some(other) = filter.ks.first().filter(|&&other| other != k) {
                        let why = "the two ids are in different trees";
                        return Err(Error::Invalid(format!("{why}, of k = {other} and k = {k}")));
                    }
                    let below = (self.query.needs == Needs::Descendants).then_some(id);
                    Filter { below, ..filter.k([k]) }
                }
                _ => filter,
            };
        }
        Ok(filter)
    }

    /// The name and digits of each parameter that is not NULL, with defaults taken from this file.
    fn values_with_defaults(&self, snapshot: &Snapshot) -> Result<Vec<(&'static str, String)>> {
        // The expression `given` ends at the first bracket that starts a line.
        let given = self.query.sql.split_once("\n)").filter(|(sql, _)| sql.contains("given AS"));
        let Some((given, _)) = given else { return Ok(Vec::new()) };
        check_views(snapshot)?;
        snapshot.with(|connection| {
            let mut statement = connection.prepare(&format!("{given}) SELECT * FROM given"))?;
            bind(&mut statement, &self.values)?;
            let mut rows = statement.raw_query();
            let Some(row) = rows.next()? else { return Ok(Vec::new()) };
            let mut values = Vec::new();
            for Parameter { name, .. } in self.query.parameters() {
                match row.get_ref(name)? {
                    ValueRef::Integer(value) => values.push((name, value.to_string())),
                    other => values.extend(other.as_str().ok().map(|text| (name, text.into()))),
                }
            }
            Ok(values)
        })
    }

    /// Runs the query by [`Snapshot::run_sql`], which explains `max_value_bytes`.
    pub fn run(
        &self,
        snapshot: &Snapshot,
        max_value_bytes: Option<i32>,
        sink: &mut dyn RowSink,
    ) -> Result<RunStats> {
        check_views(snapshot)?;
        let request = Request { sql: self.query.sql, parameters: &self.values };
        snapshot.run_sql(request, max_value_bytes, sink)
    }
}

/// Refuses a file whose views were altered: a query on them could be wrong, or never end.
fn check_views(snapshot: &Snapshot) -> Result<()> {
    snapshot.with(|connection| match definitions::altered(connection)?.first() {
        Some((kind, name)) => Err(damaged(format!("its {kind} {name} is missing or altered"))),
        None => Ok(()),
    })
}
