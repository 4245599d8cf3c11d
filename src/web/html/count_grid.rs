//! A table by n and k, whose entries lead to their solutions.

use maud::{Markup, html};
use num_bigint::BigUint;
use num_traits::Zero;

use crate::catalogue::file::Contents;
use crate::family::K;
use crate::parse::{Choice, Params};
use crate::runtime::grouped;
use crate::solve::{CountTable, Statistic};

/// More rows than this with no match, one after another, are drawn as one.
const MOST_EMPTY_ROWS: usize = 8;

/// `search` has the filter of the table.
pub(crate) fn count_grid(table: &CountTable, contents: &Contents, search: &Params) -> Markup {
    let has_ks = contents.family.fixed_k().is_none();
    let of_k = |search: &Params, k: K| if has_ks { search.with("k", k) } else { search.clone() };
    let row = |n: u32| table.ks().iter().map(move |&k| table.get(k, n));
    let are_alike_and_empty =
        |&a: &u32, &b: &u32| b == a + 1 && row(a).flatten().all(Zero::is_zero) && row(a).eq(row(b));
    let line = |ns: &[u32]| {
        let (first, last) = (ns[0], ns[ns.len() - 1]);
        html! {
            tr {
                th scope="row" { (first) @if last > first { "–" (last) } }
                @for &k in table.ks() {
                    @let is_held = first == last && first <= contents.held_n(k);
                    (entry(table, k, first, is_held.then(|| of_k(search, k))))
                }
            }
        }
    };
    let total = |k: K| table.ns().iter().filter_map(|&n| table.get(k, n)).sum::<BigUint>();
    html! {
        table.data.numbers {
            thead { tr {
                th scope="col" { var { "n" } }
                @for &k in table.ks() {
                    th scope="col" { a href=(column(of_k(search, k), k, contents).url("/search")) {
                        @if has_ks { var { "k" } " = " (k) } @else { (table.statistic.word()) }
                    } }
                }
            } }
            tbody {
                @for run in table.ns().chunk_by(are_alike_and_empty) {
                    @for ns in run.chunks(if run.len() > MOST_EMPTY_ROWS { run.len() } else { 1 }) { (line(ns)) }
                }
            }
            @if table.statistic == Statistic::Count {
                tfoot { tr { th scope="row" { "total" } @for &k in table.ks() { td { (grouped(total(k))) } } } }
            }
        }
    }
}

/// The search for one k, whose levels may end before the n of the table do.
fn column(search: Params, k: K, contents: &Contents) -> Params {
    let is_short = contents.levels.keys().any(|&other| contents.held_n(other) > contents.held_n(k));
    if is_short && search.has("n") { search.without(&["n"]) } else { search }
}

fn entry(table: &CountTable, k: K, n: u32, search: Option<Params>) -> Markup {
    let Some(value) = table.get(k, n) else {
        return html! { td.zero title="not in this file" { "?" } };
    };
    let is_count = table.statistic == Statistic::Count;
    let text = if value.is_zero() && !is_count { "–".into() } else { grouped(value) };
    let Some(search) = search.map(|search| search.with("n", n)) else {
        return html! { td.zero { (text) } };
    };
    let search = match table.statistic {
        Statistic::Count => search,
        _ if value.is_zero() => search,
        extreme => {
            let contains = format!("{} {value}", search.get("contains"));
            let bounded = search.without(&["under"]).with("max_denominator", value);
            if extreme == Statistic::Least {
                bounded
            } else {
                bounded.with("contains", contains.trim())
            }
        }
    };
    html! { td { a.zero[value.is_zero()] href=(search.url("/search")) { (text) } } }
}
