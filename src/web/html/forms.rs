//! The form controls of the explorer's pages. Each is filled in from the request's field of the
//! same name, so that a submitted form shows again what was typed. Controls about the tree of
//! solutions are left out if the equation is *plain*, that is, has no tree. k is the last base.

use maud::{Markup, html};

use crate::family::Equation;
use crate::parse::Params;

#[derive(Clone, Copy)]
pub(crate) struct Controls<'a>(pub &'a Params);

impl Controls<'_> {
    pub fn text(self, name: &str, label: &str, placeholder: &str) -> Markup {
        html! { label { (label) input name=(name) value=(self.0.get(name)) placeholder=(placeholder); } }
    }

    /// Draws a drop-down list of `values`. `unset` labels the entry that chooses none of them.
    pub fn choice(self, name: &str, label: &str, unset: &str, values: &[&str]) -> Markup {
        html! {
            label { (label) select name=(name) {
                option value="" { (unset) }
                @for &value in values { option selected[self.0.get(name) == value] { (value) } }
            } }
        }
    }

    pub fn checkbox(self, name: &str, label: &str) -> Markup {
        html! { label.tick { input type="checkbox" name=(name) checked[self.0.is_on(name)]; (label) } }
    }

    /// Passes on a field that something else on the page sets.
    pub fn hidden(self, name: &str) -> Markup {
        html! { @if self.0.has(name) { input type="hidden" name=(name) value=(self.0.get(name)); } }
    }

    /// Draws a link to `path` that sets the field `name` to `value`, or clears it if it is so set.
    pub fn switch(self, path: &str, name: &str, value: &str, label: &str) -> Markup {
        let is_on = if value == "on" { self.0.is_on(name) } else { self.0.get(name) == value };
        html! {
            a.switch.on[is_on] href=(self.0.with(name, if is_on { "" } else { value }).url(path)) {
                (label) span.unseen { @if is_on { ", on" } @else { ", off" } }
            }
        }
    }

    pub fn filter(self, equation: Equation) -> Markup {
        html! {
            (self.k(equation, "Base k", "e.g. 3 or 3..19"))
            (self.text("n", "Terms n", "e.g. 5 or 1..14"))
            @if !equation.is_plain() { (self.text("below", "Descendants of id", "e.g. 4")) }
            (self.conditions(equation))
        }
    }

    /// Draws the box for k, but only if the family has more than one k, or one was typed.
    fn k(self, equation: Equation, label: &str, placeholder: &str) -> Markup {
        html! { @if equation.family.fixed_k().is_none() || self.0.has("k") { (self.text("k", label, placeholder)) } }
    }

    /// Draws the fields of a filter but for k, n and `below`, which say where in the tree to look.
    pub fn conditions(self, equation: Equation) -> Markup {
        let moves = Vec::from_iter(equation.tree().moves().map(|by| by.to_string()));
        html! {
            (self.text("under", "Denominators under", "e.g. 1e6"))
            (self.text("max_denominator", "Denominators up to", "e.g. 4*3^5"))
            (self.text("contains", "With denominators", "e.g. 6, 3/12"))
            (self.text("without", "Without denominators", "e.g. 2, 3"))
            @if !equation.is_plain() {
                (self.choice("move", "Made by move", "any", &Vec::from_iter(moves.iter().map(String::as_str))))
                (self.choice("kind", "Kind", "any", &["nontrivial", "trivial"]))
            }
            (self.checkbox("distinct", "Distinct only"))
            (self.checkbox("held", "Within the file"))
        }
    }

    /// Draws the form that goes from a typed solution, or an id, to that solution's page.
    pub fn find_form(self, equation: Equation) -> Markup {
        let example = match equation.is_paper() {
            true => "2 3 6, or 1/2 + 1/3 + 1/6",
            false => "its denominators, or its fractions",
        };
        html! {
            form.find action="/find" method="post" {
                (self.text("solution", "A solution", example))
                (self.k(equation, "k", "auto"))
                (self.text("id", "or its id", ""))
                button { "Go" }
            }
        }
    }
}
