//! The page around a lesson.

use maud::{Markup, html};

use super::lesson::{Explained, Lesson};
use super::{examples, identities};
use crate::family::{Advised, Family, K};
use crate::parse::Params;
use crate::solution::Solution;
use crate::tree::Tree;
use crate::web::html::{Controls, Page, Size, array, scrolling, typeset};
use crate::web::request::{Visit, read_k, solution_url};

/// So many of the file's k have a link.
const KS_LINKED: usize = 28;

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    visit.params.allow(&[&["k"]])?;
    let snapshot = visit.snapshot_with_tree("this page")?;
    let (family, levels) = (snapshot.contents.family, &snapshot.contents.levels);
    let ks = Vec::from_iter(levels.keys().copied().take(KS_LINKED));
    let k = visit.params.parse("k", |text| read_k(text, &family))?;
    let k = k.or(ks.first().copied()).unwrap_or(family.least_k());
    let is_held = levels.contains_key(&k);
    let search = Params::of("k", k).or_scope(&snapshot.contents.scope);

    let Lesson { example, introduction, moves } = match snapshot.contents.tree() {
        Tree::ByMoves => identities::lesson(k),
        _ => examples::lesson(snapshot, k)?,
    };
    let body = html! {
        h1 { "Arrays and moves for " (typeset::heading(&family.for_k(k)?)) }
        @if family.fixed_k().is_none() { (choice_of_k(k, &ks)) }
        h2 #arrays { "Arrays" }
        (arrays(&example.unwrap_or(Solution::root_of(family.bases(k)?)), &family))
        h2 { "Moves" }
        p.prose { (introduction) }
        @for Explained { by, may_occur, explanation } in moves {
            section.move id={ "move-" (by) } {
                div.heading {
                    h3 { "Move " (by) }
                    @if is_held && may_occur {
                        a href=(search.with("move", by).url("/search")) { "Solutions that it makes" }
                    }
                }
                (explanation)
            }
        }
    };
    Ok(Page::new(
        format!("Arrays and moves for {}", typeset::plain_heading(&family.for_k(k)?)),
        "/moves",
        body,
    ))
}

fn choice_of_k(k: K, held: &[K]) -> Markup {
    html! {
        div.actions {
            form.inline action="/moves" {
                (Controls(&Params::of("k", k)).text("k", "Base k", "")) button { "Go" }
            }
            @for &other in held.iter().filter(|_| held != [k]) {
                a href={ "/moves?k=" (other) } aria-current=[(other == k).then_some("page")] { (other) }
            }
        }
    }
}

fn arrays(example: &Solution, family: &Family) -> Markup {
    let picture = html! {
        div.change {
            (array(example, None, Size::Labelled, family))
            a href=(solution_url(example)) { (typeset::sum(example, false)) }
        }
    };
    html! {
        p.prose {
            "Every denominator is " (typeset::family(&example.family())) ". "
            "Each row of a solution's array holds the terms with one power of " (example.k())
            ", from row 0 at the bottom. A column holds those with one cofactor, which is the rest "
            "of the denominator. A cell says how often its denominator occurs. "
            @if family.has_letter_k() { "A solution with only row 0 is trivial, and is drawn in red." }
            @if !example.tree().has_fixed_columns() { " Where the columns are many, the empty ones are left out." }
        }
        (scrolling("An array", picture))
    }
}
