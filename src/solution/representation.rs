//! [`Solution`], unit fractions of one family that sum to a target, and the checks that make one.
//!
//! A solution is held in one of three [`Form`]s. "The paper" is Louwsma's, on denominators 2^a k^b.
//! A solution is *plain* if its family is a set such as `odd`, or its target is not 1. It then has
//! no tree, no bases and no array, and the crate's own methods that need those panic. `new` and the
//! `from_` constructors check their input, while the `of_` constructors trust it.

use std::cmp::{Ordering, Reverse};
use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::family::{Bases, Equation, Family, FamilyKind, K, Ratio, Target, Term, factors};
use crate::paper::{
    Cell, EMPTY_ROW, Node, Row, Tip, repeats_a_term, sums_to_one, term_count, units, witness_array,
};
use crate::runtime::{Error, MAX_BASES, MAX_NUMBER_BITS, Result, check_term_count, excerpt};

/// A solution of 1/x_1 + … + 1/x_n = 1 with each x_i in one [`Family`].
///
/// Unless another family is named, x_i = 2^a k^b with a ≤ 2 and n ≤ 10,000, and the solution is
/// held as the paper's array: `multiplicities()[b][a]` is how often 2^a k^b occurs.
///
/// In a set, or with a [`Target`] other than 1, a solution is *plain*: just its denominators. It
/// then has no array, no parent and no children.
///
/// ```
/// use unitfrac::{K, Solution};
/// let solution = Solution::new(K::new(3)?, vec![[0, 1, 0], [1, 1, 0]])?;
/// assert_eq!(solution.to_string(), "1/2 + 1/3 + 1/6");
/// let (by, parent) = solution.parent().unwrap();
/// assert_eq!((by.id(), parent.to_string().as_str()), (4, "2/2"));
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Solution(pub(super) Form);

/// How a solution is held. Each equation uses just one form, so equal solutions compare equal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Form {
    /// The paper's array, row 0 first, for the paper's family with target 1.
    Array(K, Vec<Row>),
    /// Terms by ascending denominator, none with a count of 0, for other products with target 1.
    Terms(Bases, Vec<Term>),
    /// Bare fractions, for a set or a target other than 1.
    Plain(Box<Plain>),
}

/// Some copies of a unit fraction: their number, and the denominator.
pub(crate) type Fraction = (u32, BigUint);

/// A solution that has no tree: its fractions, and the equation that they solve.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Plain {
    /// The family. If it is a product, its last base is a number and not the letter k.
    family: FamilyKind,
    target: Ratio,
    /// The terms by ascending denominator, none with a count of 0.
    pub fractions: Vec<Fraction>,
}

impl Solution {
    /// Checks that the paper's array, given row 0 first, sums to exactly 1.
    pub fn new(k: K, mut multiplicities: Vec<[u32; 3]>) -> Result<Self> {
        K::new(k.get())?;
        while multiplicities.last() == Some(&EMPTY_ROW) {
            multiplicities.pop();
        }
        check_term_count(multiplicities.iter().copied().map(term_count).sum())?;
        match sums_to_one(k, &multiplicities) {
            true => Ok(Self::of_rows(k, multiplicities)),
            false => Err(wrong_sum(k, &multiplicities)),
        }
    }

    /// Checks that terms, in any order, sum to exactly 1.
    pub(crate) fn from_terms(bases: Bases, mut terms: Vec<Term>) -> Result<Self> {
        check_term_count(terms.iter().map(|term| u64::from(term.count)).sum())?;
        terms.retain(|term| term.count > 0);
        terms.sort_by(|a, b| bases.compare(a, b));
        terms.dedup_by(|later, first| {
            let is_same = later.exponents() == first.exponents();
            first.count += if is_same { later.count } else { 0 };
            is_same
        });
        if bases.is_paper() {
            return Self::new(bases.k(), paper_rows(&terms));
        }
        if !bases.sums_to_one(&terms) {
            let (numerator, denominator) = bases.sum(&terms);
            return Err(sum_is_not(Target::ONE, &numerator, &denominator));
        }
        Ok(Self(Form::Terms(bases, terms)))
    }

    /// Checks that fractions, in any order, sum to exactly the target and lie in the family, and
    /// makes a plain solution of them. The family's last base must not be the letter k.
    pub(crate) fn from_fractions(equation: Equation, unsorted: &[Fraction]) -> Result<Self> {
        check_term_count(unsorted.iter().map(|&(count, _)| u64::from(count)).sum())?;
        let mut fractions = Vec::with_capacity(unsorted.len());
        unsorted.iter().for_each(|(count, x)| add_copies(&mut fractions, *count, x));
        let (numerator, denominator) = sum(&fractions)?;
        if !equation.target.equals(&numerator, &denominator) {
            return Err(sum_is_not(equation.target, &numerator, &denominator));
        }
        check_members(equation, &fractions)?;
        Ok(Self::of_fractions(equation, fractions))
    }

    /// Wraps an array of the paper's that is known to be a solution.
    pub(crate) fn of_rows(k: K, rows: Vec<Row>) -> Self {
        Self(Form::Array(k, rows))
    }

    /// Wraps ascending terms that are known to sum to 1, as an array in the paper's family.
    pub(crate) fn of_terms(bases: Bases, terms: Vec<Term>) -> Self {
        match bases.is_paper() {
            true => Self::of_rows(bases.k(), paper_rows(&terms)),
            false => Self(Form::Terms(bases, terms)),
        }
    }

    /// Wraps ascending fractions that are known to be a plain solution of the equation.
    pub(crate) fn of_fractions(equation: Equation, fractions: Vec<Fraction>) -> Self {
        let (family, target) = (equation.family.0, equation.target.0);
        Self(Form::Plain(Box::new(Plain { family, target, fractions })))
    }

    /// The solution 1/1, from which all others grow. Its family is the paper's if that allows `k`,
    /// all integers for [`K::NONE`], and else the powers of `k`.
    pub fn root(k: K) -> Self {
        match K::new(k.get()) {
            Ok(k) => Self::of_rows(k, vec![[1, 0, 0]]),
            Err(_) if k == K::NONE => {
                Self::of_fractions(Family::all().into(), vec![(1, BigUint::ONE)])
            }
            Err(_) => Self::root_of(Bases::powers_of(k)),
        }
    }

    pub(crate) fn root_of(bases: Bases) -> Self {
        Self::of_terms(bases, vec![Term::ONE])
    }

    /// The solution's family. In a product, the last base is a number: this solution's k.
    pub fn family(&self) -> Family {
        match &self.0 {
            Form::Plain(plain) => Family(plain.family),
            _ => Family::of(self.bases()),
        }
    }

    /// The sum of the terms.
    pub fn target(&self) -> Target {
        self.plain().map_or(Target::ONE, |plain| Target(plain.target))
    }

    /// The last base of the denominators, or [`K::NONE`] in a set.
    #[inline]
    pub fn k(&self) -> K {
        match &self.0 {
            Form::Array(k, _) => *k,
            Form::Terms(bases, _) => bases.k(),
            Form::Plain(plain) => Family(plain.family).least_k(),
        }
    }

    /// The number of terms.
    #[inline]
    pub fn n(&self) -> u32 {
        match &self.0 {
            Form::Array(_, rows) => rows.as_flattened().iter().sum(),
            Form::Terms(_, terms) => terms.iter().map(|term| term.count).sum(),
            Form::Plain(plain) => plain.fractions.iter().map(|(count, _)| count).sum(),
        }
    }

    /// The paper's array, row 0 first. Only its last row is sure not to be all zero.
    ///
    /// A solution of another family has no array of three columns, and gives no rows here.
    /// [`array`](Self::array) serves every product of powers.
    #[inline]
    pub fn multiplicities(&self) -> &[[u32; 3]] {
        match &self.0 {
            Form::Array(_, rows) => rows,
            Form::Terms(..) | Form::Plain(_) => &[],
        }
    }

    /// Whether no denominator repeats.
    #[inline]
    pub fn is_distinct(&self) -> bool {
        match &self.0 {
            Form::Array(_, rows) => !rows.iter().copied().any(repeats_a_term),
            Form::Terms(_, terms) => terms.iter().all(|term| term.count == 1),
            Form::Plain(plain) => plain.fractions.iter().all(|&(count, _)| count == 1),
        }
    }

    /// Whether no term uses k. In the paper's family, every denominator is then 1, 2 or 4.
    /// No plain solution is trivial.
    #[inline]
    pub fn is_trivial(&self) -> bool {
        self.plain().is_none() && self.height() == 1
    }

    /// The n denominators, ascending, with repeats.
    pub fn denominators(&self) -> Vec<BigUint> {
        self.fractions().flat_map(|(count, x)| std::iter::repeat_n(x, count as usize)).collect()
    }

    /// The largest denominator.
    pub fn max_denominator(&self) -> BigUint {
        match &self.0 {
            Form::Array(k, rows) => Tip::of(rows).largest_cell(*k).denominator(*k),
            Form::Terms(bases, terms) => {
                bases.denominator(terms.last().expect("a solution has a term"))
            }
            Form::Plain(plain) => plain.largest().clone(),
        }
    }

    /// The least common multiple of the denominators.
    pub fn lcm(&self) -> BigUint {
        // The remainder keeps the gcd's numbers short.
        let extend = |lcm: BigUint, (_, x): Fraction| match &lcm % &x {
            remainder if remainder == BigUint::ZERO => lcm,
            remainder => lcm * (&x / remainder.gcd(&x)),
        };
        self.fractions().rev().fold(BigUint::ONE, extend)
    }

    /// The corresponding arithmetical structure on the complete graph K_n. With another target
    /// than 1 there is none, and both lists are empty.
    pub fn arithmetical_structure(&self) -> ArithmeticalStructure {
        let denominators = if self.target().is_one() { self.denominators() } else { Vec::new() };
        let lcm = self.lcm();
        ArithmeticalStructure {
            r: denominators.iter().map(|x| &lcm / x).collect(),
            d: denominators.into_iter().map(|x| x - 1u32).collect(),
        }
    }

    pub(crate) fn equation(&self) -> Equation {
        Equation { family: self.family(), target: self.target() }
    }

    #[inline]
    pub(crate) fn plain(&self) -> Option<&Plain> {
        if let Form::Plain(plain) = &self.0 { Some(plain) } else { None }
    }

    #[inline]
    pub(crate) fn form(&self) -> &Form {
        &self.0
    }

    /// The bases of the family. Panics if the solution is plain.
    pub(crate) fn bases(&self) -> Bases {
        match &self.0 {
            Form::Array(k, _) => Bases::paper(*k),
            Form::Terms(bases, _) => *bases,
            Form::Plain(_) => unreachable!("a plain solution is not held by its exponents"),
        }
    }

    /// The number of rows in the array. Panics if the solution is plain.
    #[inline]
    pub(crate) fn height(&self) -> usize {
        match &self.0 {
            Form::Array(_, rows) => rows.len(),
            Form::Terms(bases, terms) => {
                1 + terms.iter().map(|term| bases.row(term)).max().expect("a solution has a term")
            }
            Form::Plain(_) => unreachable!("a plain solution has no array"),
        }
    }

    /// The count in one cell of the paper's array: 0 above the top row, or in any other form.
    #[inline]
    pub(crate) fn multiplicity(&self, cell: Cell) -> u32 {
        self.multiplicities().get(cell.row).map_or(0, |row| row[cell.column])
    }

    /// Each different denominator with its count, ascending. Panics if the solution is plain.
    pub(crate) fn terms(&self) -> Vec<Term> {
        let (k, rows) = match &self.0 {
            Form::Array(k, rows) => (*k, rows),
            Form::Terms(_, terms) => return terms.clone(),
            Form::Plain(_) => unreachable!("a plain solution is not held by its exponents"),
        };
        let bases = Bases::paper(k);
        let cells = Cell::ascending(k, rows.len()).filter(|&cell| self.multiplicity(cell) > 0);
        let term = |cell: Cell| {
            let mut exponents = [0; MAX_BASES];
            // A solution has no more rows than terms.
            (exponents[0], exponents[1]) = (cell.column as u16, cell.row as u16);
            bases.term(exponents, self.multiplicity(cell))
        };
        cells.map(term).collect()
    }

    /// Borrows what [`terms`](Self::terms) would copy. Panics unless the form is [`Form::Terms`].
    #[inline]
    pub(crate) fn listed_terms(&self) -> &[Term] {
        let Form::Terms(_, terms) = &self.0 else {
            unreachable!("the paper's solutions are arrays")
        };
        terms
    }

    /// Each different denominator with its count, ascending, for a solution of any form.
    pub(crate) fn fractions(&self) -> impl DoubleEndedIterator<Item = Fraction> + use<> {
        let of_terms = self.plain().is_none().then(|| {
            let bases = self.bases();
            self.terms().into_iter().map(move |term| (term.count, bases.denominator(&term)))
        });
        let plain = self.plain().map(|plain| plain.fractions.clone());
        of_terms.into_iter().flatten().chain(plain.into_iter().flatten())
    }

    /// Compares the ascending lists of denominators, with repeats, of two solutions with one n.
    pub(crate) fn compare_denominators(&self, other: &Self) -> Ordering {
        if let Some((left, right)) = self.plain().zip(other.plain()) {
            return left.sort_key().cmp(right.sort_key());
        }
        let (Form::Terms(bases, left), Form::Terms(_, right)) = (&self.0, &other.0) else {
            return self.denominators().cmp(&other.denominators());
        };
        // The list with more copies of a denominator is the lesser: the other goes on to a larger.
        let mut orders =
            left.iter().zip(right).map(|(a, b)| bases.compare(a, b).then(b.count.cmp(&a.count)));
        orders.find(|order| order.is_ne()).unwrap_or(left.len().cmp(&right.len()))
    }

    /// Becomes the solution of `node`. This one must be the node's parent, or descend from that.
    #[inline]
    pub(crate) fn move_to(&mut self, node: Node) {
        let Form::Array(_, rows) = &mut self.0 else {
            unreachable!("only the paper's tree has nodes")
        };
        node.write_into(rows);
    }

    /// Becomes the solution with these ascending terms, reusing its allocation if it can.
    #[inline]
    pub(crate) fn set_terms(&mut self, bases: &Bases, terms: &[Term]) {
        match &mut self.0 {
            Form::Terms(old_bases, old_terms) if !bases.is_paper() => {
                *old_bases = *bases;
                terms.clone_into(old_terms);
            }
            _ => *self = Self::of_terms(*bases, terms.to_vec()),
        }
    }

    /// Becomes a copy of `other`, reusing its allocation if it can.
    #[inline]
    pub(crate) fn copy_from(&mut self, other: &Self) {
        match (&mut self.0, &other.0) {
            (Form::Array(old_k, old_rows), Form::Array(k, rows)) => {
                *old_k = *k;
                old_rows.clone_from(rows);
            }
            (_, Form::Terms(bases, terms)) => self.set_terms(bases, terms),
            _ => *self = other.clone(),
        }
    }

    /// Like [`copy_from`](Self::copy_from), but two plain solutions swap their fractions to spare a
    /// copy. `other` must then be overwritten before it is read.
    #[inline]
    pub(crate) fn take_from(&mut self, other: &mut Self) {
        match (&mut self.0, &mut other.0) {
            (Form::Plain(to), Form::Plain(from)) => {
                (to.family, to.target) = (from.family, from.target);
                std::mem::swap(&mut to.fractions, &mut from.fractions);
            }
            _ => self.copy_from(other),
        }
    }

    /// The fractions, for a list to overwrite with its next solution. Panics unless this is plain.
    #[inline]
    pub(crate) fn fractions_mut(&mut self) -> &mut Vec<Fraction> {
        let Form::Plain(plain) = &mut self.0 else { unreachable!("it is of a plain question") };
        &mut plain.fractions
    }
}

/// Writes `1/2 + 1/3 + 1/6`, or `2/4 + 3/6` where denominators repeat. With `{:#}` repeats are
/// written in full, as in `1/4 + 1/4`.
impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_in_full = f.alternate();
        let parts = self.fractions().flat_map(|(count, x)| match is_in_full {
            true => std::iter::repeat_n((1, x), count as usize),
            false => std::iter::repeat_n((count, x), 1),
        });
        for (index, (count, denominator)) in parts.enumerate() {
            let plus = if index > 0 { " + " } else { "" };
            write!(f, "{plus}{count}/{denominator}")?;
        }
        Ok(())
    }
}

impl Plain {
    pub fn largest(&self) -> &BigUint {
        &self.fractions.last().expect("a solution has a term").1
    }

    /// A key by which solutions with the same n compare as their lists of denominators do.
    fn sort_key(&self) -> impl Iterator<Item = (&BigUint, Reverse<u32>)> {
        self.fractions.iter().map(|(count, x)| (x, Reverse(*count)))
    }
}

/// Labels on the vertices of K_n such that d_i r_i is the sum of all other r_j.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ArithmeticalStructure {
    /// lcm(x_1, …, x_n) / x_i, in the order of the denominators.
    pub r: Vec<BigUint>,
    /// x_i − 1, in the order of the denominators.
    pub d: Vec<BigUint>,
}

/// The nontrivial solution with `n` terms that the proof of the theorem constructs.
///
/// `None` if `n` is below [`least_nontrivial_n`](crate::least_nontrivial_n) or above the limit of
/// 10,000 terms, or if `k` is a power of 2.
///
/// ```
/// use unitfrac::{K, witness};
/// assert_eq!(witness(K::new(5)?, 4).unwrap().to_string(), "1/2 + 1/4 + 1/5 + 1/20");
/// assert_eq!(witness(K::new(5)?, 3), None);
/// # Ok::<(), unitfrac::Error>(())
/// ```
pub fn witness(k: K, n: u64) -> Option<Solution> {
    let k = K::new(k.get()).ok()?;
    Some(Solution::of_rows(k, witness_array(k, check_term_count(n).ok()?)?))
}

/// The array of terms of the paper's family, which must have different denominators.
fn paper_rows(terms: &[Term]) -> Vec<Row> {
    let mut rows = Vec::new();
    for term in terms {
        let Cell { row, column } = Cell::of_term(term);
        rows.resize(rows.len().max(row + 1), EMPTY_ROW);
        rows[row][column] = term.count;
    }
    rows
}

/// Adds `count` copies of 1/`x` to ascending `fractions`. The search starts from the largest.
#[inline]
pub(crate) fn add_copies(fractions: &mut Vec<Fraction>, count: u32, x: &BigUint) {
    match fractions.iter().rposition(|(_, other)| other <= x) {
        Some(index) if fractions[index].1 == *x => fractions[index].0 += count,
        before => fractions.insert(before.map_or(0, |index| index + 1), (count, x.clone())),
    }
}

/// The sum of `fractions`, as a numerator and the lcm of the denominators. Fails if that is huge.
pub(crate) fn sum(fractions: &[Fraction]) -> Result<(BigUint, BigUint)> {
    let (mut numerator, mut lcm) = (BigUint::ZERO, BigUint::ONE);
    for (count, x) in fractions.iter().rev() {
        let remainder = &lcm % x;
        if remainder != BigUint::ZERO {
            let missing_factor = x / remainder.gcd(x);
            (numerator, lcm) = (numerator * &missing_factor, lcm * missing_factor);
        }
        if lcm.bits() > 2 * MAX_NUMBER_BITS {
            let most = 2 * MAX_NUMBER_BITS;
            let why = format!("the lcm of the denominators is past the limit of 2^{most}");
            return Err(Error::Limit(why));
        }
        numerator += &lcm / x * *count;
    }
    Ok((numerator, lcm))
}

fn check_members(Equation { family, target }: Equation, fractions: &[Fraction]) -> Result<()> {
    // A long denominator may be too hard to factor alone, but it shares primes with the short ones.
    let shared_primes = || {
        let short = fractions.iter().filter_map(|(_, x)| x.to_u64());
        Vec::from_iter(short.chain([target.denominator()]).flat_map(factors))
    };
    for (_, x) in fractions {
        let is_member = match family.0 {
            FamilyKind::Set(set) => {
                set.contains(x, &[]).or_else(|_| set.contains(x, &shared_primes()))?
            }
            FamilyKind::Product(bases) => bases.factor(x).is_some(),
        };
        if !is_member {
            let why = format!("{} is not in the family {}", excerpt(x), Equation::from(family));
            return Err(Error::NotASolution(why));
        }
    }
    Ok(())
}

/// The error for an array that does not sum to 1. It gives the actual sum, unless that is huge.
fn wrong_sum(k: K, rows: &[Row]) -> Error {
    if rows.len() as f64 * f64::from(k.get()).log2() > MAX_NUMBER_BITS as f64 {
        let why = format!("has denominators past the limit of 2^{MAX_NUMBER_BITS}");
        return Error::Limit(format!("an array of {} rows {why}", rows.len()));
    }
    let numerator = rows.iter().fold(BigUint::ZERO, |sum, &row| sum * k.get() + units(row));
    let finest = Cell { row: rows.len().saturating_sub(1), column: 2 };
    sum_is_not(Target::ONE, &numerator, &finest.denominator(k))
}

/// The error for terms that sum to `numerator`/`denominator` and not to `target`.
pub(crate) fn sum_is_not(target: Target, numerator: &BigUint, denominator: &BigUint) -> Error {
    let common = numerator.gcd(denominator);
    let sum = format!("{}/{}", numerator / &common, denominator / &common);
    let sum = sum.strip_suffix("/1").unwrap_or(&sum);
    Error::NotASolution(format!("the sum is {sum}, not {target}"))
}
