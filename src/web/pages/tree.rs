//! A piece of the tree to click through. It is worked out from the moves, so it never ends.

use maud::{Markup, html};

use super::find;
use crate::limits::MAX_TERMS;
use crate::notation::parse_n;
use crate::progress::Watch;
use crate::question::subtree::ComputedTree;
use crate::render::tree::layout::Layout;
use crate::render::tree::svg;
use crate::walk::pruned_walk::Walk;
use crate::web::frame::{Page, outcome, scrolling};
use crate::web::links::{read_name, solution_url, tree_url};
use crate::web::params::Params;
use crate::web::{Site, typeset};
use crate::{Error, Filter, K, Record, Result, Scope, Solution};

/// By default a picture goes as deep as it can with about this many nodes.
const COMFORTABLE_NODES: usize = 18;

/// Goes to the root for the k asked for, or else for the file's first.
pub(in crate::web) fn first_root(site: &Site, params: &Params) -> Result<Page> {
    let k = match params.parse("k", str::parse)? {
        Some(k) => k,
        None => {
            site.catalogue.snapshot()?.contents.levels.keys().next().copied().unwrap_or(K::LEAST)
        }
    };
    Ok(Page::Moved(tree_url(&Solution::root(k))))
}

pub(in crate::web) fn page(_: &Site, params: &Params, k: &str, terms: &str) -> Result<Page> {
    let start = match read_name(k, terms) {
        Ok(solution) => Record::from(solution),
        Err(error) => return Ok(find::refusal(terms, k, &error)),
    };
    let solution = &start.solution;
    let default_n = comfortable_n(&start);
    let max_n = params.parse("n", parse_n).map(|n| n.unwrap_or(default_n));
    let (status, picture) = outcome(max_n.and_then(|max_n| picture(&start, max_n)));
    let typed_n =
        Some(params.get("n").to_owned()).filter(|n| !n.is_empty()).unwrap_or(default_n.to_string());
    let body = html! {
        h1 { "The tree for " var { "k" } " = " (solution.k()) }
        p { "From " a href=(solution_url(solution)) { (typeset::sum(solution)) } ". Choose an array to go down to it, or the top one to open its page." }
        div.actions {
            @if let Some((_, parent)) = solution.parent() {
                a #up href=(tree_url(&parent)) { "↑ Up" }
                a href=(tree_url(&Solution::root(solution.k()))) { "Root" }
            }
            form.inline { label { "Down to n" input name="n" value=(typed_n); } button { "Draw" } }
            form.inline action="/tree" { label { "Another k" input name="k" required; } button { "Go" } }
        }
        (picture)
        p.aside { "Edges carry the numbers of the moves, and trivial solutions are red. The tree comes from the moves, so it goes on past the file." }
    };
    Ok(Page::new(format!("Tree for k = {}", solution.k()), "/tree", body).with_status(status))
}

fn comfortable_n(start: &Record) -> u32 {
    let region = Scope::default().region(start.solution.k());
    let is_comfortable = |&max_n: &u32| {
        let mut walk = Walk::from(start.clone(), region, max_n);
        std::iter::from_fn(|| walk.advance()).nth(COMFORTABLE_NODES).is_none()
    };
    let n = start.solution.n();
    (n..=MAX_TERMS).take_while(is_comfortable).last().unwrap_or(n)
}

fn picture(start: &Record, max_n: u32) -> Result<Markup> {
    let n = start.solution.n();
    if max_n < n {
        return Err(Error::Invalid(format!(
            "n: {max_n} is less than the solution's own {n} terms"
        )));
    }
    let filter = Filter::new().k([start.solution.k()]).n(1..=max_n);
    let tree = ComputedTree::new(&filter, start, &Watch::default())?;
    let layout = Layout::of(&|visit| tree.visit(visit))?;
    let target = |node: &Record| {
        if node.depth == start.depth {
            solution_url(&node.solution)
        } else {
            tree_url(&node.solution)
        }
    };
    Ok(scrolling("The tree", html! { div.tree { (svg::linked(&layout, "The tree", target)) } }))
}
