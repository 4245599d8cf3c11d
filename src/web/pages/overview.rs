//! What the file is about and what it holds.

use maud::{Markup, html};

use super::find;
use crate::catalogue::Snapshot;
use crate::text::{byte_size, counted, grouped};
use crate::web::frame::{Page, outcome, scrolling};
use crate::web::params::Params;
use crate::web::{Site, plot};
use crate::{Answer, CountTable, K, Result};

/// A file with more k shows them this many at a time.
const KS_PER_PAGE: usize = 28;

pub(in crate::web) fn page(site: &Site, params: &Params) -> Result<Page> {
    let snapshot = site.catalogue.snapshot()?;
    let contents = &snapshot.contents;
    let name = snapshot.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
    let holdings = html! {
        p {
            b { (name) } " (" (byte_size(snapshot.file_size()? as f64)) ") holds " (contents.summary()) ": "
            (counted(contents.solutions(), "solution")) "."
        }
    };
    let (status, counts) = outcome(counts(snapshot, params));
    let body = html! {
        h1 { "Unit fractions that sum to 1" }
        p.lead {
            "The solutions of 1/" var { "x" } sub { "1" } " + … + 1/" var { "x" } sub { var { "n" } }
            " = 1 in which every denominator is 2" sup { var { "a" } } var { "k" } sup { var { "b" } }
            " with " var { "a" } " ≤ 2. For each " var { "k" } " they form a " a href="/tree" { "tree" }
            ", grown from 1/1 by five moves."
        }
        (holdings)
        (find::form("", ""))
        (counts)
    };
    Ok(Page::new("Overview", "/", body).with_status(status))
}

fn counts(snapshot: Snapshot, params: &Params) -> Result<Markup> {
    let scope = snapshot.contents.scope.clone();
    let (is_distinct, is_nontrivial) =
        (scope.distinct || params.is_on("distinct"), params.get("kind") == "nontrivial");
    let search = Params::of_scope(&scope)
        .with("distinct", if is_distinct { "on" } else { "" })
        .with("kind", if is_nontrivial { "nontrivial" } else { "" });

    let from_k = params.parse("from_k", str::parse)?.unwrap_or(K::LEAST);
    let mut remaining = snapshot.contents.levels.range(from_k..).map(|(&k, _)| k);
    let ks: Vec<K> = remaining.by_ref().take(KS_PER_PAGE).collect();
    let next_k = remaining.next();
    let held: Vec<u32> = ks.iter().map(|&k| snapshot.contents.held_n(k)).collect();
    let filter = search.filter()?.k(ks);
    let table = Answer::new(snapshot, &filter)?.table()?;

    let switch = |name: &str, value: &str, is_on: bool, label: &str| {
        html! { a.switch.on[is_on] href=(params.with(name, if is_on { "" } else { value }).url("/")) { (label) span.unseen { @if is_on { ", on" } @else { ", off" } } } }
    };
    Ok(html! {
        div.heading {
            h2 { "How many there are" }
            @if !scope.distinct { (switch("distinct", "on",  is_distinct, "Distinct only")) }
            (switch("kind", "nontrivial",  is_nontrivial, "Nontrivial only"))
        }
        p.aside { "Distinct: no denominator repeats. Nontrivial: some denominator is a multiple of k. Each count leads to its solutions." }
        (scrolling("Counts by n and k", grid(&table, &held, &search)))
        @if let Some(k) = next_k { p { a href=(params.with("from_k", k).url("/")) { "More k →" } } }
        h2 { "How fast they grow" }
        (plot::growth(&table))
    })
}

fn grid(table: &CountTable, held: &[u32], search: &Params) -> Markup {
    html! {
        table.data.numbers {
            thead { tr {
                th scope="col" { var { "n" } }
                @for k in table.ks() { th scope="col" { a href=(search.with("k", k).url("/search")) { var { "k" } " = " (k) } } }
            } }
            tbody {
                @for &n in table.ns() {
                    tr {
                        th scope="row" { (n) }
                        @for (&k, &held_n) in table.ks().iter().zip(held) {
                            @match table.get(k, n).map(grouped) {
                                Some(count) if n <= held_n => td { a.zero[count == "0"] href=(search.with("k", k).with("n", n).url("/search")) { (count) } },
                                Some(count) => td.zero { (count) },
                                None => td.zero title="not in this file" { "?" },
                            }
                        }
                    }
                }
            }
        }
    }
}
