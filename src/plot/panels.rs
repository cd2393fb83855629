//! Which panels the figure of a sweep has, how they stand, and its title.

use super::canvas::theme::HALF_PAGE;
use super::canvas::{Figure, Panel, Size, Style};
use super::sweep::{possible_names, quantities, quantity_panel};
use super::{branches, title, verdicts};
use crate::error::{bail, quoted};
use crate::matrix::ChainKind;
use crate::sweep::branches::Branches;
use crate::sweep::{Grid, Plan, Point, Run};
use crate::{Result, SpecialPoint};

/// Values that differ by less than this, relatively, count as equal.
const SAME_VALUE: f64 = 1e-9;
/// The data area of a panel of eigenvalues is this wide.
const PAGE_WIDTH: f64 = 620.0;
/// The names of the panels of eigenvalues.
const BRANCH_PANELS: [&str; 3] = ["real", "imaginary", "plane"];

/// All that a grid of one or two axes has to show: two measures of the gap, and whatever else its points have.
///
/// A grid alone has no steps between its points, so branches are matched by their slopes there.
/// [`Run::figure`] follows them, and chooses among the panels. Fails for three axes.
pub fn sweep(grid: &Grid) -> Result<Figure> {
    let offers = offers(grid, Branches::of(grid, None, None).as_ref(), &[])?;
    let panels = offers.into_iter().map(|offer| offer.panel).collect();
    Figure::choosing(panels, Vec::new(), arrangement)
}

impl Run {
    /// Fails if `style` names a panel that [`Self::figure`] cannot have, and so can be called before the work.
    ///
    /// A name that passes may still be refused later. The points decide whether a matrix has a `timescale`, and
    /// how many letters there are.
    pub fn check_figure(&self, style: &Style) -> Result<()> {
        let names = possible_panels(self.plan());
        let letters: Vec<String> = ('a'..='z').take(names.len()).map(String::from).collect();

        for given in style.panels.iter().flatten() {
            let name = given.trim();
            if names.contains(&name) || letters.iter().any(|letter| letter == name) {
                continue;
            }
            let remedy = match name {
                _ if BRANCH_PANELS.contains(&name) => {
                    "vary one parameter, and give --eigenvalues".to_owned()
                }
                "verdict" => "give --diagonalizable".to_owned(),
                "mixing-time" => "give --mixing-time".to_owned(),
                "decay-rate" => "give --decay-rate".to_owned(),
                _ => format!("choose from {}", names.join(", ")),
            };
            bail!(Input, "this sweep has no panel {}; {remedy}", quoted(given));
        }
        style.check()
    }

    /// The figure that `--plot` draws.
    ///
    /// A panel that is constant, or that repeats another, is there only for [`Style::panels`].
    pub fn figure(&mut self) -> Result<Figure> {
        let grid = self.grid()?;
        let branches = self.branches(&grid);
        let special = self.exceptional().map_or(&[][..], |found| &found.points);
        let mut offers = offers(&grid, branches.as_ref(), special)?;
        if offers.iter().all(|offer| !offer.is_news) {
            offers[0].is_news = true;
        }

        let (shown, spare): (Vec<_>, Vec<_>) = offers.into_iter().partition(|offer| offer.is_news);
        let panels = |offers: Vec<Offer>| offers.into_iter().map(|offer| offer.panel).collect();
        Figure::choosing(panels(shown), panels(spare), arrangement)?.titled(title_of(self, &grid))
    }
}

/// The names of all panels that a sweep by `plan` may have, whatever its points turn out to be.
fn possible_panels(plan: &Plan) -> Vec<&'static str> {
    let mut names = possible_names(plan);
    if plan.eigenvalues && plan.axes.len() == 1 {
        names.extend(BRANCH_PANELS);
    }
    if plan.diagonalizable {
        names.push("verdict");
    }
    names
}

/// A panel that can be drawn.
struct Offer {
    panel: Panel,
    /// Whether it varies, and shows what no other does.
    is_news: bool,
}

/// At least one panel, or an error.
fn offers(
    grid: &Grid,
    branches: Option<&Branches>,
    special: &[SpecialPoint],
) -> Result<Vec<Offer>> {
    let points = grid.points();
    let mut offers = Vec::new();
    let mut offer = |panel, is_news| offers.push(Offer { panel, is_news });

    // The bold branch of a generator is its gap.
    let has_bold_gap = branches.is_some_and(|branches| {
        branches.are_followed && branches::kind(branches) == Some(ChainKind::Generator)
    });
    let quantities = quantities(points);
    for (index, quantity) in quantities.iter().enumerate() {
        let own = quantity.value;
        let repeats = match quantity.name {
            "gap" => has_bold_gap,
            "normalized-gap" => {
                has_bold_gap || is_constant(points, |point| Some(own(point)? / point.gap?))
            }
            // The second measure of any other chain is a function of the first.
            _ => quantity.is_of_the_gap && index > 0,
        };
        offer(
            quantity_panel(grid, quantity)?,
            !repeats && !is_constant(points, own),
        );
    }

    if let Some(branches) = branches {
        let are_complex = branches::are_complex(branches);
        offer(branches::real_parts(branches), true);
        offer(branches::imaginary_parts(branches), are_complex);
        offer(branches::paths(branches), are_complex);
    }
    if let Some(panel) = verdicts::panel(grid, special) {
        let differs =
            |point: &SpecialPoint| point.outline.diagonalizable != points[0].diagonalizable;
        offer(
            panel,
            verdicts::common_verdict(grid).is_none() || special.iter().any(differs),
        );
    }

    if offers.is_empty() {
        bail!(
            Input,
            "a matrix that is no chain has no gap to draw; vary one parameter, and give --eigenvalues"
        );
    }
    Ok(offers)
}

/// Whether a quantity has one value at all `points` at which it has any.
fn is_constant(points: &[Point], quantity: impl Fn(&Point) -> Option<f64>) -> bool {
    let mut values = points
        .iter()
        .filter_map(quantity)
        .filter(|value| !value.is_nan());
    let first = values.next().unwrap_or_default();
    values.all(|value| (value - first).abs() <= SAME_VALUE * first.abs())
}

/// The columns, and the data area of each panel. Eigenvalues get the whole width, one panel over the other.
fn arrangement(panels: &[Panel]) -> (usize, Size) {
    let has_branches = |panel: &Panel| BRANCH_PANELS.contains(&panel.name);
    let is_square = panels.iter().any(|panel| panel.has_equal_scales);
    match panels.len() {
        1 if is_square => (1, Size::new(400.0, 400.0)),
        _ if is_square => (2, Size::new(300.0, 300.0)),
        1 if has_branches(&panels[0]) => (1, Size::new(PAGE_WIDTH, 360.0)),
        2 | 3 if panels.iter().any(has_branches) => (1, Size::new(PAGE_WIDTH, 210.0)),
        1 => (1, Size::new(440.0, 300.0)),
        3 => (3, Size::new(230.0, 230.0)),
        _ => (2, HALF_PAGE),
    }
}

/// The model or the file, and the verdict if all points share it.
pub(super) fn title_of(run: &Run, grid: &Grid) -> String {
    let subject = title::of_sweep(run.heading().inputs());
    match verdicts::common_verdict(grid) {
        Some(verdict) if subject.is_empty() => verdict.to_owned(),
        Some(verdict) => format!("{subject}: {verdict}"),
        None => subject,
    }
}
