//! The growth of the counts, on a logarithmic scale.

use maud::{Markup, html};
use num_traits::ToPrimitive;

use crate::CountTable;
use crate::text::joined;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 330.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = WIDTH - 12.0;
const TOP: f64 = 14.0;
const BOTTOM: f64 = HEIGHT - 44.0;
const MOST_TICKS: u32 = 8;

/// The style sheet has this many colours, and after them dashes.
const COLOURS: usize = 7;

/// A line for each k that has a count above 0, with its legend.
pub(super) fn growth(table: &CountTable) -> Markup {
    let decades = |k, n| table.get(k, n)?.to_f64().filter(|&count| count > 0.0).map(f64::log10);
    let points = |k| Vec::from_iter(table.ns().iter().filter_map(|&n| Some((n, decades(k, n)?))));
    let lines: Vec<_> = table
        .ks()
        .iter()
        .map(|&k| (k, points(k)))
        .filter(|(_, points)| !points.is_empty())
        .collect();
    let highest = lines
        .iter()
        .flat_map(|(_, points)| points)
        .map(|&(_, y)| y.ceil() as u32)
        .max()
        .unwrap_or(0)
        .max(1);
    let last_n = table.ns().last().copied().unwrap_or(0).max(2);

    let x = |n: u32| {
        (LEFT + 8.0 + (RIGHT - LEFT - 8.0) * f64::from(n - 1) / f64::from(last_n - 1)).round()
    };
    let y = |decades: f64| (BOTTOM - (BOTTOM - TOP) * decades / f64::from(highest)).round();
    let class = |index: usize| {
        format!("line colour{}{}", index % COLOURS, ["", " dashed"][index / COLOURS % 2])
    };
    html! {
        figure.plot {
            svg viewBox={ "0 0 " (WIDTH) " " (HEIGHT) } role="img" aria-label="The counts of the table against n, on a logarithmic scale" {
                @for decade in (0..=highest).step_by(highest.div_ceil(MOST_TICKS) as usize) {
                    path.grid d={ "M" (LEFT) " " (y(decade.into())) "H" (RIGHT) } {}
                    text x=(LEFT - 6.0) y=(y(decade.into()) + 5.0) text-anchor="end" { "10" tspan dy="-6" font-size="11" { (decade) } }
                }
                @let step = last_n.div_ceil(MOST_TICKS);
                @for n in (step..=last_n).step_by(step as usize) {
                    text x=(x(n)) y=(BOTTOM + 20.0) text-anchor="middle" { (n) }
                }
                text x=(LEFT.midpoint(RIGHT)) y=(HEIGHT - 4.0) text-anchor="middle" { "number of terms, n" }
                @for (index, (k, points)) in lines.iter().enumerate() {
                    g class=(class(index)) {
                        title { "k = " (k) }
                        polyline points=(joined(points.iter().map(|&(n, decades)| format!("{},{}", x(n), y(decades))), " ")) {}
                        @for &(n, decades) in points { circle cx=(x(n)) cy=(y(decades)) r="2.5" {} }
                    }
                }
            }
            figcaption {
                @for (index, (k, _)) in lines.iter().enumerate() { span class=(class(index)) { "k = " (k) } " " }
            }
        }
    }
}
