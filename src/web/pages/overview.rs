//! `/`, the explorer's front page: says which equation the file is about and what it holds, then
//! shows a table by base k and number of terms n, with a plot of its growth. The request's fields
//! filter the table and pick its statistic (`of`). With `format`, the table is sent as a download.

use std::io;

use maud::{Markup, html};

use crate::catalogue::{Answer, Snapshot};
use crate::family::{Advised, K};
use crate::parse::{Choice, Params, parse_k_candidate};
use crate::render::counts::{TableFormat, bfile_objection, write_table};
use crate::render::{Provenance, UserCommand, command_line, filter_flags};
use crate::runtime::{Error, Result, byte_size, counted};
use crate::solve::{CountTable, FILTER_FIELDS, Statistic, TypedFilter};
use crate::tree::Tree;
use crate::web::html::{
    Controls, Page, answer_or_refusal, count_grid, downloads, notes, plot, scrolling, typeset,
    verdict,
};
use crate::web::request::Visit;

/// A file with more k shows them this many at a time.
const KS_PER_PAGE: usize = 28;

/// The filter fields that have switches of their own, so setting them does not unfold the form.
const SWITCH_FIELDS: [&str; 2] = ["distinct", "kind"];

pub(crate) fn page(visit: &mut Visit) -> Advised<Page> {
    let snapshot = visit.snapshot()?;
    if let Some(format) = visit.params.choice::<TableFormat>("format")? {
        let table = Table::new(visit, snapshot, usize::MAX)?;
        return downloads::send(visit, "table", format, |out| table.write(out, format));
    }
    let introduction = introduction(&snapshot)?;
    let (equation, scope) = (snapshot.contents.equation(), snapshot.contents.scope.clone());
    let table = Table::new(visit, snapshot, KS_PER_PAGE);
    let (status, table) = answer_or_refusal(visit, table.map(|table| table.show(visit)));

    let (params, controls) = (&visit.params, Controls(&visit.params));
    let chosen: Statistic = params.choice("of").ok().flatten().unwrap_or_default();
    let (_, heading) = tab_and_heading(chosen);
    let is_narrowed =
        FILTER_FIELDS.iter().any(|name| params.has(name) && !SWITCH_FIELDS.contains(name));
    let body = html! {
        (introduction)
        (Controls(&Params::default()).find_form(equation))
        h2 { (heading) }
        div.actions {
            nav.tabs aria-label="What the table shows" {
                @for statistic in Statistic::all() {
                    @let (tab, heading) = tab_and_heading(statistic);
                    a href=(visit.url_with("of", statistic.word())) title=(heading) aria-current=[(statistic == chosen).then_some("true")] { (tab) }
                }
            }
            @if !scope.distinct { (controls.switch("/", "distinct", "on", "Distinct only")) }
            @if !equation.is_plain() { (controls.switch("/", "kind", "nontrivial", "Nontrivial only")) }
        }
        details open[is_narrowed] {
            summary { "Narrow the table" }
            form.filters action="/" { (controls.filter(equation)) (controls.hidden("of")) button { "Tabulate" } }
        }
        (table)
    };
    Ok(Page::new("Overview", "/", body).with_status(status))
}

fn introduction(snapshot: &Snapshot) -> Result<Markup> {
    let contents = &snapshot.contents;
    let name = snapshot.path().file_name().unwrap_or_default().to_string_lossy();
    Ok(html! {
        h1 { "Unit fractions that sum to " (contents.target) }
        p.lead {
            "The solutions of 1/" var { "x" } sub { "1" } " + … + 1/" var { "x" } sub { var { "n" } }
            " = " (contents.target)
            @if contents.family.set().is_some() { " with denominators from " } @else { " in which every denominator is " }
            (typeset::family(&contents.family)) ". "
            @if contents.tree() != Tree::Plain {
                @if contents.family.fixed_k().is_none() { "For each " var { "k" } " they" } @else { "They" }
                " form a " a href="/tree" { "tree" } ", grown from 1/1 by "
                a href="/moves" { @if contents.tree() == Tree::ByMoves { "five moves" } @else { "a few moves" } } "."
            }
        }
        p {
            b { (name) } " (" (byte_size(snapshot.file_size()? as f64)) ") holds " (contents.summary()) ": "
            (counted(contents.solutions(), "solution")) "."
        }
    })
}

fn tab_and_heading(statistic: Statistic) -> (&'static str, &'static str) {
    match statistic {
        Statistic::Count => ("Count", "How many there are"),
        Statistic::Least => ("Least", "How small the largest denominator can be"),
        Statistic::Largest => ("Largest", "How large the largest denominator can be"),
    }
}

/// The table that a request asks for, computed and ready to be shown or downloaded.
struct Table {
    answer: Answer,
    entries: CountTable,
    /// The command, total and verdict that a download records.
    provenance: Provenance,
    notes: Vec<String>,
    /// The filter's fields, with the file's scope filled in.
    search: Params,
    /// The first k that is left for another page.
    next_k: Option<K>,
}

impl Table {
    /// Computes the table of the request's filter for at most `most_ks` k, from `from_k` on.
    fn new(visit: &mut Visit, snapshot: Snapshot, most_ks: usize) -> Advised<Self> {
        visit.params.check_names(&[FILTER_FIELDS, &["of", "from_k", "format"]])?;
        let contents = &snapshot.contents;
        let search = visit.params.only(FILTER_FIELDS).or_scope(&contents.scope);
        let TypedFilter { mut filter, notes } =
            TypedFilter::read(&search, &contents.family, &contents.ks())?;
        let statistic: Statistic = visit.params.choice("of")?.unwrap_or_default();

        let from_k = visit.params.parse("from_k", parse_k_candidate)?;
        let mut ks = match filter.ks.is_empty() {
            true => contents.ks(),
            false => Vec::from_iter(filter.ks.iter().copied()),
        };
        ks.retain(|k| from_k.is_none_or(|from_k| k.get() >= from_k));
        if let Some(from_k) = from_k.filter(|_| ks.is_empty()) {
            return Err(Error::NotCovered(format!("the table has no k from {from_k} on")).into());
        }
        let next_k = ks.get(most_ks).copied();
        if from_k.is_some() || next_k.is_some() {
            filter = filter.k(ks.into_iter().take(most_ks));
        }

        let asked = UserCommand::new("table", &filter.clone().with_equation(contents.equation()));
        let asked = asked.with("--of", (statistic != Statistic::Count).then_some(statistic.word()));
        let flags = [filter_flags(&asked.filter), asked.options.clone()].concat();
        visit.asked = Some(asked);
        let _permit = visit.scan_permit(&filter)?;
        let answer = visit.ask(snapshot, &filter)?;
        let entries = answer.table_of(statistic)?;
        let provenance = Provenance {
            query: command_line("table", &flags, None),
            count: entries.total().to_string(),
            verdict: answer.coverage().to_string(),
        };
        Ok(Self { answer, entries, provenance, notes, search, next_k })
    }

    fn write(&self, out: &mut dyn io::Write, format: TableFormat) -> Advised<()> {
        // An objection to an OEIS b-file is an error here, as a download has nowhere to put a note.
        let objection = (format == TableFormat::Bfile).then(|| bfile_objection(&self.entries));
        if let Some(why) = objection.flatten() {
            return Err(Error::Invalid(why).into());
        }
        write_table(out, &self.entries, self.answer.filter(), format, &self.provenance)
    }

    fn show(&self, visit: &Visit) -> Markup {
        let contents = &self.answer.snapshot().contents;
        // A b-file takes only one k, and no gaps.
        let is_offered = |&format: &TableFormat| {
            format != TableFormat::Bfile
                || (!visit.params.has("from_k") && self.write(&mut io::sink(), format).is_ok())
        };
        let formats = TableFormat::all().filter(is_offered);
        html! {
            (notes(&self.notes))
            p.aside {
                "Distinct: no denominator repeats. "
                @if !contents.equation().is_plain() {
                    "Nontrivial: some denominator uses " @match contents.family.fixed_k() { Some(k) => (k), None => "k" } ". "
                }
                "Each entry leads to its solutions."
            }
            (scrolling("The table", count_grid(&self.entries, contents, &self.search)))
            @if let Some(k) = self.next_k { p { a href=(visit.url_with("from_k", k)) { "More k →" } } }
            (downloads::links("the table", &visit.params.without(&["from_k"]), "/", formats))
            (verdict(visit, self.answer.coverage(), self.answer.snapshot()))
            h2 { "How fast they grow" }
            (plot::growth(&self.entries, &contents.family))
        }
    }
}
