//! Builds a [`Filter`] from text that a user typed: the named fields of an explorer's address or of
//! a Python call, and the denominators of `--contains` and `--without`. `parse/` reads each value.

use super::filter::Filter;
use crate::family::{Bound, Family, K, Scope};
use crate::parse::{
    KList, Params, TypedDenominators, not_one_of, parse_denominators, parse_id, parse_move,
    parse_n_list,
};
use crate::runtime::Result;

/// The names of the fields that [`TypedFilter::read`] looks at.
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

/// A filter that was read from text, with notes for the user who typed it.
pub(crate) struct TypedFilter {
    pub filter: Filter,
    /// Sentences that say how a field was read, where it could have been meant in another way.
    pub notes: Vec<String>,
}

impl TypedFilter {
    /// Reads and validates the [`FILTER_FIELDS`]. `family` decides which bases k a range includes.
    /// If none is named, ambiguous denominators are read for `stored_ks`, those of the catalogue.
    pub fn read(params: &Params, family: &Family, stored_ks: &[K]) -> Result<Self> {
        let ks = params.parse("k", |text| KList::parse(text)?.in_family(family))?;
        let under = params.parse("under", str::parse)?.map(Bound::predecessor);
        let up_to = params.parse("max_denominator", str::parse)?;
        let scope = Scope {
            distinct: params.switch("distinct")?,
            max_denominator: under.into_iter().chain(up_to).min(),
        };
        let filter = Filter {
            trivial: params.parse("kind", parse_is_trivial)?,
            move_id: params.parse("move", parse_move)?,
            below: params.parse("below", parse_id)?,
            keeps_to_file: params.switch("held")?,
            ..Filter::within(scope)
        }
        .k(ks.unwrap_or_default())
        .n(params.parse("n", parse_n_list)?.unwrap_or_default());

        let contains = params.parse("contains", parse_denominators)?.unwrap_or_default();
        let without = params.parse("without", parse_denominators)?.unwrap_or_default();
        let ks = Vec::from_iter(filter.ks.iter().copied());
        let ks = if ks.is_empty() { stored_ks } else { &ks };
        let typed = Self::with_denominators(filter, [contains, without], family, ks);
        typed.filter.validate().map(|()| typed)
    }

    /// Adds `named` to a filter: first the denominators to require, then those to forbid. `family`
    /// and the bases `ks` (any k, if empty) decide whether "1,024" is one number or a list.
    pub fn with_denominators(
        mut filter: Filter,
        named: [TypedDenominators; 2],
        family: &Family,
        ks: &[K],
    ) -> Self {
        let [(contains, mut notes), (without, more)] = named.map(|named| named.read(family, ks));
        notes.extend(more);
        for (x, copies) in contains {
            filter = filter.contains_copies(x, copies);
        }
        for (x, copies) in without {
            filter = filter.without_copies(x, copies);
        }
        Self { filter, notes }
    }
}

fn parse_is_trivial(kind: &str) -> Result<bool> {
    match kind {
        "trivial" | "nontrivial" => Ok(kind == "trivial"),
        other => Err(not_one_of(other, ["trivial", "nontrivial"])),
    }
}
