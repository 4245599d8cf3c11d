//! The options that say how a tree looks, and notes on how it will print.

use crate::cli::console::Console;
use crate::render::tree::{
    Labels, Length, Nodes, PrintedSize, Room, Style, TreeFormat, write_tree,
};
use crate::text::joined;
use crate::{Error, Result};

/// The text block of an A4 page with margins of 2.5 cm.
const TEXT_WIDTH: Length = Length::centimetres(16.0);
const TEXT_HEIGHT: Length = Length::centimetres(24.7);

#[derive(clap::Args)]
pub(super) struct DrawingOptions {
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: TreeFormat,

    /// Write repeats in full, as 1/4 + 1/4; a drawing is then labelled with equations
    #[arg(long)]
    expand: bool,

    /// Draw the root at the left, not the top
    #[arg(long)]
    sideways: bool,

    /// What a drawing shows for each solution [default: arrays]
    #[arg(long, value_enum)]
    labels: Option<Labels>,

    /// Shrink the drawing to this width, such as 12cm, 5in or 345pt
    #[arg(long, value_name = "LENGTH")]
    width: Option<Length>,

    /// Shrink the drawing to this height
    #[arg(long, value_name = "LENGTH")]
    height: Option<Length>,
}

impl DrawingOptions {
    /// Refuses an option that would have no effect.
    pub fn validate(&self) -> Result<()> {
        let has_arrays = self.labels == Some(Labels::Arrays);
        let is_shaped = self.sideways || has_arrays || self.style().room != Room::default();
        let why = if self.format == TreeFormat::Text && is_shaped {
            "--sideways, --labels, --width and --height are for drawings; add --format svg, tikz or dot"
        } else if self.expand && has_arrays {
            "--expand is for equations; drop it, or --labels arrays"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(why.into()))
    }

    pub fn style(&self) -> Style {
        let implied = if self.expand { Labels::Equations } else { Labels::Arrays };
        Style {
            sideways: self.sideways,
            labels: self.labels.unwrap_or(implied),
            expands: self.expand,
            room: Room { width: self.width, height: self.height },
        }
    }

    pub fn write(
        &self,
        console: &mut Console,
        nodes: Nodes,
        query: String,
        verdict: String,
    ) -> Result<()> {
        match write_tree(&mut console.out, nodes, self.format, &self.style(), query, verdict)? {
            Some(size) if !size.is_legible() => console.note(self.small_type_note(size)),
            Some(size) => self.overrun_note(size).map_or(Ok(()), |note| console.hint(note)),
            None => Ok(()),
        }
    }

    fn small_type_note(&self, size: PrintedSize) -> String {
        let untried = [
            (!self.sideways).then_some("--sideways"),
            (self.style().labels == Labels::Arrays).then_some("--labels equations"),
        ];
        let cure = match joined(untried.into_iter().flatten(), " ") {
            flags if flags.is_empty() => "give it more room".into(),
            flags => format!("try {flags}"),
        };
        // Rounded down, so that it never reads as the least legible size.
        let points = (size.type_points() * 10.0).floor() / 10.0;
        format!(
            "note: at {} by {} the type is {points} pt, too small to read in print; {cure}, or lower -n",
            size.width, size.height
        )
    }

    /// TikZ is for paper, so a side that was left free and overruns a page is worth a word.
    fn overrun_note(&self, size: PrintedSize) -> Option<String> {
        let sides = [
            ("--width", self.width, size.width, TEXT_WIDTH),
            ("--height", self.height, size.height, TEXT_HEIGHT),
        ];
        let overruns =
            sides.into_iter().filter(|(_, asked, side, most)| asked.is_none() && side > most);
        let flags = joined(overruns.map(|(flag, .., most)| format!("{flag} {most}")), " ");
        (self.format == TreeFormat::Tikz && !flags.is_empty()).then(|| {
            format!(
                "note: the picture is {} by {}, more than the text of an A4 page; {flags} shrinks it",
                size.width, size.height
            )
        })
    }
}
