//! A piece of the tree to click through.

use clap::ValueEnum;
use maud::{Markup, html};

use super::find;
use super::tree_picture::{self, STYLE_FIELDS};
use super::tree_source::{Source, comfortable_n, is_computed};
use crate::advice::{Advised, Remedy};
use crate::catalogue::Snapshot;
use crate::limits::MAX_TERMS;
use crate::notation::{parse_id, parse_max_n};
use crate::render::COMPUTED;
use crate::render::command_line::{command_line, filter_flags, solution_word};
use crate::render::suggestion::Asked;
use crate::render::tree::{Layout, Nodes, Style, TreeFormat, write_tree};
use crate::web::html::advice::outcome;
use crate::web::html::forms::Controls;
use crate::web::html::frame::{Page, notes};
use crate::web::html::{downloads, typeset};
use crate::web::request::address::{Name, read_k, solution_url, tree_url};
use crate::web::request::params::Params;
use crate::web::request::question::{FILTER_FIELDS, Question};
use crate::web::request::visit::Visit;
use crate::{Error, Filter, Record, Result, Solution};

/// The fields that name where a tree starts. They lead to the address of that solution's tree.
const START_FIELDS: &[&str] = &["k", "below"];

/// Goes to the start that the fields name, or else to the root for the file's first k.
pub(in crate::web) fn entrance(visit: &mut Visit) -> Advised<Page> {
    let snapshot = visit.snapshot()?;
    let contents = &snapshot.contents;
    let first_k = contents.levels.keys().next().copied().unwrap_or(contents.family.least_k());
    let root = Solution::root_of(contents.family.bases(first_k)?);
    let start = named_start(&visit.params, &snapshot, &root)?;
    Ok(Page::Moved(visit.params.without(START_FIELDS).url(&tree_url(&start))))
}

fn named_start(params: &Params, snapshot: &Snapshot, otherwise: &Solution) -> Result<Solution> {
    params.allow(&[FILTER_FIELDS, STYLE_FIELDS, &["format"]])?;
    let family = &snapshot.contents.family;
    let k = params.parse("k", |text| read_k(text, family))?;
    let below = params.parse("below", parse_id)?.map(|id| snapshot.get(id)).transpose()?;
    match (below.map(|record| record.solution), k) {
        (Some(start), Some(k)) if start.k() != k => {
            Err(Error::Invalid(format!("below: that id has k = {}, not {k}", start.k())))
        }
        (Some(start), _) => Ok(start),
        (None, Some(k)) if k != otherwise.k() => Ok(Solution::root_of(family.bases(k)?)),
        (None, _) => Ok(otherwise.clone()),
    }
}

pub(in crate::web) fn page(visit: &mut Visit, name: &Name) -> Advised<Page> {
    let snapshot = visit.snapshot()?;
    let (family, scope) = (snapshot.contents.family, snapshot.contents.scope.clone());
    let solution = match find::named(visit, name, &family) {
        Ok(solution) => solution,
        Err(page) => return Ok(page),
    };
    let named = named_start(&visit.params, &snapshot, &solution)?;
    visit.params = visit.params.without(START_FIELDS);
    if named != solution {
        return Ok(Page::Moved(visit.params.url(&tree_url(&named))));
    }
    let (start, held_n) = (snapshot.place(solution)?, snapshot.contents.held_n(named.k()));
    drop(snapshot);
    // Another family's tree comes from the file, so it keeps to the file's scope.
    let params =
        if family.is_paper() { visit.params.clone() } else { visit.params.or_scope(&scope) };

    let tree = Tree::new(visit, &params, &start, held_n);
    if let Some(format) = params.choice::<TreeFormat>("format")? {
        return tree?.download(visit, format);
    }
    let max_n = tree.as_ref().map_or(params.get("n").to_owned(), |tree| tree.max_n.to_string());
    let picture = tree.and_then(|tree| tree.show(visit));
    let (status, picture) = outcome(visit, picture);

    let (solution, k, path) = (&start.solution, start.solution.k(), &visit.path);
    let (shown, kept) = (params.with("n", max_n), visit.params.without(&["n"]));
    let controls = Controls(&shown);
    let up = solution.parent_within(&scope).map(|(_, parent)| parent);
    let is_filtered = FILTER_FIELDS.iter().any(|name| kept.has(name));
    let body = html! {
        h1 { "The tree for " @if family.is_paper() { var { "k" } " = " (k) } @else { (typeset::family(&solution.family())) } }
        p { "From " a href=(solution_url(solution)) { (typeset::sum(solution, false)) } ". Choose a solution to go down to it, or the first to open its page." }
        form action=(path) {
            div.actions {
                @if let Some(parent) = up {
                    a #up href=(kept.url(&tree_url(&parent))) { "↑ Up" }
                    a href=(kept.url(&tree_url(&Solution::root_of(solution.bases())))) { "Root" }
                }
                span.inline {
                    (controls.text("n", "Down to n", ""))
                    @if family.fixed_k().is_none() { (controls.text("k", "k", &k.to_string())) }
                    button { "Draw" }
                }
                (tree_picture::switches(Controls(&visit.params), path))
            }
            details {
                summary { "Filter, and size in print" @if is_filtered { " (a filter is on)" } }
                div.filters { (controls.conditions(&family)) (tree_picture::fields(controls)) button { "Draw" } }
            }
        }
        (picture)
    };
    Ok(Page::new(format!("Tree for k = {k}"), "/tree", body).with_status(status))
}

struct Tree<'a> {
    start: &'a Record,
    source: Source,
    filter: Filter,
    max_n: u32,
    /// The last n at which there could be more to see.
    last_n: u32,
    style: Style,
    notes: Vec<String>,
}

impl<'a> Tree<'a> {
    fn new(visit: &mut Visit, params: &Params, start: &'a Record, held_n: u32) -> Advised<Self> {
        let (solution, style) = (&start.solution, tree_picture::read_style(params)?);
        let Question { filter, notes } =
            Question::read(&params.without(&["n"]), &solution.family())?;
        let family =
            if solution.bases().is_paper() { Default::default() } else { solution.family() };
        let filter = filter.family(family).k([solution.k()]);
        let last_n = if is_computed(start, &filter) { MAX_TERMS } else { held_n };
        let max_n = match params.parse("n", parse_max_n)? {
            Some(max_n) if max_n < solution.n() => {
                let why =
                    format!("n: {max_n} is less than the solution's own {} terms", solution.n());
                return Err(Error::Invalid(why).into());
            }
            Some(max_n) if filter.is_held => max_n.min(last_n).max(solution.n()),
            Some(max_n) => max_n,
            None => comfortable_n(visit, start, &filter, last_n),
        };
        visit.asked = Some(Asked {
            subject: (start.depth > 0).then(|| solution_word(solution)),
            options: style.flags(),
            ..Asked::new("tree", &filter.clone().n([max_n]))
        });
        let source = Source::new(visit, start, &filter, max_n)?;
        Ok(Self { start, source, filter, max_n, last_n, style, notes })
    }

    fn download(self, visit: &mut Visit, format: TreeFormat) -> Advised<Page> {
        let (command, verdict) = match &self.source {
            Source::Computed(_) => ("tree --compute", COMPUTED.into()),
            Source::File(answer) => ("tree", answer.coverage().to_string()),
        };
        let mut flags = filter_flags(&self.filter.clone().n([self.max_n]));
        flags.extend((self.start.depth > 0).then(|| solution_word(&self.start.solution)));
        flags.extend(self.style.flags());
        let query = command_line(command, &flags, None);
        downloads::send(visit, "tree", &format, |out| {
            let nodes: Nodes = &|visit| self.source.visit(self.start, visit);
            Ok(write_tree(out, nodes, format, &self.style, query, verdict).map(drop)?)
        })
    }

    fn show(self, visit: &Visit) -> Advised<Markup> {
        let (params, is_full_size) = (&visit.params, visit.params.switch("zoom")?);
        let _place = visit.place_for(&self.filter)?;
        let whole = params.with("n", self.max_n).without(&["zoom"]);
        let layout = Layout::new(&|visit| self.source.visit(self.start, visit), &self.style);
        let layout = layout.map_err(|error| match error {
            Error::Limit(_) => error.advising(params.has("n").then_some(Remedy::AskForLess)),
            other => other.into(),
        })?;
        Ok(html! {
            (notes(&self.notes))
            @if layout.nodes.is_empty() {
                p.notice.note { "Nothing matches down to n = " (self.max_n) "." }
            } @else {
                (tree_picture::picture(&layout, self.start, &params.without(&["n"]), is_full_size))
            }
            p.aside {
                @if self.max_n < self.last_n { a #deeper href=(visit.url_with("n", self.max_n + 1)) { "Go down to n = " (self.max_n + 1) } ". " }
                "Edges carry the numbers of the " a href={ "/moves?k=" (self.start.solution.k()) } { "moves" }
                ". Trivial solutions are red, and ancestors that only link matches are faint. "
                @match self.source {
                    Source::Computed(_) => "The tree comes from the moves, so it goes on past the file.",
                    Source::File(_) => "The tree comes from the file.",
                }
            }
            (tree_picture::print_note(&layout, self.style.room))
            (downloads::links("the tree", &whole, &visit.path, TreeFormat::value_variants()))
        })
    }
}
