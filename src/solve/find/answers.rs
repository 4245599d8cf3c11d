//! The entry points of `find` and `exists`: one match of a filter, the best one, or whether there
//! is any. A filter has one question for each k, the last base in a family such as 2^a k^b.
//! `witness.rs` and `optimum.rs` answer a single question, and this file picks among their answers.

use crate::family::{Advised, Family};
use crate::methods::Outcome;
use crate::paper::least_nontrivial_n;
use crate::parse::Choice;
use crate::runtime::{Result, Watch, check_n};
use crate::solution::{Solution, witness};
use crate::solve::computed::Computed;
use crate::solve::filter::Filter;
use crate::solve::question::Question;

/// What [`find`] makes as small as it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Least {
    /// The number of terms.
    Terms,
    /// The largest denominator.
    Largest,
}

impl Choice for Least {
    const WORDS: &[(Self, &[&str])] = &[(Self::Terms, &["terms"]), (Self::Largest, &["largest"])];
}

/// Returns one match, or `None` if provably there is none. With `least`, it is a proved optimum.
///
/// The matches may be infinitely many. With neither a family nor k, the family is `all`. A search
/// that cannot decide goes on, so run it under a [`Watch`]. Every machine gives the same answer.
///
/// ```
/// use unitfrac::{Filter, Least, Target, find};
/// let three = Filter::new().target(Target::new(3, 1)?).distinct();
/// assert_eq!(find(&three, Some(Least::Largest))?.unwrap().max_denominator(), 24u32.into());
/// let half = Filter::new().target(Target::new(1, 2)?);
/// assert_eq!(find(&half.family("odd".parse()?), None)?, None);
/// # Ok::<(), unitfrac::Error>(())
/// ```
pub fn find(filter: &Filter, least: Option<Least>) -> Result<Option<Solution>> {
    Ok(Computed::new(&filter.clone().for_finding(), &Watch::current())?.find(least)?)
}

/// Returns a match with as few terms as any, or `None` if it is proved that there is none.
///
/// The filter must name k, and have finitely many matches. This can be far quicker than
/// [`count`](crate::count), since one solution settles it.
///
/// ```
/// use unitfrac::{Family, Filter};
/// let odd = Filter::new().family(Family::primes([3, 5, 7])?).distinct().nontrivial();
/// assert_eq!(unitfrac::exists(&odd.clone().n([9]))?, None);
/// assert_eq!(unitfrac::exists(&odd.n(1..=99))?.unwrap().n(), 11);
/// # Ok::<(), unitfrac::Error>(())
/// ```
pub fn exists(filter: &Filter) -> Result<Option<Solution>> {
    let Computed { questions, watch, .. } = Computed::new(filter, &Watch::current())?;
    let mut best: Option<Solution> = None;
    for question in &questions {
        let mut ns = question.asked_ns(&watch)?;
        ns.retain(|&n| best.as_ref().is_none_or(|best| n < best.n()));
        best = shortest(question, &ns, &watch)?.or(best);
    }
    Ok(best)
}

/// What is known of the matches with one number of terms.
pub(crate) struct Existence {
    pub exists: bool,
    /// A match, if one exists. Past the limit on terms, Louwsma's theorem says yes without one.
    pub witness: Option<Solution>,
    pub least_n: LeastN,
}

/// What is known of the least number of terms that has a match.
#[derive(Clone, Copy)]
pub(crate) enum LeastN {
    /// By the paper's theorem, this n and every larger one has a match, and no smaller one does.
    ByTheorem(u64),
    Found(u32),
    /// No n up to the one that was asked about has a match.
    NoneSoFar,
    /// The search was not wanted, or was too large.
    Unknown,
}

impl Filter {
    /// Applies the default of [`find`]: with neither a family nor k, the family is `all`.
    pub(crate) fn for_finding(self) -> Self {
        if self.family.is_none() && self.ks.is_empty() { self.family(Family::all()) } else { self }
    }
}

impl Computed {
    /// Returns a match if there is one: with `least`, the best. Ties go to the least k.
    pub fn find(&self, least: Option<Least>) -> Advised<Option<Solution>> {
        let mut best: Option<Solution> = None;
        for question in &self.questions {
            let found = match least {
                None if best.is_some() => break,
                None => question.any_match(&self.watch)?,
                Some(Least::Terms) => question.fewest_terms(&self.watch)?,
                Some(Least::Largest) => question.least_largest(&self.watch)?,
            };
            best = best.into_iter().chain(found).min_by_key(|solution| match least {
                Some(Least::Largest) => solution.max_denominator(),
                _ => solution.n().into(),
            });
        }
        Ok(best)
    }

    /// Finds out whether the first k has a match with `n` terms, whatever n the filter names. The
    /// least n takes a further search, which after a yes is made only if `is_least_n_wanted`.
    pub fn existence(&self, n: u64, is_least_n_wanted: bool) -> Advised<Existence> {
        let (question, watch) = (&self.questions[0], &self.watch);
        if question.is_for_the_theorem() {
            let (k, least) = (question.k(), least_nontrivial_n(question.k()));
            let least_n = LeastN::ByTheorem(least);
            return Ok(Existence { exists: n >= least, witness: witness(k, n), least_n });
        }
        let n = check_n(n)?;
        let witness = question.witness(&[n], watch)?;
        let is_searched = witness.is_none() || is_least_n_wanted;
        let search = || Outcome::of(shortest(question, &Vec::from_iter(1..=n), watch));
        let least_n = match is_searched.then(search).transpose()? {
            Some(Outcome::Found(Some(shortest))) => LeastN::Found(shortest.n()),
            Some(Outcome::Found(None)) => LeastN::NoneSoFar,
            _ => LeastN::Unknown,
        };
        Ok(Existence { exists: witness.is_some(), witness, least_n })
    }
}

/// Returns a match with the least of the ascending `ns` that has one, by asking for ever less.
fn shortest(question: &Question, mut ns: &[u32], watch: &Watch) -> Advised<Option<Solution>> {
    let mut best = None;
    while let Some(found) = question.witness(ns, watch)? {
        ns = &ns[..ns.partition_point(|&n| n < found.n())];
        best = Some(found);
    }
    Ok(best)
}
