//! Plots the overview page's table as inline SVG: its entries against the number of terms, n, on a
//! logarithmic scale. Lines for several bases k often coincide, so each k has a panel of its own.
//! Panels that share their axes also show the lines of all k in grey, as a backdrop.

use maud::{Markup, html};
use num_traits::ToPrimitive;

use crate::family::{Family, K};
use crate::runtime::joined;
use crate::solve::CountTable;

// A panel's size, and the edges of its plotting area, in SVG units.
const WIDTH: f64 = 240.0;
const HEIGHT: f64 = 168.0;
const LEFT: f64 = 34.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = HEIGHT - 22.0;
const MOST_TICKS: u32 = 4;

/// Panels share their range of n, unless one goes over this many times as far as another.
const WIDEST_SPREAD: u32 = 4;

/// The points of one column of the table.
struct Series {
    k: K,
    /// Each n whose entry is above 0, with the entry's logarithm to base 10.
    points: Vec<(u32, f64)>,
    last_n: u32,
}

/// The ranges of a panel: n from 1 to `last_n`, and entries from 1 to 10^`decades`.
#[derive(Clone, Copy)]
struct Axes {
    last_n: u32,
    decades: u32,
}

/// Draws a panel for each k that has an entry above 0, and a caption.
pub(crate) fn growth(table: &CountTable, family: &Family) -> Markup {
    let has_ks = family.fixed_k().is_none();
    let series = table.ks().iter().map(|&k| Series::of(table, k));
    let (empty, plotted): (Vec<_>, Vec<_>) = series.partition(|series| series.points.is_empty());
    let heights = plotted.iter().flat_map(|series| &series.points).map(|&(_, y)| y.ceil() as u32);
    let decades = heights.max().unwrap_or(0).max(1);
    let ends = plotted.iter().map(|series| series.last_n);
    let (nearest, farthest) = (ends.clone().min().unwrap_or(0), ends.max().unwrap_or(0));
    let table_end = table.ns().last().copied().unwrap_or(0);
    // Shared axes end with the table, but no more than twice as far out as the last point.
    let shared = (farthest <= WIDEST_SPREAD * nearest.max(MOST_TICKS))
        .then(|| Axes { last_n: table_end.clamp(2, 2 * farthest.max(MOST_TICKS)), decades });
    let has_backdrop = shared.is_some() && plotted.len() > 1;
    html! {
        @if let Some(axes) = shared.filter(|_| has_backdrop) {
            svg.unseen aria-hidden="true" { defs { g #every-k { @for series in &plotted { (axes.lines(series)) } } } }
        }
        div.plots {
            @for series in &plotted {
                (shared.unwrap_or(Axes { last_n: series.last_n.max(2), decades }).panel(series, has_ks, has_backdrop))
            }
        }
        p.aside {
            "Against n, on a logarithmic scale. A line breaks where there is no solution."
            @if has_backdrop { " The other k are in grey." }
            @if !empty.is_empty() {
                " There is none to plot" @if has_ks { " for k = " (joined(empty.iter().map(|series| series.k), ", ")) } "."
            }
        }
    }
}

impl Series {
    fn of(table: &CountTable, k: K) -> Self {
        let point = |&n: &u32| Some((n, table.get(k, n)?.to_f64().filter(|&y| y > 0.0)?.log10()));
        let points = Vec::from_iter(table.ns().iter().filter_map(point));
        Self { k, last_n: points.last().map_or(0, |&(n, _)| n), points }
    }
}

impl Axes {
    fn x(self, n: u32) -> f64 {
        let start = LEFT + 6.0; // Keeps the first point clear of the axis's labels.
        (start + (RIGHT - start) * f64::from(n - 1) / f64::from(self.last_n - 1)).round()
    }

    /// Returns the coordinate of the value 10^`decades`, to one decimal place.
    fn y(self, decades: f64) -> f64 {
        ((BOTTOM - (BOTTOM - TOP) * decades / f64::from(self.decades)) * 10.0).round() / 10.0
    }

    /// Draws a line through each run of consecutive n.
    fn lines(self, series: &Series) -> Markup {
        let runs = series.points.chunk_by(|a, b| a.0 + 1 == b.0).filter(|run| run.len() > 1);
        let place = |&(n, decades): &(u32, f64)| format!("{},{}", self.x(n), self.y(decades));
        html! { @for run in runs { polyline points=(joined(run.iter().map(place), " ")) {} } }
    }

    fn panel(self, series: &Series, has_ks: bool, has_backdrop: bool) -> Markup {
        let step = self.last_n.div_ceil(MOST_TICKS);
        html! {
            figure.plot {
                @if has_ks { figcaption { var { "k" } " = " (series.k) } }
                svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label={ "The column" @if has_ks { " for k = " (series.k) } " against n" } {
                    @for decade in (0..=self.decades).step_by(self.decades.div_ceil(MOST_TICKS) as usize) {
                        @let y = self.y(decade.into());
                        path.grid d={ "M" (LEFT) " " (y) "H" (RIGHT) } {}
                        text x=(LEFT - 4.0) y=(y + 4.0) text-anchor="end" { "10" tspan dy="-4" font-size="8" { (decade) } }
                    }
                    @for n in (step..=self.last_n).step_by(step as usize) {
                        text x=(self.x(n)) y=(BOTTOM + 16.0) text-anchor="middle" { (n) }
                    }
                    @if has_backdrop { use.others href="#every-k" {} }
                    g.line {
                        (self.lines(series))
                        @for &(n, decades) in &series.points { circle cx=(self.x(n)) cy=(self.y(decades)) r="2.2" {} }
                    }
                }
            }
        }
    }
}
