//! One match, or the best one.

use crate::family::{Advised, Family};
use crate::runtime::{Result, Watch};
use crate::solution::Solution;
use crate::solve::computed::Computed;
use crate::solve::filter::Filter;

/// What [`find`] makes as small as it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Least {
    /// The number of terms.
    Terms,
    /// The largest denominator.
    Largest,
}

/// One match, or `None` if it is proved that there is none. With `least` it is a proved optimum.
///
/// The matches may be endlessly many. With neither a family nor k, the family is `all`. Where it
/// cannot tell, it searches on, so run it under a [`Watch`]. The answer is the same on every machine.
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

impl Filter {
    pub(crate) fn for_finding(self) -> Self {
        if self.family.is_none() && self.ks.is_empty() { self.family(Family::all()) } else { self }
    }
}

impl Computed {
    /// Of equally good ones, that of the least k.
    pub fn find(&self, least: Option<Least>) -> Advised<Option<Solution>> {
        let mut best: Option<Solution> = None;
        for question in &self.questions {
            let own = match least {
                None if best.is_some() => break,
                None => question.any_match(&self.watch)?,
                Some(Least::Terms) => question.fewest_terms(&self.watch)?,
                Some(Least::Largest) => question.least_largest(&self.watch)?,
            };
            best = best.into_iter().chain(own).min_by_key(|solution| match least {
                Some(Least::Largest) => solution.max_denominator(),
                _ => solution.n().into(),
            });
        }
        Ok(best)
    }
}
