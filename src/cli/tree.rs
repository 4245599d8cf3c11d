//! `unitfrac tree`: draws the subtree at a solution, or the whole tree for one base k. `Args::run`
//! finds the starting node, builds a [`TreeRequest`], and decides whether the nodes are read from
//! the catalogue or computed. `DrawingOptions` writes the tree, and warns if it would print badly.

use super::console::Console;
use super::options::{KindOptions, SolutionOptions, TermOptions, one_k, one_of};
use crate::catalogue::Answer;
use crate::family::{Advised, Equation, Move, Refusal, Remedy};
use crate::parse::{parse_max_n, parse_move};
use crate::render::UserCommand;
use crate::render::tree::{
    Labels, Length, MaxSize, Origin, PrintedSize, Style, TreeFormat, TreeRequest, check_drawable,
};
use crate::runtime::{Error, MAX_TERMS, Result, joined};
use crate::solution::{Record, Solution};
use crate::solve::Filter;

/// If no `-n` or bound ends a typed solution's tree, it stops this many terms past the solution.
pub(super) const DEFAULT_EXTRA_TERMS: u32 = 2;

/// Draw the tree, or the subtree at a solution
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  unitfrac tree -k 3 -n 4
  unitfrac tree -k 5 -n 6 --format svg
  unitfrac tree --compute -n 6 --distinct 2 3 6 --format tikz
  unitfrac tree -k 5 -n 7 --format tikz --sideways --labels equations --width 15cm")]
pub(super) struct Args {
    #[command(flatten)]
    solution: SolutionOptions,

    /// Go down to N terms [default: as far as the catalogue]
    #[arg(short = 'n', long, value_name = "N", value_parser = parse_max_n, allow_negative_numbers = true)]
    max_n: Option<u32>,

    #[command(flatten)]
    kind: KindOptions,

    #[command(flatten)]
    terms: TermOptions,

    /// Made by move M
    #[arg(long = "move", value_name = "M", value_parser = parse_move, allow_negative_numbers = true)]
    move_id: Option<Move>,

    /// Narrow the tree to the scope and n that the catalogue holds
    #[arg(long, conflicts_with = "compute")]
    held: bool,

    /// Answer from the mathematics, with no catalogue
    #[arg(long, conflicts_with = "id")]
    compute: bool,

    #[command(flatten)]
    drawing: DrawingOptions,
}

impl Args {
    pub fn run(self, console: &mut Console) -> Advised<()> {
        let Self { mut solution, max_n, kind, terms, move_id, held, compute, drawing } = self;
        let equation @ Equation { family, .. } =
            solution.family.equation(console, !compute, solution.k.is_some())?;
        equation.check_has_tree("`tree`")?;
        let style = drawing.style()?;
        let k = one_k(&family, solution.k)?;
        let filter = Filter {
            family: solution.family.named(),
            move_id,
            keeps_to_file: held,
            ..kind.filter()
        };
        let filter = terms.narrow(filter, &family, k.as_slice(), console)?;
        let asked = UserCommand { filter: filter.clone().n(max_n), ..solution.asked("tree") };
        console.asked = Some(drawing.added_to(asked, &style));

        // The tree starts at the given solution, or else at the root for k.
        let (start, snapshot) = match (solution.is_given(), k) {
            (true, _) if compute => (
                Record::with_move_and_depth(solution.read_typed(equation)?, &console.watch())?,
                None,
            ),
            (true, _) => solution.locate(console)?,
            (false, Some(k)) => {
                let is_computed =
                    console.should_compute(&filter.without_tree().k([k]).n(max_n), compute)?;
                let snapshot = (!is_computed).then(|| console.snapshot()).transpose()?;
                (Solution::root_of(family.bases(k)?).into(), snapshot)
            }
            (false, None) => {
                let why = "a tree needs a solution to start from, or a k";
                return Err(Error::Invalid(why.into()).advising([Remedy::NameK(family.least_k())]));
            }
        };
        let request = TreeRequest::new(start, filter.with_equation(equation), style);
        let request = max_n.map_or(Ok(request.clone()), |max_n| request.down_to(max_n))?;
        console.asked = Some(drawing.added_to(request.asked(drawing.format), &style));

        // A typed solution needs no catalogue, so if the file falls short, its tree is computed.
        let is_typed = solution.is_given() && solution.id.is_none();
        let Some(snapshot) = snapshot.filter(|_| !is_typed || request.start.id.is_some()) else {
            return drawing.write_computed(request, is_typed, console);
        };
        match Answer::new(snapshot, &request.filter_for_file()) {
            Err(Refusal { error: Error::NotCovered(_), .. }) if is_typed => {
                drawing.write_computed(request, is_typed, console)
            }
            answer => drawing.write_stored(&request, answer?, console),
        }
    }
}

/// The size of the text block of LaTeX's `article` on A4, in points.
const TEXT_WIDTH: f64 = 345.0;
const TEXT_HEIGHT: f64 = 598.0;

#[derive(clap::Args)]
struct DrawingOptions {
    /// The output format
    #[arg(long, value_parser = one_of::<TreeFormat>(), default_value = "text")]
    format: TreeFormat,

    /// Write repeats in full, as 1/4 + 1/4; a drawing is then labelled with equations
    #[arg(long)]
    expand: bool,

    /// Draw the root at the left, not the top
    #[arg(long)]
    sideways: bool,

    /// What a drawing shows for each solution [default: arrays]
    #[arg(long, value_parser = one_of::<Labels>())]
    labels: Option<Labels>,

    /// Shrink the drawing to this width, such as 12cm, 5in or 345pt
    #[arg(long, value_name = "LENGTH")]
    width: Option<Length>,

    /// Shrink the drawing to this height
    #[arg(long, value_name = "LENGTH")]
    height: Option<Length>,
}

impl DrawingOptions {
    /// Returns the style that the flags ask for. Refuses a flag that would have no effect.
    fn style(&self) -> Result<Style> {
        let room = MaxSize { width: self.width, height: self.height };
        let has_layout_flag =
            self.sideways || self.labels == Some(Labels::Arrays) || room != MaxSize::default();
        if self.format == TreeFormat::Text && has_layout_flag {
            let why = "--sideways, --labels, --width and --height are for drawings; add --format svg, tikz or dot";
            return Err(Error::Invalid(why.into()));
        }
        Style::new(self.labels, self.expand, self.sideways, room)
            .map_err(|why| Error::Invalid(format!("{why}; drop --expand, or --labels arrays")))
    }

    /// Returns `asked` with its output flags replaced by this format and `style`.
    fn added_to(&self, asked: UserCommand, style: &Style) -> UserCommand {
        let bare = UserCommand { options: Vec::new(), ..asked };
        let mut asked = bare.with_choice("--format", self.format);
        asked.options.extend(style.flags());
        asked
    }

    /// Writes a tree that is read from the catalogue, and says how much of it the file covered.
    fn write_stored(
        &self,
        request: &TreeRequest,
        answer: Answer,
        console: &mut Console,
    ) -> Advised<()> {
        if self.format.is_drawn() && request.start.id.is_none() {
            check_drawable(answer.count()?)?;
        }
        let origin = Origin::File(Box::new(answer));
        self.write(request, &origin, None, console)?;
        if let Origin::File(answer) = origin {
            console.report_coverage(answer.coverage(), answer.snapshot())?;
        }
        Ok(())
    }

    /// Writes a tree that is computed. If it starts at a typed solution and needs an `-n` or a
    /// bound, it is cut off [`DEFAULT_EXTRA_TERMS`] terms down, and marked as partial.
    fn write_computed(
        &self,
        mut request: TreeRequest,
        is_typed: bool,
        console: &mut Console,
    ) -> Advised<()> {
        let watch = console.watch();
        let mut caveat = None;
        let origin = match request.computed(&watch) {
            Err(refusal) if is_typed && matches!(refusal.remedies[..], [Remedy::NameNOrBound]) => {
                let max_n = (request.start.solution.n() + DEFAULT_EXTRA_TERMS).min(MAX_TERMS);
                request = request.down_to(max_n)?;
                caveat = Some(format!("partial: the tree stops at n = {max_n}; -n goes further"));
                request.computed(&watch)?
            }
            origin => origin?,
        };
        self.write(&request, &origin, caveat.clone(), console)?;
        Ok(caveat.map_or(Ok(()), |verdict| console.note(verdict))?)
    }

    /// Writes the tree, and a note if its size is a problem in print. A `caveat` replaces the
    /// tree's own statement of whether it is complete.
    fn write(
        &self,
        request: &TreeRequest,
        origin: &Origin,
        caveat: Option<String>,
        console: &mut Console,
    ) -> Result<()> {
        match request.write(&mut console.out, origin, self.format, caveat)? {
            Some(size) if !size.is_legible() => console.note(small_type_note(size, &request.style)),
            Some(size) => self.overrun_note(size).map_or(Ok(()), |note| console.hint(note)),
            None => Ok(()),
        }
    }

    /// Returns a hint if a TikZ picture, which is meant for paper, overruns the page on a side that
    /// `--width` or `--height` did not limit.
    fn overrun_note(&self, size: PrintedSize) -> Option<String> {
        let sides = [
            ("--width", self.width, size.width, TEXT_WIDTH),
            ("--height", self.height, size.height, TEXT_HEIGHT),
        ];
        let overruns =
            sides.iter().filter(|(_, limit, side, page)| limit.is_none() && side.0 > *page);
        let flags = joined(overruns.map(|(flag, .., page)| format!("{flag} {page}pt")), " ");
        let note = format!("note: the picture is {} by {}", size.width, size.height);
        (self.format == TreeFormat::Tikz && !flags.is_empty())
            .then(|| format!("{note}, more than the text of an article on A4; {flags} shrinks it"))
    }
}

/// Words the warning that a drawing was shrunk until its labels are illegible.
fn small_type_note(size: PrintedSize, style: &Style) -> String {
    let advice = match (style.sideways, style.labels) {
        (false, Labels::Arrays) => "try --sideways --labels equations",
        (false, Labels::Equations) => "try --sideways",
        (true, Labels::Arrays) => "try --labels equations",
        (true, Labels::Equations) => "give it more room",
    };
    let (width, height, points) = (size.width, size.height, size.type_points());
    let note = format!("note: at {width} by {height} the type is {points} pt");
    format!("{note}, too small to read in print; {advice}, or lower -n")
}
