//! A filter as the methods of counting see it.

use num_traits::ToPrimitive;

use super::filter::Filter;
use crate::counting::conditions::Conditions;
use crate::counting::reach::{Reach, evident_reach};
use crate::{K, Result};

/// What a settled filter asks for one k, apart from n, the tree and a file.
pub(super) fn conditions(filter: &Filter, k: K) -> Result<Conditions> {
    let bases = filter.asked_family().bases(k)?;
    let mut conditions = Conditions::new(bases, &filter.scope, filter.trivial);
    for (denominator, copies) in &filter.copies {
        conditions.name(denominator.value(), copies.least..=copies.most);
    }
    Ok(conditions)
}

/// Some ascending n, without those at which it is plain that nothing matches.
pub(super) fn useful_ns(conditions: &Conditions, ns: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let mut ns = Vec::from_iter(ns);
    let mut most = ns.last().copied().unwrap_or(0);
    if let Some(Reach::UpTo(reach)) = evident_reach(conditions) {
        most = most.min(reach.to_u32().unwrap_or(most));
    }
    if conditions.distinct && conditions.is_finite() {
        most = conditions.denominators().take(most as usize).count() as u32;
    }
    let (least, modulus) = (conditions.required_count(), conditions.modulus());
    ns.retain(|&n| n <= most && u64::from(n) >= least && (n - 1).is_multiple_of(modulus));
    ns
}
