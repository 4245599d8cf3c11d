//! Draws the overview page's table, with a row for each number of terms, n, and a column for each
//! base k. An entry is a count of solutions, or the least or greatest value of their largest
//! denominator. It links to the search that lists those solutions.

use maud::{Markup, html};
use num_bigint::BigUint;
use num_traits::Zero;

use crate::catalogue::file::Contents;
use crate::family::K;
use crate::parse::{Choice, Params};
use crate::runtime::grouped;
use crate::solve::{CountTable, Statistic};

/// A run of more than this many rows with no match is drawn as one row.
const MOST_EMPTY_ROWS: usize = 8;

/// Draws `table`. `search` has the fields of its filter, which every link starts from.
pub(crate) fn count_grid(table: &CountTable, contents: &Contents, search: &Params) -> Markup {
    let has_ks = contents.family.fixed_k().is_none();
    let of_k = |search: &Params, k: K| if has_ks { search.with("k", k) } else { search.clone() };
    let row = |n: u32| table.ks().iter().map(move |&k| table.get(k, n));
    let are_alike_and_empty =
        |&a: &u32, &b: &u32| b == a + 1 && row(a).flatten().all(Zero::is_zero) && row(a).eq(row(b));
    let draw_row = |ns: &[u32]| {
        let (first, last) = (ns[0], ns[ns.len() - 1]);
        html! {
            tr {
                th scope="row" { (first) @if last > first { "–" (last) } }
                @for &k in table.ks() {
                    @let is_link = first == last && first <= contents.stored_n(k);
                    (entry(table, k, first, is_link.then(|| of_k(search, k))))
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
                    th scope="col" { a href=(column_search(of_k(search, k), k, contents).url("/search")) {
                        @if has_ks { var { "k" } " = " (k) } @else { (table.statistic.word()) }
                    } }
                }
            } }
            tbody {
                @for run in table.ns().chunk_by(are_alike_and_empty) {
                    @for ns in run.chunks(if run.len() > MOST_EMPTY_ROWS { run.len() } else { 1 }) { (draw_row(ns)) }
                }
            }
            @if table.statistic == Statistic::Count {
                tfoot { tr { th scope="row" { "total" } @for &k in table.ks() { td { (grouped(total(k))) } } } }
            }
        }
    }
}

/// Returns the fields for the link in the heading of column `k`. They leave out n if the file ends
/// sooner for this k than for another, as the search might then be refused.
fn column_search(search: Params, k: K, contents: &Contents) -> Params {
    let is_short = contents.levels.keys().any(|&j| contents.stored_n(j) > contents.stored_n(k));
    if is_short && search.has("n") { search.without(&["n"]) } else { search }
}

/// Draws one entry. `search` has the fields for its k, or is `None` if it should not be a link.
fn entry(table: &CountTable, k: K, n: u32, search: Option<Params>) -> Markup {
    let Some(value) = table.get(k, n) else {
        return html! { td.zero title="not in this file" { "?" } };
    };
    let is_count = table.statistic == Statistic::Count;
    let text = if value.is_zero() && !is_count { "–".into() } else { grouped(value) };
    let Some(search) = search.map(|search| search.with("n", n)) else {
        return html! { td.zero { (text) } };
    };
    let bounded = |search: &Params| search.without(&["under"]).with("max_denominator", value);
    let search = match table.statistic {
        _ if value.is_zero() => search,
        Statistic::Count => search,
        // Bounding the denominators by the least value picks out the solutions that reach it.
        // Those that reach the greatest must also contain it.
        Statistic::Least => bounded(&search),
        Statistic::Largest => {
            bounded(&search).with("contains", format!("{} {value}", search.get("contains")).trim())
        }
    };
    html! { td { a.zero[value.is_zero()] href=(search.url("/search")) { (text) } } }
}
