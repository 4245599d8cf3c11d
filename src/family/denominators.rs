//! [`Family`], the denominators that a solution may use, and the checks on a family's bases.
//!
//! A family is a set of integers or a product of powers. The last base of a product may be left as
//! the letter k, and [`Family::bases`] fills in a value. Terms are held by their exponents, so
//! bases are refused unless each denominator is sure to have just one set of exponents.

use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;

use super::bases::{Bases, NO_CAP, Term};
use super::k::K;
use super::set::Set;
use crate::runtime::{
    Error, MAX_BASES, MAX_EARLIER_BASE, MAX_NUMBER_BITS, Result, excerpt, grouped, joined,
};

/// The value stored for the last base while it is the letter k and not a number.
const LETTER_K: u32 = 0;

/// Which denominators a solution may use: a product of powers, or a set.
///
/// In a product, exponents may have caps, and the last base is k. It is a number, or the letter k,
/// whose values a question names. The default, from Louwsma's paper, is `2^a k^b, a<=2`.
///
/// A set is written as conditions that must all hold, such as `all`, `odd 3..105` or `2,3,4,6,12`.
/// Each different set stays in memory until the process ends.
///
/// ```
/// use unitfrac::Family;
/// let family: Family = "2^i * k^j, i < 6".parse()?;
/// assert_eq!(family.to_string(), "2^a k^b, a<=5");
/// assert_eq!(Family::primes([7, 3, 5])?, "3^a 5^b 7^c".parse()?);
/// assert!("2^a 4^b".parse::<Family>().is_err());
/// assert_eq!("Odd integers {3..105}".parse::<Family>()?.to_string(), "odd 3..105");
/// # Ok::<(), unitfrac::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(pub(crate) FamilyKind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum FamilyKind {
    Product(Bases),
    Set(&'static Set),
}

impl Default for Family {
    fn default() -> Self {
        Self::of(Bases::new(&[(2, 2), (LETTER_K, NO_CAP)]))
    }
}

impl Family {
    /// Checks and makes a product. Each pair is a base (`None` for the letter k) and any cap.
    pub(crate) fn new(powers: &[(Option<u32>, Option<u32>)]) -> Result<Self> {
        let Some((_, earlier)) = powers.split_last() else {
            return Err(Error::Invalid("a family needs a base, as in 2^a 3^b".into()));
        };
        if powers.len() > MAX_BASES {
            let why = format!("{} bases are past the limit of {MAX_BASES}", powers.len());
            return Err(Error::Limit(why));
        }
        for (base, _) in earlier {
            let base = base.ok_or_else(|| Error::Invalid("only the last base can be k".into()))?;
            if base > MAX_EARLIER_BASE {
                let why = format!("{base} is past the limit of {}", grouped(MAX_EARLIER_BASE));
                return Err(Error::Limit(format!("{why} for a base that is not the last")));
            }
        }
        let stored = |&(base, cap): &(Option<u32>, Option<u32>)| {
            Ok((base.map_or(Ok(LETTER_K), check_base)?, cap.map_or(Ok(NO_CAP), check_cap)?))
        };
        let bases = Bases::new(&powers.iter().map(stored).collect::<Result<Vec<_>>>()?);
        let family = Self::of(bases);
        match family.fixed_k() {
            Some(k) => family.bases(k).map(drop)?,
            // With k, the earlier bases make three or more, so they must be pairwise coprime. A 1
            // capped at 0 stands in for k, as it shares no factor and adds no denominator.
            None if earlier.len() > 1 => check_unambiguous(&bases.with_last(1).bottom_row())?,
            None => {}
        }
        Ok(family)
    }

    /// The products of these primes, with no caps. The largest is k.
    pub fn primes(primes: impl IntoIterator<Item = u32>) -> Result<Self> {
        let mut primes: Vec<u32> = primes.into_iter().take(MAX_BASES + 1).collect();
        primes.sort_unstable();
        let is_prime = |p: u32| p > 1 && (2..=p.isqrt()).all(|divisor| !p.is_multiple_of(divisor));
        if let Some(other) = primes.iter().find(|&&p| !is_prime(p)) {
            return Err(Error::Invalid(format!("{other} is not a prime")));
        }
        if let Some([prime, _]) = primes.array_windows().find(|[a, b]| a == b) {
            return Err(Error::Invalid(format!("the prime {prime} is named twice")));
        }
        Self::new(&Vec::from_iter(primes.into_iter().map(|prime| (Some(prime), None))))
    }

    /// Checks a value for the last base. Outside the paper's family it may be a power of 2.
    pub fn k(&self, k: u32) -> Result<K> {
        let bases = self.product()?;
        let k = if self.is_paper() { K::new(k)? } else { K::unchecked(check_base(k)?) };
        match self.fixed_k() {
            Some(fixed) if fixed != k => {
                Err(Error::Invalid(format!("the family {self} has only k = {fixed}, not {k}")))
            }
            _ if self.is_paper() => Ok(k),
            _ => check_unambiguous(&bases.with_last(k.get())).map(|()| k),
        }
    }

    /// Like [`k`](Self::k), without the work of explaining a refusal. A set accepts [`K::NONE`].
    pub(crate) fn accepted_k(&self, k: u32) -> Option<K> {
        let FamilyKind::Product(bases) = self.0 else {
            return (k == K::NONE.get()).then_some(K::NONE);
        };
        let is_unambiguous = || match self.is_paper() {
            true => !k.is_power_of_two(),
            false => is_accepted(&bases.with_last(k)),
        };
        let is_allowed = k > 1 && self.fixed_k().is_none_or(|fixed| fixed.get() == k);
        (is_allowed && is_unambiguous()).then_some(K::unchecked(k))
    }

    /// The bases with `k` as the last. Fails for a set, or for a k that the family refuses.
    pub(crate) fn bases(&self, k: K) -> Result<Bases> {
        Ok(self.product()?.with_last(self.k(k.get())?.get()))
    }

    /// This family with `k` as its last base. A set stays as it is.
    pub(crate) fn for_k(&self, k: K) -> Result<Self> {
        if self.set().is_some() { Ok(*self) } else { self.bases(k).map(Self::of) }
    }

    /// Returns `false` only if `x` is surely no denominator for `ks`. An empty `ks` means any k.
    pub(crate) fn may_have(&self, x: &BigUint, ks: &[K]) -> bool {
        let has = |k| self.bases(k).is_ok_and(|bases| bases.factor(x).is_some());
        match (self.set(), self.fixed_k()) {
            _ if x.bits() == 0 => false,
            (Some(set), _) => set.contains(x, &[]).unwrap_or(true),
            (None, Some(k)) => has(k),
            (None, None) => ks.is_empty() || ks.iter().copied().any(has),
        }
    }

    /// The product of `bases`, which are not checked.
    pub(crate) fn of(bases: Bases) -> Self {
        Self(FamilyKind::Product(bases))
    }

    pub(crate) fn all() -> Self {
        Self(FamilyKind::Set(Set::all()))
    }

    pub(crate) fn set(&self) -> Option<&'static Set> {
        if let FamilyKind::Set(set) = self.0 { Some(set) } else { None }
    }

    fn product(&self) -> Result<Bases> {
        match self.0 {
            FamilyKind::Product(bases) => Ok(bases),
            FamilyKind::Set(set) => Err(Error::Invalid(format!(
                "the family {} is a set, and only a product of powers has a k",
                excerpt(set)
            ))),
        }
    }

    /// The last base, or `None` if it is the letter k. A set has [`K::NONE`].
    pub(crate) fn fixed_k(&self) -> Option<K> {
        match self.0 {
            FamilyKind::Product(bases) => Some(bases.k()).filter(|k| k.get() != LETTER_K),
            FamilyKind::Set(_) => Some(K::NONE),
        }
    }

    /// This family with the letter k as its last base. A set stays as it is.
    pub(crate) fn for_any_k(&self) -> Self {
        match self.0 {
            FamilyKind::Product(bases) => Self::of(bases.with_last(LETTER_K)),
            FamilyKind::Set(_) => *self,
        }
    }

    /// The least k that the family accepts, for use where any k will do.
    pub(crate) fn least_k(&self) -> K {
        // A prime above every earlier base is always accepted, so the search is short.
        self.fixed_k()
            .or_else(|| (2..u32::MAX).find_map(|k| self.accepted_k(k)))
            .expect("some prime is above every earlier base")
    }

    /// Whether this is the paper's family, with k as a number or as the letter.
    pub(crate) fn is_paper(&self) -> bool {
        matches!(self.0, FamilyKind::Product(bases) if bases.is_paper())
    }

    /// Whether output calls the last base k: in the paper's family, and wherever it is the letter.
    pub(crate) fn has_letter_k(&self) -> bool {
        self.is_paper() || self.fixed_k().is_none()
    }

    /// This family, or `None` if it is the paper's, which output need not name.
    pub(crate) fn unless_default(&self) -> Option<Self> {
        (!self.is_paper()).then_some(*self)
    }

    /// Each base of a product (`None` for the letter k), with its exponent's letter and its cap.
    pub(crate) fn powers(&self) -> impl Iterator<Item = (Option<u32>, char, Option<u16>)> {
        let (values, caps) = match &self.0 {
            FamilyKind::Product(bases) => (bases.values(), bases.caps()),
            FamilyKind::Set(_) => Default::default(),
        };
        values.iter().zip('a'..).zip(caps).map(|((&base, letter), &cap)| {
            ((base != LETTER_K).then_some(base), letter, (cap != NO_CAP).then_some(cap))
        })
    }
}

fn check_base(base: u32) -> Result<u32> {
    let why = match base {
        0 => "0 is no base; a base is 2 or more",
        1 => "1 is no base: the denominator 1 would be 1^0 and also 1^1",
        _ => return Ok(base),
    };
    Err(Error::Invalid(why.into()))
}

fn check_cap(cap: u32) -> Result<u16> {
    u16::try_from(cap).ok().filter(|&cap| u64::from(cap) <= MAX_NUMBER_BITS).ok_or_else(|| {
        Error::Limit(format!("the cap {cap} is past the limit of {}", grouped(MAX_NUMBER_BITS)))
    })
}

/// Writes the canonical spelling, which a catalogue stores: `2^a 3^b 5^c, a<=2, c<=1`.
impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(set) = self.set() {
            return set.fmt(f);
        }
        let powers = self.powers().map(|(base, letter, _)| match base {
            Some(base) => format!("{base}^{letter}"),
            None => format!("k^{letter}"),
        });
        let caps =
            self.powers().filter_map(|(_, letter, cap)| Some(format!(", {letter}<={}", cap?)));
        write!(f, "{}{}", joined(powers, " "), joined(caps, ""))
    }
}

/// How many denominators [`first_repeat`] looks at. It only finds an example for a refusal.
const MOST_SEARCHED: usize = 20_000;

/// Whether each denominator is sure to have one set of exponents: the bases are pairwise coprime,
/// or are two with no common power within their caps. So 2 and 6 pass, but 2 and 4 fail uncapped.
fn is_accepted(bases: &Bases) -> bool {
    sharing_pair(bases).is_none() || (bases.values().len() == 2 && common_power(bases).is_none())
}

/// Fails unless [`is_accepted`], and then names a denominator with two sets of exponents if it can.
fn check_unambiguous(bases: &Bases) -> Result<()> {
    let Some((first, second)) = sharing_pair(bases).filter(|_| !is_accepted(bases)) else {
        return Ok(());
    };
    let spelled = |term: &Term| {
        joined(bases.powers(term).map(|(base, exponent)| format!("{base}^{exponent}")), " ")
    };
    Err(Error::Invalid(match common_power(bases).or_else(|| first_repeat(bases)) {
        Some([a, b]) => format!(
            "the denominator {} has two sets of exponents: it is {} and also {}",
            excerpt(bases.denominator(&a)),
            spelled(&a),
            spelled(&b)
        ),
        None => format!(
            "the bases {first} and {second} share a factor; three or more must be pairwise coprime"
        ),
    }))
}

/// The first two bases that share a factor, if any do.
fn sharing_pair(bases: &Bases) -> Option<(u32, u32)> {
    let values = bases.values();
    let mut pairs =
        values.iter().enumerate().flat_map(|(i, &a)| values[i + 1..].iter().map(move |&b| (a, b)));
    pairs.find(|(a, b)| a.gcd(b) > 1)
}

/// The least number that is a power of each of exactly two bases, written both ways. `None` if
/// there is none within both caps, or if the bases are not two.
fn common_power(bases: &Bases) -> Option<[Term; 2]> {
    let &[first, second] = bases.values() else { return None };
    // Euclid's algorithm on the logarithms finds the largest number of which both are powers.
    let (mut root, mut other) = (first.min(second), first.max(second));
    while root != other {
        let quotient = (other % root == 0).then(|| other / root)?;
        (root, other) = (root.min(quotient), root.max(quotient));
    }
    let power = |index: usize, exponent: u32| {
        let mut exponents = [0; MAX_BASES];
        exponents[index] = u16::try_from(exponent).ok().filter(|&e| e <= bases.caps()[index])?;
        Some(bases.term(exponents, 1))
    };
    // If `first` is root^i and `second` is root^j, then first^j = second^i.
    Some([power(0, second.ilog(root))?, power(1, first.ilog(root))?])
}

/// Two terms with one denominator but different exponents, if the smallest denominators have such.
fn first_repeat(bases: &Bases) -> Option<[Term; 2]> {
    let terms: Vec<Term> = bases.ascending().take(MOST_SEARCHED).collect();
    terms.array_windows().copied().find(|[a, b]| bases.compare(a, b).is_eq())
}
