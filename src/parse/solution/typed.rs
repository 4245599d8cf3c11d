//! The entry point for parsing a solution. It checks the terms or the array from `grammar.rs`
//! against the target and the family (by default that of Louwsma's paper, 2^a k^b with a ≤ 2), and
//! works out k if none is given. If they are no solution, the error says why, and what may have
//! been meant. A solution is *plain* if its family is a set such as `odd`, or its target is not 1.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::arrays::{Rows, k_of_array, solution_of_array};
use super::fitting::{candidate_ks, factor, family_of_primes, fits, may_sum_to};
use super::grammar::{self, TypedTerm, Written};
use super::labels::Claims;
use crate::family::{Advised, Bases, Equation, Family, K, Refusal, Remedy, Target};
use crate::runtime::{Error, MAX_NUMBER_BITS, MAX_TYPED_BYTES, Result, counted, excerpt, joined};
use crate::solution::{Solution, sum_is_not};

impl Solution {
    /// Reads a solution as people write one: denominators, fractions, LaTeX or an array.
    ///
    /// Without `k`, the k that fits is used, and it is an error if several do.
    ///
    /// ```
    /// use unitfrac::Solution;
    /// let solution = Solution::parse(r"\frac12 + \frac13 + \frac16 = 1", None)?;
    /// assert_eq!(solution, Solution::parse("2 3 6", None)?);
    /// assert_eq!(solution.k().get(), 3);
    /// let error = Solution::parse("2 3 9", None).unwrap_err();
    /// assert_eq!(error.to_string(), "the sum is 17/18, not 1");
    /// # Ok::<(), unitfrac::Error>(())
    /// ```
    pub fn parse(text: &str, k: Option<K>) -> Result<Self> {
        Self::parse_in(&Family::default(), text, k)
    }

    /// Like [`parse`](Self::parse), in any family.
    pub fn parse_in(family: &Family, text: &str, k: Option<K>) -> Result<Self> {
        Self::parse_for(family, Target::ONE, text, k)
    }

    /// Like [`parse_in`](Self::parse_in), for any target.
    pub fn parse_for(family: &Family, target: Target, text: &str, k: Option<K>) -> Result<Self> {
        Ok(read_solution(text, Equation { family: *family, target }, k)?.into_unique()?)
    }

    /// Makes a solution from denominators with their counts. The family's k must be fixed.
    #[cfg(feature = "python")]
    pub(crate) fn from_counts(equation: Equation, terms: &[TypedTerm]) -> Result<Self> {
        let Equation { family, target } = equation;
        match equation.is_plain() {
            true => plain_solution(family, target, terms),
            false => from_terms(family.bases(family.least_k())?, target, terms),
        }
    }

    /// Finds a product family, within the limits, that has all of this solution's denominators. For
    /// the target 1, the paper's family is tried first.
    pub(crate) fn product_family(&self) -> Option<Family> {
        let terms = Vec::from_iter(self.fractions().map(|(count, x)| (x, count)));
        product_family_of(&terms, self.target())
    }
}

/// Parses a solution of `equation`. Without `k`, a label, the family or the terms decide it.
pub(crate) fn read_solution(text: &str, equation: Equation, k: Option<K>) -> Advised<Reading> {
    read_labelled(text, Claims::default(), equation, k)
}

/// Like [`read_solution`], but also applies `outer`: labels from outside the text, as in a heading.
pub(crate) fn read_labelled(
    text: &str,
    outer: Claims,
    equation: Equation,
    k: Option<K>,
) -> Advised<Reading> {
    let (family, target) = (&equation.family, equation.target);
    if text.len() > MAX_TYPED_BYTES {
        let megabytes = MAX_TYPED_BYTES >> 20;
        let why = format!("the text is past the limit of {megabytes} MB for a solution");
        return Err(Error::Limit(why).into());
    }
    let (inner, text) = Claims::take_from(text)?;
    let stated = inner.and(outer)?;
    let stated_k = stated.k.map(|k| family.k(k)).transpose()?;
    let k = k.or(stated_k).or(family.fixed_k());
    // `bases` is `None` for a set, whose k is a placeholder, or if k is yet to be worked out.
    let is_for_a_set = family.set().is_some() && k == Some(K::NONE);
    let bases = k.filter(|_| !is_for_a_set).map(|k| family.bases(k)).transpose()?;
    let reading = match (grammar::parse(&text, target)?, bases) {
        (Written::Terms(terms), bases) => {
            let reading = match (bases, family.set()) {
                (Some(bases), _) => from_terms(bases, target, &terms).map(Reading::for_one_k),
                (None, Some(_)) => plain_solution(*family, target, &terms).map(Reading::for_one_k),
                (None, None) => terms_for_any_k(family, target, &terms),
            };
            reading.map_err(|error| with_other_readings(error, equation, &terms))?
        }
        (Written::Array(rows), bases) => {
            equation.check_has_tree("an array")?;
            match bases {
                Some(bases) => Reading::for_one_k(solution_of_array(bases, &rows)?),
                None => array_for_any_k(family, &rows)?,
            }
        }
    };
    reading.check_labels(stated, family)?;
    Ok(reading)
}

/// A parsed solution, with every k for which its terms are one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    /// The solution for the least k that fits.
    pub solution: Solution,
    /// The k that fit, ascending. Empty if every k does.
    pub ks: Vec<K>,
}

impl Reading {
    fn for_one_k(solution: Solution) -> Self {
        Self { ks: vec![solution.k()], solution }
    }

    /// Whether both readings have the same terms, whatever their k.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.solution == other.solution
            || self.solution.denominators() == other.solution.denominators()
    }

    /// Checks the solution against the target, k and n that its labels state.
    pub fn check_labels(&self, stated: Claims, family: &Family) -> Result<()> {
        let target = self.solution.target();
        if let Some(stated) = stated.target.filter(|&stated| stated != target) {
            let why = format!("its sum is {target}, but its target is {stated}");
            return Err(Error::NotASolution(why));
        }
        if let Some(k) = stated.k.filter(|&k| self.ks.iter().all(|fit| fit.get() != k)) {
            let bases = family.bases(family.k(k)?)?;
            let misfit = self.solution.fractions().find(|(_, x)| factor(&bases, x).is_none());
            if let Some((_, x)) = misfit {
                let why = not_in_family(&bases, &x);
                return Err(Error::NotASolution(format!("its k is {k}, but {why}")));
            }
        }
        let n = self.solution.n();
        let Some(stated) = stated.n.filter(|&stated| stated != n) else { return Ok(()) };
        Err(Error::NotASolution(format!("it has {}, but its n is {stated}", counted(n, "term"))))
    }

    /// Returns the solution if exactly one k fits, and otherwise an error that asks for a k.
    pub fn into_unique(self) -> Advised<Solution> {
        let fitting = match self.ks[..] {
            [_] => return Ok(self.solution),
            [] if self.solution.plain().is_some() => "no term uses k, so every k fits".to_owned(),
            [] => "this solution is trivial, so every k fits".to_owned(),
            _ => format!("several k fit this solution: {}", joined(&self.ks, ", ")),
        };
        Err(Error::Invalid(fitting).advising([Remedy::NameK(self.solution.k())]))
    }
}

/// Adds to `error` what else the refused terms could be: a solution in another family, or an id.
fn with_other_readings(error: Error, equation: Equation, terms: &[TypedTerm]) -> Refusal {
    let target = equation.target;
    let Error::NotASolution(why) = error else { return error.into() };
    // A lone number may have been meant as the id of a solution in a catalogue.
    if let ([(number, 1)], false) = (terms, equation.is_plain()) {
        return Error::NotASolution(why).advising(number.to_i64().map(Remedy::LookUpId));
    }
    if !may_sum_to(target, terms) {
        return Error::NotASolution(why).into();
    }
    let all_integers = || Some(plain_solution(Family::all(), target, terms).ok()?.family());
    let Some(family) = product_family_of(terms, target).or_else(all_integers) else {
        return Error::NotASolution(why).into();
    };
    let why = format!("{why}; the family {family} has this solution");
    Error::NotASolution(why).advising([Remedy::UseFamily(family)])
}

/// Finds a product family in which `terms` sum to `target`: the paper's, or that of their primes.
fn product_family_of(terms: &[TypedTerm], target: Target) -> Option<Family> {
    let paper = target.is_one().then(|| terms_for_any_k(&Family::default(), target, terms).ok());
    let holds = |family: &Family| {
        family.bases(family.least_k()).and_then(|bases| from_terms(bases, target, terms)).is_ok()
    };
    let paper = paper.flatten().map(|reading| reading.solution.family());
    paper.or_else(|| family_of_primes(terms).filter(holds))
}

/// Makes a solution with these bases. For a target other than 1, factoring only checks the family.
fn from_terms(bases: Bases, target: Target, terms: &[TypedTerm]) -> Result<Solution> {
    let term = |(denominator, count): &TypedTerm| {
        let term = factor(&bases, denominator).ok_or_else(|| not_in_family(&bases, denominator))?;
        Ok(term.with_count(*count))
    };
    let factored = terms.iter().map(term).collect::<Result<_>>()?;
    match target.is_one() {
        true => Solution::from_terms(bases, factored),
        false => plain_solution(Family::of(bases), target, terms),
    }
}

fn plain_solution(family: Family, target: Target, terms: &[TypedTerm]) -> Result<Solution> {
    let fractions = Vec::from_iter(terms.iter().map(|(x, count)| (*count, x.clone())));
    Solution::from_fractions(Equation { family, target }, &fractions)
}

/// Makes the error for a denominator that is not a product of powers of `bases`.
fn not_in_family(bases: &Bases, denominator: &BigUint) -> Error {
    if !bases.is_paper() {
        let why = format!("{} is not of the form {}", excerpt(denominator), Family::of(*bases));
        return Error::NotASolution(why);
    }
    let k = bases.k();
    // What is left after dividing by the largest power of k tells which fault it is.
    let (mut rest, k_value) = (denominator.clone(), k.get());
    while (&rest % k_value).to_u32() == Some(0) {
        rest /= k_value;
    }
    let denominator = excerpt(denominator);
    Error::NotASolution(if rest.count_ones() == 1 {
        format!("{denominator} has 2 to a power above 2; a denominator is 2^a {k}^b with a <= 2")
    } else {
        format!("{denominator} is not of the form 2^a {k}^b")
    })
}

/// Reads an array with no k given. Row b holds the terms with k^b, so row 0 alone fits every k.
/// From more rows, k can be worked out only in the paper's family.
fn array_for_any_k(family: &Family, rows: &Rows) -> Advised<Reading> {
    let least = family.least_k();
    if rows.iter().skip(1).flatten().all(|&count| count == 0) {
        let solution = solution_of_array(family.bases(least)?, rows)?;
        return Ok(Reading { solution, ks: Vec::new() });
    }
    if !family.is_paper() {
        let why = format!("an array of {family} does not say which k it is for");
        return Err(Error::Invalid(why).advising([Remedy::NameK(least)]));
    }
    Ok(Reading::for_one_k(solution_of_array(Bases::paper(k_of_array(rows)?), rows)?))
}

/// Finds every k that fits `terms`. The candidates come from the least denominator that needs k.
fn terms_for_any_k(family: &Family, target: Target, terms: &[TypedTerm]) -> Result<Reading> {
    // `bottom_row` has the denominators that need no k, and is the same whatever k is.
    let any_bases = family.bases(family.least_k())?;
    let denominators = terms.iter().map(|(denominator, _)| denominator);
    let Some(least) = denominators.filter(|x| any_bases.bottom_row().factor(x).is_none()).min()
    else {
        return Ok(Reading { solution: from_terms(any_bases, target, terms)?, ks: Vec::new() });
    };
    let candidates = candidate_ks(family, least).into_iter().map(|k| family.bases(k));
    let candidates = candidates.collect::<Result<Vec<_>>>()?;
    let fitting: Vec<&Bases> = candidates.iter().filter(|bases| fits(bases, terms)).collect();
    if let Some(&&bases) = fitting.first() {
        let ks = fitting.iter().map(|bases| bases.k()).collect();
        return Ok(Reading { solution: from_terms(bases, target, terms)?, ks });
    }
    // No k fits. Report a wrong sum if there is one, and else why the least candidate fails.
    if let Some((top, bottom)) = small_sum(terms).filter(|(a, b)| !target.equals(a, b)) {
        return Err(sum_is_not(target, &top, &bottom));
    }
    let why = match candidates.first() {
        Some(&bases) => joined(from_terms(bases, target, terms).err(), ""),
        None if family.is_paper() && least.count_ones() == 1 => {
            not_in_family(&any_bases, least).to_string()
        }
        None => format!("{} is not of the form {family} for any k below 2^32", excerpt(least)),
    };
    Err(Error::NotASolution(format!("no k fits all the denominators: {why}")))
}

/// Sums `terms` as an unreduced numerator and denominator, or returns `None` if they grow huge.
fn small_sum(terms: &[TypedTerm]) -> Option<(BigUint, BigUint)> {
    terms.iter().try_fold((BigUint::ZERO, BigUint::one()), |(top, bottom), (x, count)| {
        (bottom.bits() + x.bits() <= MAX_NUMBER_BITS)
            .then(|| (top * x + &bottom * *count, bottom * x))
    })
}
