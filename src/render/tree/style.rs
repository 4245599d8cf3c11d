//! The user's choices in how a tree is drawn, and lengths on paper. A layout is made at full size
//! in units of its own, and [`MaxSize::fit`] then shrinks it to the given width and height.

use std::fmt;
use std::str::FromStr;

use crate::parse::Choice;
use crate::runtime::{Error, Result, excerpt};
use crate::solution::Solution;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Style {
    /// Whether the root is at the left, and not at the top.
    pub sideways: bool,
    pub labels: Labels,
    /// Whether equations have their repeats written in full: 1/4 + 1/4 in place of 2/4.
    pub expands: bool,
    pub room: MaxSize,
    /// Whether trivial solutions, in which no term uses the last base, are black instead of red.
    pub is_all_black: bool,
}

impl Style {
    /// Checks and combines the options. `expands` implies equations, and is refused with arrays.
    pub fn new(
        labels: Option<Labels>,
        expands: bool,
        sideways: bool,
        room: MaxSize,
    ) -> Result<Self> {
        if expands && labels == Some(Labels::Arrays) {
            let why = "writing repeats in full is for equations, not arrays";
            return Err(Error::Invalid(why.into()));
        }
        let labels = labels.unwrap_or(if expands { Labels::Equations } else { Labels::Arrays });
        Ok(Self { sideways, labels, expands, room, is_all_black: false })
    }

    pub(super) fn is_red(&self, solution: &Solution) -> bool {
        !self.is_all_black && solution.is_trivial()
    }

    /// Whether the style asks for something that a tree in text cannot show.
    pub fn needs_a_drawing(&self) -> bool {
        self.sideways || self.room != MaxSize::default()
    }

    /// Returns the flags of the `tree` command that give this style.
    pub fn flags(&self) -> Vec<String> {
        let names_labels = self.labels == Labels::Equations && !self.expands;
        let flags = [
            self.expands.then(|| "--expand".into()),
            self.sideways.then(|| "--sideways".into()),
            names_labels.then(|| "--labels equations".into()),
            self.room.width.map(|width| format!("--width {width}")),
            self.room.height.map(|height| format!("--height {height}")),
        ];
        flags.into_iter().flatten().collect()
    }
}

/// What is drawn for each solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Labels {
    #[default]
    Arrays,
    Equations,
}

impl Choice for Labels {
    const WORDS: &[(Self, &[&str])] =
        &[(Self::Arrays, &["arrays", "array"]), (Self::Equations, &["equations", "equation"])];
}

/// TeX's points in an inch.
const INCH: f64 = 72.27;
const CENTIMETRE: f64 = INCH / 2.54;
const UNITS: [(&str, f64); 5] =
    [("cm", CENTIMETRE), ("mm", CENTIMETRE / 10.0), ("in", INCH), ("pt", 1.0), ("px", INCH / 96.0)];

/// The points in one unit of the layout, at full size. The layout's type is 14 units high.
pub(super) const POINTS_PER_UNIT: f64 = 0.75;
const FULL_TYPE_POINTS: f64 = 10.0;

/// The smallest type that counts as legible: a little under a subscript in 10-point text.
const LEAST_LEGIBLE_POINTS: f64 = 6.0;

/// A length on paper, in TeX's points.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Length(pub f64);

impl Length {
    pub const fn centimetres(count: f64) -> Self {
        Self(count * CENTIMETRE)
    }

    pub(super) fn inches(self) -> f64 {
        self.0 / INCH
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase().replace(',', ".");
        let in_unit = |&(unit, points): &(&str, f64)| {
            Some(lower.strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * points)
        };
        let text = excerpt(text);
        match UNITS.iter().find_map(in_unit).filter(|points| points.is_finite()) {
            // The factor allows for rounding in the conversion from another unit.
            Some(points) if points >= CENTIMETRE * 0.999 => Ok(Self(points)),
            Some(_) => {
                Err(Error::Invalid(format!("{text} is less than 1cm, the least for a picture")))
            }
            None => Err(Error::Invalid(format!(
                r"{text} is no length; write a number and cm, mm, in, pt or px, as in 12cm (in LaTeX, \the\textwidth prints the width of the text)"
            ))),
        }
    }
}

/// Writes the length in centimetres, as in `12.5cm`.
impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}cm", (self.0 / CENTIMETRE * 100.0).round() / 100.0)
    }
}

/// The most that a picture may measure. A smaller picture is not enlarged.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct MaxSize {
    pub width: Option<Length>,
    pub height: Option<Length>,
}

impl MaxSize {
    /// Returns this room with both sides limited to at most `width` and `height`.
    pub(super) fn within(self, width: Length, height: Length) -> Self {
        let side = |side: Option<Length>, most| side.filter(|&side| side < most).or(Some(most));
        Self { width: side(self.width, width), height: side(self.height, height) }
    }

    /// Returns the size on paper of a layout of `width` by `height` units, shrunk to fit if needed.
    pub(super) fn fit(self, width: usize, height: usize) -> PrintedSize {
        let [width, height] = [width, height].map(|units| units as f64 * POINTS_PER_UNIT);
        let ratio = |room: Option<Length>, natural| room.map_or(1.0, |room| room.0 / natural);
        let scale = ratio(self.width, width).min(ratio(self.height, height)).min(1.0);
        PrintedSize { width: Length(width * scale), height: Length(height * scale), scale }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PrintedSize {
    pub width: Length,
    pub height: Length,
    /// The factor by which the picture was shrunk, which is 1 at full size.
    pub(super) scale: f64,
}

impl PrintedSize {
    /// Returns the size of the type, rounded down to 0.1 pt so that small type never seems legible.
    pub fn type_points(&self) -> f64 {
        (FULL_TYPE_POINTS * self.scale * 10.0).floor() / 10.0
    }

    pub fn is_legible(&self) -> bool {
        FULL_TYPE_POINTS * self.scale >= LEAST_LEGIBLE_POINTS
    }
}
