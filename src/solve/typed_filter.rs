//! The filter that some fields spell.

use super::filter::Filter;
use crate::family::{Bound, Family, K, Scope};
use crate::parse::{
    KList, Params, TypedDenominators, not_one_of, parse_denominators, parse_id, parse_move,
    parse_n_list,
};
use crate::runtime::Result;

pub(crate) const FILTER_FIELDS: &[&str] = &[
    "k",
    "n",
    "distinct",
    "kind",
    "under",
    "max_denominator",
    "contains",
    "without",
    "move",
    "below",
    "held",
];

pub(crate) struct TypedFilter {
    pub filter: Filter,
    /// How a field was read, where it could have been meant in another way.
    pub notes: Vec<String>,
}

impl TypedFilter {
    /// `family` says what a range of k holds, and `held_ks` are meant where no k is named.
    pub fn read(params: &Params, family: &Family, held_ks: &[K]) -> Result<Self> {
        let ks = params.parse("k", |text| KList::parse(text)?.in_family(family))?;
        let under = params.parse("under", str::parse)?.map(Bound::predecessor);
        let up_to = params.parse("max_denominator", str::parse)?;
        let scope = Scope {
            distinct: params.switch("distinct")?,
            max_denominator: under.into_iter().chain(up_to).min(),
        };
        let filter = Filter {
            trivial: params.parse("kind", is_trivial)?,
            move_id: params.parse("move", parse_move)?,
            below: params.parse("below", parse_id)?,
            is_held: params.switch("held")?,
            ..Filter::within(scope)
        }
        .k(ks.unwrap_or_default())
        .n(params.parse("n", parse_n_list)?.unwrap_or_default());

        let contains = params.parse("contains", parse_denominators)?.unwrap_or_default();
        let without = params.parse("without", parse_denominators)?.unwrap_or_default();
        let ks = Vec::from_iter(filter.ks.iter().copied());
        let typed = Self::with_terms(
            filter,
            [contains, without],
            family,
            if ks.is_empty() { held_ks } else { &ks },
        );
        typed.filter.validate().map(|()| typed)
    }

    /// Adds the denominators to have and those to lack. With no `ks`, any k may be meant.
    pub fn with_terms(
        filter: Filter,
        named: [TypedDenominators; 2],
        family: &Family,
        ks: &[K],
    ) -> Self {
        let [(contains, mut notes), (without, more)] = named.map(|named| named.read(family, ks));
        notes.extend(more);
        let filter =
            contains.into_iter().fold(filter, |all, (x, copies)| all.contains_copies(x, copies));
        let filter =
            without.into_iter().fold(filter, |all, (x, copies)| all.without_copies(x, copies));
        Self { filter, notes }
    }
}

fn is_trivial(kind: &str) -> Result<bool> {
    match kind {
        "trivial" | "nontrivial" => Ok(kind == "trivial"),
        other => Err(not_one_of(other, ["trivial", "nontrivial"])),
    }
}
